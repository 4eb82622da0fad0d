"""The one family of errors. They carry a message key; `present` puts them into words."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Self


@dataclass(frozen=True)
class Place:
    """Where in a file something stands."""

    file: str
    line: int | None = None
    excerpt: str = ""


class Message:
    """Something to tell the user, not yet in any language.

    `key` is "area.name", found in present/messages/area.toml. An argument may be a string, a
    number, a Text, an Expr, another Message or a sequence of these.
    """

    def __init__(self, key: str, /, **args: object) -> None:
        self.key = key
        self.args: Mapping[str, object] = args
        self.place: Place | None = None

    def at(self, place: Place | None) -> "Message":
        """Attach a place, unless a more exact one is already known."""
        self.place = self.place or place
        return self

    def __repr__(self) -> str:
        return f"Message({self.key!r}, {dict(self.args)!r})"


class EpituiError(Exception):
    """Anything that goes wrong and has an explanation for the user."""

    def __init__(self, key: str, /, **args: object) -> None:
        super().__init__(key, args)
        self.message = Message(key, **args)

    def at(self, place: Place | None) -> Self:
        self.message.at(place)
        return self


class InputError(EpituiError):
    """The user's file, value or command is at fault."""


class ComputationError(EpituiError):
    """The input was valid, but the computation failed or did not converge."""


def suggestion(wanted: str, known: Iterable[str]) -> Message:
    """The remedy for an unknown name: its nearest match, or else what there is to choose from."""
    names = list(known)
    by_case = {name.casefold(): name for name in reversed(names)}
    nearest = get_close_matches(wanted[:80].casefold(), by_case, n=1, cutoff=0.6)
    if nearest:
        return Message("common.did_you_mean", name=by_case[nearest[0]])
    if not names:
        return Message("common.none_known")
    return Message("common.choose_from", names=names if len(names) <= 16 else [*names[:16], "…"])
