"""The progress and gradebook commands, on a small course that never changes."""

import csv
import io
import json
from pathlib import Path

import pytest

from epitui.learning import gradebook
from epitui.learning.library import LessonSummary
from epitui.learning.progress import Progress
from epitui.model.text import Text
from epitui.storage.workspace import Workspace, enter

FORMAT_1 = Path(__file__).parent.parent / "learning" / "records" / "format-1.json"
QUESTIONS = ("r0", "peak", "threshold")


@pytest.fixture(autouse=True)
def course(monkeypatch):
    title = Text("First steps", "Langkah awal")
    lesson = LessonSummary("first", title, Text(), ("aims", *QUESTIONS), QUESTIONS)
    monkeypatch.setattr(gradebook, "builtin_lessons", lambda: (lesson,))


def solve(learner, *steps):
    enter(Workspace(learner))
    progress = Progress.load()
    for step in steps:
        progress.answer("first", step, "1", correct=True)


def record(path, **changes):
    path.write_text(json.dumps(json.loads(FORMAT_1.read_bytes()) | changes))


def solved_by(outcome):
    return [(row["learner"], row["solved"]) for row in outcome.json["learners"]]


def test_progress_counts_only_what_the_lesson_still_asks(cli):
    solve("Siti", "r0", "removed")
    shown = cli("progress", "--learner", "Siti", "--lang", "id").out
    assert "Kemajuan belajar Siti" in shown
    assert shown.splitlines()[2].split()[:4] == ["Langkah", "awal", "1/4", "1/3"]


def test_a_record_falls_back_on_the_login_name_and_can_be_given_another(cli, monkeypatch):
    monkeypatch.setenv("LOGNAME", "lab07")
    solve(None, "r0")
    assert cli("progress", "--json").json["learner"] == "lab07"
    assert cli("progress", "--json", "--name", " Siti  A ").json["learner"] == "Siti A"


def test_an_empty_record_is_not_handed_in_unawares(cli, home):
    assert "still empty" in cli("progress", "--json").err
    solve(None, "r0")
    (home / "learners/default/progress.json").write_text('{"format": 9}')
    outcome = cli("progress", "--json")
    assert (outcome.status, outcome.out) == (2, "") and "newer epitui" in outcome.err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_record_survives_any_shell_redirection(cli, tmp_path, encoding):
    solve("Ní 李", "r0", "peak")
    text = cli("progress", "--json", "--learner", "Ní 李").out
    (tmp_path / "mine.txt").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert solved_by(cli("gradebook", tmp_path, "--json")) == [("Ní 李", 2)]


def test_format_1_adds_up(cli):
    (row,) = cli("gradebook", FORMAT_1, "--json").json["learners"]
    counts = [row[key] for key in ("solved", "questions", "solution_shown", "skipped", "wrong")]
    assert counts == [1, 3, 1, 1, 3] and row["hints"] == 3
    assert row["lessons"]["malaria"]["solved"] == 1
    assert "Mahasiswa Contoh  1  1  1/3" in cli("gradebook", FORMAT_1).out


def test_a_data_folder_gives_its_learners_and_nothing_else(cli, home):
    solve("Budi", "r0")
    solve("Ani", "r0", "peak")
    for folder in home.glob("learners/*"):
        (folder / "settings.json").write_text('{"format": 1}')
    outcome = cli("gradebook", home, home / "learners", "--json")
    assert (outcome.status, outcome.err) == (0, "")
    assert solved_by(outcome) == [("Ani", 2), ("Budi", 1)]


def test_one_learner_handed_in_twice_is_one_row_with_all_the_work(cli, tmp_path, monkeypatch):
    for place, name, steps in (("lab", "Siti", ["r0", "peak"]), ("own", "SITI", ["threshold"])):
        monkeypatch.setenv("EPITUI_HOME", str(tmp_path / place))
        solve(name, *steps)
    outcome = cli("gradebook", tmp_path, "--json")
    assert solved_by(outcome) == [("SITI", 3)] and "more than once" in outcome.err


def test_people_who_share_a_login_name_are_not_merged(cli, tmp_path):
    for file, identity in (("a", "1"), ("a-again", "1"), ("b", "2")):
        record(tmp_path / f"{file}.json", learner="user", named=False, id=identity)
    outcome = cli("gradebook", tmp_path, "--json")
    assert [len(row["files"]) for row in outcome.json["learners"]] == [2, 1]
    assert "--name" in outcome.err


def test_one_record_under_two_names_is_pointed_out(cli, tmp_path):
    record(tmp_path / "a.json", learner="Ani")
    record(tmp_path / "b.json", learner="Budi")
    outcome = cli("gradebook", tmp_path, "--json")
    assert len(solved_by(outcome)) == 2 and "one record: Ani, Budi" in outcome.err


def test_bad_files_are_named_and_left_alone_and_the_rest_are_read(cli, tmp_path):
    record(tmp_path / "good.json")
    record(tmp_path / "later.json", format=2)
    (tmp_path / "cut.json").write_text('{"format": 1, "less')
    (tmp_path / "photo.jpg").write_bytes(b"\xff\xd8\0")
    before = sorted(tmp_path.iterdir())
    outcome = cli("gradebook", tmp_path, tmp_path / "absent.json", "--json")
    assert outcome.status == 2 and len(solved_by(outcome)) == 1
    assert len(outcome.json["problems"]) == 3 and sorted(tmp_path.iterdir()) == before
    assert all(name in outcome.err for name in ("later.", "cut.", "photo.", "absent."))


def test_an_empty_folder_is_an_error(cli, tmp_path):
    outcome = cli("gradebook", tmp_path)
    assert outcome.status == 2 and "no records" in outcome.err


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("\t@SUM(A1)", "'@SUM(A1)"),
        ("06111840000012", "'06111840000012"),
        ("1-2", "'1-2"),
        ("a;=1+1", "a;'=1+1"),
        ('Ani, "A"\nB', 'Ani, "A" B'),
        ("\x1b[2J", "\ufffd[2J"),
    ],
)
def test_cells_stay_text_in_a_spreadsheet(cli, tmp_path, name, cell):
    record(tmp_path / "a.json", learner=name)
    (row,) = csv.DictReader(io.StringIO(cli("gradebook", tmp_path, "--csv").out))
    assert (row["learner"], row["solved"], row["solved:first"]) == (cell, "1", "1")
    assert "\x1b" not in cli("gradebook", tmp_path).out
