"""Each error from a tiny broken model: its file, its line, and its remedy in both languages."""

import pytest

from epitui.errors import InputError
from epitui.present.wording import Wording
from tests.support import model_from

GOOD = """\
format = 1
infected = ["I"]
[compartments]
S = 990
I = 10
[parameters]
beta = 0.5
gamma = 0.1
[definitions]
N = "S + I"
[equations]
S = "-beta*S*I/N"
I = "beta*S*I/N - gamma*I"
"""
LAST = 'I = "beta*S*I/N - gamma*I"'
NINE_CONTROLS = "[controls]\n" + "".join(f"u{i} = {{}}\n" for i in range(9))


def equation(text):
    return LAST, f'I = "{text}"', 13


def beta(text):
    return "beta = 0.5", f"beta = {text}", 7


def appended(text, line):
    return LAST, f"{LAST}\n{text}", line


# What is replaced, by what, the line blamed; then the key, and the remedy in each language.
CASES = [
    (equation("gama*I"), "expression.unknown_name", "mean gamma?", "Anda gamma?"),
    (equation("expp(I)"), "expression.unknown_name", "mean exp?", "Anda exp?"),
    (equation("beta S"), "expression.missing_star", "write *", "tulis *"),
    (equation("2I"), "expression.missing_star", "write *", "tulis *"),
    (equation("beta(S + I)"), "expression.missing_star", "write *", "tulis *"),
    (equation("betaSI"), "expression.run_together", "beta*S*I", "beta*S*I"),
    (equation("beta*S(t)"), "expression.of_time", "Write S alone", "Tulis S saja"),
    (equation("0,5*I"), "expression.decimal_comma", "0.5, not 0,5", "0.5, bukan 0,5"),
    (equation("e^I"), "expression.euler", "exp(x)", "exp(x)"),
    (equation("(S + I"), "expression.open_bracket", 'Add the missing ")"', 'Tambahkan ")"'),
    (equation("S + I)"), "expression.stray_bracket", "Remove it", "Hapuslah"),
    (equation("S +"), "expression.unfinished", "must follow", "Lanjutkan"),
    (equation(" "), "expression.empty", "empty", "kosong"),
    (equation("I = S"), "expression.equals", "right-hand side", "ruas kanan"),
    (equation("S % I"), "expression.unexpected", "Use numbers", "Gunakan bilangan"),
    (equation("exp I"), "expression.needs_brackets", "exp(…)", "exp(…)"),
    (equation("max(I)"), "expression.argument_count", "needs 2", "memerlukan 2"),
    (equation(r"\beta*I"), "expression.latex", "without backslashes", "tanpa garis miring"),
    (equation(r"\nu*I"), "expression.latex", "without backslashes", "tanpa garis miring"),
    (equation("I^{2}"), "expression.latex", "and braces", "kurung kurawal"),
    (equation("I+" * 2000 + "I"), "expression.too_long", "4000", "4000"),
    (equation("(" * 51 + "I" + ")" * 51), "expression.too_deep", "[definitions]", "[definitions]"),
    (equation("1e999*I"), "number.not_finite", "finite", "berhingga"),
    (equation(r"\gamma*I"), "toml.backslash", "Write beta", "Tulis beta"),
    (beta("0,5"), "toml.decimal_comma", 'Write "0,5"', 'Tulis "0,5"'),
    (beta("−1,5e-3 # per day"), "toml.decimal_comma", '"-1,5e-3"', '"-1,5e-3"'),
    (beta("1,000,000"), "toml.decimal_comma", '"1,000,000"', '"1,000,000"'),
    (beta("{ value = 0,5, min = 0 }"), "toml.decimal_comma", '"0,5"', '"0,5"'),
    (beta("“0.5”"), "toml.curly_quotes", "straight quotes", "kutip lurus"),
    (beta('"0.5”'), "toml.curly_quotes", "straight quotes", "kutip lurus"),
    (beta("1/2"), "toml.unquoted", 'Write "1/2"', 'Tulis "1/2"'),
    (beta("{ value = 1/2, min = 0 }"), "toml.unquoted", 'Write "1/2"', 'Tulis "1/2"'),
    (beta('"0.5'), "toml.open_quote", "Close it", "Tutuplah"),
    (beta("'0.5"), "toml.open_quote", "Close it", "Tutuplah"),
    (beta('"""0.5'), "toml.open_quote", "Close it", "Tutuplah"),
    (beta("{ value = 1"), "toml.open_bracket", "not closed", "tidak ditutup"),
    (beta("{ value = 1 min = 0 }"), "toml.open_bracket", "comma", "koma"),
    (beta(""), "toml.no_value", "missing", "belum diisi"),
    (beta("0.5 0.6 []"), "toml.invalid", "Check its", "Periksa"),
    (beta('"10.000"'), "number.ambiguous", "10 or 10000", "10, bisa 10000"),
    (beta('"half"'), "number.unreadable", "like 0.5", "seperti 0,5"),
    (beta('"2*gamma"'), "model.computed_parameters", "[definitions]", "[definitions]"),
    (beta('"9^9^9^9"'), "number.not_finite", "finite", "berhingga"),
    (beta("nan"), "number.not_finite", "finite", "berhingga"),
    (beta("0x" + "f" * 5000), "number.not_finite", "finite", "berhingga"),
    (beta("true"), "entry.not_number", "a number", "berupa bilangan"),
    (beta("{ valeu = 1 }"), "entry.unknown_key", "mean value?", "Anda value?"),
    (beta("{ min = 0 }"), "entry.missing_key", "Add value", "Tambahkan value"),
    (beta("{ value = 2, max = 1 }"), "number.out_of_range", "1 or less", "1 atau kurang"),
    (beta("{ value = 2, min = 3, max = 1 }"), "model.empty_range", "above", "melebihi"),
    (beta('{ value = 2, symbol = "a b" }'), "model.bad_symbol", "no spaces", "tanpa spasi"),
    (beta("{ value = 2, label = 3 }"), "entry.not_text", "in quotes", "tanda kutip"),
    (("S = 990", 'S = "N - I"', 4), "model.computed_compartments", "number itself", "langsung"),
    (("S = 990", "S = -1", 4), "number.out_of_range", "0 or more", "0 atau lebih"),
    (("I = 10", "I = 10\nR = 0", 6), "model.no_equation", 'Add R = "…"', 'Tambahkan R = "…"'),
    (("beta = 0.5", "S = 0.5", 7), "model.declared_twice", "Rename", "Ganti nama"),
    (("beta = 0.5", "2b = 0.5", 7), "model.bad_name", "with a letter", "diawali huruf"),
    (("beta = 0.5", "my beta = 0.5", 7), "toml.spaced_key", "with _", "dengan _"),
    (("beta = 0.5", "t_end = 5", 7), "model.below_section", "Move it", "Pindahkan"),
    (("beta = 0.5", "the rates", 7), "toml.no_equals", "with #", "dengan #"),
    (("gamma = 0.1", "beta = 1", 8), "toml.repeated", "Keep one", "Sisakan"),
    (('"S + I"', '"M"\nM = "N"', 10), "model.cycle", "N → M → N", "N → M → N"),
    (('S = "-', "S' = \"-", 12), "toml.derivative_key", "already means", "sudah berarti"),
    (('S = "-', 'dS/dt = "-', 12), "toml.derivative_key", "already means", "sudah berarti"),
    (('S = "-', 'dS = "-', 12), "model.not_compartment", "mean S?", "Anda S?"),
    (("[parameters]", "[parameter]", 6), "entry.unknown_key", "parameters?", "parameters?"),
    (("[parameters]", "[parameters", 6), "toml.open_bracket", "not closed", "tidak ditutup"),
    (("format = 1", "format = 2\nnew = 1", 1), "entry.later_format", "Upgrade", "Perbarui"),
    (("format = 1", "", 1), "entry.no_format", "format = 1", "format = 1"),
    (('["I"]', '"I"', 2), "entry.not_list", '["E", "I"]', '["E", "I"]'),
    (('["I"]', "[S, I]", 2), "toml.unquoted", 'Write "S"', 'Tulis "S"'),
    (('["I"]', '["I"', 2), "toml.open_bracket", "not closed", "tidak ditutup"),
    (('["I"]', '["i"]', 2), "model.not_compartment", "mean I?", "Anda I?"),
    (('infected = ["I"]', 'extends = "covd"', 2), "model.not_found", "covid?", "covid?"),
    (('infected = ["I"]', "citation = 3", 2), "entry.not_table", "[section]", "[bagian]"),
    (appended('S_ = "0"', 14), "toml.repeated", "Keep one", "Sisakan"),
    (appended('[new_infections]\nS = "I"', 15), "model.not_infected", "infected =", "infected ="),
    (appended("[controls]\nu = 1", 15), "model.control_bounds", "max = 1", "max = 1"),
    (appended('[objective]\nruning = "I"', 15), "entry.unknown_key", "running?", "running?"),
    (appended("[presets.a]\nbta = 1", 15), "model.unknown_value", "mean beta?", "Anda beta?"),
    (appended("[presets.a]\nN = 1", 15), "model.not_settable", "Set those", "Ubahlah"),
    (appended("[presets.a]\nsteps = 1.5", 15), "number.not_whole", "whole", "bulat"),
    (appended('[presets.a]\nmethod = "rk5"', 15), "entry.bad_choice", "rkf45?", "rkf45?"),
    (appended('[assumptions]\na.holds = "S"', 15), "model.bad_assumption", "one =", "satu ="),
    (appended(NINE_CONTROLS, 23), "model.too_many", "8", "8"),
    ((GOOD, "format = 1\n", 1), "model.no_compartments", "Add [comp", "Tambahkan [comp"),
]  # fmt: skip


@pytest.mark.parametrize(
    ("edit", "key", "english", "indonesian"), CASES, ids=[case[0][1][-30:] for case in CASES]
)
def test_an_error_names_the_file_the_line_and_the_remedy(edit, key, english, indonesian):
    old, new, line = edit
    assert old in GOOD
    with pytest.raises(InputError) as caught:
        model_from(GOOD.replace(old, new, 1))
    message = caught.value.message
    assert message.key == key
    for lang, remedy in (("en", english), ("id", indonesian)):
        first_line = Wording(lang).message(message).split("\n")[0]
        assert first_line.startswith(f"model.toml:{line}: ")
        assert remedy in first_line


def test_the_model_that_the_cases_break_is_sound():
    assert model_from(GOOD).states == ("S", "I")
