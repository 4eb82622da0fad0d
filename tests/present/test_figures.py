import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from epitui.present.charts import figures
from epitui.present.charts.chart import Axis, Chart, Series
from epitui.present.charts.figures import figure_bytes
from epitui.present.wording import Wording

image = pytest.importorskip("matplotlib.image", reason="the figures extra is not installed")


def chart(label="infected", **options):
    return Chart([Series([0, 1], [0.1, 0.5], "I_H", label, **options)], Axis("t"), Axis(label))


@pytest.mark.parametrize(
    ("kind", "mark"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_each_kind_is_written_and_is_the_same_every_time(kind, mark):
    picture = figure_bytes(chart(), Wording(), kind)
    assert picture.startswith(mark) and picture == figure_bytes(chart(), Wording(), kind)


def test_indonesian_ticks_have_a_decimal_comma():
    assert b"0{,}5" in figure_bytes(chart(), Wording("id"), "svg")


@pytest.mark.parametrize("label", [r"$\nonsense{$", "_hidden", "a \\", "中文 😀", "50% of β #1 {"])
def test_a_label_is_only_ever_text(label):
    svg = figure_bytes(chart(label), Wording(), "svg").decode()
    assert svg.count(label.replace("β", r"$\beta$")) == 2


@pytest.mark.parametrize("stroke", ["solid", "dashed"])
def test_no_two_curves_look_alike_without_colour(stroke):
    looks = []
    for rank in range(12):
        look = figures._look(
            Series([], [], slot=rank, stroke=stroke), rank, stroke != "solid", True
        )
        looks.append((look.get("dashes"), look.get("marker"), look.get("markerfacecolor")))
    assert len(set(looks)) == 12


@pytest.mark.parametrize("y", [[], [np.nan, np.inf], [0, 0], [-1, 1e200]])
@pytest.mark.parametrize("log", [False, True])
def test_awkward_data_still_gives_a_picture(y, log):
    awkward = Chart([Series(range(len(y)), y, "S")], y=Axis(log=log), legend=log)
    assert image.imread(io.BytesIO(figure_bytes(awkward, Wording(), "png"))).shape[1] == 1800


def test_the_remark_and_the_direction_of_an_arrow_are_drawn():
    pictures = {
        figure_bytes(replace(chart(stroke="points", glyph=glyph), remark="peak"), Wording(), "svg")
        for glyph in "●▸▾"
    }
    assert len(pictures) == 3 and all(b"peak" in picture for picture in pictures)


def test_matplotlib_is_not_loaded_until_it_is_needed():
    script = "import sys, epitui.present.charts.figures; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_a_long_label_of_the_vertical_axis_is_folded_to_fit():
    label = "costate: kenaikan J per satu tambahan di kompartemen"
    picture = image.imread(io.BytesIO(figure_bytes(chart(label), Wording(), "png")))
    assert (picture[0] == 1).all()
