"""epitui open"""

from argparse import Namespace
from typing import TYPE_CHECKING

from epitui.cli.console import Console
from epitui.cli.launch import launch
from epitui.cli.parsing import Parser, add_model_options, scenario_from

if TYPE_CHECKING:
    from epitui.ui.page import Page


def configure(parser: Parser) -> None:
    add_model_options(parser)


def run(args: Namespace, console: Console) -> int:
    scenario = scenario_from(args)

    def page() -> "Page":
        from epitui.ui.screens.model import ModelScreen
        from epitui.ui.session import Session

        return ModelScreen(Session.of(scenario))

    return launch(console, page)
