import codecs
import math
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epitui.errors import InputError
from epitui.learning.inspection import inspect_model
from epitui.model.expression import evaluate_all
from epitui.model.reader import load_model
from epitui.model.scenario import Scenario
from epitui.model.text import LANGUAGES
from epitui.present.wording import Wording
from epitui.storage.workspace import Workspace, enter, workspace
from tests.support import model_from

FIXTURE = Path(__file__).parent / "format-1.toml"
TEXT = FIXTURE.read_text(encoding="utf-8")


def slopes(model):
    return evaluate_all(model.rates, Scenario.of(model).values)


def test_a_file_of_format_1_opens_and_means_what_it_did():
    model, mu = load_model(FIXTURE), 1 / (70 * 365)
    assert slopes(model) == pytest.approx([10 * mu - 4.95, 4.95, -1 - 10 * mu, 1])
    assert (model.title.id, model.t_end, model.infected) == (
        "SEIR dengan vaksinasi",
        200,
        ("E", "I"),
    )
    assert model.symbols == {"mu": "d", "force": "λ"} and model.citation.year == "2026"
    assert model.groups["ill"].members == ("E", "I") and model.controls["u"].high == 0.9
    slow = Scenario.of(model, "slow")
    assert (slow.t_end, slow.method, slow.steps, slow.tol) == (400, "rk4", 800, 1e-8)
    assert (slow.values["I"], slow.values["u"], slow.held) == (1, 0.5, {"u"})
    assert len(slow.with_values({"S": 2000}).broken_assumptions()) == 1


WESTERN = TEXT.replace("λ", "f").replace("mu", "µ").replace(" - ", " – ").replace("*", "·")
SAVED = {
    "byte-order mark": codecs.BOM_UTF8 + TEXT.encode(),
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "CR": TEXT.replace("\n", "\r").encode(),
    "UTF-16": TEXT.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 BE": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "UTF-16 unmarked": TEXT.encode("utf-16-le"),
    "Windows-1252": WESTERN.encode("cp1252"),
    "Greek throughout": TEXT.replace("beta", "β").replace("gamma", "γ").encode(),
    "Greek in equations": TEXT.replace("beta*", "β*").replace("sigma*", "σ*").encode(),
    "PDF signs": TEXT.replace(" - ", " − ").replace("*", "×").replace("^2", "²").encode(),
    "PDF italics": TEXT.replace("beta*I", "𝛽∙𝐼").encode(),
    "hard spaces": TEXT.replace(" ", "\u00a0").encode(),
    "PDF page break": TEXT.replace("[equations]", "\f[equations]").encode(),
    "copied from a manual": f"```toml\n{TEXT}```\n".encode(),
    "Windows-1252 that is partly valid UTF-8": WESTERN.replace("µ·N", "N×µ").encode("cp1252"),
    "one stray byte": TEXT.replace("beta", "β").encode().replace(b"gamma*I", b"gamma\xb7I"),
    "no last newline": TEXT.rstrip().encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_people_save_it_reads_as_the_clean_one(way, tmp_path):
    (tmp_path / "m.toml").write_bytes(SAVED[way])
    assert slopes(load_model(tmp_path / "m.toml")) == slopes(load_model(FIXTURE))


@pytest.mark.parametrize(
    "name", ["pi", "e", "lambda", "E", "β", "t", "exp", "infected", "label", "None", "x0", "_"]
)
def test_a_declared_name_is_only_ever_that_name(name):
    text = (
        f'format = 1\n[compartments]\nX = 2\n[parameters]\n{name} = 7\n[equations]\nX = "{name}*X"'
    )
    assert slopes(model_from(text)) == [14]


def test_an_infinite_bound_is_no_bound():
    beta = model_from(TEXT.replace("0.5, min = 0", "0.5, min = -inf, max = inf")).parameters["beta"]
    assert (beta.low, beta.high) == (-math.inf, math.inf)


def test_a_variant_overrides_entries_and_keeps_the_rest():
    variant = model_from('format = 1\nextends = "sir"\n[parameters]\nβ2 = 1\nbeta = 0.9')
    assert variant.parameters["beta"].value == 0.9
    assert variant.parameters["beta"].label == load_model("sir").parameters["beta"].label
    assert variant.rates == load_model("sir").rates and variant.claims is None


def test_a_name_may_move_to_another_section():
    variant = model_from(
        'format = 1\nextends = "sir"\n[definitions]\nbeta = "2*gamma"\nR = "1-S-I"'
    )
    assert variant.states == ("S", "I") and "beta" not in variant.parameters
    assert slopes(variant)[1] == pytest.approx(0.2 * 0.99 * 0.01 - 0.11 * 0.01)
    assert list(variant.presets) == ["no-births"]  # the other one sets beta


def test_extends_looks_beside_the_file_and_blames_the_file_at_fault(tmp_path):
    (tmp_path / "child.toml").write_text('format = 1\nextends = "base"')
    (tmp_path / "base.toml").write_text(TEXT, encoding="utf-8")
    assert load_model(tmp_path / "child.toml").files[1] == tmp_path / "base.toml"
    (tmp_path / "base.toml").write_text('format = 1\nextends = "child.toml"')
    with pytest.raises(InputError, match="extends_itself") as caught:
        load_model(tmp_path / "child.toml")
    assert caught.value.message.place.file == str(tmp_path / "base.toml")


def test_a_long_line_of_ancestors_is_refused(tmp_path):
    for index in range(20):
        (tmp_path / f"{index}.toml").write_text(f'format = 1\nextends = "{index + 1}.toml"')
    with pytest.raises(InputError, match="extends_too_deep"):
        load_model(tmp_path / "0.toml")


def test_ancestors_share_one_limit_on_size(tmp_path):
    for index in range(3):
        text = f'format = 1\nextends = "{index + 1}.toml"\n' + "#" * 200_000
        (tmp_path / f"{index}.toml").write_text(text)
    with pytest.raises(InputError, match="extends_too_large"):
        load_model(tmp_path / "0.toml")


def test_a_confined_learner_cannot_extend_a_file_outside_their_folder():
    enter(Workspace("learner", confined=True))
    text = f"format = 1\nextends = '{FIXTURE}'"
    (error,) = inspect_model(text, workspace().models / "m.toml").errors
    assert error.key == "files.outside"


def assert_only_our_errors(text):
    findings = inspect_model(text, Path("m.toml"))
    assert bool(findings.errors) == (findings.model is None)
    for problem in [*findings.errors, *findings.warnings]:
        assert 1 <= problem.place.line <= text.count("\n") + 1
        assert all(Wording(lang).message(problem).startswith("m.toml:") for lang in LANGUAGES)


SCRAPS = st.sampled_from(
    [*"\"'[]{}=,.#\\\n ()*-^01β“", '"""', "[[", "nan", "true", "1979-05-27", "{}", "[]", "S", "N"]
) | st.text(max_size=3)
VALUES = st.sampled_from(
    [
        *("{}", "[]", "[1]", "[[]]", '["S"]', "true", "-1", "0", "1e308", "inf", "07:32:00", '""'),
        *('"S"', '"1/0"', '"t"', '"N"', "{ en = 1 }", "{ value = {} }", "{ members = [] }"),
    ]
)


@given(st.text())
def test_arbitrary_text_gets_only_our_errors(text):
    assert_only_our_errors(text)


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, len(TEXT)), st.integers(0, 6), SCRAPS), max_size=3))
def test_a_mangled_file_gets_only_our_errors(edits):
    text = TEXT
    for at, removed, scrap in edits:
        text = text[:at] + scrap + text[at + removed :]
    assert_only_our_errors(text)


@settings(max_examples=300)
@given(st.sampled_from([line for line in TEXT.splitlines() if " = " in line]), VALUES)
def test_a_value_of_the_wrong_kind_gets_only_our_errors(line, value):
    assert_only_our_errors(TEXT.replace(line, f"{line.partition(' = ')[0]} = {value}"))


@given(st.binary() | st.binary().map(codecs.BOM_UTF16_LE.__add__))
def test_arbitrary_bytes_get_only_our_errors(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "arbitrary.toml"
    path.write_bytes(data)
    with pytest.raises(InputError):
        load_model(path)
