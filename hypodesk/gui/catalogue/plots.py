"""The section, the histograms and the Wadati plot. Each is worked out only while it is seen."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from hypodesk.catalog.bounds import Bounds, wrap_longitude
from hypodesk.catalog.times import to_datetime
from hypodesk.gui.catalogue.columns import Heading, headings
from hypodesk.gui.catalogue.event_chart import Bars, Cloud, EventChart
from hypodesk.gui.catalogue.listing import Listing
from hypodesk.gui.labels import named
from hypodesk.gui.map.symbols import round_step
from hypodesk.gui.number_box import NumberBox
from hypodesk.gui.panels.base import Caption
from hypodesk.gui.panels.drawing import Axis, Dot, Drawing, Line, round_range
from hypodesk.gui.theme import Colours, colours
from hypodesk.gui.workers import Lane
from hypodesk.messages import tr
from hypodesk.workspace.catalogue_figures import Profile, pooled_wadati, wadati_pairs
from hypodesk.workspace.events import Events

_MOST_BINS = 40
_MOST_WADATI_DOTS = 100_000
_DAY_S = 86400


class Figure(NamedTuple):
    caption: str  # without a drawing, why there is none
    drawing: Drawing | None = None
    marks: Cloud | Bars | None = None


class Plot(QWidget):
    def __init__(self, name: str, listing: Listing, downwards: bool = False) -> None:
        super().__init__()
        self.listing = listing
        self.chart = named(f"catalogue_{name}_chart", EventChart(downwards))
        self.caption = Caption("foreground")
        self.lane = Lane(self)
        self._stale = True
        self.controls = QHBoxLayout()
        self.controls.addWidget(self.caption, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 2, 2, 2)
        column.setSpacing(2)
        column.addLayout(self.controls)
        column.addWidget(self.chart)

    def job(self) -> Callable[[], Figure]:
        """For a worker, so it must touch no widget."""
        raise NotImplementedError

    def show_listing(self, listing: Listing) -> None:
        before, self.listing = self.listing, listing
        if len(listing.catalogue) != len(before.catalogue):
            self.lane.cancel()
            self._show(Figure(""))
            self.chart.reset_view()
        self.chart.chosen_rows = listing.chosen
        self.chart.update()
        if listing.rows is not before.rows:
            self.refresh()

    def refresh(self) -> None:
        self._stale = True
        self.update()

    def start_afresh(self) -> None:
        self.chart.reset_view()
        self.refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._stale:
            QTimer.singleShot(0, self, self._catch_up)

    @property
    def busy(self) -> bool:
        return self.lane.busy or (self._stale and not self.visibleRegion().isEmpty())

    def _catch_up(self) -> None:
        if self._stale:
            self._stale = False
            self.lane.follow(self.job(), self._show)

    def _show(self, figure: Figure) -> None:
        self.caption.set_text(figure.caption if figure.drawing else "")
        self.chart.marks = figure.marks
        self.chart.show_drawing(figure.drawing, figure.caption)


class SectionPlot(Plot):
    cut = Signal(object, float)  # the Profile, and how far to either side it reaches

    def __init__(self, listing: Listing) -> None:
        super().__init__("section", listing, downwards=True)
        self._profile: Profile | None = None
        self._reach = NumberBox("catalogue_reach", 0.1, 2000.0, 1, 10.0, "km")
        self._reach.setPrefix("± ")
        self._reach.setToolTip(tr("How far to either side of the line events are taken"))
        self._reach.hide()
        self._reach.valueChanged.connect(self._recut)
        self.controls.addWidget(self._reach)

    def set_profile(self, profile: Profile | None) -> None:
        if profile is not None and self._profile is None:
            self._reach.setValue(round_step(profile.length_km / 10))
        self._profile = profile
        self._reach.setVisible(profile is not None)
        self._recut()

    def job(self) -> Callable[[], Figure]:
        palette = self.listing.depths.palette()
        return partial(_section, self.listing, self._profile, self._reach.value(), palette)

    def _recut(self) -> None:
        self.cut.emit(self._profile, self._reach.value())
        self.start_afresh()


def _section(
    listing: Listing, profile: Profile | None, reach_km: float, palette: tuple[str, ...]
) -> Figure:
    numbers, rows = listing.catalogue.numbers, listing.rows
    rows = rows[np.isfinite(numbers["latitude"] + numbers["longitude"] + numbers["depth_km"])[rows]]
    if not len(rows):
        return Figure(tr("No listed event has a hypocentre yet."))
    latitudes, longitudes = numbers["latitude"][rows], numbers["longitude"][rows]
    if profile is None:
        bounds = Bounds.around(latitudes, longitudes)
        x = wrap_longitude(longitudes, (bounds.west + bounds.east) / 2)
        across = Axis(tr("Longitude (°)"), round_range(x))
        caption = tr("West to east. For another line, press Section on the map.")
    else:
        x, aside_km = profile.project(latitudes, longitudes)
        near = (np.abs(aside_km) <= reach_km) & (x >= 0) & (x <= profile.length_km)
        rows, x = rows[near], x[near]
        across = Axis(tr("Distance from A towards B (km)"), (0, profile.length_km))
        caption = tr("Events in the section: {count}", count=len(rows))
    depths_km = numbers["depth_km"][rows]
    drawing = Drawing(across, Axis(tr("Depth (km)"), round_range(depths_km, 0)))
    return Figure(
        caption, drawing, Cloud(rows, x, depths_km, listing.depths.shades(depths_km), palette)
    )


class HistogramPlot(Plot):
    def __init__(self, listing: Listing) -> None:
        super().__init__("histogram", listing)
        self._column = named("catalogue_histogram_of", QComboBox(maxVisibleItems=20))
        for name, heading in headings().items():
            if heading.spec or name == "time_s":
                self._column.addItem(heading.title, name)
        self._column.setCurrentIndex(self._column.findData("depth_km"))
        self._column.currentIndexChanged.connect(self.start_afresh)
        self.controls.insertWidget(0, self._column)

    def job(self) -> Callable[[], Figure]:
        name = self._column.currentData()
        return partial(_histogram, self.listing, name, headings()[name])


def _histogram(listing: Listing, name: str, heading: Heading) -> Figure:
    column = listing.catalogue.numbers[name]
    rows = listing.rows[np.isfinite(column[listing.rows])]
    if not len(rows):
        return Figure(tr("No listed event has a value in this column."))
    values, title, unit = column[rows], heading.label, heading.unit
    if name == "time_s":
        first_s = values.min() // _DAY_S * _DAY_S
        values = (values - first_s) / _DAY_S
        title = tr("Days after {date}", date=to_datetime(first_s).date().isoformat())
        unit = tr("days")
    finest = 10.0 ** -int(heading.spec[-2]) if heading.spec else 1 / 24
    step = round_step(max(float(np.ptp(values)) / _MOST_BINS, finest))
    bins = np.floor(values / step + 1e-9).astype(np.int64)
    edges = np.arange(bins.min(), bins.max() + 2) * step
    bins -= bins.min()
    low, median, high = (
        format(v, heading.spec or ".1f") for v in np.percentile(values, [5, 50, 95])
    )
    drawing = Drawing(
        Axis(title, (edges[0], edges[-1])),
        Axis(tr("Events"), round_range(np.bincount(bins), 0), whole=True),
    )
    unit = unit if unit in ("", "°") else f" {unit}"
    caption = tr(
        "Median {median}; 90% from {low} to {high}", median=median + unit, low=low, high=high + unit
    )
    return Figure(caption, drawing, Bars(rows, bins, edges))


class WadatiPlot(Plot):
    def __init__(self, listing: Listing) -> None:
        super().__init__("wadati", listing)
        self._paired: tuple[Events, pd.DataFrame] | None = None  # only the worker touches it

    def job(self) -> Callable[[], Figure]:
        return partial(self._figure, self.listing, colours())

    def _figure(self, listing: Listing, theme: Colours) -> Figure:
        events = listing.catalogue.contents.events
        if self._paired is None or self._paired[0] is not events:
            self._paired = events, wadati_pairs(events.table())
        pairs = self._paired[1]
        line = pooled_wadati(pairs[pairs["event"].isin(listing.rows)])
        if line is None:
            return Figure(tr("The Wadati plot needs events with P and S at two stations or more."))
        good = ~line.outlier
        x_range, y_range = round_range(line.p_s[good], 0), round_range(line.lag_s[good], 0)
        error = "" if line.vpvs_error is None else f" ± {line.vpvs_error:.3f} (1σ)"
        caption = tr(
            "Vp/Vs {ratio} from {count} pairs",
            ratio=f"{line.vpvs:.3f}{error}",
            count=int(good.sum()),
        )
        drawing = Drawing(
            Axis(tr("P time after the origin (s)"), x_range),
            Axis(tr("S−P (s)"), y_range),
            lines=[Line(x_range, np.multiply(x_range, line.vpvs - 1), theme.foreground)],
            legend=(Dot(0, 0, theme.late, label=tr("Outlier")),) if line.outlier.any() else (),
        )
        # Among so many, the dots on the line hide each other; every outlier is drawn.
        drawn = line.outlier | (np.arange(len(good)) % (1 + len(good) // _MOST_WADATI_DOTS) == 0)
        shades, palette = line.outlier[drawn].astype(np.int64), (theme.p_wave, theme.late)
        cloud = Cloud(line.event[drawn], line.p_s[drawn], line.lag_s[drawn], shades, palette, 2.0)
        return Figure(caption, drawing, cloud)
