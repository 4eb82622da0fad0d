import pytest

from epitui.storage.workspace import Workspace


@pytest.fixture(autouse=True)
def broken_command(monkeypatch):
    def run(*_):
        raise RuntimeError("x" * 20_000)

    monkeypatch.setattr("epitui.cli.commands.models.run", run)


def test_a_plain_command_explains_an_unexpected_error_and_logs_it(cli):
    outcome = cli("models", "--learner", "Siti", "--lang", "id")
    log = Workspace("Siti").folder / "crash.log"
    assert (outcome.status, outcome.out) == (1, "")
    assert "galat yang tidak terduga" in outcome.err and str(log) in outcome.err
    assert "Traceback" not in outcome.err and "Traceback" in log.read_text()


def test_the_log_keeps_the_latest_errors_and_stays_small(cli):
    for _ in range(8):
        cli("models")
    text = (Workspace().folder / "crash.log").read_text()
    assert text.count("Traceback") == 3 and len(text) <= 64 * 1024


def test_a_log_that_cannot_be_written_is_no_second_error(cli, home):
    (home / "learners").write_text("in the way")
    outcome = cli("models")
    assert outcome.status == 1 and "could not be saved" in outcome.err
