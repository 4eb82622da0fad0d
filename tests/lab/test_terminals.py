"""The real program in a real pseudo-terminal."""

import re
import signal
import subprocess
import sys

import pytest

from epitui.storage.settings import remember
from epitui.storage.workspace import Workspace
from tests.lab.learner import give_name, keys_to_question, saved_step
from tests.lab.terminal import (
    CURVE,
    DOWN,
    ENTER,
    EPITUI,
    F2,
    QUIT,
    Terminal,
    environment,
)

# A million steps of a slow rate: minutes of work, if nothing stops it.
SLOW_MODEL = f"""format = 1
[compartments]
X = 1
[equations]
X = "{" + ".join(f"sin({k}*t)" for k in range(1, 200))} + 200"
[presets.slow]
method = "rk4"
steps = 1000000
"""


def app(home, *arguments, size=(80, 24), ignore_hangup=False, **variables):
    command, env = [*EPITUI, *arguments], environment(home, **variables)
    return Terminal(command, env, size, ignore_hangup=ignore_hangup)


def patched(home, patch, *arguments):
    script = f"{patch}\nfrom epitui.cli.main import main\nraise SystemExit(main())"
    return Terminal([sys.executable, "-c", script, *arguments], environment(home))


def is_restored(terminal):
    output = terminal.output
    undone = [(b"?1049h", b"?1049l"), (b"?25l", b"?25h"), (b"?1002h", b"?1002l")]
    switched_back = all(output.rindex(on) < output.rfind(off) for on, off in undone)
    return switched_back and terminal.modes == terminal.first_modes


def test_without_a_terminal_it_points_to_the_plain_commands(home):
    ended = subprocess.run(
        EPITUI, env=environment(home), stdin=subprocess.DEVNULL, capture_output=True, timeout=120
    )
    assert (ended.returncode, ended.stdout) == (2, b"")
    assert b"epitui simulate" in ended.stderr


def test_a_dumb_terminal_gets_the_same_and_no_escape_codes(home):
    with app(home, TERM="dumb") as terminal:
        assert terminal.finish() == 2
        assert b"epitui simulate" in terminal.output and b"\x1b" not in terminal.output


@pytest.mark.parametrize("ignored", [False, True])
def test_a_hang_up_ends_it_in_the_middle_of_a_solve(home, ignored):
    (home / "slow.toml").write_text(SLOW_MODEL)
    with app(home, "open", "slow.toml", "--preset", "slow", ignore_hangup=ignored) as terminal:
        terminal.wait_for("Computing")
        terminal.hang_up()
        assert terminal.process.wait(30) == 129
    assert not list(home.rglob("crash.log"))


def test_a_hang_up_ends_even_work_that_cannot_be_cancelled(home):
    stuck = "import time, epitui.ui.views.chart as chart\nchart._solve = lambda _: time.sleep(999)"
    with patched(home, stuck, "open", "sir") as terminal:
        terminal.wait_for("Computing")
        terminal.hang_up()
        assert terminal.process.wait(30) == 129


def test_quitting_does_not_wait_for_such_work(home):
    stuck = "import time, epitui.ui.views.chart as chart\nchart._solve = lambda _: time.sleep(999)"
    with patched(home, stuck, "open", "sir") as terminal:
        terminal.wait_for("Computing")
        terminal.send(QUIT)
        assert terminal.finish() == 0
        assert is_restored(terminal)


def test_an_answer_given_just_before_quitting_is_saved(home):
    with app(home, "--kiosk") as terminal:
        give_name(terminal, "Siti")
        terminal.send(keys_to_question() + "12345" + ENTER + QUIT)
        assert terminal.finish() == 0
    assert saved_step(home, "Siti").answer == "12345"


def test_frames_are_skipped_while_the_terminal_lags_and_the_newest_follows(home):
    with app(home, "open", "sir", size=(120, 40)) as terminal:
        terminal.wait_for(CURVE)
        terminal.settle(1)
        terminal.answers, stalled = False, terminal.chunks[-1][0]
        for tenths in range(10, 30):
            terminal.send(f"{tenths / 10}{ENTER}")
            terminal.settle(0.08)
        queued = b"".join(data for _, data in terminal.since(stalled))
        assert 0 < len(queued) < 30_000
        terminal.answers = True
        terminal.send("\x1b[1;1R" * queued.count(b"\x1b[6n"))
        terminal.wait_for(r"β +2\.9 ")


def test_being_terminated_restores_the_terminal(home):
    with app(home) as terminal:
        terminal.wait_for("Pertussis")
        terminal.process.send_signal(signal.SIGTERM)
        assert terminal.finish() == 128 + signal.SIGTERM
        assert is_restored(terminal)


def test_an_idle_app_sends_nothing_even_with_a_caret_showing(home):
    with app(home, "open", "sir") as terminal:
        terminal.wait_for(CURVE)
        terminal.wait_for("R₀")
        terminal.send(ENTER)
        terminal.wait_for("cancel")
        terminal.settle(1)
        assert not terminal.read(2.5)
        terminal.send(QUIT)
        assert terminal.finish() == 0
        assert is_restored(terminal)


def test_a_small_window_says_so_until_it_is_enlarged(home):
    with app(home, size=(60, 20), COLUMNS="100", LINES="30") as terminal:
        terminal.wait_for("60×20.*80×24")
        terminal.resize(80, 24)
        terminal.wait_for("Pertussis")
        assert "80×24" not in terminal.text


def test_bytes_that_are_not_utf8_are_read_as_latin1(home):
    with app(home, "--kiosk") as terminal:
        terminal.wait_for("not a password")
        terminal.send(b"\x1b[9999999999u\x1b[48;1;1tx")
        terminal.settle()
        terminal.send(b"\x15Jos\xe9 Ramos\r")
        terminal.wait_for("Welcome, José Ramos")


@pytest.mark.parametrize(
    ("variables", "charset"),
    [
        ({}, "braille"),
        ({"LANG": None}, "braille"),
        ({"LANG": "xx_XX.UTF-8"}, "braille"),
        ({"LANG": "C", "LC_CTYPE": "UTF-8"}, "braille"),
        ({"LANG": "C", "LC_CTYPE": "C.UTF-8"}, "braille"),
        ({"LANG": "C"}, "ascii"),
        ({"LC_ALL": "POSIX"}, "ascii"),
        ({"LC_CTYPE": "C"}, "ascii"),
        ({"LANG": "en_US.ISO-8859-1"}, "ascii"),
        ({"LANG": "id_ID"}, "ascii"),
        ({"PYTHONIOENCODING": "latin-1"}, "ascii"),
        ({"TERM": "linux"}, "ascii"),
        ({"TERM": "vt100"}, "ascii"),
    ],
    ids=str,
)
def test_the_character_set_follows_the_terminal_before_a_saved_choice(home, variables, charset):
    remember("charset", "braille")
    script = "from epitui.cli.preferences import *; print(choose_wording(None, None).charset)"
    chosen = subprocess.check_output(
        [sys.executable, "-c", script], env=environment(home, **variables), text=True
    )
    assert chosen.strip() == charset


def test_in_the_c_locale_every_byte_is_ascii(home):
    with app(home, "open", "pertussis", LC_ALL="C") as terminal:
        terminal.wait_for("R_?0")
        terminal.send("?")
        terminal.wait_for("Keys")
        assert terminal.output.isascii()


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_sixteen_colours_keep_the_curves_apart_and_the_text_visible(home, theme):
    remember("theme", theme)
    with app(home, "open", "zika", TERM="xterm") as terminal:
        terminal.wait_for(CURVE)
        terminal.settle(1)
        assert not re.search(rb"[\[;][34]8;[25];", terminal.output)
        cells = [cell for row in terminal.cells for cell in row if cell.data.strip()]
        assert all(cell.fg != cell.bg for cell in cells)
        assert len({cell.fg for cell in cells if re.match(CURVE, cell.data)}) >= 3


def test_without_colour_the_chosen_row_still_stands_out(home):
    with app(home, NO_COLOR="1") as terminal:
        terminal.wait_for("Pertussis")
        terminal.send(DOWN)
        terminal.wait_for("▸ Pertussis")
        terminal.settle()
        rows = terminal.cells
        assert {(cell.fg, cell.bg) for row in rows for cell in row} == {("default", "default")}
        marked = ["".join(cell.data for cell in row if cell.reverse) for row in rows]
        assert [text.split()[1] for text in marked if text] == ["Pertussis"]


@pytest.mark.parametrize(
    "target", ["views.chart as m\nm._solve", "screens.model as m\nm.open_model"]
)
def test_an_unexpected_error_restores_the_terminal_and_leaves_a_log(home, target):
    with patched(home, f"import epitui.ui.{target} = lambda *_: 1 / 0", "--kiosk") as terminal:
        terminal.wait_for("not a password")
        terminal.send(F2 + "Siti" + ENTER)
        terminal.wait_for("Selamat datang")
        terminal.send(ENTER)
        assert terminal.finish() == 1
        assert is_restored(terminal)
        farewell = terminal.output.rpartition(b"?1049l")[2].decode()
    log = Workspace("Siti").folder / "crash.log"
    assert "galat yang tidak terduga" in farewell and str(log) in farewell
    assert "Traceback" not in farewell and farewell.count("\n") <= 4
    assert re.search("Traceback.*<lambda>.*ZeroDivisionError", log.read_text(), re.DOTALL)
