"""Starting the app from a command."""

import gc
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from epitui.cli.console import Console
from epitui.errors import InputError
from epitui.storage.workspace import workspace

if TYPE_CHECKING:
    from epitui.ui.page import Page


def launch(console: Console, opening: "Callable[[], Page] | None" = None) -> int:
    """Run the app, on the page that `opening` makes if there is one."""
    if not _has_terminal():
        raise InputError("lab.kiosk_no_terminal" if workspace().confined else "app.no_terminal")
    _prepare_process()
    import asyncio

    from epitui.ui.app import Epitui
    from epitui.ui.lifeline import Lifeline, exit_soon

    app = Epitui(console.wording, opening)
    lifeline = Lifeline(lambda: app.call_later(app.exit))
    lifeline.start()
    try:
        app.run(loop=asyncio.new_event_loop())  # asyncio.run would wait for abandoned work
    finally:
        console.wording = app.wording
    if lifeline.cut():
        return lifeline.status or 1
    status = app.return_code or 0
    if app.failure:
        from epitui.cli.crash import log_crash

        console.warn(log_crash(app.failure))
    exit_soon(status)
    return status


def _prepare_process() -> None:
    """Before Textual is imported, which is when it reads its variables."""
    if not os.environ.get("NO_COLOR"):
        os.environ.pop("NO_COLOR", None)  # by its convention an empty one does not count
    # Only changes are painted, so this adds no frames: it ends the wait for the next tick.
    os.environ.setdefault("TEXTUAL_FPS", "500")
    gc.set_threshold(20_000)  # at the usual 700, collections slow the start and every edit


def _has_terminal() -> bool:
    streams = (sys.stdin, sys.stdout)
    attached = all(stream is not None and stream.isatty() for stream in streams)
    return attached and os.environ.get("TERM") not in ("dumb", "unknown")
