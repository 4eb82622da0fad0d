import pytest

from epitui.analysis.explore.sweep import sweep
from epitui.analysis.explore.varying import Interval
from epitui.work import Cancelled, watched
from tests.support import scenario


def test_a_table_for_a_person_is_thinned_and_says_so(cli):
    shown = cli("simulate", "pertussis", "--points", 50_000).out
    assert "2001 of the 50000 points are listed" in shown
    assert len(shown.splitlines()) < 2100
    assert len(cli("simulate", "pertussis", "--points", 5000, "--csv").out.splitlines()) == 5001


def test_an_option_that_the_method_ignores_is_pointed_out(cli):
    options = ("simulate", "pertussis", "--json", "--steps", 500, "--method")
    assert "--steps has no effect" in cli(*options, "auto").err
    assert cli(*options, "rk4").err == ""


def test_a_very_fine_sweep_starts_and_can_be_cancelled():
    def stop(done):
        if done and done > 0.15:
            raise Cancelled

    with pytest.raises(Cancelled), watched(stop):
        sweep(scenario("pertussis"), Interval("p", 0, 1), 100_000)
