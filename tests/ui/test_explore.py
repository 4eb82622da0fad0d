import subprocess
import sys

import pytest

from epitui.errors import InputError
from epitui.model.model import Quantity
from epitui.ui.views.explore_choices import read_limits
from tests.analysis.explore_models import VACCINE, with_r0
from tests.ui.support import on_model


async def test_elasticities_follow_the_form():
    async with on_model("sir") as app:
        await app.press("x")
        assert "γ −0.909" in app.text
        await app.set("gamma", "0,01")
        assert "γ −0.5" in app.text and "R₀ = 25" in app.text


async def test_the_sweep_shows_a_threshold_at_once_and_takes_other_choices():
    async with on_model("sir") as app:
        await app.press("x", "t")
        assert "R₀ = 1 at β = 0.11: a forward bifurcation" in app.text
        await app.set("gamma", "0.2")
        assert "R₀ = 1 at β = 0.21" in app.text
        await app.set("beta", "0.45")
        assert "│ β = 0.45" in app.text
        await app.press("v", "down", "enter")
        assert "R₀ = 1 at γ = 0.44" in app.text
        await app.press("y", "down", "enter")
        assert "show R" in app.text and "R recovered" in app.text


async def test_a_typed_range_is_checked_used_and_given_up():
    async with on_model("sir") as app:
        await app.press("x", "t")
        await app.press("b")
        await app.enter("1 0,5")
        assert "from a lower value" in app.text
        await app.press("ctrl+u")
        await app.enter("0,2 0,3")
        assert "0.2 … 0.3" in app.text and "R₀ > 1 throughout" in app.text
        await app.press("b")
        await app.enter("auto")
        assert "R₀ = 1 at β = 0.11" in app.text


async def test_a_backward_bifurcation_is_named_in_both_languages():
    async with on_model(VACCINE) as app:
        await app.press("x", "t")
        assert "a backward bifurcation" in app.text and "Two endemic branches meet" in app.text
        await app.press("l")
        assert "bifurkasi mundur" in app.text and "titik balik" in app.text


async def test_choosing_the_other_axis_swaps_the_two():
    async with on_model("sir") as app:
        await app.press("x", "t", "t")
        assert "R₀=1" in app.text and "now: R₀ = 4.545" in app.text
        await app.press("v", "down", "enter")
        assert "across γ" in app.text and "up β" in app.text
        await app.press("t", "n")
        await app.enter("2")
        assert app.text.count("×") == 3 and "● stable" in app.text


async def test_prcc_can_be_stopped_and_states_its_sample():
    async with on_model("sir") as app:
        await app.press("x")
        app.send("T")
        while "z stop" not in app.text:
            await app.pilot.pause(0.01)
        await app.press("z")
        assert "Stopped" in app.text
        await app.press("n")
        await app.enter("30")
        assert "PRCC peak of I" in app.text and "of 30" in app.text and "0.375" in app.text


@pytest.mark.parametrize("r0", ["3*a/b", "a*b*(2 + sin(t))"])
async def test_every_tool_is_plain_ascii_and_exports_its_data(r0):
    async with on_model(with_r0(r0), lang="id", charset="ascii") as app:
        await app.press("x")
        for header in ("parameter,value", "a,r0,kind", "a,b,r0", "trajectory,t"):
            assert app.text.isascii()
            await app.press("s", "c")
            assert app.app.clipboard.startswith(header)
            if header != "trajectory,t":
                await app.press("t")


async def test_the_chart_is_offered_for_saving():
    async with on_model(VACCINE) as app:
        await app.press("x", "t")
        await app.press("s")
        assert "Bifurcation: the data as CSV" in app.text and "PNG" in app.text
        await app.press("down", "c")
        assert "I at equilibrium" in app.app.clipboard and "■ fold" in app.app.clipboard


async def test_a_click_chooses_a_tool():
    async with on_model("sir") as app:
        await app.press("x")
        await app.pilot.click(offset=(app.lines[1].index("Phase"), 1))
        await app.settle()
        assert "across S" in app.text


@pytest.mark.parametrize("typed", ["0,1 2", "0.1..2", "0,1; 2", "0.1, 2", "10% to 2", "0.1…2"])
def test_a_range_may_be_typed_in_many_ways(typed):
    assert read_limits(typed, Quantity("a", 1, 0)) == (0.1, 2, False)
    assert read_limits(typed + " LOG", Quantity("a", 1, 0)) == (0.1, 2, True)
    with pytest.raises(InputError):
        read_limits(typed + " 3", Quantity("a", 1, 0))


def test_the_view_loads_no_numerics_and_only_prcc_loads_scipy_stats():
    script = """
import sys, epitui.ui.views.explore
assert "numpy" not in sys.modules
from epitui.cli.main import main
assert main(["sensitivity", "sir"]) == 0 and "scipy.stats" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).stderr == b""


async def test_a_range_can_be_given_before_there_is_a_result():
    async with on_model("sir") as app:
        await app.press("x")
        await app.press("t", "b", "down", "enter", *"0.2 0.7", "enter")
        assert "0.2 … 0.7" in app.text and "R₀ = 1 at γ = 0.49" in app.text


@pytest.mark.parametrize("lang", ["en", "id"])
async def test_no_label_of_an_elasticity_is_cut(lang):
    async with on_model("zika", lang=lang, size=(80, 50)) as app:
        await app.press("x")
        label = app.app.wording.text(app.app.screen.session.model.label("beta1"))
        assert "…" not in "".join(line[22:] for line in app.lines[1:-3])
        assert all(word in app.text for word in label.split())
