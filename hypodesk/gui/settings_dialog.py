"""Every setting, in groups, each with a line on what it does."""

import math
from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.gui import setting_fields as fields
from hypodesk.gui.controller import Controller
from hypodesk.gui.labels import named, plain_label, problem_label, tinted
from hypodesk.gui.number_box import NumberBox
from hypodesk.gui.setting_fields import Field
from hypodesk.gui.theme import blend, colours
from hypodesk.location.settings import MAX_DEPTH_KM, Settings
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.workspace.changes import SetDelays
from hypodesk.workspace.methods import ELLIPSE_TITLES, METHOD_TITLES, PHASE_TITLES

Rows = Iterator[tuple[str, str, Field, str]]  # the setting's name, title, editor and explanation


class SettingsDialog(QDialog):
    def __init__(self, controller: Controller, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("settings_dialog")
        self.setWindowTitle(tr("Settings"))
        self.setMinimumWidth(700)
        self._workspace, self._preferences = controller.workspace, controller.preferences
        self._event, settings, scene = (
            self._workspace.event,
            self._workspace.settings,
            controller.scene,
        )
        trial = scene.fit.hypocentre if scene.fit else scene.trial or Hypocentre(0, 0, 10)
        self.fields: dict[str, Field] = {}
        self._pages = named("settings_pages", QTabWidget())
        self._add_page(tr("Method"), self._method_rows(settings))
        self._add_page(tr("Picks"), _pick_rows(settings))
        self._add_page(tr("Uncertainties"), _uncertainty_rows(settings))
        self._add_page(tr("Depth and prior"), _prior_rows(settings, trial))
        self._add_page(tr("This event only"), _event_rows(settings, trial))
        self._pages.setTabEnabled(self._pages.count() - 1, self._event is not None)
        self._shown = {name: field.read() for name, field in self.fields.items()}

        self._problem = problem_label("settings_problem")
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        restore = buttons.addButton(
            tr("Restore the defaults"), QDialogButtonBox.ButtonRole.ResetRole
        )
        named("restore_defaults", restore).clicked.connect(self._restore_defaults)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in (self._pages, self._problem, buttons):
            column.addWidget(widget)

    def accept(self) -> None:
        try:
            self._apply()
        except HypodeskError as error:
            self._problem.setText(str(error.message))
        else:
            super().accept()

    def _restore_defaults(self) -> None:
        """At once, as one step of Undo. What is fixed for one event stays."""
        setup = self._workspace.contents.setup.with_method(Settings().method)
        self._workspace.edit_setup(replace(setup, settings=Settings()), tr("Restore the defaults"))
        super().accept()

    def _apply(self) -> None:
        values = {name: field.read() for name, field in self.fields.items()}
        # A box rounds what it shows, so a setting that was not touched keeps its own digits.
        changes = {name: value for name, value in values.items() if value != self._shown[name]}
        on_release = changes.pop("relocate_on_release", self._preferences.relocate_on_release)
        more = () if changes.pop("keep_delays", True) else (SetDelays({}),)
        setup = self._workspace.contents.setup.with_settings(self._event, **changes)
        if setup.settings.fit_vp and setup.chosen is not None:
            raise HypodeskError(Message("Vp can only be fitted in a half-space, not in layers."))
        self._preferences.relocate_on_release = on_release
        self._workspace.edit_setup(setup, tr("Settings"), *more)

    def _add_page(self, title: str, rows: Rows) -> None:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        for name, text, field, explanation in rows:
            self.fields[name] = field
            field.widget.setAccessibleName(text)
            hint, row = plain_label(explanation), grid.rowCount()
            hint.setContentsMargins(0, 0, 0, 8)
            tinted(hint, blend(colours().muted, colours().foreground, 0.4))
            grid.addWidget(QLabel(text), row, 0)
            grid.addWidget(field.widget, row, 1)
            grid.addWidget(hint, row + 1, 1)
        grid.setRowStretch(grid.rowCount(), 1)
        self._pages.addTab(page, title)

    def _method_rows(self, settings: Settings) -> Rows:
        field = fields.choice("method_setting", METHOD_TITLES, settings.method)
        yield "method", tr("Method"), field, tr("How the hypocentre is sought.")
        hint = tr("Robust sets gross misreadings aside. Or type any power from 1 to 2.")
        yield "norm", tr("Norm"), fields.norm("norm_setting", settings.norm), hint
        hint = tr("Finds the half-space's Vp from each event's picks.")
        yield "fit_vp", tr("Fit Vp"), fields.flag("fit_vp_setting", settings.fit_vp), hint
        field = fields.whole("max_iterations", 1, 10_000, settings.max_iterations)
        hint = tr("A descent that has not converged by then gives no solution.")
        yield "max_iterations", tr("Most iterations"), field, hint
        hint = tr("The same seed gives the same random searches and samples.")
        yield "seed", tr("Seed"), fields.whole("seed", 0, 2**31 - 1, settings.seed), hint
        field = fields.flag("relocate_on_release", self._preferences.relocate_on_release)
        hint = tr("Starts again where you drop the trial. Searches and circles take no start.")
        yield "relocate_on_release", tr("Relocate on release"), field, hint
        if delays := self._workspace.contents.delays:
            title = tr("Keep the station delays ({count})", count=len(delays))
            hint = tr("Untick to remove them from the project.")
            yield "keep_delays", title, fields.flag("keep_delays", True), hint


def _pick_rows(settings: Settings) -> Rows:
    field = fields.choice("phases_setting", PHASE_TITLES, settings.phases)
    yield "phases", tr("Phases"), field, tr("The others still get residuals.")
    field = fields.number(NumberBox("pick_error", 0.001, 100, 3, 0.05, "s"), settings.pick_error_s)
    yield "pick_error_s", tr("Pick error"), field, tr("For a pick that states none (1σ).")
    field = fields.flag("distance_weighting", settings.distance_weighting)
    hint = tr("Divides each weight by 1 + distance / 100 km.")
    yield "distance_weighting", tr("Weight by distance"), field, hint
    box, most_km = NumberBox("max_distance", 0.1, 20_040, 1, 10, "km"), settings.max_distance_km
    field = fields.optional("bound_distance", fields.number(box, most_km or 300), bool(most_km))
    hint = tr("Picks from farther stations are set aside.")
    yield "max_distance_km", tr("Greatest distance"), field, hint
    hint = tr("Station codes, separated by commas. Only their S−P times count, in every event.")
    yield "bad_clocks", tr("Bad clocks"), fields.names("bad_clocks", settings.bad_clocks), hint


def _uncertainty_rows(settings: Settings) -> Rows:
    field = fields.number(NumberBox("model_error", 0, 50, 2, 0.5, "%"), settings.model_error, 100)
    hint = tr("How wrong the model's travel times may be (1σ). At 0 the model is taken as exact.")
    yield "model_error", tr("Model error"), field, hint
    box = NumberBox("model_correlation", 0.1, 20_000, 1, 10, "km")
    field = fields.number(box, settings.model_correlation_km)
    hint = tr("Stations closer together than this share much of their model error.")
    yield "model_correlation_km", tr("Correlation length"), field, hint
    hint = tr(
        "Flinn's is scaled by the residuals, and Jordan-Sverdrup's by the residuals and the pick "
        "errors. Both leave model error out, so they are usually too small."
    )
    field = fields.choice("ellipse", ELLIPSE_TITLES, settings.ellipse)
    yield "ellipse", tr("Ellipse"), field, hint


def _prior_rows(settings: Settings, trial: Hypocentre) -> Rows:
    def depth(name: str, box: str, value: float | None, otherwise: float) -> Field:
        field = fields.number(_depth_box(box), otherwise if value is None else value)
        return fields.optional(name, field, value is not None)

    field = depth("bound_depth", "min_depth", settings.min_depth_km, 0)
    hint = tr("Below sea level. Without a limit, a hypocentre may rise to the stations.")
    yield "min_depth_km", tr("Least depth"), field, hint
    field = fields.number(_depth_box("max_depth"), settings.max_depth_km)
    yield "max_depth_km", tr("Greatest depth"), field, tr("No method looks deeper.")
    field = depth("hold_depth", "held_depth", settings.fix_depth_km, trial.depth_km)
    yield "fix_depth_km", tr("Fix depth"), field, tr("For every event, as on the toolbar.")
    boxes = {
        tr("Mean"): _depth_box("prior_depth"),
        "σ": NumberBox("prior_sigma", 0.01, MAX_DEPTH_KM, 2, 1, "km"),
    }
    field = fields.numbers(boxes, settings.prior_depth_km or (trial.depth_km, 20))
    field = fields.optional("use_depth_prior", field, bool(settings.prior_depth_km))
    hint = tr("For the posterior: the depths that you expect before seeing the picks.")
    yield "prior_depth_km", tr("Depth prior"), field, hint
    boxes = {
        tr("South"): _degrees_box("prior_south", 90, 2),
        tr("North"): _degrees_box("prior_north", 90, 2),
        tr("West"): _degrees_box("prior_west", 360, 2),
        tr("East"): _degrees_box("prior_east", 360, 2),
    }
    around = [round(at) + side for at in (trial.latitude, trial.longitude) for side in (-5, 5)]
    field = fields.numbers(boxes, settings.prior_region or around)
    field = fields.optional("use_prior_region", field, bool(settings.prior_region))
    hint = tr("For the posterior: every event lies inside it.")
    yield "prior_region", tr("Prior region"), field, hint


def _event_rows(settings: Settings, trial: Hypocentre) -> Rows:
    boxes = {
        tr("Latitude"): _degrees_box("fixed_latitude", 90, 5),
        tr("Longitude"): _degrees_box("fixed_longitude", 360, 5),
    }
    field = fields.numbers(boxes, settings.fix_epicentre or (trial.latitude, trial.longitude))
    field = fields.optional("hold_epicentre", field, bool(settings.fix_epicentre))
    hint = tr("Such as a quarry's. It stays with this event, and no other takes it.")
    yield "fix_epicentre", tr("Fix the epicentre"), field, hint
    fixed_s = settings.fix_time_s
    trial_s = trial.time_s if math.isfinite(trial.time_s) else None
    field = fields.time("fixed_time", trial_s if fixed_s is None else fixed_s)
    field = fields.optional("hold_time", field, fixed_s is not None)
    hint = tr("In UTC, such as a shot's. It stays with this event, and no other takes it.")
    yield "fix_time_s", tr("Fix the origin time"), field, hint


def _depth_box(name: str) -> NumberBox:
    return NumberBox(name, -9.0, MAX_DEPTH_KM, 2, 1.0, "km")


def _degrees_box(name: str, most: float, decimals: int) -> NumberBox:
    return NumberBox(name, -most, most, decimals, 0.1, "°")
