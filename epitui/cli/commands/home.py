"""epitui, with no command"""

import os
from argparse import Namespace
from typing import TYPE_CHECKING

from epitui.cli.console import Console
from epitui.cli.launch import launch
from epitui.cli.parsing import Parser
from epitui.cli.preferences import saved_wording

if TYPE_CHECKING:
    from epitui.ui.page import Page


def configure(parser: Parser) -> None:
    """It has only the common options."""


def run(args: Namespace, console: Console) -> int:
    return _kiosk(console) if args.kiosk else launch(console)


def _kiosk(console: Console) -> int:
    # Textual reads these as it loads. They can write logs and screenshots anywhere, and load code.
    for variable in [name for name in os.environ if name.startswith("TEXTUAL")]:
        del os.environ[variable]
    # The flags are the lecturer's defaults here, so a learner's own choices come before them.
    defaults = console.wording

    def page() -> "Page":
        from epitui.ui.screens.kiosk import KioskScreen

        return KioskScreen(lambda: saved_wording(defaults))

    return launch(console, page)
