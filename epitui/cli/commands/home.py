"""epitui, with no command"""

from argparse import Namespace

from epitui.cli.console import Console
from epitui.cli.launch import launch
from epitui.cli.parsing import Parser


def configure(parser: Parser) -> None:
    """It has only the common options."""


def run(args: Namespace, console: Console) -> int:
    return launch(console)
