import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epitui.present.charts.chart import Axis, Chart, Series
from epitui.present.charts.plot import draw, plot
from epitui.present.glyphs import CHARSETS
from epitui.present.lines import text_of, width_of
from epitui.present.wording import Wording

ASCII = Wording("en", "ascii")


def picture(chart, width=60, height=16, wording=ASCII):
    return [text_of(line) for line in draw(chart, width, height, wording)]


def ticks(lines):
    return [
        (row, line.split("+")[0].strip()) for row, line in enumerate(lines[:-2]) if line[4:5] == "+"
    ]


def test_a_curve_passes_through_its_ticks():
    drawn = plot(Chart([Series([0, 4, 10], [0, 4, 0])]), 60, 15, ASCII)
    lines = [text_of(line) for line in drawn.lines]
    top = next(line for line in lines if "*" in line)
    assert top.startswith("   4+")
    assert abs(top.index("*") - lines[-1].index(" 4 ") - 1) <= 1


@pytest.mark.parametrize("height", range(9, 50, 3))
@pytest.mark.parametrize("top", [0.5016, 0.99, 14.4, 368, 1341])
def test_ticks_are_round_and_evenly_spaced(top, height):
    rows, labels = zip(
        *ticks(picture(Chart([Series([0, 1], [0, top])]), height=height)), strict=True
    )
    assert len(set(np.diff(rows))) == 1
    step = float(labels[-2])
    assert f"{step:e}"[:3] in ("1.0", "2.0", "2.5", "5.0")
    assert [float(label) for label in labels] == pytest.approx(step * np.arange(len(rows))[::-1])


def test_large_and_indonesian_ticks():
    assert any(line.startswith("200k+") for line in picture(Chart([Series([0, 1], [0, 4e5])])))
    labels = [label for _, label in ticks(picture(Chart([Series([0, 1], [0, 1.05e4])])))]
    assert all(label.endswith("k") for label in labels[:-1])
    chart = Chart([Series([0, 1], [0, 0.4])])
    assert any(line.startswith(" 0,2┤") for line in picture(chart, wording=Wording("id")))


def test_thinning_keeps_a_spike():
    x = np.linspace(0, 1, 20001)
    y = np.where(np.arange(20001) == 7777, 4.0, 0.0)
    assert next(line for line in picture(Chart([Series(x, y)])) if "*" in line).startswith("   4+")


def test_curves_differ_without_colour_and_the_legend_is_outside():
    chart = Chart([Series([0, 1], [1, 1], "S", "safe"), Series([0, 1], [2, 2], "I", "ill", slot=1)])
    for charset in CHARSETS:
        lines = picture(chart, wording=Wording("en", charset))
        assert "S safe" in lines[-1] and "I ill" in lines[-1]
        rows = {tag: next(i for i, line in enumerate(lines) if tag in line) for tag in "SI"}
        assert rows["I"] < rows["S"] < len(lines) - 3


def test_a_curve_that_leaves_the_chart_is_cut_not_flattened():
    lines = picture(Chart([Series([0, 1, 2, 3], [0, 100, 100, 0])], y=Axis(low=0, high=1)))
    assert 0 < lines[0].count("*") <= 4


points = st.lists(st.tuples(st.floats(), st.floats()), max_size=12)


@given(
    points,
    st.sampled_from(["solid", "dashed", "points"]),
    st.booleans(),
    st.booleans(),
    st.sampled_from(CHARSETS),
    st.integers(20, 90),
    st.integers(5, 30),
)
def test_any_numbers_give_a_chart_of_the_size_asked_for(
    data, stroke, log_x, log_y, charset, width, height
):
    series = Series([x for x, _ in data], [y for _, y in data], "S", "label", stroke=stroke)
    chart = Chart([series], Axis("t", log=log_x), Axis("y", log=log_y), cursor=0.5)
    lines = draw(chart, width, height, Wording("en", charset))
    assert len(lines) == height
    assert max(map(width_of, lines)) <= width


def test_a_legend_that_is_cut_short_says_so():
    chart = Chart([Series([0, 1], [i, i], f"X{i}", slot=i) for i in range(50)])
    assert picture(chart, wording=Wording())[-1].endswith("…")
