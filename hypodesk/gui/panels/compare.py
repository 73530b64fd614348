"""Our solution beside the agencies' and our earlier ones."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QSplitter, QToolButton

from hypodesk.catalog.solutions import OUR_AGENCY, Solution
from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.base import Caption, Panel, date_and_time, pick_name, tool_button
from hypodesk.gui.panels.sheet import Sheet
from hypodesk.gui.panels.sheet_model import Column
from hypodesk.gui.theme import colours
from hypodesk.location.results import Comparison, Fit
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene

OURS = -1  # the key of our row; the others' are their places in `Scene.others`
_TRIAL_DEPTH_KM = 10.0  # for a solution that states none


class ComparePanel(Panel):
    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        self._key = 0
        self._fits: dict[str, Fit] = {}  # "ours" and "theirs", or neither
        hint = tr("Agencies' solutions, and your earlier ones, are compared here.")
        self.solutions = Sheet(self._columns(), hint, single=True)
        self.solutions.row_colour = self._colour
        self.solutions.row_tip = self._describe
        self.solutions.chosen.connect(self._choose)
        self.solutions.doubleClicked.connect(self._use_as_trial)
        name = Column(tr("Pick"), "", lambda i: pick_name(self.scene.picks[i]), sample="WWWW S")
        theirs = self._residuals(tr("Theirs"), "theirs")
        self.picks = Sheet([name, theirs, self._residuals(tr("Ours"), "ours")], "")
        self.picks.chosen.connect(intents.picks_selected)
        self.summary = Caption("foreground")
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
        return [
            Column(tr("Solution"), "", self._name, sample="0" * 8, ample="0" * 20),
            Column("z", "km", own("depth_km"), ".1f", sample="000.0", tip=tr("Depth"),
                   dispensable=3),
            Column(tr("Offset"), "km", compared("distance_km"), ".1f", sample="000.0"),
            Column(tr("Az."), "°", compared("bearing_deg"), ".0f", sample="000",
                   dispensable=2, tip=tr("The bearing from our epicentre to theirs.")),
            Column(tr("Δz"), "km", compared("depth_difference_km"), "+.1f",
                   sample="+00.0", tip=difference),
            Column(tr("Δt"), "s", compared("time_difference_s"), "+.2f",
                   sample="+0.00", tip=difference, dispensable=1),
            Column(tr("RMS"), "s", self._rms_s, ".2f", sample="00.00",
                   tip=tr("Their hypocentre against our picks, with the origin time refitted.")),
            Column(tr("In region"), "90%", self._region, sample=tr("Epicentre"),
                   tip=tr("Whether it lies in our 90% ellipse, our depth interval, or both.")),
        ]  # fmt: skip

    def _residuals(self, title: str, whose: str) -> Column:
        return Column(title, "s", lambda i: self._fits[whose].residual_s[i], "+.2f",
                      sample="+0.00", tip=tr("Residual: observed minus computed."))  # fmt: skip

    def _solution(self, key: int) -> Solution:
        location = self.scene.location
        return location.solution if key == OURS and location else self.scene.others[key]

    def _comparison(self, key: int) -> Comparison | None:
        comparisons = self.scene.comparisons
        return comparisons[key] if 0 <= key < len(comparisons) else None

    def _name(self, key: int) -> str:
        if key == OURS:
            return tr("Ours")
        agencies = [other.agency for other in self.scene.others[: key + 1]]
        if agencies[-1] == OUR_AGENCY:
            return tr("Earlier {number}", number=agencies.count(OUR_AGENCY))
        return agencies[-1] or tr("Unnamed")

    def _colour(self, key: int) -> str:
        theme = colours()
        return theme.solution if key == OURS else theme.agencies[key % len(theme.agencies)]

    def _rms_s(self, key: int) -> float | None:
        if key == OURS:
            return self._solution(key).rms_s
        comparison = self._comparison(key)
        return comparison.fit.rms_s if comparison and comparison.fit else None

    def _region(self, key: int) -> str:
        comparison = self._comparison(key)
        if comparison is None or comparison.in_ellipse is None:
            return ""
        if comparison.in_ellipse:
            return tr("Yes") if comparison.in_depth_interval else tr("Epicentre")
        return tr("Depth only") if comparison.in_depth_interval else tr("No")

    def refresh(self, scene: Scene) -> None:
        if self.changed("event"):
            self._key = 0
        if self.changed("others", "comparisons", "location", "picks", "selected_picks"):
            self._draw()

    def _choose(self, keys: frozenset[int]) -> None:
        self._key = min(keys, default=self._key)
        self._draw()

    def _draw(self) -> None:
        scene = self.scene
        keys = [OURS] * (scene.location is not None) + list(range(len(scene.others)))
        if keys and self._key not in keys:
            self._key = keys[-1] if len(keys) == 1 else 0
        key = OURS if keys == [OURS] else self._key
        self.solutions.show_rows(keys, [key])
        self.use.setEnabled(bool(keys))
        self.summary.set_text(self._describe(key) if keys else "")
        if keys == [OURS]:
            self._key = 0  # so that the first other solution to come is selected

        comparison, order = self._comparison(key), []
        theirs = comparison.fit if comparison else None
        ours = scene.location.fit if scene.location else None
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

    def _describe(self, key: int) -> str:
        at = self._solution(key).hypocentre
        time = f"{date_and_time(at.time_s)} UTC" if math.isfinite(at.time_s) else ""
        return f"{self._name(key)}  {at.latitude:.4f}°, {at.longitude:.4f}°  {time}"

    def _use_as_trial(self) -> None:
        at = self._solution(self._key if self.scene.others else OURS).hypocentre
        if math.isnan(at.depth_km):
            trial = self.scene.trial
            at = replace(at, depth_km=trial.depth_km if trial else _TRIAL_DEPTH_KM)
        self.intents.trial_placed.emit(at)
