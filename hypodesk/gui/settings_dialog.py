"""The settings that are not on the toolbar."""

from dataclasses import replace

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QSpinBox,
    QWidget,
)

from hypodesk.gui.labels import named
from hypodesk.gui.number_box import NumberBox
from hypodesk.gui.preferences import Preferences
from hypodesk.location.settings import MAX_DEPTH_KM
from hypodesk.messages import tr
from hypodesk.workspace.changes import Change, SetDelays, SetSetup
from hypodesk.workspace.workspace import Workspace


class SettingsDialog(QDialog):
    def __init__(self, workspace: Workspace, preferences: Preferences, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("settings_dialog")
        self.setWindowTitle(tr("Settings"))
        self._workspace, self._preferences = workspace, preferences
        settings, delays = workspace.contents.setup.settings, workspace.contents.delays

        self._pick_error = NumberBox("pick_error", 0.001, 100.0, 3, 0.05, "s")
        self._pick_error.setValue(settings.pick_error_s)
        self._bounded = named("bound_depth", QCheckBox(tr("No shallower than")))
        self._bounded.setToolTip(
            tr("Depth below sea level. Without a limit, a hypocentre may rise to the stations.")
        )
        self._min_depth = NumberBox("min_depth", -9.0, MAX_DEPTH_KM, 2, 1.0, "km")
        self._min_depth.setValue(settings.min_depth_km or 0.0)
        self._min_depth.setEnabled(False)
        self._bounded.toggled.connect(self._min_depth.setEnabled)
        self._bounded.setChecked(settings.min_depth_km is not None)
        self._iterations = named("max_iterations", QSpinBox(minimum=1, maximum=10_000))
        self._iterations.setValue(settings.max_iterations)
        self._keep_delays = named(
            "keep_delays", QCheckBox(tr("Keep the station delays ({count})", count=len(delays)))
        )
        self._keep_delays.setChecked(True)
        self._on_release = named(
            "relocate_on_release", QCheckBox(tr("Relocate when the trial hypocentre is released"))
        )
        self._on_release.setChecked(preferences.relocate_on_release)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        form = QFormLayout(self)
        form.addRow(tr("Error of a pick that states none"), self._pick_error)
        form.addRow(self._bounded, self._min_depth)
        form.addRow(tr("Most iterations"), self._iterations)
        form.addRow(self._keep_delays)
        form.setRowVisible(self._keep_delays, bool(delays))
        form.addRow(self._on_release)
        form.addRow(buttons)

    def accept(self) -> None:
        self._preferences.relocate_on_release = self._on_release.isChecked()
        setup = self._workspace.contents.setup
        settings = replace(
            setup.settings,
            pick_error_s=self._pick_error.value(),
            min_depth_km=self._min_depth.value() if self._bounded.isChecked() else None,
            max_iterations=self._iterations.value(),
        )
        changes: list[Change] = []
        if settings != setup.settings:
            changes.append(SetSetup(replace(setup, settings=settings)))
        if not self._keep_delays.isChecked():
            changes.append(SetDelays({}))
        if changes:
            self._workspace.edit(tr("Settings"), *changes, handiwork=False)
        super().accept()
