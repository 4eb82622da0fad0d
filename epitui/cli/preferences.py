"""Language and character set: the flag, then the saved choice, then the environment."""

import os
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from epitui.model.text import LANGUAGES, Lang
from epitui.present.glyphs import CHARSETS, Charset
from epitui.present.wording import Wording
from epitui.storage.settings import setting

_ASCII_TERMINALS = re.compile(r"vt\d|ansi|cons25|sun|wy\d")


def language_hint(arguments: Sequence[str]) -> str | None:
    """`--lang` found without parsing, so that even a mistake in the flags is explained in it."""
    found = re.search(r"(?:^|\0)--lang[=\0](id|en)(?:\0|$)", "\0".join(arguments))
    return found[1] if found else None


def choose_wording(lang: str | None, charset: str | None) -> Wording:
    indonesian = re.match(r"(id|in)(_|\.|$)", _locale(os.environ.get("LC_MESSAGES")))
    wording = saved_wording(Wording("id" if indonesian else "en", _possible_charsets()[0]))
    return replace(
        wording,
        lang=cast(Lang, lang or wording.lang),
        charset=cast(Charset, charset or wording.charset),
    )


def saved_wording(defaults: Wording) -> Wording:
    """The learner's choices, apart from a character set that today's terminal cannot show."""
    return Wording(
        cast(Lang, setting("lang", LANGUAGES) or defaults.lang),
        cast(Charset, setting("charset", _possible_charsets()) or defaults.charset),
    )


def _possible_charsets() -> tuple[Charset, ...]:
    """The best first."""
    terminal = os.environ.get("TERM", "")
    if not _is_utf8() or _ASCII_TERMINALS.match(terminal):
        return ("ascii",)
    # The console's usual fonts lack quarter blocks and subscripts as well as braille.
    return ("ascii", "block") if terminal.startswith("linux") else CHARSETS


def _is_utf8() -> bool:
    """With no locale at all, as from PuTTY or in a container, UTF-8 is by far the likeliest."""
    if not (getattr(sys.stdout, "encoding", None) or "utf-8").lower().startswith("utf"):
        return False
    # Python writes UTF-8 in the C locale and in any that is not installed, so go by the name.
    name = _locale(_inherited_ctype()).lower()
    if not name or "utf" in name:
        return True
    return not (name in ("c", "posix") or "." in name or sys.flags.utf8_mode)


def _locale(category: str | None) -> str:
    return os.environ.get("LC_ALL") or category or os.environ.get("LANG", "")


def _inherited_ctype() -> str | None:
    """LC_CTYPE as it was before Python, starting in the C locale, overwrote it."""
    value = os.environ.get("LC_CTYPE")
    if not (sys.flags.utf8_mode and value in ("C.UTF-8", "C.utf8", "UTF-8")):
        return value
    try:
        found = re.search(rb"(?:^|\0)LC_CTYPE=([^\0]*)", Path("/proc/self/environ").read_bytes())
    except OSError:
        return None
    return os.fsdecode(found[1]) if found else None
