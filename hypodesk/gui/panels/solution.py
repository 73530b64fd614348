"""The solution, or the trial: where it is, how well it is known, and what is weak."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QColor, QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QSizePolicy,
)

from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.gui.intents import Intents
from hypodesk.gui.panels import solution_text
from hypodesk.gui.panels.base import Caption, Panel, date_and_time, number, tool_button
from hypodesk.gui.panels.figures import Badge, Figures
from hypodesk.gui.theme import colours
from hypodesk.location.settings import MAX_DEPTH_KM, Settings
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.workspace.recall import Recalled
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.typed_numbers import typed_number

if TYPE_CHECKING:
    from hypodesk.catalog.places import Place

# Field of the hypocentre: its format, and the least and greatest value that can be typed.
_FIELDS = {
    "latitude": (".4f", -90.0, 90.0),
    "longitude": (".4f", -180.0, 360.0),
    "depth_km": (".1f", -9.0, MAX_DEPTH_KM),
}
_OUTDATED = Message(
    "Outdated: the picks, stations, model or settings have changed since it was made. "
    "Locate (R) makes a new one."
)
_NOTE_LINES = 5
_WIDEST_TIME = "0000-00-00 00:00:00.00 UTC  "


class SolutionPanel(Panel):
    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        self.column.setContentsMargins(7, 3, 5, 3)
        self.time = Caption("foreground")
        font = self.time.font()
        font.setPointSizeF(font.pointSizeF() * 1.1)
        font.setBold(True)
        self.time.setFont(font)
        self.badge = Badge()
        self.place, self.method = Caption(), Caption("foreground")
        self.posterior = Caption("foreground")
        self.posterior.hide()
        self.more = tool_button("", tr("Fold the figures away, to give the notes the panel."))
        self.more.setCheckable(True)
        self.more.setFixedHeight(self.place.sizeHint().height())
        self.more.toggled.connect(self._fold)
        self.figures, self.errors = Figures(), Figures()
        self.notes = QPlainTextEdit(readOnly=True)
        self.notes.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.notes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        small = self.notes.font()
        small.setPointSizeF(small.pointSizeF() * 0.92)
        self.notes.setFont(small)
        self.notes.setMinimumHeight(_NOTE_LINES * self.notes.fontMetrics().lineSpacing() + 8)
        self.notes.document().setDocumentMargin(3)
        self._place: Place | None = None

        heading, where, position = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        self.time.setFixedWidth(self.time.fontMetrics().horizontalAdvance(_WIDEST_TIME))
        self.time.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        heading.addWidget(self.time)
        heading.addWidget(self.method, 1)
        where.addWidget(self.place, 1)
        where.addWidget(self.more)
        heading.addWidget(self.badge)
        position.setSpacing(4)
        self._titles: list[QLabel] = []
        self.fields = {name: QLineEdit() for name in _FIELDS}
        titles = (tr("Lat (°)"), tr("Lon (°)"), tr("Depth (km)"))
        for (name, field), title in zip(self.fields.items(), titles, strict=True):
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            field.setAccessibleName(title)
            field.returnPressed.connect(self._place_trial)
            widest = "-000.0" if name == "depth_km" else "-000.0000"
            field.setMinimumWidth(field.fontMetrics().horizontalAdvance(widest) + 12)
            label = QLabel(title)
            label.setMinimumWidth(label.fontMetrics().horizontalAdvance("km"))
            self._titles.append(label)
            position.addWidget(label)
            position.addWidget(field, 3 if name == "depth_km" else 4)
        self.column.addLayout(heading)
        self.column.addLayout(where)
        self.column.addLayout(position)
        self.column.addWidget(self.posterior)
        self.column.addWidget(self.figures)
        self.column.addWidget(self.errors)
        self.column.addWidget(self.notes, 1)

        copy = QAction(tr("Copy the solution"), self)
        copy.triggered.connect(lambda: QApplication.clipboard().setText(self.text()))
        self.addAction(copy)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a narrow panel the titles give way, never the digits."""
        fields, measure = self.fields.values(), self.fontMetrics().horizontalAdvance
        titles = [field.accessibleName() for field in fields]
        room = self.width() - sum(field.minimumWidth() for field in fields) - 36
        if sum(map(measure, titles)) > room:
            titles = [tr("°N"), tr("°E"), tr("km")]
        for label, title in zip(self._titles, titles, strict=True):
            label.setText(title)

    def show_place(self, place: "Place | None") -> None:
        self._place = place
        self._draw_place()

    def text(self) -> str:
        """Everything on show, as lines of plain text."""
        position = [f"{f.accessibleName()}: {f.text()}" for f in self.fields.values()]
        figures = [f"{name}: {value}" for name, value in self.figures.items + self.errors.items]
        heading = [self.time.text(), self.method.text(), self.badge.text, self.place.text()]
        position.append(self.posterior.text())
        return "\n".join(filter(None, [*heading, *position, *figures, self.notes.toPlainText()]))

    def refresh(self, scene: Scene) -> None:
        if self.changed("settings"):
            self._explain_fields(scene.settings)
        shown_fields = ("event", "picks", "settings", "trial", "fit", "step", "location", "failure")
        if not self.changed(*shown_fields, "history"):
            return
        solution = _solution_on_show(scene)
        shown = solution.hypocentre if solution else scene.trial
        time_s = (scene.fit.hypocentre if scene.fit and not solution else shown or _NOWHERE).time_s
        known = math.isfinite(time_s)
        self.time.set_text(f"{date_and_time(time_s)} UTC" if known else tr("Not located"))
        # What is being typed stays, unless the analyst has turned to something else.
        typing = any(f.hasFocus() for f in self.fields.values()) and not self.changed("event")
        for name, field in self.fields.items():
            text = number(getattr(shown or _NOWHERE, name), _FIELDS[name][0])
            if not (typing and field.isModified()) and text != field.text():
                field.setText(text)
            field.setEnabled(scene.event is not None or bool(scene.picks))
        self.badge.show_text(*solution_text.state(scene, solution))
        self.figures.show_items(solution_text.figures(scene, solution))
        self.errors.show_items(solution_text.errors(scene, solution))
        self.method.set_text(solution_text.method(scene, solution))
        self.posterior.set_text(solution_text.posterior(scene, solution))
        self.posterior.setVisible(
            scene.settings.method == "posterior" or bool(self.posterior.text())
        )
        self.more.setText(
            tr("Notes: {count}", count=len(_notes(scene, solution))) if solution else tr("Notes")
        )
        self._draw_place()
        self._draw_notes(scene, solution)

    def _fold(self, folded: bool) -> None:
        self.figures.setHidden(folded)
        self.errors.setHidden(folded)

    def _explain_fields(self, settings: Settings) -> None:
        east, north, down, _ = settings.free
        movable = tr("Type a value and press Enter to move the trial there.")
        fixed = tr("This is fixed. Type a value and press Enter to fix it there instead.")
        for field, free in zip(self.fields.values(), (north, east, down), strict=True):
            field.setToolTip(movable if free else fixed)

    def _draw_place(self) -> None:
        place, text = self._place, ""
        if place is not None and _solution_on_show(self.scene):  # it is not a trial's place
            text = str(place)
        self.place.set_text(
            text, tr("Flinn-Engdahl (F-E) regions are coarse, and do not follow borders.")
        )

    def _draw_notes(self, scene: Scene, solution: Solution | None) -> None:
        theme = colours()
        if scene.failure is not None:
            text, colour = str(scene.failure), theme.late
        elif solution is not None:
            text, colour = (
                "\n".join(f"• {note}" for note in _notes(scene, solution)),
                theme.foreground,
            )
        elif scene.trial is not None:
            text, colour = tr("This is a trial. Errors are given for a solution."), theme.muted
        elif scene.picks:
            text, colour = tr("Press Locate (R), or type a trial hypocentre above."), theme.muted
        else:
            text, colour = tr("Open picks, or type them in the residual table."), theme.muted
        if text != self.notes.toPlainText():
            self.notes.setPlainText(text)
        if self.notes.palette().text().color() != QColor(colour):
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.Text, QColor(colour))
            self.notes.setPalette(palette)

    def _place_trial(self) -> None:
        trial, values = self.scene.trial, {}
        for name, field in self.fields.items():
            if trial is not None and not field.isModified():
                continue  # it keeps the digits that are not shown
            _, least, most = _FIELDS[name]
            try:
                value = typed_number(field.text(), field.accessibleName(), least, most)
            except HypodeskError as error:
                self.intents.problem_reported.emit(str(error.message))
                field.setFocus()
                return
            values[name] = value - 360 if name == "longitude" and value > 180 else value
        for field in self.fields.values():
            field.setModified(False)
        if values:
            self._move_to(replace(trial or _NOWHERE, **values), set(values))

    def _move_to(self, at: Hypocentre, typed: set[str]) -> None:
        """What the settings fix is moved in the settings, and the rest as the trial."""
        settings, fixed = self.scene.settings, dict[str, object]()
        if settings.fix_depth_km is not None and "depth_km" in typed:
            fixed["fix_depth_km"] = at.depth_km
            typed = typed - {"depth_km"}
        if settings.fix_epicentre is not None and typed - {"depth_km"}:
            fixed["fix_epicentre"] = (at.latitude, at.longitude)
            typed = typed & {"depth_km"}
        if fixed:
            name = tr("Fix depth") if "fix_depth_km" in fixed else tr("Fix the epicentre")
            self.intents.settings_edited.emit(fixed, name)
        if typed:
            self.intents.trial_placed.emit(at)


_NOWHERE = Hypocentre(math.nan, math.nan, math.nan)


def _solution_on_show(scene: Scene) -> Solution | None:
    location = scene.location
    if location is None:
        return None
    at_solution = scene.fit is location.fit or scene.trial in (None, location.solution.hypocentre)
    return location.solution if at_solution else None


def _notes(scene: Scene, solution: Solution) -> tuple[Message, ...]:
    notes = scene.location.notes if isinstance(scene.location, Recalled) else solution.notes
    return (_OUTDATED, *notes) if solution_text.is_outdated(scene) else notes
