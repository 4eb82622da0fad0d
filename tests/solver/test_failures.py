import pytest

from epitui.errors import ComputationError, InputError
from epitui.model.model import METHODS
from epitui.present.wording import Wording
from epitui.solver import runge_kutta
from epitui.solver.simulate import simulate
from epitui.work import Cancelled, watched
from tests.support import scenario


def single(rate):
    return scenario(f'format = 1\nt_end = 2\n[compartments]\nx = 1\n[equations]\nx = "{rate}"')


def failure(chosen):
    with pytest.raises(ComputationError) as caught:
        simulate(chosen)
    return caught.value.message


@pytest.mark.parametrize("method", METHODS)
def test_a_blow_up_is_dated(method):
    message = failure(single("x^2").with_method(method))
    assert message.key == "solver.blow_up"
    assert message.args["t"] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rate", ["9^9^9^9", "1/(x - 1)", "log(-x)", "(-x)^0.5", "1e308*10*x"])
def test_an_equation_without_a_value_is_named(rate, method):
    assert "The equation of x has no finite value" in Wording().message(
        failure(single(rate).with_method(method))
    )


def test_rk4_on_a_stiff_model_says_when_and_what_to_try():
    message = failure(scenario("hepatitis-a").with_method("rk4"))
    assert Wording("en").message(message).endswith("t = 3. Try more steps, or the method auto.")
    assert "Perbanyak langkah" in Wording("id").message(message)


def test_running_out_of_steps(monkeypatch):
    monkeypatch.setattr(runge_kutta, "MAX_ADAPTIVE_STEPS", 500)
    assert failure(scenario("hepatitis-a").with_method("rkf45")).key == "solver.out_of_steps"


def test_a_negative_value_is_reported_and_not_clipped():
    run = simulate(single("-3*x").with_method("euler").with_setting("steps", 4), points=5)
    assert run.y[:, 0].tolist() == [1, -0.5, 0.25, -0.125, 0.0625]
    assert Wording().message(run.notes[0]).startswith("x goes negative at t = 0.5.")
    assert simulate(scenario("diabetes", "disease-free-1")).notes == ()


@pytest.mark.parametrize(
    "options", [{"points": 1}, {"points": 10**6 + 1}, {"at": [-1]}, {"at": []}]
)
def test_impossible_times_are_refused(options):
    with pytest.raises(InputError):
        simulate(scenario("sir"), **options)


@pytest.mark.parametrize("method", METHODS)
def test_a_run_can_be_cancelled_and_the_next_is_sound(method):
    def cancel(_):
        raise Cancelled

    chosen = scenario("diabetes").with_method(method).with_setting("steps", 20000)
    with watched(cancel), pytest.raises(Cancelled):
        simulate(chosen)
    assert simulate(scenario("pertussis")).states["S"][-1] == pytest.approx(0.2)


def test_a_plausible_but_wrong_curve_is_pointed_out():
    euler = single("-x").with_method("euler")
    # After two steps of a half, 0.25 against exp(-1) = 0.368.
    (note,) = simulate(euler.with_setting("steps", 4)).notes
    assert Wording().message(note).startswith("x is off by up to 12% of its peak.")
    assert simulate(euler.with_setting("steps", 40)).notes == ()
