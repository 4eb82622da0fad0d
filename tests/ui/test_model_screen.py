import re
import subprocess
import sys
import threading

import pytest

from epitui.model.draft import builtin_ids
from epitui.storage.settings import setting
from epitui.ui.views import chart
from tests.ui.support import on_model, running


def curves(screen):
    return [re.sub("[^⠀-⣿]", " ", line) for line in screen.lines]


def shown(screen, pattern):
    return float(re.search(pattern + r"\s*([0-9.e−]+)", screen.text)[1].replace("−", "-"))


def r0(screen):
    return shown(screen, "R₀ ?=?")


def zika_r0(beta_a):
    k1, k2 = 0.200046, 0.050346
    a = beta_a * 0.05 / k1 + 0.2 * 0.3 * 0.05 / (k1 * k2)
    return lambda vectors_per_human: (
        (a + (a**2 + 4 * 0.2 * 0.4 * 0.5 * 0.05**2 * vectors_per_human / (k1 * k2 * 0.071)) ** 0.5)
        / 2
    )


# A field, what is typed there, and R0 by the paper's closed form.
EDITS = {
    "sir": ("beta", "0,22", 2),
    "pertussis": ("p", "80%", 1.208531),
    "covid": ("beta", "1.3", 2 * 3.446970),
    "covid-standard": ("beta", "13/10", 2 * 0.689394),
    "hepatitis-a": ("c", "6e-4", 17.66667),
    "hepatitis-a-sanitation": ("v", ".99", 176.6667),
    "diabetes": ("A", "1", 0.680919),
    "zika": ("beta_a", "1", zika_r0(1)(0.000046 / 0.000011)),
    "zika-per-capita": ("beta_a", "1", zika_r0(1)(10500 / 1030)),
}


@pytest.mark.parametrize("name", builtin_ids())
async def test_an_edit_moves_the_chart_and_r0_and_reset_brings_them_back(name):
    field, typed, expected = EDITS[name]
    async with on_model(name) as screen:
        before, r0_before = curves(screen), r0(screen)
        await screen.set(field, typed)
        assert r0(screen) == pytest.approx(expected, rel=1e-3)
        assert curves(screen) != before
        assert re.search(r"▸ \S+ +\S+ \*", screen.text) and "(was " in screen.text
        await screen.press("r")
        assert (curves(screen), r0(screen)) == (before, r0_before)


@pytest.mark.parametrize("lang", ["en", "id"])
@pytest.mark.parametrize("name", builtin_ids())
async def test_nothing_is_cut_off_at_80_by_24(name, lang):
    async with on_model(name, lang=lang) as screen:
        assert "…" not in "\n".join(screen.lines[1:])
        assert "^q" in screen.lines[-1]
        await screen.press(*"V" * bool(screen.app.screen.session.model.groups))
        for state in screen.app.screen.session.model.states:
            assert f"━ {state}" in screen.text


async def test_arrows_step_through_round_values_and_return_to_the_preset():
    async with on_model("pertussis") as screen:
        await screen.press(*["down"] * 6, "right")
        assert re.search(r"▸ b +0.34 \*", screen.text)
        await screen.press("left")
        assert re.search(r"▸ b +0.33  ", screen.text)
        await screen.press("up", *["right"] * 60)
        assert re.search(r"▸ p +1 \*", screen.text)
        await screen.press("shift+left")
        assert re.search(r"▸ p +0.998 \*", screen.text)
        await screen.press("u", "u")
        assert re.search(r"▸ p +0.98 \*", screen.text)
        await screen.press("backspace")
        assert r0(screen) == 4.81


@pytest.mark.parametrize(
    ("typed", "why"),
    [("2", "from 0 to 1"), ("[b]x", '"[b]x" is not a number'), ("1,000", "1 or 1000")],
)
async def test_an_invalid_value_is_explained_at_its_field_and_changes_nothing(typed, why):
    async with on_model("pertussis") as screen:
        before = curves(screen)
        await screen.set("p", typed)
        form = " ".join(" ".join(line[:21] for line in screen.lines).split())
        assert why in form[form.index("▸ p") :]
        assert (curves(screen), r0(screen)) == (before, 4.81)
        await screen.enter("0.8")
        assert r0(screen) == 1.209


async def test_the_reading_is_shown_while_typing_and_escape_loses_nothing():
    async with on_model("sir") as screen:
        await screen.press(*"1,061")
        assert "read as 1.061" in screen.text
        await screen.press("escape", "escape")
        assert "Models" in screen.text
    async with running() as screen:
        await screen.press("enter", *"0.22", "enter", "escape", "enter")
        assert r0(screen) == 2


async def test_a_start_that_breaks_an_assumption_gets_a_note():
    async with on_model("pertussis") as screen:
        await screen.set("S", "0.9")
        assert "V + S + I + R is 1.4" in screen.text


async def test_a_method_that_blows_up_keeps_the_last_chart():
    async with on_model("hepatitis-a") as screen:
        before = curves(screen)
        await screen.press("end", "right", "right")
        assert "The rk4 solution blows up near t = 3" in screen.text
        assert curves(screen)[5:] == before[5:]
        await screen.press("left", "left")
        assert "blows up" not in screen.text


async def test_a_papers_method_shows_its_statistics():
    async with on_model("covid", "paper-method") as screen:
        loose = shown(screen, "rkf45:")
        await screen.set("tol", "1e-9")
        assert shown(screen, "rkf45:") > 2 * loose


async def test_groups_single_curves_and_log_axes():
    async with on_model("zika") as screen:
        assert "━ R_H" in screen.text and "━ S_V" not in screen.text
        await screen.press("v")
        assert "━ S_V" in screen.text and "━ R_H" not in screen.text
    async with on_model("hepatitis-a") as screen:
        await screen.press("t", "V", "y")
        assert re.search(r"0\.01 +0\.1 +1 +10 +100 +1000", screen.text)
        assert re.findall(r"(\d+)┤", screen.text) == ["1000", "100", "10", "1"]


async def test_the_peak_and_the_cursor_read_the_solution():
    async with on_model("pertussis") as screen:
        assert "peak I 0.5016 at t = 17.5" in screen.text
        await screen.press(",")
        assert "t = 500 days" in screen.text and "━ I 0.485" in screen.text
        await screen.press(*"<" * 9)
        assert "t = 0 days" in screen.text and "━ S 0.5" in screen.text
        await screen.press("/")
        assert "━ S susceptible" in screen.text


async def test_pinned_runs_and_presets():
    async with on_model("pertussis") as screen:
        await screen.press("k", "p", "down", "down", "enter")
        assert "high coverage" in screen.lines[0] and r0(screen) == 1.209
        assert "#1 p=0.04" in screen.text
        with_pin = curves(screen)
        await screen.press("K")
        assert "#1" not in screen.text and curves(screen) != with_pin


async def test_a_saved_preset_is_there_next_time():
    async with on_model("sir") as screen:
        await screen.press(*"0.22", "enter", "p", "up", "enter", *"my [b]run", "enter")
        assert "my [b]run" in screen.lines[0]
    async with on_model("sir") as screen:
        await screen.press("p", "up", "up", "enter")
        assert r0(screen) == 2


async def test_switching_language_loses_nothing_and_is_remembered():
    async with on_model("pertussis") as screen:
        await screen.set("p", "0.8")
        await screen.press("l", *"0,9")
        assert "Nilai awal" in screen.text and "1,209" in screen.text
        assert setting("lang", ("id", "en")) == "id"
        await screen.press("f2", "enter")
        assert "Start" in screen.text and r0(screen) == 0.7346


async def test_help_lists_the_keys_in_either_language():
    async with on_model("zika", size=(100, 50)) as screen:
        await screen.press("?")
        assert "Pin this run" in screen.text and "Optimal control" in screen.text
        await screen.press("l")
        assert "Sematkan simulasi" in screen.text
        await screen.press("escape")
        assert "Sematkan simulasi" not in screen.text


async def test_the_screen_follows_the_window():
    async with on_model("sir") as screen:
        await screen.pilot.resize_terminal(200, 60)
        await screen.settle()
        assert max(len(line.rstrip()) for line in curves(screen)) > 190
        assert re.search("γ +0.1 +recovery rate", screen.text)
        await screen.pilot.resize_terminal(60, 20)
        await screen.settle()
        assert "needs 80×24" in " ".join(screen.text.split())


async def test_the_mouse_chooses_fields_tabs_and_times():
    async with on_model("sir") as screen:
        await screen.pilot.click(offset=(5, 3))
        await screen.pilot.click(offset=(78, 5))
        await screen.settle()
        assert "▸ γ" in screen.text and "t = 400 days" in screen.text
        await screen.pilot.click(offset=(screen.lines[0].index("Equations"), 0))
        await screen.settle()
        assert "β·S·I" in screen.text


async def test_a_held_key_builds_no_backlog(monkeypatch):
    solved, gate, solve = [], threading.Event(), chart._solve

    def slow_solve(request):
        solved.append(request[0].values["beta"])
        assert len(solved) == 1 or gate.wait(60)
        return solve(request)

    monkeypatch.setattr(chart, "_solve", slow_solve)
    async with on_model("sir") as screen:
        for _ in range(10):
            screen.send("right")
            await screen.pilot.pause(0.01)
        gate.set()
        await screen.settle()
        assert solved == [0.5, 0.55, 1.0]
        assert r0(screen) == 9.091


async def test_saving_asks_before_it_overwrites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with on_model("sir") as screen:
        await screen.press("s", "enter", "enter")
        assert (tmp_path / "sir.csv").read_text().startswith("t,S,I,R\n0.0,0.99,0.01,0.0\n")
        (tmp_path / "sir.txt").write_text("mine")
        await screen.press("s", "down", "enter", "enter")
        assert "already exists" in screen.text
        await screen.press("enter", "enter")
        assert (tmp_path / "sir.txt").read_text() == "mine"
        await screen.press("down", "enter")
        assert "━ I infected" in (tmp_path / "sir.txt").read_text()
        await screen.press("s", "enter", *"sir.csv/x", "enter")
        assert "Cannot write" in screen.text
        await screen.press("escape", "s", "c")
        assert screen.app.clipboard.startswith("t,S,I,R")


async def test_a_file_reloads_when_it_changes_and_keeps_the_edits(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('format = 1\nextends = "sir"\n')

    async def rewrite(text, sign):
        path.write_text(text)
        for _ in range(200):
            await screen.pilot.pause(0.05)
            if sign in screen.text:
                break
        await screen.settle()
        assert sign in screen.text

    async with on_model(path) as screen:
        await screen.enter("0.22")
        await rewrite('format = 1\nextends = "sir"\n[equations]\nR = "gama*I"', "gamma?")
        await rewrite('format = 1\nextends = "sir"\n[parameters]\ngamma = 0.21', "read again")
        assert r0(screen) == 1


def test_the_first_frame_needs_no_heavy_library():
    script = """
import asyncio, sys
from epitui.ui.jobs import Job
Job._start = lambda self: None
from tests.ui.support import on_model, running
async def main():
    async with running() as home, on_model("zika") as model:
        assert "Pertussis" in home.text and "Parameters" in model.text
asyncio.run(main())
print([name for name in ("numpy", "scipy", "sympy", "plotext") if name in sys.modules])
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout.strip() == "[]", result.stderr


async def test_a_number_that_may_mean_thousands_is_pointed_out():
    async with on_model('format = 1\nextends = "covid"\n[compartments]\nS = 10.000') as screen:
        assert "10.000" in screen.text and "10000" in screen.text


async def test_page_keys_jump_between_the_sections_of_a_long_form():
    async with on_model("zika") as screen:
        await screen.press("pagedown", "pagedown")
        assert "▸ S_H" in screen.text
        await screen.press("pageup", "up")
        assert "▸ C₃" in screen.text


async def test_one_nearly_level_curve_gets_an_axis_that_shows_its_shape():
    async with on_model("diabetes", "disease-free-1") as screen:
        await screen.press("v", "v")
        ticks = [float(tick) for tick in re.findall(r"([\d.]+)┤", screen.text)]
        assert "━ N" in screen.text and 745 <= min(ticks) < max(ticks) <= 760


async def test_saving_a_preset_keeps_the_pins_and_the_undo():
    async with on_model("sir") as screen:
        await screen.press("k", *"0.22", "enter", "p", "up", "enter")
        await screen.enter("slow")
        assert "· slow" in screen.lines[0] and "#1 β=0.5" in screen.text
        await screen.press("u", "u")
        assert "4.545" in screen.text


async def test_a_preset_may_be_named_with_stray_spaces_and_is_not_replaced_unasked():
    async with on_model("sir") as screen:
        await screen.press("right", "p", "up", "enter", *"my  run", "enter")
        assert "my run" in screen.lines[0]
        await screen.press("right", "p", "down", "enter", *"my   run", "enter")
        assert "Replace" in screen.text


async def test_arrows_lead_back_to_zero_and_keep_to_a_tiny_value(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('format = 1\nextends = "sir"\n[parameters]\nw = 0\nz = 1e-300')
    async with on_model(path) as screen:
        await screen.press(*["down"] * 3, *["right"] * 30, *["left"] * 30)
        assert re.search(r"▸ w +0  ", screen.text)
        await screen.press("down", "right")
        assert re.search(r"▸ z +1.1e-300", screen.text)


async def test_a_pin_outlives_the_renaming_of_a_compartment(tmp_path):
    path = tmp_path / "mine.toml"
    text = "format = 1\n[parameters]\nk = 1\n[compartments]\nX = 1\nY = 0\n"
    text += '[equations]\nX = "-k*X"\nY = "k*X"'
    path.write_text(text)
    async with on_model(path) as screen:
        await screen.press("k")
        path.write_text(text.replace("X", "New").replace("k = 1", "k = 2"))
        screen.app.screen._reload_if_changed()
        await screen.settle()
        assert "#1 k=1 (before the file changed)" in screen.text


async def test_a_chart_saved_in_one_burst_is_of_the_newest_values(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with on_model("sir") as screen:
        await screen.press("k", *"0.7", "enter", "s", "down", "enter", "enter")
        await screen.settle()
    assert "#1 β=0.5" in (tmp_path / "sir.txt").read_text(encoding="utf-8")


async def test_explore_keeps_its_tool_and_follows_an_edited_equation(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('format = 1\nextends = "sir"\n')
    async with on_model(path) as screen:
        await screen.press("x", "t")
        await screen.press("b", *"0 1", "enter")
        assert "R₀ = 1 at β = 0.11" in screen.text
        path.write_text('format = 1\nextends = "sir"\n[equations]\nI = "beta*S*I - 3*gamma*I"')
        screen.app.screen._reload_if_changed()
        await screen.settle()
        assert "R₀ = 1 at β = 0.3" in screen.text


async def test_a_preset_can_be_saved_while_the_file_is_broken(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('format = 1\nextends = "sir"\n')
    async with on_model(path) as screen:
        path.write_text("format =")
        await screen.press("right", "p", "up", "enter", *"kept", "enter")
        assert "kept" in screen.lines[0]


async def test_spelled_out_names_stay_distinct_in_ascii():
    async with on_model("zika", charset="ascii") as screen:
        assert "Lambda_H" in screen.text and "Lambda_V" in screen.text


async def test_choosing_another_curve_finds_its_peak_without_solving_again(monkeypatch):
    async with on_model("pertussis") as screen:
        monkeypatch.setattr(chart, "_solve", lambda _: pytest.fail("solved again"))
        await screen.press("v")
        assert "peak V 0.2 at t = 0" in screen.text
