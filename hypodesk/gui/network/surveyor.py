"""Keeps the error map, the source's analysis and the epicentres up to date, off the GUI thread."""

from collections.abc import Generator
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.stations import StationSet
from hypodesk.gui.workers import Lane, refusal
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.network.maps import MapRequest, Maps
from hypodesk.workspace.network.plan import Place

_SIMULATED_SIDE = 30
_OF_EVENTS = ("events", "solutions", "preferred", "agency_solutions", "unmatched")


class Surveyor(QObject):
    mapped = Signal(object)  # Maps, or None
    analysed = Signal(object, object, object)  # stations, Precision, SourceAnalysis
    not_analysed = Signal(str)
    events_listed = Signal(object)  # rows of latitude and longitude
    progressed = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.lanes = [Lane(self) for _ in range(4)]
        self._linear, self.simulation, self._source, self._events = self.lanes
        self.fraction = 0.0
        self._asked: tuple[MapRequest, bool] | None = None
        self._analysed: object = None
        self._listed: Contents | None = None

    def map(self, request: MapRequest, simulate: bool) -> None:
        """The linearized map comes first, and stands until a simulation has finished."""
        if (request, simulate) == self._asked:
            return
        self._asked, self.fraction = (request, simulate), 0.0
        self.simulation.cancel()

        def linearized() -> Maps:
            from hypodesk.workspace.network import work

            return work.linearized(request)

        def simulated() -> Generator[float, None, Maps]:
            from hypodesk.workspace.network import work

            return work.monte_carlo(request._replace(side=_SIMULATED_SIDE))

        def arrived(maps: Maps) -> None:
            if self._asked == (request, True):
                self.simulation.iterate(simulated, self._progress, self.mapped.emit, self._fail)
            self.mapped.emit(maps)

        self._linear.follow(linearized, arrived, self._fail)

    def analyse(self, request: MapRequest, source: Place | None) -> None:
        if (asked := (request.planned, request.survey, request.depth_km, source)) == self._analysed:
            return
        self._analysed = asked
        if source is None:
            self._source.cancel()
            return

        def job() -> tuple[Any, ...]:
            from hypodesk.network.analysis import analyse
            from hypodesk.network.precision import precision

            stations, at = StationSet(request.planned), np.array([(*source, request.depth_km)])
            found = analyse(stations, at[0], request.survey)
            return stations, precision(stations, at, request.survey), found

        self._source.follow(
            job,
            lambda result: self.analysed.emit(*result),
            lambda error: self.not_analysed.emit(str(refusal(error))),
        )

    def list_events(self, contents: Contents) -> None:
        old, self._listed = self._listed, contents
        if old and all(getattr(old, name) is getattr(contents, name) for name in _OF_EVENTS):
            return

        def job() -> Floats:
            from hypodesk.workspace.network import work

            return work.epicentres(contents)

        self._events.submit(job, self.events_listed.emit)

    def _progress(self, fraction: float) -> None:
        self.fraction = fraction
        self.progressed.emit()

    def _fail(self, error: Exception) -> None:
        self.mapped.emit(None)  # an earlier map must not pass for this one
        self.failed.emit(str(refusal(error)))
