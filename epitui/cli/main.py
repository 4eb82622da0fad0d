"""The entry point: choose the language, find the command, turn errors into an exit status."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from epitui.cli.console import Console
from epitui.cli.parsing import Finished, Parser, add_common_options
from epitui.cli.preferences import choose_wording, language_hint
from epitui.errors import ComputationError, EpituiError, InputError, suggestion
from epitui.storage.workspace import Workspace, enter

# Each is a module of cli.commands, imported only when it runs, with a summary in cli.toml.
COMMANDS = (
    *("open", "learn", "models", "lessons"),
    *("simulate", "analyze", "control", "strategies"),
    *("sensitivity", "sweep", "map", "phase", "verify"),
    *("new", "check", "report", "progress", "gradebook"),
)


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices are tiny: more BLAS threads only slow the start and crowd a shared server.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    arguments = list(sys.argv[1:] if argv is None else argv)
    enter(Workspace(confined="--kiosk" in arguments))
    console = Console(choose_wording(language_hint(arguments), None))
    try:
        status = _dispatch(arguments, console)
        sys.stdout.flush()
        return status
    except Finished:
        return 0
    except EpituiError as error:
        console.warn(error.message)
        return 1 if isinstance(error, ComputationError) else 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        from epitui.cli.crash import log_crash

        console.warn(log_crash(error))
        return 1


def _dispatch(arguments: list[str], console: Console) -> int:
    common = Parser("", console)
    add_common_options(common)
    common.add_argument("--kiosk", action="store_true")
    options, rest = common.parse_known_args(arguments)
    if options.kiosk and (options.learner is not None or set(rest) - {"-h", "--help"}):
        raise InputError("lab.kiosk_alone")
    if options.learner is not None and not options.learner.strip():
        raise InputError("cli.empty_learner")
    enter(Workspace(options.learner, confined=options.kiosk))
    console.wording = choose_wording(options.lang, options.charset)
    if rest[:1] in (["-h"], ["--help"], ["help"]):
        from epitui.cli.help import overview

        console.show(overview(COMMANDS, console.wording))
        return 0
    if rest[:1] == ["--version"]:
        from importlib.metadata import version

        console.write(f"epitui {version('epitui')}\n")
        return 0
    name = rest.pop(0) if rest and not rest[0].startswith("-") else ""
    if name and name not in COMMANDS:
        raise InputError("cli.unknown_command", name=name, hint=suggestion(name, COMMANDS))
    command = import_module(f"epitui.cli.commands.{name or 'home'}")
    parser = Parser(name, console)
    command.configure(parser)
    parser.add_help_options()
    return int(command.run(parser.parse_args(rest, options), console))
