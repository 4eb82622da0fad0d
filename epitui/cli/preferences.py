"""Language and character set: the flag, then the saved choice, then the environment."""

import os
import re
import sys
from collections.abc import Sequence
from typing import cast

from epitui.model.text import LANGUAGES, Lang
from epitui.present.glyphs import CHARSETS, Charset
from epitui.present.wording import Wording
from epitui.storage.settings import setting


def language_hint(arguments: Sequence[str]) -> str | None:
    """`--lang` found without parsing, so that even a mistake in the flags is explained in it."""
    found = re.search(r"(?:^|\0)--lang[=\0](id|en)(?:\0|$)", "\0".join(arguments))
    return found[1] if found else None


def _locale(category: str) -> str:
    return next(filter(None, map(os.environ.get, ("LC_ALL", category, "LANG"))), "")


def _charset_of_terminal() -> str:
    return "block" if os.environ.get("TERM") == "linux" else "braille"


def _can_print_unicode() -> bool:
    return (getattr(sys.stdout, "encoding", None) or "utf-8").lower().startswith("utf")


def choose_wording(lang: str | None, charset: str | None) -> Wording:
    from_locale = "id" if re.match(r"(id|in)(_|\.|$)", _locale("LC_MESSAGES")) else "en"
    lang = lang or setting("lang", LANGUAGES) or from_locale
    if charset is None and not _can_print_unicode():
        charset = "ascii"
    charset = charset or setting("charset", CHARSETS) or _charset_of_terminal()
    return Wording(cast(Lang, lang), cast(Charset, charset))
