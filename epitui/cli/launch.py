"""Starting the app from a command."""

import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from epitui.cli.console import Console
from epitui.errors import InputError

if TYPE_CHECKING:
    from epitui.ui.page import Page


def launch(console: Console, opening: "Callable[[], Page] | None" = None) -> int:
    """Run the app, on the page that `opening` makes if there is one."""
    if not (sys.stdin.isatty() and sys.stdout.isatty()) or os.environ.get("TERM") == "dumb":
        raise InputError("app.no_terminal")
    from epitui.ui.app import Epitui

    app = Epitui(console.wording, opening)
    app.run()
    return app.return_code or 0
