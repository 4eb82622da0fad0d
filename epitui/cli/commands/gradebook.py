"""epitui gradebook"""

from argparse import Namespace

from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_output_options
from epitui.errors import Message
from epitui.learning.gradebook import builtin_syllabi, gather
from epitui.present.gradebook import gradebook_csv, gradebook_document, gradebook_json
from epitui.storage.workspace import workspace


def configure(parser: Parser) -> None:
    parser.add_argument("paths", metavar="PATH", nargs="+", help="progress.help_paths")
    add_output_options(parser, csv=True)


def run(args: Namespace, console: Console) -> int:
    book, syllabi = gather([workspace().locate(path) for path in args.paths]), builtin_syllabi()
    if not (book.learners or book.problems):
        book.problems.append(Message("progress.empty_folder", path=args.paths))
    if args.json:
        console.json(gradebook_json(book, syllabi, console.wording))
    elif book.learners and args.csv:
        console.write(gradebook_csv(book, syllabi))
    elif book.learners:
        console.show(gradebook_document(book, syllabi, console.wording))
    for message in [*book.notes, *book.problems]:
        console.warn(message)
    return 2 if book.problems else 0
