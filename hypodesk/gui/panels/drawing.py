"""What a chart shows, as plain data, and the round numbers of its axes."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.catalog.arrays import Floats
from hypodesk.gui.map.symbols import round_step

Range = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Line:
    x: ArrayLike
    y: ArrayLike
    colour: str
    dashed: bool = False


@dataclass(frozen=True, slots=True)
class Dot:
    """A click on it chooses its `keys`. Earlier dots have first claim to room for a label."""

    x: float
    y: float
    colour: str
    shape: str = "circle"  # or "square", "diamond"
    hollow: bool = False
    label: str = ""
    keys: tuple[int, ...] = ()


@dataclass(frozen=True)
class Axis:
    title: str
    range: Range
    step: float | None = None  # between ticks, where round decimal numbers do not suit
    whole: bool = False  # ticks at integers only


@dataclass(frozen=True, eq=False)
class Drawing:
    x: Axis
    y: Axis
    _: KW_ONLY
    lines: Sequence[Line] = ()
    dots: Sequence[Dot] = ()
    specks: tuple[Floats, Floats, str] | None = None  # x, y and colour of a cloud
    selected: frozenset[int] = frozenset()
    legend: tuple[Dot, ...] = ()
    labels_below: bool = False  # where a curve runs above the dots
    still: bool = False  # no drag redraws it, so its labels can be placed with care


def round_range(values: ArrayLike, *include: float) -> Range:
    """Round ends about the values, so that an axis holds still while they move a little."""
    every = np.append(values, include)
    every = every[np.isfinite(every)]
    low, high = (float(every.min()), float(every.max())) if every.size else (0.0, 1.0)
    if high - low < 1e-6:
        low, high = low - 0.5, high + 0.5
    step = round_step((high - low) / 10)
    return math.floor(low / step) * step, math.ceil(high / step) * step


def residual_scale_s(residual_s: Floats) -> float:
    """A round number that holds every residual."""
    return round_step(float(np.abs(residual_s[np.isfinite(residual_s)]).max(initial=0.1)))
