"""epitui learn"""

from argparse import Namespace
from typing import TYPE_CHECKING

from epitui.cli.console import Console
from epitui.cli.launch import launch
from epitui.cli.parsing import Parser
from epitui.learning.lesson import Lesson
from epitui.learning.library import builtin_lessons, find_lesson
from epitui.learning.progress import Progress
from epitui.present.document import Drawing

if TYPE_CHECKING:
    from epitui.ui.page import Page


def configure(parser: Parser) -> None:
    parser.add_argument("lesson", metavar="LESSON", nargs="?", help="lesson.help_lesson")
    parser.add_argument("--print", action="store_true", help="lesson.help_print")


def run(args: Namespace, console: Console) -> int:
    lesson = _last_or_first(console) if args.lesson is None else find_lesson(args.lesson)
    if args.print:
        from epitui.present.lesson.printout import printout

        console.show([Drawing(printout(lesson, console.wording))])
        return 0

    def page() -> "Page":
        from epitui.ui.screens.lesson import LessonScreen

        return LessonScreen(lesson)

    return launch(console, page)


def _last_or_first(console: Console) -> Lesson:
    progress = Progress.load()
    for problem in progress.take_problems():
        console.warn(problem)
    known = [lesson.id for lesson in builtin_lessons()]
    if (last := progress.bookmark()) and last.path and last.path.is_dir():
        return find_lesson(last.path)
    return find_lesson(last.lesson if last and last.lesson in known else known[0])
