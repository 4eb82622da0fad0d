import random

import pytest

from epitui.model.draft import builtin_ids
from epitui.model.expression import evaluate
from epitui.model.flows import flows
from epitui.model.reader import load_model
from epitui.present.equations import equations_document
from epitui.present.layout import lay_out
from epitui.present.lines import text_of
from epitui.present.wording import Wording
from tests.support import model_from


def model(definitions="", **equations):
    parameters = "\n".join(f"{name} = 0.3" for name in ("b", "g", "m", "p", "q", "K", "x"))
    return model_from(
        f"format = 1\n[parameters]\n{parameters}\nv = {{ value = 0.5, max = 1 }}\n"
        + "[compartments]\n"
        + "".join(f"{name} = 1\n" for name in equations)
        + f"[definitions]\n{definitions}\n[equations]\n"
        + "".join(f'{name} = "{text}"\n' for name, text in equations.items())
    )


CASES = {
    "written in another order": (
        model(S="-b*S*I/(S + I)", I="I/(I + S)*S*b"),
        ["S>I (I/(I + S))·S·b"],
    ),
    "split": (
        model(I="-(g + m)*I", A="p*g*I", B="(1 - p)*g*I"),
        ["I> m·I", "I>A p·g·I", "I>B (1 − p)·g·I"],
    ),
    "split, multiplied out": (
        model(I="-g*I", A="p*g*I", B="g*I - p*g*I"),
        ["I>A p·g·I", "I>B (1 − p)·g·I"],
    ),
    "split three ways": (
        model(I="-g*I", A="p*g*I", B="q*g*I", C="(1 - p - q)*g*I"),
        ["I>A p·g·I", "I>B q·g·I", "I>C (1 − p − q)·g·I"],
    ),
    "split by numbers": (
        model(I="-g*I", A="0.3*g*I", B="0.7*g*I"),
        ["I>A 0.3·g·I", "I>B 0.7·g·I"],
    ),
    "one half dropped": (
        model(I="-g*I", B="(1 - p)*g*I"),
        ["I> g·p·I", "I>B (1 − p)·g·I"],
    ),
    "the other half dropped": (
        model(I="-(g + m)*I", A="v*g*I"),
        ["I> (1 − v)·g·I + m·I", "I>A v·g·I"],
    ),
    "hidden in brackets": (
        model(S="-S*(b*I + m)", I="I*(b*S - g - m)", R="g*I"),
        ["S> S·m", "S>I I·b·S", "I> I·m", "I>R g·I"],
    ),
    "hidden in definitions": (
        model('f = "b*I"\nk = "g + m"', S="-f*S", I="b*S*I - k*I", R="g*I"),
        ["S>I b·S·I", "I> m·I", "I>R g·I"],
    ),
    "births that balance deaths": (
        model('N = "S + I"', S="m*N - b*S*I - m*S", I="b*S*I - m*I"),
        [">S m·N", "S> m·S", "S>I b·S·I", "I> m·I"],
    ),
    "shedding is no transfer": (
        model(I="-g*I", W="x*g*I - m*W"),
        [">W x·g·I", "I> g·I", "W> m·W"],
    ),
    "a control missing on one side": (
        model(S="-(1 - p)*b*S*I", I="b*S*I"),
        [">I p·b·S·I", "S>I (1 − p)·b·S·I"],
    ),
    "migration": (model(A="m*(B - A)", B="m*(A - B) - g*B"), ["A>B m·A", "B> g·B", "B>A m·B"]),
    "logistic": (model(S="g*S*(1 - S/K)"), [">S g·S·(1 − S/K)"]),
    "two losses, one gain": (
        model(T="-b*T*V", I="b*T*V", V="-b*T*V"),
        ["T>I b·T·V", "V> b·T·V"],
    ),
    "seasonal": (
        model(S="-b*(1 + p*cos(2*pi*t))*S*I", I="(1 + p*cos(2*pi*t))*b*S*I"),
        ["S>I (1 + p·cos(2·π·t))·b·S·I"],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_flows_read_as_they_were_written(name):
    case, expected = CASES[name]
    found = [f"{f.source or ''}>{f.target or ''} {Wording().formula(f.rate)}" for f in flows(case)]
    assert found == expected


def assert_flows_add_up(case):
    chance = random.Random(1)
    values = {name: chance.uniform(0.1, 0.9) for name in case.quantities}
    for state, rate in zip(case.states, case.rates, strict=True):
        net = sum(
            evaluate(case.inline(flow.rate), values)
            * ((flow.target == state) - (flow.source == state))
            for flow in flows(case)
        )
        assert net == pytest.approx(evaluate(rate, values), abs=1e-9), case.equations


@pytest.mark.parametrize("name", builtin_ids())
def test_the_flows_of_a_built_in_model_add_up_to_its_equations(name):
    assert_flows_add_up(load_model(name))


def test_the_flows_of_random_models_add_up_to_their_equations():
    chance = random.Random(0)
    factors = ["g", "v", "p", "(1 - p)", "(1 - v)", "(g + m)", "(A - B)", "N", "1/N", "A", "B", "2"]

    def equation():
        return "".join(
            chance.choice("+-")
            + "*".join([*chance.sample(factors, chance.randint(0, 2)), "g", "A"])
            for _ in range(chance.randint(1, 4))
        )

    for _ in range(300):
        assert_flows_add_up(model('N = "A + B + C"', A=equation(), B=equation(), C=equation()))


def shown(case, wording):
    return [text_of(line) for line in lay_out(equations_document(case, wording), 56, wording)]


@pytest.mark.parametrize("name", builtin_ids())
def test_the_document_fits_a_narrow_ascii_pane_in_indonesian(name):
    lines = shown(load_model(name), Wording("id", "ascii"))
    assert all(len(line) <= 56 and line.isascii() for line in lines)
    assert "Infeksi baru" in lines and "Peringatan" not in lines


def test_the_document_says_where_new_infections_come_from():
    inferred, declared = (" ".join(shown(load_model(name), Wording())) for name in ("sir", "zika"))
    assert "→ I  β·S·I" in inferred and "were inferred" in inferred
    assert "[new_infections]" in inferred
    assert "were inferred" not in declared and "0 ≤ u₁ ≤ 1" in declared


def test_a_closed_system_is_called_closed():
    assert "the total is constant" in " ".join(shown(model(A="-g*A", B="g*A"), Wording()))
