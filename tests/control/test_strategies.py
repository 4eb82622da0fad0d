from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epitui.control.strategies import rank, strategies
from tests.control.problems import TWO, sir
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
