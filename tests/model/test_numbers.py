import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epitui.errors import InputError
from epitui.model.model import Quantity
from epitui.model.numbers import read_number
from epitui.model.text import LANGUAGES
from epitui.present.wording import Wording

READINGS = {
    0.5: [
        "0.5",
        "0,5",
        ".5",
        ",5",
        "5e-1",
        "5E−1",
        "1/2",
        "1 / 2",
        "50%",
        "50 %",
        " 0.5\t",
        "+0.5",
    ],
    -0.5: ["-0,5", "−0.5", "–1/2"],
    1e6: ["1.000.000", "1,000,000", "1e6", "１００００００"],
    1234.5: ["1.234,5", "1,234.5"],
    1.061: ["1,061", "1.061"],
    0.07: ["7%"],
    0: ["0.000", "0,000", "-0"],
    1: ["1.0000", "1,00", "01.000"],
    1000: ["1000.000", "1.000,0"],
}


@pytest.mark.parametrize(("value", "typed"), [(v, t) for v, ts in READINGS.items() for t in ts])
def test_a_typed_number_is_read(value, typed):
    assert read_number(typed) == value


@pytest.mark.parametrize(
    ("typed", "small", "large"),
    [("10.000", "10", "10000"), ("1,000", "1", "1000"), ("-250.000", "-250", "-250000")],
)
@pytest.mark.parametrize("lang", LANGUAGES)
def test_an_ambiguous_number_is_refused_with_both_readings(typed, small, large, lang):
    with pytest.raises(InputError, match="ambiguous") as caught:
        read_number(typed)
    words = Wording(lang).message(caught.value.message).replace(",", " ").replace(".", " ").split()
    assert small in words and large in words


@pytest.mark.parametrize(
    "typed", ["", "abc", "1.2.3", "1,23,456", "1 2", "1/0", "1/2/3", "10²", "1½", "1_0", "9" * 501]
)
def test_what_is_no_number_is_refused(typed):
    with pytest.raises(InputError):
        read_number(typed)


@pytest.mark.parametrize("typed", ["nan", "inf", "-Infinity", "1e999", "1,5", "-1"])
def test_a_refusal_by_a_field_gives_its_range(typed):
    with pytest.raises(InputError) as caught:
        Quantity("p", 0, 0, 1).read(typed)
    assert "from 0 to 1" in Wording().message(caught.value.message)


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(LANGUAGES))
def test_every_number_that_is_shown_in_full_reads_back(value, lang):
    assert read_number(Wording(lang).exact(value)) == value


@given(st.text() | st.text("0123456789.,eE+-−/% ", max_size=12))
def test_arbitrary_text_gives_a_finite_number_or_our_error(typed):
    try:
        assert math.isfinite(read_number(typed))
    except InputError as error:
        assert error.message.key.startswith("number.")
