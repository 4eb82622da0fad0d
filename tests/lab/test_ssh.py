"""Both set-ups of the lab guide, through the real sshd and ssh."""

import json
import re
import shlex
import subprocess
import time
from pathlib import Path

import pytest

from tests.lab.learner import LESSON, give_name, keys_to_question, question, saved_step
from tests.lab.sshd import MISSING, documented_settings, sshd
from tests.lab.terminal import CURVE, ENTER, EPITUI, ESCAPE, PATIENCE, QUIT
from tests.support import scenario

pytestmark = pytest.mark.skipif(bool(MISSING), reason=MISSING)

SIR = scenario("sir").values
R0 = f"{SIR['beta'] / (SIR['gamma'] + SIR['mu']):.5f}"


def apps_using(server):
    """The processes that this server started, known by their data folder."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            is_app = b"\0-m\0epitui\0" in (process / "cmdline").read_bytes()
            if is_app and f"EPITUI_HOME={server.data}\0" in (process / "environ").read_text():
                found.append(process.name)
        except (OSError, UnicodeError):
            continue
    return found


def edit_then_answer_then_drop(terminal, server):
    terminal.send(ENTER)
    terminal.wait_for(CURVE)
    terminal.send("0,9" + ENTER)
    terminal.wait_for(re.escape(f"R₀ {0.9 / (SIR['gamma'] + SIR['mu']):.4g} "))
    terminal.send(ESCAPE)
    terminal.wait_for("Lessons")
    terminal.send(keys_to_question() + R0 + ENTER)
    terminal.wait_for(r"Right\.")
    assert apps_using(server) or not Path("/proc/self").exists()
    terminal.process.kill()
    deadline = time.monotonic() + PATIENCE
    while apps_using(server):
        assert time.monotonic() < deadline, "the app outlived its connection"
        time.sleep(0.1)


def test_on_a_shared_account_an_answer_outlives_the_connection(tmp_path):
    with sshd(tmp_path, kiosk=True) as server:
        with server.connect() as terminal:
            give_name(terminal, "Siti")
            edit_then_answer_then_drop(terminal, server)
        with server.connect() as terminal:
            give_name(terminal, "SITI")
            terminal.wait_for("Continue")
            terminal.send(ENTER)
            terminal.wait_for(re.escape(R0))
            terminal.send(QUIT)
            assert terminal.finish() == 0
    assert saved_step(server.data, "Siti").solved
    assert len(list((server.data / "learners").iterdir())) == 1


def test_with_an_account_each_an_answer_outlives_the_connection(tmp_path):
    epitui = shlex.join(EPITUI)
    with sshd(tmp_path, kiosk=False) as server:
        with server.connect(epitui) as terminal:
            terminal.wait_for("Lessons")
            edit_then_answer_then_drop(terminal, server)
        with server.connect(epitui, "learn") as terminal:
            terminal.wait_for(re.escape(R0))
        record = subprocess.check_output(
            [*server.command(), epitui, "progress", "--json"], stdin=subprocess.DEVNULL
        )
    assert json.loads(record)["lessons"][LESSON]["steps"][question()[1]]["solved"]


def test_the_shared_account_offers_no_command_and_no_forwarding(tmp_path):
    def run(command):
        options = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True}
        return subprocess.run(command, timeout=PATIENCE, **options)

    marker = tmp_path / "marker"
    with sshd(tmp_path, kiosk=True) as server:
        asked = run([*server.command(), "touch", marker])
        assert asked.returncode == 2 and "only runs the epitui app" in asked.stderr
        with server.connect("touch", marker) as terminal:
            terminal.wait_for("not a password")
        forwarded = run(server.command("-oLogLevel=INFO", "-W", f"127.0.0.1:{server.port}"))
        assert "administratively prohibited" in forwarded.stderr
    assert not marker.exists()


def test_both_guides_give_the_same_settings():
    assert documented_settings("lab.id.md") == documented_settings()
