"""epitui progress"""

from argparse import Namespace
from dataclasses import replace

from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_output_options
from epitui.errors import Message
from epitui.learning.gradebook import builtin_syllabi
from epitui.learning.progress import Progress
from epitui.learning.records import as_json
from epitui.present.progress import progress_document


def configure(parser: Parser) -> None:
    parser.add_argument("--name", metavar="NAME", help="progress.help_name")
    add_output_options(parser)


def run(args: Namespace, console: Console) -> int:
    progress = Progress.load()
    record = progress.record
    if progress.failure:  # there is a record, so an empty one must not be handed in for it
        raise progress.failure
    for problem in progress.take_problems():
        console.warn(problem)
    if args.name and args.name.strip():
        record = replace(record, learner=" ".join(args.name.split()), named=True)
    if not args.json:
        console.show(progress_document(record, builtin_syllabi(), console.wording))
        return 0
    console.json(as_json(record))
    if not record.lessons:
        console.warn(Message("progress.nothing_yet"))
    return 0
