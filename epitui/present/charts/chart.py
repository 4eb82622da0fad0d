"""A chart as data. `plot` draws it in a terminal; reports draw the same one as a picture."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Axis:
    """A limit left as None is taken from the data; a linear axis then includes zero."""

    label: str = ""
    log: bool = False
    low: float | None = None
    high: float | None = None
    may_zoom: bool = False  # leave zero out, if the data would otherwise be a level line


@dataclass(frozen=True)
class Series:
    """A NaN breaks the line. `tag` is written on the curve, so that colour is never needed."""

    x: "ArrayLike"
    y: "ArrayLike"
    tag: str = ""
    label: str = ""  # in the legend after the tag; with neither, it is left out
    slot: int = 0  # which colour
    stroke: Literal["solid", "dashed", "points"] = "solid"
    glyph: str = "●"  # for points


@dataclass(frozen=True)
class Chart:
    series: Sequence[Series]
    x: Axis = Axis()
    y: Axis = Axis()
    cursor: float | None = None  # a vertical line at this x
    legend: bool = True
    remark: str = ""  # at the top right, such as the peak
