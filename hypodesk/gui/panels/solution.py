"""The solution, or the trial: where it is, how well it is known, and what is weak."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QColor, QPalette, QResizeEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QLabel, QLineEdit, QPlainTextEdit

from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.base import Caption, Panel, date_and_time, number
from hypodesk.gui.panels.figures import Badge, Figures
from hypodesk.gui.theme import colours
from hypodesk.location.settings import MAX_DEPTH_KM
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.typed_solution import typed_number

if TYPE_CHECKING:
    from hypodesk.catalog.places import Place

# Field of the hypocentre: its format, and the least and greatest value that can be typed.
_FIELDS = {
    "latitude": (".4f", -90.0, 90.0),
    "longitude": (".4f", -180.0, 360.0),
    "depth_km": (".1f", -9.0, MAX_DEPTH_KM),
}


class SolutionPanel(Panel):
    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        self.column.setContentsMargins(7, 3, 5, 3)
        self.time = Caption("foreground")
        font = self.time.font()
        font.setPointSizeF(font.pointSizeF() * 1.25)
        font.setBold(True)
        self.time.setFont(font)
        self.badge = Badge()
        self.place = Caption()
        self.figures, self.errors = Figures(), Figures()
        self.notes = QPlainTextEdit(readOnly=True)
        self.notes.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.notes.setMinimumHeight(self.fontMetrics().height() + 6)
        self.notes.document().setDocumentMargin(3)
        self._place: Place | None = None

        heading, position = QHBoxLayout(), QHBoxLayout()
        heading.addWidget(self.time, 1)
        heading.addWidget(self.badge)
        position.setSpacing(4)
        self._titles: list[QLabel] = []
        self.fields = {name: QLineEdit() for name in _FIELDS}
        titles = (tr("Lat (°)"), tr("Lon (°)"), tr("Depth (km)"))
        for (name, field), title in zip(self.fields.items(), titles, strict=True):
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            field.setAccessibleName(title)
            field.setToolTip(tr("Type a value and press Enter to move the trial there."))
            field.returnPressed.connect(self._place_trial)
            widest = "-000.0" if name == "depth_km" else "-000.0000"
            field.setMinimumWidth(field.fontMetrics().horizontalAdvance(widest) + 12)
            label = QLabel(title)
            label.setMinimumWidth(label.fontMetrics().horizontalAdvance("km"))
            self._titles.append(label)
            position.addWidget(label)
            position.addWidget(field, 3 if name == "depth_km" else 4)
        self.column.addLayout(heading)
        self.column.addWidget(self.place)
        self.column.addLayout(position)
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
        heading = [self.time.text(), self.badge.text, self.place.text()]
        return "\n".join(filter(None, [*heading, *position, *figures, self.notes.toPlainText()]))

    def refresh(self, scene: Scene) -> None:
        if not self.changed("event", "picks", "trial", "fit", "step", "location", "failure"):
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
        self.badge.show_text(*_state(scene, solution))
        self.figures.show_items(_figures(scene, solution))
        self.errors.show_items(_errors(scene, solution))
        self._draw_place()
        self._draw_notes(scene, solution)

    def _draw_place(self) -> None:
        place, text = self._place, ""
        if place is not None and _solution_on_show(self.scene):  # it is not a trial's place
            points = tr("N NE E SE S SW W NW").split()
            text = tr(
                "{distance:.0f} km {direction} of {town} · {region}",
                distance=place.distance_km,
                direction=points[round(place.bearing_deg / 45) % 8],
                town=place.town,
                region=place.region,
            )
        self.place.set_text(text)

    def _draw_notes(self, scene: Scene, solution: Solution | None) -> None:
        theme = colours()
        if scene.failure is not None:
            text, colour = str(scene.failure), theme.late
        elif solution is not None:
            text, colour = "\n".join(f"• {note}" for note in solution.notes), theme.foreground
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
            self.intents.trial_placed.emit(replace(trial or _NOWHERE, **values))


_NOWHERE = Hypocentre(math.nan, math.nan, math.nan)


def _solution_on_show(scene: Scene) -> Solution | None:
    location = scene.location
    if location is None:
        return None
    at_solution = scene.fit is location.fit or scene.trial in (None, location.solution.hypocentre)
    return location.solution if at_solution else None


def _state(scene: Scene, solution: Solution | None) -> tuple[str, str]:
    theme = colours()
    if solution is not None:
        colour = theme.solution if solution.quality in ("A", "B") else theme.warning
        return tr("Quality {grade}", grade=solution.quality or "–"), colour
    if scene.step is not None:
        return tr("Step {number}", number=scene.step), theme.accent
    return (tr("Trial") if scene.trial else ""), theme.muted


def _with_unit(value: float | None, spec: str, unit: str) -> str:
    text = number(value, spec)
    return text + unit if text else "–"


def _figures(scene: Scene, solution: Solution | None) -> list[tuple[str, str]]:
    fit = scene.fit
    rms_s = count = nearest_km = None
    gaps = "–"
    if solution is not None:
        rms_s, count, nearest_km = solution.rms_s, solution.n_phases, solution.nearest_station_km
        both = (solution.gap_deg, solution.secondary_gap_deg)
        gaps = " / ".join(_with_unit(gap, ".0f", "°") for gap in both)
    elif fit is not None and fit.used.any():
        rms_s, count, nearest_km = fit.rms_s, int(fit.used.sum()), fit.distance_km[fit.used].min()
    items = [
        (tr("RMS"), _with_unit(rms_s, ".3f", " s")),
        (tr("Phases"), _with_unit(count, "d", f" / {len(scene.picks)}")),
        (tr("Gap / secondary"), gaps),
        (tr("Nearest"), _with_unit(nearest_km, ".1f", " km")),
    ]
    if scene.settings.fit_vp:
        vp = scene.location.model.half_space_vp if scene.location else None
        items.append((tr("Fitted Vp"), _with_unit(vp, ".2f", " km/s")))
    return items


def _errors(scene: Scene, solution: Solution | None) -> list[tuple[str, str]]:
    ellipse = depth = time = "–"
    if solution is not None:
        if axes := solution.ellipse:
            spec = ".2f" if axes.minor_km < 1 else ".1f"
            ellipse = f"{axes.major_km:{spec}} × {axes.minor_km:{spec}} km, {axes.azimuth_deg:.0f}°"
        low, high = solution.depth_low_km, solution.depth_high_km
        if scene.settings.fix_depth_km is not None:
            depth = tr("Fixed")
        elif low is not None and high is not None:
            depth = tr("{low:.1f} to {high:.1f} km", low=low, high=high)
        if error := number(solution.time_error_s, ".2f"):
            time = f"± {error} s"
    return [
        (tr("90% ellipse (semi-axes)"), ellipse),
        (tr("90% depth"), depth),
        (tr("90% time"), time),
    ]
