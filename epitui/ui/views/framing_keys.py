"""The keys that choose the curves and axes, for every view that charts compartments."""

from dataclasses import replace

from epitui.present.framing import showings
from epitui.ui.keys import Key
from epitui.ui.session import Session


def framing_keys(session: Session) -> list[Key]:
    def step(direction: int) -> None:
        choices, showing = showings(session.model), session.framing.showing
        index = choices.index(showing) if showing in choices else 0
        session.framing = replace(
            session.framing, showing=choices[(index + direction) % len(choices)]
        )

    def log_value() -> None:
        session.framing = replace(session.framing, log_value=not session.framing.log_value)

    def log_time() -> None:
        session.framing = replace(session.framing, log_time=not session.framing.log_time)

    return [
        Key({"v": lambda: step(1), "V": lambda: step(-1)}, "chart.key_curves", "chart.curves", "v"),
        Key({"y": log_value}, "chart.key_log_value", "chart.log_value"),
        Key({"t": log_time}, "chart.key_log_time", "chart.log_time"),
    ]
