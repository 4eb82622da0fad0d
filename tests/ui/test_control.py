import csv
import re
from functools import partial

import pytest

from epitui.control import optimize as solver
from tests.control.problems import problem, sir
from tests.ui.support import on_model


def totals(app, label="J"):
    """The row of the totals, without control and with it."""
    return re.search(rf" {label} +([\d.,]+) +([\d.,]+)", app.text).groups()


def panes(app):
    rows = app.lines[3:10]
    return [row[22:51] for row in rows], [row[51:] for row in rows]


async def test_a_weight_changes_j_and_the_panes_which_share_their_axes():
    async with on_model("zika-per-capita") as app:
        await app.press("o")
        assert re.search("without control +with control", app.text)
        assert totals(app) == ("25959", "1614") and totals(app, "peak I_H") == ("309", "102.5")
        left, right = panes(app)
        await app.set("C2", "2000")
        assert totals(app)[0] == "25959" and float(totals(app)[1]) > 4000
        assert panes(app)[1] != right
        await app.set("beta1", "0.9")
        assert totals(app)[0] != "25959" and panes(app)[0] != left
        assert [row[:5] for row in panes(app)[0]] == [row[:5] for row in panes(app)[1]]


async def test_a_weight_on_a_held_control_changes_both_runs():
    async with on_model("zika-per-capita", values={"u2": 0.5}) as app:
        await app.press("o")
        assert "=u₂" in app.text and totals(app, "cost u₂") == ("25", "25")
        await app.set("C2", "4")
        assert totals(app, "cost u₂") == ("50", "50")
        await app.press("k", "down", "enter", "escape")
        assert "✓u₂" in app.text and totals(app)[0] == "25959"


async def test_controls_switch_off_by_menu_and_by_mouse():
    async with on_model("zika-per-capita") as app:
        await app.press("o", "k", "enter", "escape")
        assert "✗u₁ ✓u₂ ✓u₃" in app.text and totals(app)[1] == "1931"
        await app.pilot.click(offset=(app.lines[1].index("u₃"), 1))
        await app.settle()
        assert totals(app)[1] == "3661"


async def test_curves_and_overlay():
    async with on_model("zika-per-capita") as app:
        chart = app.text
        await app.press("o", "v")
        assert "R_H recovered (people)" in app.text
        await app.press("w")
        assert "━ R_H with control  .. without control" in app.text
        await app.press("c")
        assert app.text == chart


async def test_choosing_a_strategy_charts_it():
    async with on_model("zika-per-capita") as app:
        await app.press("o", "n")
        assert app.text.count("dominated") == 4 and "▸u₁+u₂+u₃" in app.text
        chart = app.lines[13:19]
        await app.press(",")
        assert "▸u₁+u₃" in app.text and app.lines[13:19] != chart
        await app.pilot.click(offset=(30, 4))
        await app.press("N")
        assert totals(app)[1] == "18607"


async def test_the_conditions_and_the_costates():
    async with on_model("zika") as app:
        await app.press("o", "n", "n")
        assert "H = I_H" in app.text
        await app.press(*["pagedown"] * 12)
        assert "u₃* = min(1, max(0, z))" in app.text
        await app.press("n")
        assert "λ_I_H" in app.text and re.search(r"\d+ sweeps, \d+ RK4 steps", app.text)


async def test_the_newest_edit_wins():
    async with on_model("zika-per-capita") as app:
        await app.press("o")
        app.send(*["right"] * 10, "r", "k", "enter", "escape")
        await app.settle()
        assert totals(app) == ("25959", "1931")


async def test_an_unconverged_run_is_not_called_controlled(monkeypatch):
    monkeypatch.setattr(solver, "optimize", partial(solver.optimize, max_sweeps=2))
    async with on_model("zika") as app:
        await app.press("o")
        assert "Not converged after 2 sweeps" in app.text and "with control" not in app.text


async def test_a_refusal_is_explained_on_every_page():
    async with on_model(problem("x = 1", "x=u", "u^2", terminal="x*u")) as app:
        await app.press("o")
        for _ in range(4):
            assert "terminal cost uses the control u" in app.text
            await app.press("n")


@pytest.mark.parametrize(("lang", "charset"), [("id", "braille"), ("en", "ascii")])
async def test_every_page_of_another_model_in_other_words(lang, charset):
    text = sir("I + 900*u^2", terminal="I")
    async with on_model(text, lang=lang, charset=charset, size=(120, 40)) as app:
        await app.press("o")
        for expected in ("terminal", "ICER", "Hamiltonian", "RK4"):
            assert expected in app.text and app.text.isascii() == (charset == "ascii")
            await app.press("n")


async def test_csv_export(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with on_model("zika") as app:
        await app.press("o")
        for page in ("control", "strategies"):
            for key in ("s", "enter", "enter", "n"):
                await app.press(key)
            with (tmp_path / f"zika-{page}.csv").open() as file:
                *_, last = csv.DictReader(file)
            column, value = ("t", 100) if page == "control" else ("objective", 1596.11)
            assert float(last[column]) == pytest.approx(value, rel=1e-5)


async def test_the_control_curves_can_be_saved_as_a_picture_of_the_current_optimum():
    async with on_model("zika-per-capita") as app:
        await app.press("o")
        view = app.app.screen.view
        assert [series.tag for series in view.controls_chart()().series] == ["u₁", "u₂", "u₃"]
        await app.press("s")
        assert "The control curves, as PDF" in app.text
        view.switches.toggle("u1")
        assert [series.tag for series in view.controls_chart()().series] == ["u₂", "u₃"]
