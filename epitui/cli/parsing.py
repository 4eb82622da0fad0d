"""argparse, made to speak both languages, and the options that commands share."""

import argparse
import re
from collections.abc import Callable
from typing import Any, NoReturn

from epitui.cli.console import Console
from epitui.errors import InputError, Message
from epitui.model.model import Quantity
from epitui.model.reader import load_model
from epitui.model.scenario import RUN_SETTINGS, Scenario
from epitui.model.text import LANGUAGES
from epitui.present.glyphs import CHARSETS

_COMPLAINTS = {
    r"the following arguments are required: (?P<names>.*)": "cli.required",
    r"unrecognized arguments: (?P<names>.*)": "cli.unrecognized",
    r"argument (?P<name>\S+): invalid choice: (?P<text>.*) \(.*from (?P<names>.*)\)": "cli.choice",
    r"argument (?P<name>\S+): expected .*": "cli.needs_value",
    r"argument (?P<name>\S+): not allowed with argument (?P<other>.*)": "cli.conflict",
}


class Finished(Exception):
    """The help was printed, and there is nothing more to do."""


class Parser(argparse.ArgumentParser):
    """The `help` of every argument is a message key."""

    def __init__(self, command: str, console: Console) -> None:
        super().__init__(prog=f"epitui {command}".strip(), add_help=False, allow_abbrev=False)
        self.command, self.console = command, console
        self._negative_number_matcher = re.compile(r"-[.,]?\d")  # so that -1e-3 is no flag

    def error(self, message: str) -> NoReturn:
        problem = Message("cli.misused")
        for pattern, key in _COMPLAINTS.items():
            if found := re.fullmatch(pattern, message, re.DOTALL):
                problem = Message(key, **found.groupdict())
        raise InputError("cli.see_help", problem=problem, command=self.prog)

    def add_help_options(self) -> None:
        parser = self

        class Help(argparse.Action):
            def __call__(self, *_: Any, **__: Any) -> None:
                parser.show_help()
                raise Finished

        add_common_options(self)
        self.add_argument("-h", "--help", action=Help, nargs=0, help="cli.help")

    def show_help(self) -> None:
        from epitui.cli.help import command_help

        self.console.show(command_help(self.command, self._actions, self.console.wording))


def add_common_options(parser: Parser) -> None:
    parser.add_argument("--lang", choices=LANGUAGES[::-1], help="cli.lang")
    parser.add_argument("--learner", metavar="NAME", help="cli.learner")
    parser.add_argument("--charset", choices=CHARSETS, help="cli.charset")


def add_output_options(parser: Parser, *, csv: bool = False) -> None:
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="cli.json")
    if csv:
        formats.add_argument("--csv", action="store_true", help="cli.csv")


def add_model_options(parser: Parser, *, optional: bool = False) -> None:
    parser.add_argument("model", metavar="MODEL", nargs="?" if optional else None, help="cli.model")
    parser.add_argument("--preset", metavar="NAME", help="cli.preset")
    parser.add_argument("--t-end", metavar="T", type=RUN_SETTINGS["t_end"].read, help="cli.t_end")
    parser.add_argument("--set", metavar="NAME=VALUE", action="append", default=[], help="cli.set")
    parser.set_defaults(warn=parser.console.warn)


def whole_number(flag: str, low: int, high: int) -> Callable[[str], int]:
    """An argparse `type` that uses our reader of typed numbers."""
    return lambda typed: int(Quantity(flag, low, low, high, whole=True).read(typed))


def scenario_from(args: argparse.Namespace) -> Scenario:
    """What the options of `add_model_options` describe."""
    from epitui.model.warnings import doubtful_numbers  # Home starts sooner without it

    scenario = Scenario.of(load_model(args.model), args.preset)
    for doubt in doubtful_numbers(scenario.model):
        args.warn(doubt)
    if args.t_end is not None:
        scenario = scenario.with_setting("t_end", args.t_end)
    for assignment in args.set:
        spelling, equals, typed = assignment.partition("=")
        if not equals:
            raise InputError("cli.bad_set", text=assignment)
        quantity = scenario.quantity(spelling.strip())
        scenario = scenario.with_values({quantity.name: quantity.read(typed)})
    return scenario
