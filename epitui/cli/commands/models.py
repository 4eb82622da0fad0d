"""epitui models"""

from argparse import Namespace

from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_output_options
from epitui.model.draft import builtin_ids
from epitui.model.reader import load_model
from epitui.present.document import Table
from epitui.present.lines import Span


def configure(parser: Parser) -> None:
    add_output_options(parser)


def run(args: Namespace, console: Console) -> int:
    models = [load_model(name) for name in builtin_ids()]
    words = console.wording
    if args.json:
        console.json(
            [
                {
                    "id": model.id,
                    "title": model.title.get(words.lang),
                    "summary": model.summary.get(words.lang),
                    "presets": list(model.presets),
                }
                for model in models
            ]
        )
        return 0
    header = ("MODEL", words.say("run.title"), words.say("run.presets"))
    rows = [
        (
            Span(model.id, "accent"),
            f"{words.text(model.title)}: {words.text(model.summary)}",
            ", ".join(model.presets),
        )
        for model in models
    ]
    console.show([Table(header, rows)])
    return 0
