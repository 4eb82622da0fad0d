"""epitui check"""

import sys
from argparse import Namespace

from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_output_options
from epitui.errors import Message
from epitui.present.wording import Wording


def configure(parser: Parser) -> None:
    parser.add_argument("paths", metavar="PATH", nargs="+", help="check.help_paths")
    add_output_options(parser)


def run(args: Namespace, console: Console) -> int:
    from epitui.learning.inspection import inspect_path

    words = console.wording
    findings = []
    for found in (found for typed in args.paths for found in inspect_path(typed)):
        findings.append(found)
        for error in found.errors:
            console.warn(error)
        if not args.json:
            for warning in found.warnings:
                problem = Message(warning.key, **warning.args)
                labelled = Message("check.warning", problem=problem).at(warning.place)
                console.write(words.message(labelled) + "\n")
            key = (
                "check.failed" if found.errors else "check.warned" if found.warnings else "check.ok"
            )
            count = len(found.errors or found.warnings)
            console.write(words.say(key, path=found.path, count=count) + "\n")
            sys.stdout.flush()  # keeps each verdict beside its errors when both are piped
    if args.json:
        console.json(
            [
                {
                    "path": found.path,
                    "kind": found.kind,
                    "ok": not found.errors,
                    "errors": [_described(error, words) for error in found.errors],
                    "warnings": [_described(warning, words) for warning in found.warnings],
                }
                for found in findings
            ]
        )
    return 2 if any(found.errors for found in findings) else 0


def _described(problem: Message, wording: Wording) -> dict[str, object]:
    place = problem.place
    return {
        "file": place and place.file,
        "line": place and place.line,
        "message": wording.say(problem.key, **problem.args),
    }
