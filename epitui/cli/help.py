"""What `--help` prints, for the program and for one command."""

from argparse import Action
from collections.abc import Sequence

from epitui.present.document import Document, Heading, Paragraph, Table
from epitui.present.wording import Wording

_PROGRAM_OPTIONS = {
    "--lang id|en": "cli.lang",
    "--learner NAME": "cli.learner",
    "--charset NAME": "cli.charset",
    "--kiosk": "cli.kiosk",
    "--version": "cli.version",
}
_REPEATS: dict[object, str] = {"?": "[{}]", "*": "[{}]...", "+": "{}..."}


def overview(commands: Sequence[str], wording: Wording) -> Document:
    say = wording.say
    return [
        Paragraph(say("cli.about")),
        Heading(say("cli.usage", usage="epitui [COMMAND] [OPTION]...")),
        Table((), [(name, say(f"cli.{name}")) for name in commands]),
        Heading(say("cli.options")),
        Table((), [(flag, say(key)) for flag, key in _PROGRAM_OPTIONS.items()]),
        Paragraph(say("cli.more")),
    ]


def command_help(command: str, actions: Sequence[Action], wording: Wording) -> Document:
    say = wording.say
    rows, usage = [], [f"epitui {command}".strip()]
    for action in actions:
        value = "|".join(action.choices or ()) or str(action.metavar or action.dest.upper())
        flags = ", ".join(action.option_strings)
        shown = f"{flags} {value}".strip() if action.nargs != 0 else flags
        rows.append((shown, say(action.help or "")))
        if not flags:
            usage.append(_REPEATS.get(action.nargs, "{}").format(value))
    return [
        Paragraph(say(f"cli.{command or 'about'}")),
        Heading(say("cli.usage", usage=" ".join([*usage, "[OPTION]..."]))),
        Table((), rows),
    ]
