"""What the panels show besides the fit. It is computed when it changes, and never holds a drag."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.gui.workers import Lane, refusal
from hypodesk.location.results import Fit
from hypodesk.workspace.inputs import Inputs, Region, SceneFields

_REFRESH_MS = 120  # the slower work waits this long, so that the fit is painted first


class SideWork(QObject):
    place_found = Signal(object)  # Place or None
    refused = Signal(str)

    def __init__(self, publish: Callable[[SceneFields], None], parent: QObject) -> None:
        super().__init__(parent)
        self._publish = publish
        self._lanes = tuple(Lane(self) for _ in range(6))
        self._wadati, self._compare, self._curves, self._place, self._depth, self._grid = (
            self._lanes
        )
        self._region: Region | None = None
        self._trial: tuple[Inputs, Fit] | None = None
        self._solved: tuple[Inputs, Hypocentre] | None = None  # whose curves are still to do
        self._asked: dict[Lane, object] = {}
        self._refresh = QTimer(self, singleShot=True, interval=_REFRESH_MS)
        self._refresh.timeout.connect(self._refresh_at_depth)
        self._refresh.timeout.connect(self._refresh_curves)

    @property
    def busy(self) -> bool:
        return self._refresh.isActive() or any(lane.busy for lane in self._lanes)

    def start_over(self, inputs: Inputs | None) -> None:
        for lane in self._lanes:
            lane.cancel()
        self._trial = self._solved = None
        self._asked.clear()
        self.place_found.emit(None)
        if inputs is not None:
            self._wadati.submit(inputs.wadati, self._publish, self._failed)

    def forget_solution(self) -> None:
        for lane in (self._compare, self._curves, self._place):
            lane.cancel()
        self._solved = None
        self.place_found.emit(None)

    def describe(self, inputs: Inputs, solution: Solution) -> None:
        hypocentre = solution.hypocentre

        def place() -> object:
            from hypodesk.catalog.places import describe_place

            return describe_place(hypocentre.latitude, hypocentre.longitude)

        self._place.submit(place, self.place_found.emit, self._failed)
        self._solved = inputs, hypocentre
        self._refresh.start()

    def compare(self, inputs: Inputs, ours: Solution, others: tuple[Solution, ...]) -> None:
        self._compare.submit(partial(inputs.comparisons, ours, others), self._publish, self._failed)

    def follow_trial(self, inputs: Inputs, fit: Fit) -> None:
        self._trial = inputs, fit
        if not self._refresh.isActive():
            self._refresh.start()

    def want_grid(self, region: Region | None) -> None:
        self._region = region
        if region is None:
            self._grid.cancel()
            self._asked.pop(self._grid, None)
            self._publish({"misfit_grid": None})
        elif not self._refresh.isActive():
            self._refresh.start()

    def shut_down(self) -> None:
        self._refresh.stop()
        for lane in self._lanes:
            lane.shut_down()

    def _refresh_curves(self) -> None:
        if self._solved is not None:
            (inputs, hypocentre), self._solved = self._solved, None
            curves = partial(inputs.misfit_curves, hypocentre)
            self._curves.iterate(curves, self._publish, lambda _: None, self._failed)

    def _refresh_at_depth(self) -> None:
        if self._trial is None:
            return
        inputs, fit = self._trial
        depth_km, region = fit.hypocentre.depth_km, self._region
        # In steps, so that moving the epicentre seldom asks for new curves.
        farthest_km = np.nanmax(fit.distance_km, initial=10.0)
        reach_km = 1.25 ** math.ceil(math.log(1.05 * farthest_km, 1.25))
        if self._is_new(self._depth, (inputs, depth_km, reach_km)):
            job = partial(inputs.at_depth, depth_km, reach_km)
            self._depth.follow(job, self._publish, self._failed)
        if region is not None and self._is_new(self._grid, (inputs, depth_km, region)):
            self._grid.follow(
                lambda: {"misfit_grid": inputs.misfit_grid(region, depth_km)},
                self._publish,
                self._failed,
            )

    def _is_new(self, lane: Lane, request: object) -> bool:
        before, self._asked[lane] = self._asked.get(lane), request
        return request != before

    def _failed(self, error: Exception) -> None:
        self.refused.emit(str(refusal(error)))
