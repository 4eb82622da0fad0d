import re
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from epitui.errors import InputError
from epitui.evidence import verdicts
from epitui.evidence.claims import Algebra, Bound, Value, read_claims
from epitui.evidence.queries import agrees, answer
from epitui.evidence.verdicts import matches, verify
from epitui.model import expression as ex
from epitui.model.draft import find_model
from epitui.present.wording import Wording
from tests.support import model_from, scenario

DOCS = Path(__file__).parents[2] / "docs"
AGREE = {
    "pertussis": "r0-low-coverage r0-high-coverage endemic-stable vaccination-helps",
    "covid": "r0-formula v-peak endemic-stable",
    "hepatitis-a": "equilibria eigenvalues",
    "hepatitis-a-sanitation": "endemic-level vaccination-ends-it",
    "diabetes": "r0-formula disease-free-limit endemic-limit endemic-stable",
    "zika": "endemic-stable",
    "zika-per-capita": "day-100 control-helps",
}
DIFFER = {
    "covid": "s-peak r0-below-one disease-free-stable ends-on-day-60",
    "hepatitis-a": "stability-condition",
    "zika": "r0-value disease-free-eigenvalues day-100 early-peaks costate-equation "
    "insecticide-law objective",
    "zika-per-capita": "recovered-level early-peaks objective controlled-day-100",
}
# From an independent calculation.
COMPUTED = {
    ("pertussis", "r0-low-coverage"): 4.810427,
    ("pertussis", "vaccination-helps"): 0.02654 - 0.48496,
    ("covid", "v-peak"): 20.5,
    ("covid", "s-peak"): 16.1,
    ("covid", "r0-below-one"): 3.44697,
    ("covid", "disease-free-stable"): 2.20227,
    ("covid", "ends-on-day-60"): 0.1482,
    ("diabetes", "endemic-limit"): [0.5307, 0.7833, 198.71],
    ("diabetes", "endemic-stable"): -0.000899,
    ("zika", "r0-value"): 1.020752,
    ("zika", "objective"): [13291.9, 1596.11],
    ("zika-per-capita", "day-100"): [612.8, 80.2, 309.0, 9512, 988],
    ("zika-per-capita", "recovered-level"): 16.6,
    ("zika-per-capita", "objective"): [25958.7, 1613.74],
}
EXPLAINED = {
    ("pertussis", "r0-high-coverage"): ["0.844"],
    ("covid", "r0-below-one"): ["19", "0.68939"],
    ("covid", "disease-free-stable"): ["0.7954"],
    ("covid", "endemic-stable"): ["−0.54088", "−0.06989 ± 0.28899i"],
    ("hepatitis-a-sanitation", "vaccination-ends-it"): ["0.999943"],
    ("diabetes", "r0-formula"): ["0.680919", "1.361839"],
    ("zika", "r0-value"): ["0.44785"],
    ("zika", "disease-free-eigenvalues"): ["4.18"],
    ("zika-per-capita", "objective"): ["1516.6"],
    ("zika-per-capita", "control-helps"): ["93.8%", "102.5"],
}


def verdicts_of(chosen):
    return {finding.claim.id: finding.verdict for finding in verify(chosen)}


def with_claim(body):
    return f'format = 1\nextends = "sir"\n[claims.mine]\nstatement = "Mine"\n{body}\n'


def test_every_published_result_gets_its_verdict(cli):
    outcome = cli("verify", "--json")
    rows = {(row["model"], row["claim"]): row for row in outcome.json}
    assert outcome.status == 0
    assert {key: row["verdict"] for key, row in rows.items()} == {
        (model, claim): verdict
        for verdict, table in (("agrees", AGREE), ("differs", DIFFER))
        for model, claims in table.items()
        for claim in claims.split()
    }
    for key, expected in COMPUTED.items():
        assert rows[key]["computed"] == pytest.approx(expected, rel=3e-3), key
    for key, figures in EXPLAINED.items():
        assert all(figure in rows[key]["why"] for figure in figures), rows[key]["why"]
    assert rows["zika", "insecticide-law"]["computed"].count("+") == 1
    assert rows["zika", "costate-equation"]["computed"].startswith("P - 1 +")


def test_only_the_wording_follows_the_language(cli):
    english, indonesian = (cli("verify", "covid", "--json", "--lang", x).json for x in ("en", "id"))
    for first, second in zip(english, indonesian, strict=True):
        assert {key for key in first if first[key] != second[key]} - {"parts"} == {
            "statement",
            "why",
        }


@pytest.mark.parametrize("model", AGREE)
def test_changing_what_was_published_flips_every_part(model, monkeypatch):
    def opposite(outcome):
        published, agreed = outcome.part.published, outcome.verdict == "agrees"
        if isinstance(published, Bound):
            return replace(published, relation=">" if "<" in published.relation else "<")
        if isinstance(published, Value):
            value = outcome.computed * 1.2 + 2 if agreed else outcome.computed
            return replace(published, printed=Decimal(f"{value:.5g}"))
        if agreed:
            return replace(published, formula=ex.mul(ex.number(1.0001), published.formula))
        return published.derived or Algebra(outcome.part.query.expr, "")

    before = verify(scenario(model))
    changed = [
        replace(f.claim, parts=[replace(o.part, published=opposite(o)) for o in f.outcomes])
        for f in before
    ]
    monkeypatch.setattr(verdicts, "read_claims", lambda _: changed)
    for old, new in zip(before, verify(scenario(model)), strict=True):
        assert all(a.verdict != b.verdict for a, b in zip(old.outcomes, new.outcomes, strict=True))


def test_keeping_n_in_the_covid_file_flips_its_verdicts():
    text = find_model("covid").read_text(encoding="utf-8")
    found = verdicts_of(scenario(text.replace('"beta*I"', '"beta*I/(S + V + I + R)"')))
    for claim in ("r0-below-one", "disease-free-stable", "ends-on-day-60"):
        assert found[claim] == "agrees"
    assert found["r0-formula"] == found["endemic-stable"] == "differs"


def test_the_reused_variable_brings_back_zikas_early_peaks():
    text = find_model("zika-per-capita").read_text(encoding="utf-8")
    slip = '[definitions]\nc = "(alpha_H*A_H - recoveries - (mu_H + delta_H)*I_H)/75"\n'
    found = verdicts_of(scenario(text.replace("[definitions]\n", slip).split("[claims.obj")[0]))
    assert found["early-peaks"] == found["recovered-level"] == "agrees"


@pytest.mark.parametrize(
    ("printed", "computed", "expected"),
    [
        ("757.5", 757.576, True),
        ("757.6", 757.576, True),
        ("757.4", 757.576, False),
        ("757.5", 757.6, False),
        ("757.50", 757.576, False),
        ("-0.008", -0.00799999999999999, True),
        ("-0.008", -0.0089, True),
        ("-0.008", -0.0074, False),
        ("0.008", -0.008, False),
        ("1.2e-8", 1.24e-8, True),
        ("1.2e-8", 1.31e-8, False),
    ],
)
def test_a_value_may_be_rounded_or_cut(printed, computed, expected):
    assert matches(Value(Decimal(printed), "digits"), computed) is expected


def test_the_command_takes_model_options_and_says_so(cli):
    rows = cli("verify", "covid", "--set", "phi=0,9", "--json").json
    assert {row["claim"]: row["verdict"] for row in rows}["r0-below-one"] == "agrees"
    out = cli("verify", "covid", "--preset", "strong-vaccine").out
    assert "use your values" in out
    assert "no isolated endemic point" in out
    assert cli("verify", "pertussis", "--set", "p=0.5", "--json").json[0]["verdict"] == "agrees"
    assert cli("verify", "--set", "p=0.5").status == 2


def test_the_command_prints_for_people(cli):
    assert "18 of 34" in cli("verify").out
    out = cli("verify", "zika", "--lang", "id", "--charset", "ascii").out
    assert re.search(r"1,061 +1,02075", out)
    assert out.isascii()
    assert "?" not in out
    assert "variant of covid" in cli("verify", "covid-standard").out
    assert cli("verify", "sir", "--json").json == []


def test_a_failed_run_is_no_verdict(cli, tmp_path):
    path = tmp_path / "mine.toml"
    claim = 'kind = "inequality"\nquery = "peak(I)"\npublished = "< 1"\n[equations]\nI = "I^2"'
    path.write_text(with_claim(claim))
    assert cli("verify", path).status == 1


@pytest.mark.parametrize(
    ("line", "key"),
    [
        ('verdict = "agrees"', "unknown_key"),
        ('kind = "guess"', "bad_choice"),
        ('query = "R1"', "unknown_name"),
        ("published = 4.5", "bad_value"),
        ('published = "1.000"', "ambiguous"),
        ('tolerance = "roughly"', "bad_tolerance"),
        ("set = { beta = -1 }", "out_of_range"),
        ('let.beta = "1"', "name_taken"),
        ('why = "It is {R1}."', "unknown_name"),
        ('parts = [{ kind = "inequality", published = "1" }]', "bad_bound"),
        ('parts = [{ kind = "formula", published = "beta/" }]', "unfinished"),
        ('parts = [{ kind = "formula", assuming = "beta" }]', "no_comparison"),
    ],
)
def test_a_malformed_claim_is_refused_with_its_line(line, key):
    sound = ['kind = "value"', 'query = "R0"', 'published = "4.5"']
    kept = [each for each in sound if each.split()[0] != line.split()[0]]
    with pytest.raises(InputError, match=key) as raised:
        read_claims(model_from(with_claim("\n".join([line, *kept]))))
    assert raised.value.message.place.line == 5
    assert Wording("id").message(raised.value.message).startswith("model.toml:5")


def test_the_examples_in_the_manual_hold():
    page = (DOCS / "queries.md").read_text(encoding="utf-8")
    values = re.findall(r"(?m)^\| `([\w-]+)` \| `(.*)` \| ([\d.]+) \|$", page)
    formulas = re.findall(
        r"(?m)^\| `([\w-]+)` \| `([^`]*)` \| `([^`]*)` \| ?`?([^`]*?)`? \|$", page
    )
    assert (len(values), len(formulas)) == (7, 4)
    for model, query, printed in values:
        assert matches(Value(Decimal(printed), "digits"), answer(query, scenario(model))), query
    for model, formula, query, assuming in formulas:
        assert agrees(formula, query, scenario(model), assuming)
    example = page.split("```toml")[1].split("```")[0]
    assert set(verdicts_of(scenario(example)).values()) == {"agrees"}


def test_the_manual_lists_the_differences():
    page = (DOCS / "models.md").read_text(encoding="utf-8").split("## Where")[1]
    listed = set(re.findall(r"(?m)^\| [^|]+ \| `([\w-]+)` \|", page))
    assert listed == set(" ".join(DIFFER.values()).split())
