import pytest

from epitui.model.draft import builtin_ids
from epitui.model.reader import load_model
from epitui.model.warnings import model_warnings
from epitui.present.wording import Wording
from tests.support import model_from

SIR = """\
format = 1
infected = ["I"]
[compartments]
S = 990
I = 10
R = 0
[parameters]
b = 0.5
g = 0.1
[equations]
S = "5 - b*S*I/1000"
I = "b*S*I/1000 - g*I"
R = "g*I"
"""
END = 'R = "g*I"'


@pytest.mark.parametrize(
    ("old", "new", "line", "english", "indonesian"),
    [
        ("g = 0.1", "g = 0.1\nmu = 1", 10, "No equation uses mu", "mu tidak dipakai"),
        (END, END + '\n[definitions]\nN = "S"', 15, "No equation uses N", "N tidak dipakai"),
        ("S = 990", "S = 10.000", 4, "read as 10, not 10000", "10, bukan 10000"),
        ("S = 990", "S = { value = 1.000 }", 4, "read as 1, not 1000", "1, bukan 1000"),
        ("format = 1", "format = 1\nt_end = 2.000", 2, "as 2, not 2000", "2, bukan 2000"),
        (END, END + "\n[presets.a]\nS = 5.000", 15, "as 5, not 5000", "5, bukan 5000"),
        ("I/1000 -", "I/1.000 -", 12, "read as 1, not 1000", "1, bukan 1000"),
        (END, 'R = "g*I - g*S"', 13, "R can go negative", "R dapat menjadi negatif"),
        (END, 'R = "-g*I"', 13, "R = 0, I = 10, dR/dt is still −1", "dR/dt masih bernilai −1"),
        ('"5 - b', '"-5 - b', 11, "S can go negative", "S dapat menjadi negatif"),
        ('"5 - b', '"5 - g*I - b', 11, "S can go negative", "S dapat menjadi negatif"),
        (END, 'R = "g*I/R"', 13, "no finite value", "tidak bernilai berhingga"),
        (END, 'R = "g*I*9^9^9^9"', 13, "no finite value", "tidak bernilai berhingga"),
        ("I = 10", "I = 0", 2, "Nobody is infected", "Tidak ada yang terinfeksi"),
        (END, 'R = "u*I"\n[controls]\nu = {}', 15, "Add [objective]", "Tambahkan [objective]"),
        (END, END + '\n[objective]\nrunning = "I"', 15, "Add [controls]", "Tambahkan [controls]"),
        (END, END + '\n[controls]\nu = {}\n[objective]\nrunning = "u^2"', 15, "no equation", "u t"),
        (END, END + '\n[assumptions]\na.holds = "S = 1"', 15, "assumes S = 1", "asumsikan S = 1"),
    ],
)
def test_a_slip_gets_one_warning_on_its_line(old, new, line, english, indonesian):
    (warning,) = model_warnings(model_from(SIR.replace(old, new)))
    assert (warning.place.file, warning.place.line) == ("model.toml", line)
    assert english in Wording("en").message(warning)
    assert indonesian in Wording("id").message(warning)


@pytest.mark.parametrize("name", builtin_ids())
def test_built_in_models_raise_no_alarm(name):
    assert model_warnings(load_model(name)) == []


@pytest.mark.parametrize(
    "edits",
    [
        {},
        {"S = 990": "S = 990.0001", "I/1000": "I/1.000e3"},
        {END: 'R = "-g*I"', "R = 0": "R = { value = 0, min = -1e9 }"},
        {'"5 - b': '"g*(1000 - S - I) - b'},  # R left out of a closed population
        {'"5 - b': '"g*S*(1 - (S + I + R)/1000) - b'},
        {END: 'R = "g*I*(1 + 0.5*cos(t))"'},
        {END: 'R = "5 - g*R - 0.01*I"', "R = 0": "R = 1000"},  # a total, as in N' = Λ − μN − δI
        {"I = 10": "I = 0", '- g*I"': '- g*I + 0.1"'},  # imported cases
    ],
)
def test_sound_models_raise_no_alarm(edits):
    text = SIR
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    assert model_warnings(model_from(text)) == []


def test_a_variant_is_not_blamed_for_what_it_inherits():
    assert (
        model_warnings(model_from('format = 1\nextends = "covid"\n[definitions]\nforce = "I"'))
        == []
    )
