import pytest

from epitui.learning.scope import Placeholder
from epitui.present.lesson.step import StepPage
from epitui.present.lines import text_of
from epitui.present.wording import Wording
from tests.learning.folders import one_step, shown


def laid_out(folder, text, head="", *, wording=None, width=60, lookup=Placeholder.value):
    page = StepPage(*one_step(folder, head, text=text), wording or Wording(), width, lookup)
    return [text_of(line).replace("\u00a0", " ").rstrip() for line in page.text()]


def test_stars_in_mathematics_are_products_and_numbers_follow_the_language(tmp_path):
    text = "*So* $beta*S*I >= 0.5*mu$: {{R0}}, {{R0:2}}, {{1/R0:%}}, {{given(R0, beta = 0.55)}}."
    lines = laid_out(tmp_path, text, wording=Wording("id"))
    assert lines == ["So β·S·I ≥ 0,5·μ: 4,545, 4,5, 22%, 5."]


def test_a_chain_is_aligned_with_its_reasons_beside_it(tmp_path):
    head = '[formulas]\nf = ["dR/dt = gamma*1 - {{-mu}}", "= gamma/mu", "<=> R < 1"]'
    assert laid_out(tmp_path, shown("f", "one", "two", "-"), head) == [
        "    dR/dt = γ·1 + 0.01   one",
        "          = γ/μ          two",
        "  ⇔     R < 1",
    ]


@pytest.mark.parametrize("width", [30, 44, 77])
def test_long_lines_wrap_and_lose_nothing(tmp_path, width):
    long = " + ".join(["beta*S*I/(gamma + mu)"] * 6)
    head = f'[formulas]\nf = ["{long} = {long}", "= mu; S = 1"]'
    lines = laid_out(tmp_path, shown("f", "a reason of some length", "-"), head, width=width)
    assert max(map(len, lines)) <= width
    text = " ".join(lines)
    assert (text.count("β·S·I"), text.count("γ + μ"), text.count("=")) == (12, 12, 3)
    assert "reason" in text


def test_words_and_given_values_do_not_wait_for_the_solver(tmp_path):
    def lookup(placeholder):
        return placeholder.value() if placeholder.is_instant else None

    assert laid_out(tmp_path, "{{beta}} gives {{R0}}.", lookup=lookup) == ["0.5 gives …."]


def test_a_slip_is_shown_in_place(tmp_path):
    (line,) = laid_out(tmp_path, "Before $betta$ after.", width=100)
    assert line.startswith("Before [betta: Unknown name") and line.endswith("after.")


def test_a_diagram_keeps_its_columns_in_ascii(tmp_path):
    diagram = "```text\nS ──── β·I ────▶ I\n│                │\n```"
    first, second = laid_out(tmp_path, diagram, wording=Wording("en", "ascii"))
    assert "beta*I" in first
    assert first.rindex("I") == second.rindex("|")


def test_a_cell_of_several_keys_is_styled_as_keys(tmp_path):
    step = one_step(tmp_path, "", text="| Key | Does |\n|---|---|\n| `l` `?` | this |\n")
    row = StepPage(*step, Wording(), 60, Placeholder.value).text()[-1]
    assert (row[0].text.strip(), row[0].style) == ("l ?", "key")


@pytest.mark.parametrize("width", range(16, 32, 3))
def test_a_long_formula_is_not_broken_inside_a_short_bracket(tmp_path, width):
    lines = laid_out(tmp_path, "So $beta*S*I + (1 - mu)*gamma + (S - I)*R$ here.", width=width)
    assert len(lines) > 1 and all(line.count("(") == line.count(")") for line in lines)


def test_brackets_around_a_whole_formula_are_kept(tmp_path):
    text = "$(beta + mu)$·det M and $(beta)*(mu)$"
    assert laid_out(tmp_path, text) == ["(β + μ)·det M and β·μ"]
