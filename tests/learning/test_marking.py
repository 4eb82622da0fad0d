import pytest

from epitui.errors import InputError
from epitui.learning.marking import mark, model_answer
from tests.learning.folders import one_step, question
from tests.support import scenario

SYMBOLS = """
[symbols]
K = "gamma + mu"
g = "rate(I)"
a = {}
m = {}
S_star = { symbol = "S*", value = "endemic(S)" }
I_star = { symbol = "I*", value = "endemic(I)" }
"""


def marker(folder, *lines, model="sir"):
    lesson, step = one_step(
        folder, SYMBOLS if model == "sir" else "", question(*lines), model=model
    )

    def outcome(given):
        try:
            verdict = mark(model_answer(lesson, step) if given is None else given, lesson, step)
        except InputError as error:
            return f"slip {error.message.key}"
        return verdict.correct or verdict.mistake or (verdict.note.key if verdict.note else False)

    return outcome


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        *((text, True) for text in ("0.22", "0,22", "22%", "11/50", " 2.2e-1 ", "0.2221")),
        ("0.2223", "lesson.close"),
        ("0.2", "no-deaths"),
        ("-0.22", "lesson.wrong_sign"),
        ("22", "lesson.wrong_percent"),
        ("5", False),
        ("1.000", "slip number.ambiguous"),
        ("nan", "slip number.not_finite"),
        ("S_star", "slip number.unreadable"),
    ],
)
def test_numbers(tmp_path, typed, expected):
    lines = ('answer = "S_star"', 'within = "1%"', 'mistakes.no-deaths = "gamma/beta"')
    assert marker(tmp_path, "number", *lines)(typed) == expected


def test_a_plain_tolerance_is_absolute(tmp_path):
    outcome = marker(tmp_path, "number", 'answer = "R0"', "within = 0.5")
    assert [outcome(text) is True for text in ("4.1", "5", "4", "5.1")] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        *((text, True) for text in ("β/(γ+μ)", "beta (mu+gamma)^-1", "0,5 beta/(gamma/2 + mu/2)")),
        ("2beta/(2K)", True),
        ("beta/gamma", "no-deaths"),
        ("-beta/K", "lesson.wrong_sign"),
        ("K/beta", "lesson.upside_down"),
        ("beta/gamma + mu", False),
        ("4.545454545454545", False),
        ("1.00001 beta/K", False),
        ("9^9^9^9", False),
        ("1/0", False),
        ("R0", "slip lesson.name_not_allowed"),
        ("R_0 + 0 beta", "slip lesson.name_not_allowed"),
        ("1/S*", "slip lesson.name_not_allowed"),
        ("dI/dt = beta/K", "slip expression.equals"),
        ("beta/(gama + mu)", "slip expression.unknown_name"),
        ("beta/(gamma + mu", "slip expression.open_bracket"),
        ("__import__('os')", "slip expression.unknown_name"),
        ("mu+" * 200, "slip expression.too_long"),
    ],
)
def test_formulas(tmp_path, typed, expected):
    lines = (
        'answer = "R0 = beta/(gamma + mu)"',
        'use = ["K"]',
        'mistakes.no-deaths = "beta/gamma"',
    )
    assert marker(tmp_path, "formula", *lines)(typed) == expected


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("mu(1/S* - 1)/beta", True),
        ("mu*(1-S*)/(beta*S*)", True),
        ("mu*(1-S*)/(S* beta)", True),
        ("mu (R0 - 1)/beta", True),
        ("mu/(gamma + mu) - mu/beta", True),
        ("mu (1 - R0)/beta", "lesson.wrong_sign"),
        ("mu*(1/S - 1)/beta", False),
        ("I*", "slip lesson.name_not_allowed"),
    ],
)
def test_results_of_the_solver_may_be_named_or_written_out(tmp_path, typed, expected):
    lines = ('answer = "I_star = mu*(1/S_star - 1)/beta"', 'use = ["R0"]')
    assert marker(tmp_path, "formula", *lines)(typed) == expected


def test_the_negative_of_a_lone_result_is_a_wrong_sign(tmp_path):
    outcome = marker(tmp_path, "formula", 'answer = "1/R0 = S_star"')
    assert outcome("-S*") == "lesson.wrong_sign"


def test_the_right_option_follows_the_model(tmp_path):
    asked = question("choice", 'options = { stays = "R0 > 1", goes = "R0 < 1" }')
    for preset, right in (("", "stays"), ('preset = "dies-out"\n', "goes")):
        assert model_answer(*one_step(tmp_path, step=preset + asked)) == right


def test_a_task_is_passed_only_by_what_it_allows(tmp_path):
    lines = ('change = ["p"]', 'goal = "0.98 < R0 < 1"', 'solution.p = "threshold(p) + 0.001"')
    outcome = marker(tmp_path, "task", *lines, 'mistakes.low = "R0 >= 1"', model="pertussis")
    assert outcome(None) is True
    assert outcome(scenario("pertussis", p=0.846)) is True
    assert outcome(scenario("pertussis", p=0.84)) == "low"
    assert outcome(scenario("pertussis", p=0.9)) is False
    assert outcome(scenario("pertussis")) == "slip lesson.task_untouched"
    assert outcome(scenario("pertussis", beta=0.103)) == "slip lesson.task_others"
    passing = scenario("pertussis", p=0.846)
    assert outcome(passing.with_setting("t_end", 1)) == "slip lesson.task_others"
    assert outcome(passing.with_method("euler")) == "slip lesson.task_others"
    assert outcome(scenario("sir", beta=0.109)) == "slip lesson.task_other_model"


def test_a_run_that_breaks_down_is_a_wrong_answer_with_the_solvers_reason(tmp_path):
    lines = ('change = ["method"]', 'goal = "final(I) > 1"', 'solution.method = "rk4"')
    assert marker(tmp_path, "task", *lines, model="hepatitis-a")(None).startswith("solver.")


def test_a_question_set_at_an_equilibrium_takes_any_form_that_holds_there(tmp_path):
    lines = ('answer = "I_star = mu*(1 - S)/(beta*S)"', 'at = "endemic"')
    outcome = marker(tmp_path, "formula", *lines)
    assert outcome("mu/(gamma + mu) - mu/beta") is True
    assert outcome("mu/(gamma + mu)") is False
    assert outcome("I") is False
