import random

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from epitui.control.pontryagin import conditions, watched_compartment
from epitui.control.tidy import tidy
from epitui.errors import InputError
from epitui.model import expression as ex
from epitui.present.wording import Wording
from tests.control.problems import PROBLEMS, problem
from tests.support import scenario

SOURCES = {"zika": "zika", "zika-per-capita": "zika-per-capita", **PROBLEMS}


@pytest.mark.parametrize("name", SOURCES)
def test_the_formulas_shown_are_derivatives_of_the_hamiltonian(name):
    chosen, rng = scenario(SOURCES[name]), random.Random(1)
    model, found = chosen.model, conditions(chosen.model)
    varied = [*model.states, *model.controls, *found.costates.values()]
    point = {**chosen.values, **{name: rng.uniform(0.2, 0.9) for name in varied}}

    def value(expr, **changes):
        return ex.evaluate(model.inline(expr), point | changes, t=3)

    def slope(expr, name):
        up, down = (value(expr, **{name: point[name] + step}) for step in (1e-5, -1e-5))
        return pytest.approx((up - down) / 2e-5, rel=1e-5, abs=1e-6)

    for state in model.states:
        assert -value(found.costate_equations[state]) == slope(found.hamiltonian, state)
        assert value(found.end_conditions[state]) == slope(model.objective.terminal, state)
    for control, law in found.laws.items():
        assert value(found.slopes[control]) == slope(found.hamiltonian, control)
        if law is not None:
            at_root = value(found.slopes[control], **{control: value(law)})
            assert at_root == pytest.approx(0, abs=1e-9)


def test_the_zika_conditions_have_what_the_paper_misses():
    model = scenario("zika").model
    found, words = conditions(model), Wording()
    assert words.formula(found.laws["u3"], model) == "θ·(λ_S_V·S_V + λ_I_V·I_V)/C₃"
    no_costates = ex.substitute(
        found.costate_equations["I_H"], dict.fromkeys(found.costates.values(), ex.ZERO)
    )
    assert ex.constant_of(tidy(no_costates)) == -1


def test_each_kind_of_law_is_recognised():
    mixed, quartic = (conditions(scenario(PROBLEMS[name]).model) for name in ("mixed", "quartic"))
    assert mixed.linear == {"u"} and mixed.laws["u"] is None and mixed.laws["v"] is not None
    assert not quartic.linear and quartic.laws["u"] is None


def test_costate_names_avoid_declared_names():
    text = problem("x = 1", "x=-lambda_x*u*x", "x + psi_x*u^2", parameters='"λ_x" = 1;psi_x = 2')
    assert conditions(scenario(text).model).costates == {"x": "lambda1_x"}


def test_the_compartment_that_j_counts_is_watched():
    assert watched_compartment(scenario("zika").model) == "I_H"


@pytest.mark.parametrize(
    ("source", "key"),
    [
        ("sir", "control.no_controls"),
        (problem("x = 1", "x=u", "u").replace('running = "u"', ""), "control.no_objective"),
        (problem("x = 1", "x=u", "u", terminal="x*u"), "control.terminal_uses_control"),
    ],
)
def test_a_model_without_a_sound_problem_is_refused(source, key):
    with pytest.raises(InputError) as refusal:
        conditions(scenario(source).model)
    assert refusal.value.message.key == key


EXPRESSIONS = st.recursive(
    st.sampled_from([*map(ex.name, "abc"), *map(ex.number, (1, 2, 0.5, -3))]),
    lambda inner: st.one_of(
        *(st.builds(join, inner, inner) for join in (ex.add, ex.sub, ex.mul, ex.div)),
        st.builds(ex.power, inner, st.just(ex.TWO)),
        st.builds(ex.call, st.just("sin"), inner),
    ),
    max_leaves=10,
)


@given(EXPRESSIONS, st.booleans())
def test_tidying_keeps_the_value(expr, factor):
    point = {"a": 0.731, "b": 1.377, "c": -2.113}
    value = ex.evaluate(expr, point)
    assume(abs(value) < 1e6)
    assert ex.evaluate(tidy(expr, factor=factor), point) == pytest.approx(value, abs=1e-7)
