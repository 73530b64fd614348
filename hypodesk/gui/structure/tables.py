"""The layers, the delays and the iterations, as sheets."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hypodesk.catalog.stations import Delays
from hypodesk.earth.layers import LayeredModel
from hypodesk.gui.panels.base import number
from hypodesk.gui.panels.sheet import Sheet
from hypodesk.gui.panels.sheet_model import Column
from hypodesk.gui.structure.map_layers import delay_scale_s
from hypodesk.gui.theme import colours
from hypodesk.inversion.records import Layers, Stage
from hypodesk.messages import tr

Support = Mapping[tuple[str, str], tuple[int, float]]


class LayerSheet(Sheet):
    """A row per layer and wave."""

    def __init__(self) -> None:
        self._rows: list[tuple[Any, ...]] = []
        self._unknown: set[int] = set()
        unit = "km/s"
        columns = [
            Column(tr("Top"), "km", lambda i: self._rows[i][0], ".1f"),
            Column(tr("Wave"), "", lambda i: self._rows[i][1], sample="P"),
            Column(tr("Velocity"), unit, lambda i: self._rows[i][2], ".3f"),
            Column(tr("± 90%"), unit, lambda i: self._rows[i][3], sample=tr("Unresolved")),
            Column(tr("Resolution"), "", lambda i: self._rows[i][4], ".2f"),
            Column(tr("Rays"), "", lambda i: self._rows[i][5], ".0f"),
        ]
        super().__init__(columns, tr("A crust inversion says here how well each layer is known."))
        self.row_colour = lambda i: (
            colours().warning if i in self._unknown else colours().foreground
        )

    def show_layers(self, model: LayeredModel | None, layers: Layers | None) -> None:
        self.show_rows(())
        self._rows, self._unknown = [], set()
        if model is not None:
            for at, speed in np.ndenumerate(np.transpose([model.vp, model.vs])):
                support: tuple[Any, ...] = ("", math.nan, math.nan)
                if layers is not None:
                    known = layers.known[at]
                    error = number(float(layers.errors[at]), ".3f") if known else tr("Unresolved")
                    support = error, layers.resolution[at], layers.rays[at]
                    if not known:
                        self._unknown.add(len(self._rows))
                self._rows.append((model.top_km[at[0]], "PS"[at[1]], speed, *support))
        self.show_rows(range(len(self._rows)))


class DelaySheet(Sheet):
    def __init__(self) -> None:
        self._rows: list[tuple[Any, ...]] = []
        self._scale_s = 1.0
        columns = [
            Column(tr("Station"), "", lambda i: self._rows[i][0], sample="XX.XXXXX"),
            Column(tr("Wave"), "", lambda i: self._rows[i][1], sample="P"),
            Column(
                tr("Delay"),
                "s",
                lambda i: self._rows[i][2],
                "+.3f",
                bar=lambda i: self._rows[i][2] / self._scale_s,
            ),
            Column(tr("± 90%"), "s", lambda i: self._rows[i][4], ".3f"),
            Column(tr("Picks"), "", lambda i: self._rows[i][3], ".0f"),
        ]
        super().__init__(columns, tr("There are no station delays."))

    def show_delays(self, delays: Delays, support: Support) -> None:
        self.show_rows(())
        self._rows = [
            (*key, delay_s, *support.get(key, (math.nan, math.nan)))
            for key, delay_s in sorted(delays.items())
        ]
        self._scale_s = delay_scale_s(delays.values())
        self.show_rows(range(len(self._rows)))


class StageSheet(Sheet):
    def __init__(self) -> None:
        self._stages: Sequence[Stage] = ()
        columns = [
            Column(tr("Step"), "", lambda i: self._stages[i].number, ".0f", sample="00"),
            Column(tr("RMS"), "s", lambda i: self._stages[i].rms_s, ".4f"),
            Column(tr("Events"), "", lambda i: len(self._stages[i].events), ".0f"),
            Column(tr("Down-weighted"), tr("picks"), self._down_weighted, ".0f"),
            Column(tr("Damping"), "", lambda i: self._stages[i].damping, ".2g"),
        ]
        super().__init__(columns, tr("Each iteration of a run is listed here."), single=True)

    def show_stages(self, stages: Sequence[Stage], step: int | None) -> None:
        self.show_rows(range(min(len(stages), len(self._stages))))
        self._stages = stages
        self.show_rows(range(len(stages)), () if step is None else (step,))

    def _down_weighted(self, index: int) -> int:
        return self._stages[index].down_weighted
