"""A whole lesson on paper, for its author: every step as the app lays it out at 80×24."""

from epitui.errors import EpituiError
from epitui.learning.lesson import ChoiceQuestion, Lesson, Step, TaskQuestion
from epitui.learning.marking import Verdict, model_answer
from epitui.learning.scope import Placeholder
from epitui.present.lesson.step import StepPage
from epitui.present.lines import Line, Span, wrap
from epitui.present.wording import Wording

# What the lesson screen leaves for a step's text at 80×24.
TEXT_WIDTH, TEXT_HEIGHT = 77, 21


def printout(lesson: Lesson, wording: Wording) -> list[Line]:
    script = lesson.script(wording.lang)
    lines = wrap(wording.plain(script.title), TEXT_WIDTH, "heading")
    lines += wrap(wording.plain(script.summary), TEXT_WIDTH)
    for number, step in enumerate(lesson.steps, 1):
        page = StepPage(lesson, step, wording, TEXT_WIDTH, Placeholder.value)
        first = [*page.text(), *_answer_area(page, step)]
        facts = wording.say("lesson.height", id=step.id, height=len(first), limit=TEXT_HEIGHT)
        facts += wording.plain(f" · {step.exhibit.view}" if step.exhibit else "")
        lines += [[], [Span(wording.plain("═" * TEXT_WIDTH), "muted")]]
        lines += [[Span(f"{number}/{len(lesson.steps)} {page.title}", "heading")]]
        lines += [[Span(facts, "warn" if len(first) > TEXT_HEIGHT else "muted")], [], *first]
        if step.question:
            lines += [[], [Span(wording.plain("┄" * TEXT_WIDTH), "muted")], *_key(page, step)]
    return lines


def _answer_area(page: StepPage, step: Step) -> list[Line]:
    match step.question:
        case None:
            return []
        case ChoiceQuestion():
            return [line for option in page.options() for line in option]
        case TaskQuestion():
            return [[], *page.task(step.scenario)]
    return [[], [*page.prompt(), Span("_" * 20)], *page.reading("")]


def _key(page: StepPage, step: Step) -> list[Line]:
    """What the learner sees only on request, or after answering."""
    words = page.lesson.words(step, page.wording.lang)
    try:
        right = model_answer(page.lesson, step)
    except EpituiError as error:
        return wrap(page.wording.message(error.message), TEXT_WIDTH, "bad")
    lines = page.hints(len(words.hints))
    for name in (*words.options, *words.mistakes):
        lines += page.verdict(Verdict(name == right, name))
    lines += page.solution()
    if not isinstance(right, str):
        return lines + page.task(right)
    return lines if isinstance(step.question, ChoiceQuestion) else lines + page.reading(right)
