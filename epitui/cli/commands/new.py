"""epitui new"""

import shlex
from argparse import Namespace

from epitui.cli.console import Console
from epitui.cli.parsing import Parser
from epitui.model.reader import load_model
from epitui.present.starter import copied_text, starter_text
from epitui.storage.files import write_file
from epitui.storage.workspace import workspace


def configure(parser: Parser) -> None:
    parser.add_argument("file", metavar="FILE", help="new.help_file")
    parser.add_argument("--from", dest="source", metavar="MODEL", help="new.help_from")
    parser.add_argument("--force", action="store_true", help="new.help_force")


def run(args: Namespace, console: Console) -> int:
    lang = console.wording.lang
    text = starter_text(lang) if args.source is None else copied_text(load_model(args.source), lang)
    path = workspace().locate(args.file)
    write_file(path, text, overwrite=args.force)
    # With a folder, a file named like a built-in model is not mistaken for it.
    typed = str(path) if path.suffix or path.parent.parts else f"./{path}"
    console.write(
        console.wording.say("new.written", path=str(path), typed=shlex.quote(typed)) + "\n"
    )
    return 0
