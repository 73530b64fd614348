"""Locating from one station: the P window, its hodogram, and what follows from them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QVBoxLayout,
)

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.stations import station_label
from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.base import Panel, pick_name, tool_button
from hypodesk.gui.waveforms.hodogram import Hodogram, WindowStrip
from hypodesk.gui.waveforms.passage import Passage
from hypodesk.gui.workers import Lane, refusal
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.waveforms.p_window import usual_window
from hypodesk.waveforms.processing import BANDS
from hypodesk.waveforms.records import Orientations, Trace
from hypodesk.waveforms.single_station import Reading, SingleStation, components, locate_single
from hypodesk.waveforms.single_text import headline, summary
from hypodesk.workspace.inputs import Inputs, load_engines
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.trace_picks import at_one_station, pick_of, site_of

_Outcome = tuple[Sequence[Trace], Reading, SingleStation | Message]
_INPUTS = ("event", "picks", "stations", "model", "settings")


class SingleStationPanel(Panel):
    sector_changed = Signal(object)  # SingleStation, or None
    solution_wanted = Signal(object, float)  # the picks with the back azimuth, and a depth in km

    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        self.found: SingleStation | None = None
        self.lane = Lane(self)
        self._traces: dict[str, list[Trace]] = {}
        self._orientations: Orientations = {}
        self._window_s: tuple[float, float] | None = None
        self._event = self.scene.event
        self._due = True
        self.station, self.band = QComboBox(), QComboBox()
        self.station.setToolTip(tr("Station"))
        self.station.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.band.setMinimumWidth(70)
        for title, _ in BANDS:
            self.band.addItem(str(title))
        self.start = _spin(-60, 600, 2, " s", tr("The P window's start, from the P pick"))
        self.end = _spin(-60, 600, 2, " s", tr("The P window's end, from the P pick"))
        self.assumed_depth = _spin(
            -1, 800, 0, " km", tr("The depth to assume: one station cannot tell it")
        )
        self.assumed_depth.setSpecialValueText(tr("Default"))
        self.assumed_depth.setValue(-1)
        self.strip, self.hodogram = WindowStrip(), Hodogram()
        self.text, self.notes = Passage("single-station-text"), Passage("single-station-notes")
        self.text.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 38))
        self.notes.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 4)
        self.automatic = tool_button(tr("Auto"), tr("Fit the P window to the record."))
        self.automatic.setCheckable(True)
        self.trial_button = tool_button(tr("Make it the trial"), tr("Move the trial here."))
        self.keep_button = tool_button(
            tr("Keep back azimuth"), tr("Keep it with the P pick, as an observation for Locate.")
        )
        tip = tr("Keep the back azimuth, fix the depth and locate, as one step of Undo.")
        self.locate_button = tool_button(tr("Locate from this station"), tip)
        self._lay_out()
        self.station.currentIndexChanged.connect(lambda: self._choose_window(None))
        self.band.currentIndexChanged.connect(self._compute)
        self.assumed_depth.valueChanged.connect(self._compute)
        for box in (self.start, self.end):
            box.valueChanged.connect(
                lambda: self._choose_window((self.start.value(), self.end.value()))
            )
        self.strip.window_chosen.connect(lambda a, b: self._choose_window((a, b)))
        self.automatic.clicked.connect(
            lambda on: self._choose_window(None if on else (self.start.value(), self.end.value()))
        )
        self.trial_button.clicked.connect(self._make_trial)
        self.keep_button.clicked.connect(self._keep)
        self.locate_button.clicked.connect(self._locate)

    def _lay_out(self) -> None:
        top, middle, bottom = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        for widget in (
            *(self.station, self.band, QLabel(tr("P window")), self.start, self.end),
            *(self.automatic, QLabel(tr("Depth")), self.assumed_depth),
        ):
            top.addWidget(widget)
        top.addStretch()
        middle.addWidget(self.strip, 1)
        middle.addWidget(self.hodogram, 1)
        middle.addWidget(self.text)
        bottom.addWidget(self.notes, 1)
        bottom.addLayout(buttons := QVBoxLayout())
        buttons.setSpacing(0)
        for button in (self.locate_button, self.keep_button, self.trial_button):
            button.setAutoRaise(False)
            button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            buttons.addWidget(button)
        for row, stretch in ((top, 0), (middle, 1), (bottom, 0)):
            row.setSpacing(4)
            self.column.addLayout(row, stretch)

    def show_traces(self, traces: Sequence[Trace], orientations: Orientations) -> None:
        self._traces, self._orientations = {}, orientations
        for trace in traces:
            self._traces.setdefault(station_label(trace.station, trace.network), []).append(trace)
        self._outdate()
        self.show_scene(self._latest)

    def show_scene(self, scene: Scene) -> None:
        if any(getattr(scene, name) is not getattr(self._latest, name) for name in _INPUTS):
            self._outdate()
        super().show_scene(scene)

    def apply_theme(self) -> None:
        self._due = True  # a warning is written in the theme's colour
        super().apply_theme()

    def shut_down(self) -> None:
        self.lane.shut_down()

    def refresh(self, scene: Scene) -> None:
        if scene.event != self._event:
            self._event, self._window_s = scene.event, None
        if self._due:
            self._due = False
            self._list_stations()
            self._compute()

    def _outdate(self) -> None:
        self._due = True
        self.lane.cancel()
        self._take(None)

    def _list_stations(self) -> None:
        """Those with P and S come first, in the order of their P."""

        def rank(name: str) -> tuple[bool, bool, float]:
            p, s = self._pick(name, "P"), self._pick(name, "S")
            return p is None, s is None, p.time_s if p else 0.0

        chosen = self.station.currentText()
        with QSignalBlocker(self.station):
            self.station.clear()
            self.station.addItems(sorted(self._traces, key=rank))
            self.station.setCurrentText(chosen)

    def _pick(self, name: str, wave: str) -> Pick | None:
        index = pick_of(self.scene.picks, site_of(self._traces[name][0]), wave)
        return None if index is None else self.scene.picks[index]

    def _choose_window(self, window_s: tuple[float, float] | None) -> None:
        self._window_s = window_s
        self._compute()

    def _compute(self) -> None:
        name, inputs = self.station.currentText(), self.scene.scoring
        self.lane.cancel()
        self.automatic.setChecked(self._window_s is None)
        if inputs is None or name not in self._traces:
            self._refuse(Message("Open an event's three-component waveforms."))
        elif (p := self._pick(name, "P")) is None:
            self._refuse(Message("Pick P at {station} first.", station=name))
        else:
            s = self._pick(name, "S")
            chosen = {
                "p_s": p.time_s,
                "p_error_s": p.uncertainty_s,
                "s_s": s.time_s if s else None,
                "s_error_s": s.uncertainty_s if s else None,
                "window_s": self._window_s,
                "band_hz": BANDS[self.band.currentIndex()][1],
                "depth_km": self.assumed_depth.value() if self.assumed_depth.value() >= 0 else None,
            }
            inputs = replace(inputs, model=self.scene.model or inputs.model)
            job = partial(_analyse, self._traces[name], self._orientations, chosen, inputs)
            self.lane.submit(job, self._show, lambda error: self._refuse(refusal(error)))

    def _show(self, outcome: _Outcome) -> None:
        zne, reading, found = outcome
        window_s = reading.window_s or usual_window(reading.lag_s)
        if isinstance(found, SingleStation):
            window_s = found.window_s
        for box, end_s in zip((self.start, self.end), window_s, strict=True):
            if abs(box.value() - end_s) > 1e-9:
                with QSignalBlocker(box):
                    box.setValue(end_s)
        if isinstance(found, Message):
            self._refuse(found)
        else:
            self.hodogram.show_wave(found.polarization)
            self.text.setText("\n".join(summary(found)))
            self.notes.setText(" ".join(self._sentences(found)), bool(found.polarization.notes))
            self._take(found)
        self.strip.show_window(zne, reading.p_s, window_s)

    def _refuse(self, why: Message) -> None:
        self._take(None)
        self.strip.show_window((), 0, (0, 1))
        self.hodogram.show_wave(None)
        self.notes.setText("")
        self.text.setText(str(why))

    def _take(self, found: SingleStation | None) -> None:
        before, self.found = self.found, found
        self.keep_button.setEnabled(found is not None)
        placed, alone = bool(found and found.outline is not None), at_one_station(self.scene.picks)
        self.trial_button.setEnabled(placed)
        self.locate_button.setEnabled(placed)
        # Alone, a station needs more than its back azimuth; among others, it needs no more.
        self.locate_button.setVisible(alone)
        self.keep_button.setVisible(not alone)
        if found is not before:
            self.sector_changed.emit(found)

    def _sentences(self, found: SingleStation) -> list[str]:
        """The answer, what to do next, and the doubts."""
        sentences, depth_km = [headline(found)], _depth_km(found)
        kept = any(pick.back_azimuth_deg is not None for pick in self.scene.picks)
        done = kept and self.scene.settings.fix_depth_km == depth_km
        if at_one_station(self.scene.picks) and found.outline is not None and not done:
            sentences.append(
                tr(
                    "Locate from this station makes it a solution, with the depth fixed at "
                    "{depth:.1f} km.",
                    depth=depth_km,
                )
            )
        sentences += map(str, found.notes)
        return [sentence for sentence in sentences if sentence]

    def _make_trial(self) -> None:
        if self.found is not None:
            # Not "placed", which would start a run that one station cannot finish.
            self.intents.trial_nudged.emit(self.found.hypocentre)

    def _keep(self) -> None:
        if self.found is not None and (pick := self._pick(self.found.station, "P")):
            name = tr("Keep the back azimuth of {pick}", pick=pick_name(pick))
            self.intents.picks_edited.emit(self._with_direction(pick, self.found), name)

    def _locate(self) -> None:
        if self.found is not None and (pick := self._pick(self.found.station, "P")):
            self.solution_wanted.emit(self._with_direction(pick, self.found), _depth_km(self.found))

    def _with_direction(self, pick: Pick, found: SingleStation) -> tuple[Pick, ...]:
        kept = replace(
            pick,
            back_azimuth_deg=round(found.back_azimuth_deg, 1) % 360,
            back_azimuth_error_deg=round(found.polarization.back_azimuth_error_deg, 1),
        )
        return tuple(kept if each is pick else each for each in self.scene.picks)


def _depth_km(found: SingleStation) -> float:
    return round(float(found.hypocentre.depth_km), 1)


def _analyse(
    traces: Sequence[Trace], orientations: Orientations, chosen: dict[str, Any], inputs: Inputs
) -> _Outcome:
    """On a worker. Where only the window is at fault, the traces come back for another choice."""
    reading = Reading(**chosen)
    zne = components(traces, orientations, reading.band_hz)
    load_engines()
    given = inputs.stations, inputs.model, inputs.settings, inputs.delays
    try:
        return zne, reading, locate_single(zne, reading, *given)
    except HypodeskError as error:
        return zne, reading, error.message


def _spin(low: float, high: float, decimals: int, suffix: str, tip: str) -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=decimals, minimum=low, maximum=high, suffix=suffix)
    box.setSingleStep(0.05 if decimals else 1)
    box.setKeyboardTracking(False)
    box.setToolTip(tip)
    return box
