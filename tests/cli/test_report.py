import re

import pytest

from epitui.present.charts import figures
from epitui.present.report import contents

BLOWS_UP = "format = 1\ntitle = 'x'\nt_end = 5\n[compartments]\nx = 1\n[equations]\nx = 'x^2'\n"


def test_a_report_holds_the_analysis_at_the_given_values(cli, tmp_path):
    path = tmp_path / "out.md"
    assert cli("report", "pertussis", "-o", path, "--set", "p=0,8").status == 0
    text = path.read_text(encoding="utf-8")
    r0 = cli("analyze", "pertussis", "--set", "p=0,8", "--json").json["r0"]
    assert re.search(rf"R_\{{0\}} &?= \\frac.* = {r0:.6g}", text)
    for part in (r"\frac{d S}{d t} &=", "| 0.8 |", "F = ", "V = ", "J = ", "Routh", "Sensitivity"):
        assert part in text


def test_the_optimal_control_is_reported(cli, tmp_path):
    cli("report", "zika", "-o", tmp_path / "z.md", "--lang", "id")
    text = (tmp_path / "z.md").read_text(encoding="utf-8").partition("## Kontrol optimal")[2]
    objective = cli("control", "zika", "--json").json["objective"]
    numbers = [float(n.replace(",", ".")) for n in re.findall(r"\d+(?:,\d+)?", text)]
    assert any(n == pytest.approx(objective, rel=1e-3) for n in numbers)


@pytest.mark.parametrize("existing", ["my report.md", "my-report-figure-2.png"])
def test_nothing_is_computed_or_replaced_without_force(cli, tmp_path, monkeypatch, existing):
    pytest.importorskip("matplotlib")
    (tmp_path / existing).write_text("mine")
    arguments = ("report", "sir", "-o", tmp_path / "my report.md", "--figures", "png")
    with monkeypatch.context() as patch:
        patch.setattr(contents, "compose", None)
        outcome = cli(*arguments)
    assert outcome.status == 2 and existing in outcome.err and "--force" in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]

    written = cli(*arguments, "--force", "--json").json["figures"]
    linked = re.findall(r"\]\((.*)\)", (tmp_path / "my report.md").read_text(encoding="utf-8"))
    assert written == [str(tmp_path / name) for name in linked] and len(linked) == 2
    assert all((tmp_path / name).read_bytes().startswith(b"\x89PNG") for name in linked)


def test_a_part_that_fails_is_explained_in_the_report_and_the_status(cli, tmp_path):
    (tmp_path / "m.toml").write_text(BLOWS_UP)
    outcome = cli("report", tmp_path / "m.toml", "-o", tmp_path / "r.md")
    text = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert outcome.status == 1 and "could not be computed" in outcome.err
    assert "## Simulation\n\nThis part could not be computed" in text and "x^{2}" in text


@pytest.mark.parametrize(
    ("name", "options", "remedy"),
    [
        ("r.pdf", (), "pdflatex"),
        ("r.tex", ("--figures", "svg"), "pdf, png"),
        ("r.tex", ("--figures", "pdf"), "pip install matplotlib"),
    ],
)
def test_what_cannot_be_written_is_refused(cli, tmp_path, monkeypatch, name, options, remedy):
    monkeypatch.setattr(figures, "find_spec", lambda name: None)
    outcome = cli("report", "sir", "-o", tmp_path / name, *options)
    assert outcome.status == 2 and remedy in outcome.err and not any(tmp_path.iterdir())
