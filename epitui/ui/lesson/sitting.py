"""A learner's way through a lesson: the place, the answers, and the saving of both."""

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from epitui.errors import EpituiError, Message
from epitui.learning.lesson import ChoiceQuestion, Lesson, Step, TaskQuestion
from epitui.learning.marking import Answer, Verdict, mark, recorded_task, task_record
from epitui.learning.progress import Progress
from epitui.learning.records import StepRecord
from epitui.ui.jobs import Job
from epitui.ui.lesson.attempt import AnswerBox, Attempt
from epitui.ui.session import Session

if TYPE_CHECKING:
    from epitui.ui.app import Epitui

_Submission = tuple[int, Step, Answer]

# Half-typed answers outlive the screen, so that a stray Escape discards nothing.
_boxes: "WeakKeyDictionary[Epitui, dict[tuple[str, str], AnswerBox]]" = WeakKeyDictionary()


class Sitting:
    def __init__(self, app: "Epitui", lesson: Lesson) -> None:
        self.app, self.lesson = app, lesson
        self.progress = Progress.load()
        place = self.progress.place(lesson.id)
        self.index = next((i for i, step in enumerate(lesson.steps) if step.id == place), 0)
        self.marking: Job[_Submission, tuple[int, Verdict | Message]] = app.jobs.new(self._mark)
        self.waiting: list[_Submission] = []
        self._submitted = 0
        self._attempts: dict[str, Attempt] = {}
        self._sessions: dict[tuple[str, bool], Session] = {}
        self._last_marked: dict[str, Answer] = {}

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.index]

    @property
    def attempt(self) -> Attempt:
        if self.step.id not in self._attempts:
            attempt = Attempt.resumed(self.step, self.record(self.step))
            boxes, key = _boxes.setdefault(self.app, {}), (self.lesson.id, self.step.id)
            if attempt.typing:
                attempt.box = boxes.setdefault(key, attempt.box)
            self._attempts[self.step.id] = attempt
        return self._attempts[self.step.id]

    @property
    def is_open(self) -> bool:
        """Whether the step has a question that is still to be answered."""
        handed_in = any(step is self.step for _, step, _ in self.waiting)
        return self.step.question is not None and not (self.attempt.finished or handed_in)

    @property
    def is_locked(self) -> bool:
        """Whether the step's view must wait for a prediction."""
        return bool(self.step.exhibit and self.step.exhibit.after_answer) and not self.attempt.tried

    def record(self, step: Step) -> StepRecord:
        return self.progress.step(self.lesson.id, step.id)

    def session(self, *, to_change: bool) -> Session:
        """What a step shows stays as its text describes it, unless the step is a task."""
        from epitui.ui.lesson.simulator import session_of

        step, is_task = self.step, isinstance(self.step.question, TaskQuestion)
        key = (step.id, to_change or is_task)
        if key not in self._sessions:
            self._sessions[key] = session_of(self.app, step)
            if is_task and self.attempt.solved:
                self._sessions[key].change(recorded_task(step, self.record(step).answer))
        return self._sessions[key]

    def go_to(self, index: int) -> None:
        self.index = index
        lesson = self.lesson
        self.progress.visit(lesson.id, self.step.id, None if lesson.builtin else lesson.folder)

    def skip(self) -> None:
        if self.is_open:
            self.progress.skip(self.lesson.id, self.step.id)

    def help(self, hints: int) -> None:
        """The next of the step's hints, and after the last the solution."""
        attempt = self.attempt
        if attempt.hints < hints:
            attempt.hints += 1
            self.progress.hint(self.lesson.id, self.step.id, attempt.hints)
        else:
            attempt.solution_shown, attempt.tried, attempt.typing = True, True, False
            attempt.verdict = attempt.slip = None
            self.progress.show_solution(self.lesson.id, self.step.id)

    def start_again(self) -> None:
        """For practice: the record of a solved question stays as it is."""
        self._attempts[self.step.id] = Attempt.resumed(self.step, StepRecord())
        self._sessions.pop((self.step.id, True), None)
        self._last_marked.pop(self.step.id, None)

    def choose(self, index: int) -> None:
        if isinstance(question := self.step.question, ChoiceQuestion):
            self.attempt.chosen = question.options[index % len(question.options)]
            self.attempt.verdict = None

    def submit(self, answer: Answer) -> None:
        self._submitted += 1
        self.waiting.append((self._submitted, self.step, answer))

    def _mark(self, submission: _Submission) -> tuple[int, Verdict | Message]:
        number, step, answer = submission
        try:
            return number, mark(answer, self.lesson, step)
        except EpituiError as error:
            return number, error.message

    def collect(self) -> bool:
        """Call on every draw: take in the answers that have been marked. True if any was."""
        before = len(self.waiting)
        while self.waiting:
            number, step, answer = self.waiting[0]
            marked = self.marking.get(self.waiting[0])
            if marked is None or marked[0] != number:
                break
            del self.waiting[0]
            self._take(step, answer, marked[1])
        return len(self.waiting) < before

    def _take(self, step: Step, answer: Answer, outcome: Verdict | Message) -> None:
        attempt = self._attempts[step.id]
        if attempt.solved:
            return
        if isinstance(outcome, Message):
            attempt.verdict, attempt.slip = None, outcome
            return
        attempt.take(outcome)
        if not isinstance(answer, str):
            text = task_record(step, answer)
        else:
            text = answer
            if outcome.correct and not isinstance(step.question, ChoiceQuestion):
                attempt.box.text = answer  # more may have been typed since it was handed in
        if self._last_marked.get(step.id) != answer:  # a held Enter is one attempt
            self._last_marked[step.id] = answer
            self.progress.answer(self.lesson.id, step.id, text, correct=outcome.correct)
            if step is not self.step:
                self.go_to(self.index)
