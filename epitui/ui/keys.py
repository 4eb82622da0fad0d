"""Keys as data, so that what a key does, the footer and the help cannot disagree."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from epitui.present.lines import Line, Span, width_of
from epitui.present.wording import Wording

Action = Callable[[], object]

# Avoid `[`, `O` and capital A to D: a delayed arrow key arrives as Escape followed by those.
_SHOWN = {
    "up": "↑",
    "down": "↓",
    "left": "←",
    "right": "→",
    "enter": "⏎",
    "escape": "Esc",
    "tab": "Tab",
    "shift+tab": "shift+Tab",
    "shift+left": "shift+←",
    "shift+right": "→",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "backspace": "Bksp",
    "delete": "Del",
    "home": "Home",
    "end": "End",
    " ": "Space",
} | {f"f{number}": f"F{number}" for number in range(1, 13)}
_SHOWN_IN_ASCII = {"up": "Up", "down": "Dn", "left": "<-", "right": "->"}


@dataclass(frozen=True)
class Key:
    """`actions` maps characters, or Textual's names of other keys, to what they do.

    `help` and `hint` are message keys: a line for the help, and a word for the footer.
    """

    actions: Mapping[str, Action]
    help: str
    hint: str = ""
    shown: str = ""  # in the footer, where listing every key would take too much room

    def label(self, wording: Wording, *, short: bool = False) -> str:
        names = _SHOWN | (_SHOWN_IN_ASCII if wording.charset == "ascii" else {})
        labels = [names.get(name, name) for name in self.actions]
        if self.shown and (short or not 0 < len(labels) < 6):
            return wording.plain(self.shown)
        arrows = all(label in "↑↓←→" for label in labels)
        return wording.plain(("" if arrows else "/" if short else " ").join(labels))


def key_bar(keys: Sequence[Key], width: int, wording: Wording, keep_last: int = 0) -> Line:
    """The keys that have a hint, in order, as many as fit; the last `keep_last` always stay."""
    entries = [
        [
            Span(" " + key.label(wording, short=True), "key"),
            Span(" " + wording.say(key.hint), "muted"),
        ]
        for key in keys
        if key.hint
    ]
    while len(entries) > keep_last and sum(map(width_of, entries)) > width:
        del entries[-keep_last - 1]
    gap = [Span(" ")] * (sum(map(width_of, entries)) + len(entries) - 1 <= width)
    return [span for entry in entries for span in [*gap, *entry]][len(gap) :]
