"""Our solution beside the agencies' and our other ones."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QSplitter, QToolButton

from hypodesk.catalog.solutions import OUR_AGENCY, Solution
from hypodesk.gui.intents import Intents
from hypodesk.gui.map.symbols import other_colour
from hypodesk.gui.panels.base import (
    Caption,
    Panel,
    clock,
    date_and_time,
    dotted,
    tool_button,
    whole_degrees,
)
from hypodesk.gui.panels.sheet import Sheet
from hypodesk.gui.panels.sheet_model import Column
from hypodesk.gui.panels.solution_text import is_outdated
from hypodesk.gui.theme import colours
from hypodesk.location.results import Comparison, Fit
from hypodesk.messages import tr
from hypodesk.workspace.others import method_of, model_of, serial_name
from hypodesk.workspace.scene import Scene

OURS = -1  # the key of our row; the others' are their places in `Scene.others`
_TRIAL_DEPTH_KM = 10.0  # for a solution that states none
_NAME_LETTERS = 12  # lesser columns give way to a name of this length
_NO_BEARING_KM = 0.05  # an offset that shows as 0.0


class ComparePanel(Panel):
    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        self._key = OURS
        self._chosen: Solution | None = None  # by the analyst; its row moves as runs are added
        self._fits: dict[str, Fit] = {}  # "ours" and "theirs", or neither
        hint = tr("Agencies' solutions, and your earlier ones, are compared here.")
        self.solutions = Sheet(self._columns(), hint, single=True, dense=True)
        self.solutions.row_colour = self._colour
        self.solutions.row_tip = self._describe
        self.solutions.chosen.connect(self._choose)
        self.solutions.doubleClicked.connect(self._use_as_trial)
        name = Column(tr("Pick"), "", self._pick_name, sample="MMMMM S")
        theirs = self._residuals(tr("theirs, s"), "theirs")
        self.picks = Sheet([name, theirs, self._residuals(tr("ours, s"), "ours")], "", dense=True)
        self.picks.chosen.connect(intents.picks_selected)
        self.summary = Caption("foreground")
        self.summary.setFont(self.solutions.font())
        self.caveat = Caption("warning")
        self.caveat.setFont(self.solutions.font())
        self.caveat.hide()
        self.use = tool_button(tr("Use as the trial"), tr("Move the trial to this solution"))
        self.use.clicked.connect(self._use_as_trial)
        self.add = tool_button(tr("Add"), tr("Load, type or fetch an agency's solution"))
        self.add.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.add.setMenu(QMenu(self.add))
        self.add.hide()
        self._sheets = sheets = QSplitter(childrenCollapsible=False)
        below = QHBoxLayout()
        sheets.addWidget(self.solutions)
        sheets.addWidget(self.picks)
        for widget in (self.add, self.use):
            below.addWidget(widget)
        below.addWidget(self.summary, 1)
        self.column.addWidget(self.caveat)
        self.column.addWidget(sheets, 1)
        self.column.addLayout(below)

    def offer(self, actions: Sequence[QAction]) -> None:
        """Put ways of adding an agency's solution under the Add button."""
        self.add.menu().addActions(actions)
        self.add.show()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A narrow, tall panel has the residuals below the solutions."""
        width, picks = self._sheets.width(), self.picks.full_width()
        cramped = width - picks < 0.8 * self.solutions.full_width()
        if cramped and self.height() > 14 * self.fontMetrics().height():
            self._sheets.setOrientation(Qt.Orientation.Vertical)
            self._sheets.setSizes([self.height() // 2] * 2)
        else:
            picks = max(picks, width // 4)
            self._sheets.setOrientation(Qt.Orientation.Horizontal)
            self._sheets.setSizes([width - picks - self._sheets.handleWidth(), picks])

    def _columns(self) -> list[Column]:
        def compared(field: str) -> Callable[[int], float | None]:
            return lambda key: getattr(self._comparison(key), field, None)

        def own(field: str) -> Callable[[int], float]:
            return lambda key: getattr(self._solution(key).hypocentre, field)

        difference = tr("Their depth or time minus ours.")
        verdicts = "\n".join([tr("Yes"), tr("No"), tr("Epicentre"), tr("Depth only")])
        return [
            Column(tr("Solution"), "", self._label, sample="0" * 8, ample="0" * 34),
            Column("z", "km", own("depth_km"), ".1f", sample="00.0", tip=tr("Depth")),
            Column(tr("Offset"), "km", compared("distance_km"), ".1f", sample="00.0"),
            Column(tr("Az."), "°", self._bearing_deg, ".0f", sample="000",
                   dispensable=3, tip=tr("The bearing from our epicentre to theirs.")),
            Column(tr("Δz"), "km", compared("depth_difference_km"), "+.1f",
                   sample="+00.0", tip=difference, dispensable=2),
            Column(tr("Δt"), "s", compared("time_difference_s"), "+.2f",
                   sample="+0.00", tip=difference, dispensable=1),
            Column(tr("RMS"), "s", self._rms_s, ".2f", sample="0.00",
                   tip=tr("Each hypocentre against the picks and the model now in use, with the "
                          "origin time refitted.")),
            Column(tr("In region"), "90%", self._region, sample=verdicts,
                   tip=tr("Whether it lies in our 90% ellipse, our depth interval, or both.")),
        ]  # fmt: skip

    def _pick_name(self, index: int) -> str:
        """Without its network, for which there is no room."""
        pick = self.scene.picks[index]
        return f"{pick.station} {pick.phase}"

    def _residuals(self, unit: str, whose: str) -> Column:
        return Column(tr("Residual"), unit, lambda i: self._fits[whose].residual_s[i], "+.2f",
                      sample="+0.00", tip=tr("Residual: observed minus computed."))  # fmt: skip

    def _solution(self, key: int) -> Solution:
        location = self.scene.location
        return location.solution if key == OURS and location else self.scene.others[key]

    def _comparison(self, key: int) -> Comparison | None:
        comparisons = self.scene.comparisons
        return comparisons[key] if 0 <= key < len(comparisons) else None

    def _name(self, key: int) -> str:
        solution = self._solution(key)
        if key == OURS:
            return dotted(serial_name(self.scene.history, solution), tr("Ours"))
        serial = serial_name(self.scene.history, solution) if solution.agency == OUR_AGENCY else ""
        return serial or solution.agency or tr("Unnamed")

    def _label(self, key: int) -> str:
        if key == OURS:
            return self._name(key)
        other = self._solution(key)
        return dotted(
            self._name(key), model_of(other, (), brief=True), method_of(other, brief=True)
        )

    def _colour(self, key: int) -> str:
        """As on the map."""
        ours = key == OURS or self._solution(key).agency == OUR_AGENCY
        return colours().solution if ours else other_colour(key).name()

    def _fit(self, key: int) -> Fit | None:
        """All in the model now in use, which is not the one that made an outdated solution."""
        scene = self.scene
        if key == OURS and scene.location is not None:
            return scene.rescored if is_outdated(scene) else scene.location.fit
        comparison = self._comparison(key)
        return comparison.fit if comparison else None

    def _rms_s(self, key: int) -> float | None:
        fit = self._fit(key)
        return fit.rms_s if fit else None

    def _bearing_deg(self, key: int) -> float | None:
        found = self._comparison(key)
        apart = found is not None and found.distance_km >= _NO_BEARING_KM
        return whole_degrees(found.bearing_deg) if found and apart else None

    def _region(self, key: int) -> str:
        comparison = self._comparison(key)
        if comparison is None or comparison.in_ellipse is None:
            return ""
        if comparison.in_ellipse:
            return tr("Yes") if comparison.in_depth_interval else tr("Epicentre")
        return tr("Depth only") if comparison.in_depth_interval else tr("No")

    def refresh(self, scene: Scene) -> None:
        if self.changed("event"):
            self._chosen = None
        solutions = ("location", "history", "others", "comparisons", "rescored")
        if self.changed(*solutions, "picks", "selected_picks"):
            self._draw()

    def _choose(self, keys: frozenset[int]) -> None:
        self._chosen = self._solution(min(keys, default=self._key))
        self._draw()

    def _draw(self) -> None:
        scene = self.scene
        keys = [OURS] * (scene.location is not None) + list(range(len(scene.others)))
        chosen = (key for key in keys if self._solution(key) is self._chosen)
        self._key = key = next(chosen, 0 if scene.others else OURS)
        self.solutions.show_rows(keys, [key])
        measure = self.solutions.fontMetrics().horizontalAdvance
        longest_px = max((measure(self._label(each)) for each in keys), default=0)
        self.solutions.make_room(0, min(longest_px, measure("0" * _NAME_LETTERS)))
        self.use.setEnabled(bool(keys))
        if keys:
            self.summary.set_text(self._summarise(key), self._describe(key))
        else:
            self.summary.set_text("")
        self.caveat.set_text(tr("Ours is outdated. Each RMS here is in the model now in use."))
        self.caveat.setVisible(is_outdated(scene))

        comparison, order = self._comparison(key), []
        theirs, ours = self._fit(key) if comparison else None, self._fit(OURS)
        if theirs and ours and len(theirs.weight) == len(ours.weight) == len(scene.picks):
            self._fits = {"ours": ours, "theirs": theirs}
            worsening = np.abs(theirs.residual_s) - np.abs(ours.residual_s)
            order = [i for i in np.argsort(-worsening).tolist() if ours.weight[i] > 0]
        if scene.location is None:
            self.picks.empty = tr("Locate the event to see which stations disagree.")
        elif comparison is None:
            self.picks.empty = tr("Select another solution to see which stations disagree.")
        else:
            self.picks.empty = tr("This solution cannot be scored against our picks.")
        self.picks.show_rows(order, scene.selected_picks)

    def _summarise(self, key: int) -> str:
        """What its row does not say, short enough for a laptop's screen."""
        solution = self._solution(key)
        at = solution.hypocentre
        time = f"{clock(at.time_s)} UTC" if math.isfinite(at.time_s) else ""
        made_by = dotted(model_of(solution, self.scene.picks), method_of(solution))
        place = f"{at.latitude:.4f}°, {at.longitude:.4f}°"
        return made_by or dotted(self._name(key), place, time)

    def _describe(self, key: int) -> str:
        solution = self._solution(key)
        at = solution.hypocentre
        time = f"{date_and_time(at.time_s)} UTC" if math.isfinite(at.time_s) else ""
        lines = [
            dotted(self._name(key), model_of(solution, self.scene.picks), method_of(solution)),
            dotted(f"{at.latitude:.4f}°, {at.longitude:.4f}°", time),
        ]
        if solution.rms_s is not None:
            lines.append(tr("RMS when it was made: {rms:.2f} s", rms=solution.rms_s))
        return "\n".join(lines)

    def _use_as_trial(self) -> None:
        at = self._solution(self._key).hypocentre
        if math.isnan(at.depth_km):
            trial = self.scene.trial
            at = replace(at, depth_km=trial.depth_km if trial else _TRIAL_DEPTH_KM)
        self.intents.trial_placed.emit(at)
