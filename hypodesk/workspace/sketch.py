"""What an appraisal puts on the map and the section, and in its table."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.location.appraisals import Cloud


class Mark(NamedTuple):
    name: str
    at: Hypocentre


class Pull(NamedTuple):
    """A shift of epicentres, drawn at the station that causes it."""

    name: str
    latitude: float
    longitude: float
    east_km: float
    north_km: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Sketch:
    title: str = ""  # for the legend
    dots: Floats = field(default_factory=lambda: np.empty((0, 3)))  # latitude, longitude, depth
    marks: Sequence[Mark] = ()
    origin: Hypocentre | None = None  # where arrows to the marks begin
    pulls: Sequence[Pull] = ()
    pull_title: str = ""
    rings: Sequence[Floats] = ()  # of latitude and longitude; the map alone shows them
    depths: tuple[Hypocentre, float, float] | None = None  # an interval, and where to draw it
    chosen: str | None = None  # the name of the mark or pull to bring out

    def extent(self) -> Floats:
        """Rows of latitude, longitude and depth that a close view must hold."""
        places = [mark.at for mark in self.marks] + ([self.origin] if self.origin else [])
        rows = [(at.latitude, at.longitude, at.depth_km) for at in places]
        if not rows:
            rows = [(pull.latitude, pull.longitude, 0.0) for pull in self.pulls]
        if self.depths is not None:
            at, *ends_km = self.depths
            rows += [(at.latitude, at.longitude, depth_km) for depth_km in ends_km]
        rings_km = self.depths[0].depth_km if self.depths else 0.0
        rings = [np.column_stack([ring, np.full(len(ring), rings_km)]) for ring in self.rings]
        extent: Floats = np.concatenate([self.dots, np.reshape(rows, (-1, 3)), *rings])
        return extent[np.isfinite(extent).all(axis=1)]


class Heading(NamedTuple):
    title: str
    unit: str = ""
    spec: str = ""  # empty for text
    sample: str = "+00.00"  # a wide cell


class Row(NamedTuple):
    cells: tuple[str | float | None, ...]  # the first is its name
    failure: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    headings: tuple[Heading, ...] = ()
    rows: Sequence[Row] = ()
    sentences: Sequence[str] = ()
    sketch: Sketch = field(default_factory=Sketch)
    cloud: Cloud | None = None  # for the plot of depth against origin time
    progress: tuple[int, int] | None = None  # done, and of how many
