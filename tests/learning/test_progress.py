import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epitui.learning.progress import Bookmark, Progress
from epitui.learning.records import LessonRecord, Record, StepRecord, merged
from epitui.present.wording import Wording
from epitui.storage import lock
from epitui.storage.workspace import Workspace, enter, workspace

FORMAT_1 = Path(__file__).parent / "records" / "format-1.json"


def stored(content=None):
    path = workspace().folder / "progress.json"
    if content is not None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return path


def told(progress):
    return [Wording().message(problem) for problem in progress.take_problems()]


def learner_process(script, *arguments):
    opening = "import sys\nfrom epitui.learning.progress import Progress\np = Progress.load()\n"
    command = [sys.executable, "-c", opening + script, *arguments]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def test_everything_done_is_there_next_time(tmp_path):
    progress = Progress.load()
    assert progress.bookmark() is None and progress.step("a", "q").status == "new"
    progress.visit("a", "q")
    progress.answer("a", "q", "1", correct=False)
    progress.hint("a", "q", 1)
    progress.hint("a", "q", 1)
    progress.answer("a", "q", "β/γ", correct=True)
    progress.skip("a", "r")
    progress.visit("own", "s", tmp_path)
    progress.show_solution("own", "s")

    later = Progress.load()
    step = later.step("a", "q")
    assert (step.status, step.wrong, step.hints, step.answer) == ("solved", 1, 1, "β/γ")
    assert later.step("a", "r").status == "skipped" and later.place("a") == "r"
    assert later.step("own", "s").status == "solution_shown"
    assert later.bookmark() == Bookmark("own", "s", tmp_path)
    assert told(later) == []


def test_looking_writes_nothing_and_loads_no_numpy(home):
    with learner_process("print('numpy' in sys.modules)") as process:
        assert process.stdout.read() == "False\n"
    assert list(home.iterdir()) == []


def test_a_stale_terminal_cannot_downgrade_a_solved_step():
    first, second = Progress.load(), Progress.load()
    first.answer("a", "q", "right", correct=True)
    second.answer("a", "q", "wrong", correct=False)
    second.show_solution("a", "q")
    second.skip("a", "q")
    step = Progress.load().step("a", "q")
    assert (step.status, step.answer, step.wrong) == ("solved", "right", 0)


def test_concurrent_processes_keep_all_their_work():
    script = """
import epitui.storage.lock
epitui.storage.lock.PATIENCE = 60
print(flush=True); input()
for i in range(20):
    p.answer("a", f"{sys.argv[1]}{i}", "x", correct=True)
    p.answer("a", "shared", "x", correct=False)
"""
    processes = [learner_process(script, name) for name in "wxyz"]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(file=process.stdin, flush=True)
    for process in processes:
        process.communicate()
    progress = Progress.load()
    assert progress.lesson("a").count("solved") == 80
    assert progress.step("a", "shared").wrong == 80


@pytest.mark.parametrize("answers", [1, 7, 23])
def test_a_killed_process_loses_no_answer_and_leaves_no_lock(answers):
    script = """
for i in range(10**6):
    p.answer("a", str(i), "x", correct=True)
    print(i, flush=True)
"""
    with learner_process(script) as process:
        confirmed = [process.stdout.readline().strip() for _ in range(answers)]
        process.kill()
        confirmed += process.stdout.read().split()
    progress = Progress.load()
    progress.answer("a", "after", "x", correct=True)
    assert told(progress) == []
    assert all(Progress.load().step("a", step).solved for step in [*confirmed, "after"])


@pytest.mark.parametrize(
    "content",
    [
        *(b"", b"\0" * 64, b"\xff\xfe\x00\xd8", b"[]", b"null", b"{}", b"[" * 100_000),
        FORMAT_1.read_bytes()[:300],
        b'{"format": 1}',
        b'{"format": true, "lessons": {}}',
        b'{"format": 1, "lessons": []}',
        b'{"format": 1, "lessons": {"a": 3}}',
        b'{"format": 1, "lessons": {"a": {"steps": {"q": {"wrong": "2"}}}}}',
        b'{"format": 1, "lessons": {"a": {"steps": {"q": {"wrong": -1}}}}}',
    ],
    ids=lambda content: repr(content[:50]),
)
def test_a_damaged_file_is_set_aside_with_a_message(content):
    path = stored(content)
    progress = Progress.load()
    progress.answer("a", "q", "1", correct=True)
    (kept,) = path.parent.glob("*.damaged-*")
    (message,) = told(progress)
    assert kept.read_bytes() == content and kept.name in message
    assert Progress.load().step("a", "q").solved


def test_damage_in_mid_lesson_loses_nothing_that_was_loaded():
    progress = Progress.load()
    progress.answer("a", "q", "1", correct=True)
    stored(b"{")
    progress.answer("a", "r", "1", correct=True)
    assert Progress.load().lesson("a").count("solved") == 2


def test_a_later_format_is_left_untouched():
    content = b'{"format": 2, "lessons": "in another shape"}'
    path = stored(content)
    progress = Progress.load()
    progress.answer("a", "q", "1", correct=True)
    (message,) = told(progress)
    assert "newer epitui" in message and "not being saved" in message
    assert path.read_bytes() == content and progress.step("a", "q").solved


def test_format_1_opens_and_unknown_keys_survive():
    content = json.loads(FORMAT_1.read_bytes())
    first = content["lessons"]["first"]
    content["extra"], first["badge"], first["steps"]["threshold"]["seconds"] = [1], "gold", 40
    path = stored(json.dumps(content).encode())
    progress = Progress.load()
    assert progress.bookmark() == Bookmark("malaria", "bites", Path("/srv/lessons/malaria"))
    statuses = [step.status for step in progress.lesson("first").steps.values()]
    assert statuses == ["seen", "solved", "solution_shown", "skipped"]

    progress.answer("first", "threshold", "1", correct=True)
    saved = json.loads(path.read_bytes())
    assert saved["extra"] == [1] and saved["lessons"]["first"]["badge"] == "gold"
    assert saved["lessons"]["first"]["steps"]["threshold"]["seconds"] == 40
    assert saved["lessons"]["first"]["steps"]["r0"] == first["steps"]["r0"]


def test_an_unwritable_folder_warns_once_and_catches_up_when_mended(home):
    (home / "learners").write_text("a file in the folder's way")
    progress = Progress.load()
    for _ in range(3):
        progress.answer("a", "q", "1", correct=False)
    assert len(told(progress)) == 1 and progress.step("a", "q").wrong == 3
    (home / "learners").unlink()
    progress.visit("a", "r")
    assert Progress.load().step("a", "q").wrong == 3


def test_a_lock_that_is_never_released_does_not_hang(monkeypatch):
    monkeypatch.setattr(lock, "PATIENCE", 0.01)
    progress = Progress.load()
    with lock.locked(stored()):
        progress.answer("a", "q", "1", correct=True)
    assert "Another epitui" in told(progress)[0] and progress.step("a", "q").solved


def test_learners_are_kept_apart_whatever_their_names(home):
    names = ["../x", "..\\x", "李", "王", "a" * 500, os.fsdecode(b"\xff")]
    for name in names:
        enter(Workspace(name, confined=True))
        Progress.load().answer("a", "q", name, correct=False)
    for name in names:
        enter(Workspace(name))
        assert Progress.load().step("a", "q").answer == name
    assert len(list(home.glob("learners/*/progress.json"))) == len(names)


STEPS = st.builds(
    StepRecord,
    wrong=st.integers(0, 3),
    solved=st.booleans(),
    solution_shown=st.booleans(),
    skipped=st.booleans(),
    time=st.sampled_from("123"),
    extra=st.just({}),
)


@given(STEPS, STEPS)
def test_merging_keeps_the_better_of_two_steps_in_either_order(one, other):
    first, second = (Record(lessons={"a": LessonRecord(steps={"q": s})}) for s in (one, other))
    both = merged(first, second)
    step = both.lessons["a"].steps["q"]
    assert both == merged(second, first) == merged(both, first)
    assert (step.status == "solved") == ("solved" in (one.status, other.status))
    assert step.solved == (one.solved or other.solved)
