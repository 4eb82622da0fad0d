from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epitui.control.strategies import rank, strategies
from tests.control.problems import TWO, problem, sir
from tests.support import REFERENCE, scenario


def test_the_zika_table():
    rows = {"+".join(row.use): row for row in strategies(scenario("zika-per-capita"))}
    cases = {"+".join(c["use"]): c for c in REFERENCE["control"] if c["model"] == "zika-per-capita"}
    assert list(rows) == list(cases)
    frontier = ["", "u3", "u1+u3", "u1+u2+u3"]
    assert [name for name, row in rows.items() if not row.dominated] == frontier
    assert [name for name, row in rows.items() if row.icer is not None] == frontier[1:]
    for lesser, greater in pairwise(frontier):
        cost, averted = (cases[greater][key] - cases[lesser][key] for key in ("cost", "averted"))
        assert rows[greater].icer == pytest.approx(cost / averted, rel=0.03)


def test_both_kinds_of_dominance():
    points = {0: (0, 0), 1: (10, 50), 2: (20, 60), 3: (15, 70), 4: (30, 160), 5: (30, 160)}
    assert rank(points) == ({1: "extended", 3: "strong", 5: "strong"}, {2: 3, 4: 10})


def test_a_small_strategy_is_not_taken_for_doing_nothing():
    points = {0: (0, 0), 1: (50, 1), 2: (1e6, 1e5)}
    assert rank(points, 1e6) == ({}, {1: 0.02, 2: pytest.approx(99_999 / 999_950)})


def test_the_last_few_cases_count_when_nearly_all_are_averted():
    points = {0: (0, 0), 1: (1e8 - 900, 1e5), 2: (1e8 - 400, 1e5 + 5)}
    assert rank(points, 1e8)[1][2] == pytest.approx(0.01)


def test_a_difference_within_the_error_of_integration_is_a_tie():
    points = {0: (0, 0), 1: (500, 10), 2: (500.0001, 20), 3: (600, 50), 4: (700, 50 + 1e-9)}
    assert rank(points, 1000) == ({2: "strong", 3: "strong"}, {1: 0.02, 4: 0.2})


def test_averting_nothing_or_less_at_a_cost_is_dominated():
    """u saves only lives, v also keeps the ill infectious, and w is never worth its price."""
    equations = "S=-0.3*(1 - w)*S*I;I=0.3*(1 - w)*S*I - 0.1*(1 - v/9)*I"
    equations += ";D=(2 - u - v)*I/9"
    controls = "u = {max = 1};v = {max = 1};w = {max = 0.01}"
    running = "D + u^2 + v^2 + 50*w"
    text = problem("S = 0.99;I = 0.01;D = 0", equations, running, controls, 50, infected=["I"])
    rows = {"".join(row.use): row for row in strategies(scenario(text))}
    assert rows["v"].averted < rows["u"].averted == 0 < rows["u"].cost
    assert (rows["uvw"].cost, rows["uvw"].averted) == (rows["uv"].cost, rows["uv"].averted)
    assert [name for name, row in rows.items() if row.dominance != "strong"] == [""]


@given(st.lists(st.tuples(st.integers(-5, 30), st.integers(0, 30)), min_size=1, max_size=9))
def test_the_best_buy_at_any_price_is_never_dominated(pairs):
    points = dict(enumerate(pairs))
    dominance, icers = rank(points)
    assert list(icers.values()) == sorted(icers.values())
    assert len(icers) == len(points) - len(dominance) - 1
    for price in (0.125, 0.5, 1, 3, 40):
        benefit = {index: price * averted - cost for index, (averted, cost) in points.items()}
        assert max(benefit.values()) == max(benefit[i] for i in points if i not in dominance)


def test_a_held_control_is_in_no_strategy():
    assert [row.use for row in strategies(scenario("zika", u1=0.5, u3=1))] == [(), ("u2",)]


def test_a_control_that_does_nothing_is_dominated():
    rows = strategies(scenario("zika-per-capita", tau=0, u3=0))
    assert [row.dominated for row in rows] == [False, False, True, True]


def test_without_cases_there_is_no_ranking():
    rows = strategies(scenario(sir("I + 900*(u^2 + v^2)", TWO)))
    assert {(row.averted, row.icer, row.dominated) for row in rows} == {(None, None, False)}
    assert rows[-1].objective < min(row.objective for row in rows[:-1])
