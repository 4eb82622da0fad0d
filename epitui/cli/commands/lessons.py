"""epitui lessons"""

from argparse import Namespace

from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_output_options
from epitui.learning.library import builtin_lessons
from epitui.present.document import Table
from epitui.present.lines import Span


def configure(parser: Parser) -> None:
    add_output_options(parser)


def run(args: Namespace, console: Console) -> int:
    words, lessons = console.wording, builtin_lessons()
    if args.json:
        console.json(
            [
                {
                    "id": lesson.id,
                    "title": lesson.title.get(words.lang),
                    "summary": lesson.summary.get(words.lang),
                    "steps": len(lesson.step_ids),
                    "questions": lesson.questions,
                }
                for lesson in lessons
            ]
        )
        return 0
    header = ("LESSON", *map(words.say, ("run.title", "lesson.steps", "lesson.questions")))
    rows = [
        (Span(each.id, "accent"), words.text(each.title), len(each.step_ids), each.questions)
        for each in lessons
    ]
    console.show([Table(header, rows)])
    return 0
