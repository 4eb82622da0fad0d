import re
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from epitui.learning.check import check_lesson
from epitui.present.wording import Wording
from tests.learning.folders import ASKED, question, shown, write_lesson

SYMBOLS = """
[runs.zika]
model = "zika"
[symbols]
K = "gamma + mu"
I_star = { symbol = "I*", value = "endemic(I)" }
g = "rate(I)"
H = "hamiltonian"
h = {}
f = { arguments = 2 }
"""
JACOBIAN = 'name = "J", equals = "jacobian", over = ["S", "I"]'


def keys(folder):
    problems = check_lesson(folder)
    for lang in ("en", "id"):  # each can be put into words
        assert all(Wording(lang).message(problem) for problem in problems)
    return sorted({problem.key.removeprefix("lesson.") for problem in problems})


def formula_keys(folder, formula):
    return keys(write_lesson(folder, f"{SYMBOLS}[formulas]\nf = {formula}", text=shown("f")))


# Each true formula is followed by a slip in it.
@pytest.mark.parametrize(
    ("true", "right", "wrong"),
    [
        ('"R0 = beta/K"', "beta/K", "beta/gamma"),
        ('["dI/dt = beta*S*I - K*I", "= (beta*S - gamma - mu)*I"]', "- mu)", "+ mu)"),
        ('"I_star = mu*(R0 - 1)/beta"', "- 1", "+ 1"),
        ('"dg/dI = beta*S - K; dg/dS = beta*I"', "= beta*I", "= beta"),
        ('"S + h*(-x*S) = (1 - h*x)*S"', "(1 - h*x)", "(1 - x)"),
        ('"beta*1 - 0*mu = beta"', "0*mu", "1*mu"),
        ('{ at = "endemic", lines = "0 = beta*S - K" }', "endemic", "dfe"),
        ('{ assuming = "I = 0", lines = "dS/dt = mu*(1 - S)" }', "I = 0", "R = 0"),
        ('{ assuming = "R0 > 1", lines = "beta > K" }', "R0 > 1", "R0 < 1"),
        ('["R0 < 1", "<=> beta < K"]', "beta < K", "beta < gamma"),
        ('["R0 < 1", "=> beta < 2*K"]', "=>", "<=>"),
        ('"S <= 1"', "<=", ">="),
        ('"R0 = {{beta}}/{{K}} = {{R0}}"', "{{K}}", "{{gamma}}"),
        ('"{{R0}} ~= 4.5"', "4.5", "5"),
        (
            '{ run = "zika", lines = "dH/du3 = C3*u3 - theta*(l_S_V*S_V + l_I_V*I_V)" }',
            "+ l_I_V",
            "- l_I_V",
        ),
        ('{ run = "zika", lines = "dlambda_I_H/dt = -dH/dI_H" }', "-dH", "dH"),
        (
            f'{{ {JACOBIAN}, at = "dfe", matrix = [["-mu", "-beta"], [0, "beta - K"]] }}',
            '"-beta"',
            '"beta"',
        ),
        ('{ name = "V", equals = "V^-1", matrix = [["1/K"]] }', "1/K", "K"),
        ('{ name = "F", equals = [["matrix_F(I, I)"]], matrix = [["beta"]] }', '"beta"', '"mu"'),
        (
            '{ name = "M", equals = "characteristic", over = ["R"], matrix = [["lambda + mu"]] }',
            "+ mu",
            "- mu",
        ),
    ],
)
def test_a_true_formula_is_proved_and_a_slip_in_it_is_found(tmp_path, true, right, wrong):
    assert formula_keys(tmp_path, true) == []
    assert formula_keys(tmp_path, true.replace(right, wrong)) == ["false_formula"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('{ claim = "differs", lines = "R0 = beta/gamma" }', []),
        ('{ claim = "differs", lines = "R0 = beta/K" }', ["does_not_differ"]),
        ('{ claim = "definition", lines = "h = f(t, S)" }', []),
        ('{ claim = "definition", lines = "R0 = beta/gamma" }', ["not_a_definition"]),
        ('{ claim = "definition", lines = "dS/dt = mu" }', ["not_a_definition"]),
        ('"h = f(t, S)"', ["unprovable"]),
        ('"= beta"', ["nothing_before"]),
        ('"beta"', ["no_relation"]),
        ('"R0 = betta/K"', ["expression.unknown_name"]),
        (f'{{ {JACOBIAN}, matrix = [["-mu"]] }}', ["matrix_size"]),
        (f"{{ {JACOBIAN}, matrix = [[1, 2], [3]] }}", ["ragged_matrix"]),
    ],
)
def test_formulas_that_are_not_plain_results(tmp_path, formula, expected):
    assert formula_keys(tmp_path, formula) == expected


NUMBER = question("number", 'answer = "R0"', 'within = "1%"')
TASK = ('change = ["beta"]', 'goal = "R0 < 1"')
OPTIONS = "### option x: X\nNo.\n### option y: Y\nYes.\n"


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ({"text": "{{R00}}"}, "expression.unknown_name"),
        ({"text": "{{R0:wide}}"}, "bad_placeholder"),
        ({"text": "{{R0}"}, "bad_placeholder"),
        ({"text": "{{R0 @ other}}"}, "unknown_run"),
        ({"text": "{{1/(mu - mu)}}"}, "number.not_finite"),
        ({"text": "{{h}}", "head": SYMBOLS}, "no_value"),
        ({"text": "{{a}}", "head": '[symbols]\na = "b"\nb = "a"'}, "symbol_cycle"),
        ({"head": '[symbols]\nbeta = "1"'}, "symbol_taken"),
        ({"text": "So $R0 = beta/gamma$."}, "false_formula"),
        ({"text": "{{R0}}", "indonesian": "4,5"}, "languages_differ"),
        ({"text": shown("f")}, "unknown_formula"),
        ({"head": '[formulas]\nf = "mu = mu"'}, "unused_formula"),
        ({"head": '[formulas]\nf = "mu = mu"', "text": shown("f", "a", "b")}, "reason_count"),
        ({"step": '[[steps]]\nid = "b"'}, "missing_step"),
        ({"text": "## More {#b}"}, "unknown_step"),
        ({"step": '[[steps]]\nid = "a"'}, "repeated"),
        ({"step": '[[steps]]\nid = "b c"'}, "bad_id"),
        ({"text": "## No id"}, "bad_heading"),
        ({"text": "```text\nS -> I"}, "open_fence"),
        ({"text": "```text\nS -> I\n\n```text\nI -> R\n```"}, "open_fence"),
        ({"text": "### hnit"}, "bad_section"),
        ({"text": "### option"}, "section_form"),
        ({"text": "### hint\nFor what?"}, "extra_section"),
        ({"step": "shwo = 1"}, "entry.unknown_key"),
        ({"step": "set.beta = -1"}, "number.out_of_range"),
        ({"step": 'show = "paper"'}, "no_claims"),
        ({"step": 'show = "control"'}, "query.no_objective"),
        ({"step": NUMBER, "text": "### question\nWhat?"}, "missing_section"),
        ({"step": NUMBER.replace('"1%"', "5"), "text": ASKED}, "passes_untouched"),
        ({"step": NUMBER.replace('"1%"', "0"), "text": ASKED}, "bad_tolerance"),
        (
            {"step": NUMBER + '\nmistakes.m = "R0"', "text": ASKED + "### mistake m\nNo."},
            "mistake_unreachable",
        ),
        ({"step": question("formula", 'answer = "R0 = beta"'), "text": ASKED}, "false_formula"),
        ({"step": question("formula", 'answer = "beta"'), "text": ASKED}, "answer_form"),
        (
            {
                "head": '[symbols]\nQ = "R0"',
                "step": question("formula", 'answer = "R0 = beta/(gamma + mu)"', 'use = ["Q"]'),
                "text": ASKED,
            },
            "passes_untouched",
        ),
        (
            {
                "step": question("choice", 'options = { x = "R0 > 1", y = "R0 > 2" }'),
                "text": ASKED + OPTIONS,
            },
            "options_hold",
        ),
        ({"step": question("choice", 'options = ["x"]', 'answer = "x"')}, "option_count"),
        ({"step": question("task", *TASK, "solution.beta = 0.2"), "text": ASKED}, "solution_fails"),
        (
            {
                "step": "set.beta = 0.05\n" + question("task", *TASK, "solution.beta = 0.1"),
                "text": ASKED,
            },
            "goal_met",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_check_can_fail_and_says_where(tmp_path, parts, expected):
    assert keys(write_lesson(tmp_path, **parts)) == [expected]
    assert all(problem.place.line for problem in check_lesson(tmp_path))


def test_a_number_that_does_not_exist_is_found_on_its_line(tmp_path):
    write_lesson(tmp_path, step='preset = "dies-out"', text="Fine.\n\nIt is {{endemic(I)}}.")
    (problem,) = check_lesson(tmp_path)
    assert (Path(problem.place.file).suffix, problem.place.line) == (".md", 6)


def test_a_lesson_in_one_language_runs_but_does_not_pass(tmp_path, cli):
    (write_lesson(tmp_path) / "id.md").unlink()
    assert keys(tmp_path) == ["no_language"]
    assert "Words." in cli("learn", tmp_path, "--print", "--lang", "id").out


def test_the_manuals_example_passes(tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "writing-lessons.md").read_text(encoding="utf-8")
    toml = re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1]
    words = re.search(r"````markdown\n(.*?)````", manual, re.DOTALL)[1]
    for name, text in (("lesson.toml", toml), ("en.md", words), ("id.md", words)):
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert check_lesson(tmp_path) == []


FRAGMENTS = [
    *("beta", "R0", "K", "h", "f(", "x", "t", "dI/dt", "dK/dmu", "dh/dt", "dS/dK", "I_star", "0"),
    *("=", "<", "=>", "<=>", ";", "~=", "*", "/", "^", "(", ")", ",", "-", " ", "{{", "}}", "@"),
    *("$", "\n", "\n\n", "|", "- ", "> ", "```", "**", "### hint\n", ":", "%", "9^9^9^9", "\x1b"),
]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=8).map("".join), st.booleans())
def test_any_text_gets_only_our_own_errors(tmp_path, cli, text, as_formula):
    line = text.replace("\n", " ").replace("\x1b", "")
    head = SYMBOLS.replace('"zika"', '"sir"') + f'[formulas]\nf = "{line}"'
    write_lesson(tmp_path, head, text=shown("f") if as_formula else f"{text}\n\n${line}$")
    keys(tmp_path)
    printed = cli("learn", tmp_path, "--print")
    assert printed.status in (0, 2)
    assert "\x1b" not in printed.out
