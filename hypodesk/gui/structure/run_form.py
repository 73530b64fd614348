"""What to run, and how. Only the rows that the method reads are shown."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QHBoxLayout, QLabel, QWidget

from hypodesk.catalog.stations import StationSet
from hypodesk.gui.labels import named
from hypodesk.gui.number_box import NumberBox
from hypodesk.inversion.tomography_records import TomographySettings
from hypodesk.messages import tr
from hypodesk.workspace.structure.runs import TITLES, Options

_LAYERED = ("crust", "scan", "restarts")
_BLOCKS = ("tomography", "trade_off")
_FIRST_BLOCKS = 5


def short_list(name: str, choices: Mapping[Any, object]) -> QComboBox:
    """A list whose longest entry does not widen its panel."""
    box = named(name, QComboBox())
    box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(8)
    for key, title in choices.items():
        box.addItem(str(title), key)
    return box


class RunForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(3)
        self._rows: list[tuple[QWidget, tuple[str, ...]]] = []
        self._stations: StationSet | None = None
        self.method = short_list("structure_method", TITLES)
        self._row(tr("Method"), tuple(TITLES), self.method)
        self.starts = short_list(
            "structure_starts",
            {
                "": tr("New locations"),
                "ours": tr("Our solutions"),
                "theirs": tr("Agency solutions"),
            },
        )
        tip = tr("The hypocentres to start from. An event without one is located first.")
        self._row(tr("Start from"), ("joint", *_LAYERED, *_BLOCKS), self.starts, tip=tip)
        self._add_layer_rows()
        self._add_block_rows()
        self.reset()
        self._show_rows()

    def reset(self) -> None:
        """Of all that an example may have set."""
        self.choose("joint", "")
        for box in self._corner:
            box.setValue(0)
        for box in self._counts:
            box.setValue(_FIRST_BLOCKS)
        self.show_tomography(TomographySettings(block_km=(50, 50, 20)))

    def options(self) -> Options:
        """It raises HypodeskError for an impossible grid."""
        return Options(
            delays=self._delays.isChecked(),
            reference=self._reference.currentData(),
            iterations=round(self._iterations.value()),
            most_layers=round(self._most_layers.value()),
            starting_models=round(self._starting_models.value()),
            tomography=self._tomography() if self.method.currentData() in _BLOCKS else None,
        )

    def show_stations(self, stations: StationSet) -> None:
        if stations is not self._stations:
            self._stations, box, chosen = stations, self._reference, self._reference.currentData()
            box.blockSignals(True)
            box.clear()
            box.addItem(tr("Zero mean"), None)
            for label in sorted({station.label for station in stations}):
                box.addItem(label, label)
            box.setCurrentIndex(max(box.findData(chosen), 0))
            box.blockSignals(False)

    def choose(self, method: str, starts: str | None = None) -> None:
        self.method.setCurrentIndex(self.method.findData(method))
        if starts is not None:
            self.starts.setCurrentIndex(self.starts.findData(starts))

    def show_tomography(self, settings: TomographySettings) -> None:
        self._covering.setChecked(settings.origin is None)
        groups = (self._size, settings.block_km), (self._corner, settings.origin)
        for boxes, values in (*groups, (self._counts, settings.blocks)):
            for box, value in zip(boxes, values or (), strict=False):
                box.setValue(value)
        self._rays.setCurrentIndex(self._rays.findData(settings.rays))
        self._with_s.setChecked(settings.with_s)
        self._hold.setValue(settings.hold_km)
        self._block_iterations.setValue(settings.max_iterations)
        self.show_weights(settings.damping, settings.smoothing)

    def show_weights(self, damping: float, smoothing: float) -> None:
        self._damping.setValue(damping)
        self._smoothing.setValue(smoothing)

    def _tomography(self) -> TomographySettings:
        covering = self._covering.isChecked()
        return TomographySettings(
            block_km=[box.value() for box in self._size],
            origin=None if covering else tuple(box.value() for box in self._corner),
            blocks=None if covering else tuple(round(box.value()) for box in self._counts),
            rays=self._rays.currentData(),
            with_s=self._with_s.isChecked(),
            damping=self._damping.value(),
            smoothing=self._smoothing.value(),
            hold_km=self._hold.value(),
            max_iterations=round(self._block_iterations.value()),
        )

    def _add_layer_rows(self) -> None:
        defaults = Options()
        self._delays = named("with_delays", QCheckBox(tr("Find station delays too")))
        self._delays.setChecked(defaults.delays)
        self._row("", _LAYERED, self._delays)
        self._reference = short_list("reference_station", {None: tr("Zero mean")})
        tip = tr("Delays have a mean of zero, or are counted from one station's.")
        self._row(tr("Reference"), ("joint", "crust"), self._reference, tip=tip)
        self._iterations = _count("structure_iterations", 1, 500, defaults.iterations)
        self._row(tr("Iterations"), ("joint", "crust"), self._iterations)
        self._most_layers = _count("most_layers", 2, 20, defaults.most_layers)
        self._row(tr("Most layers"), ("scan",), self._most_layers)
        self._starting_models = _count("starting_models", 2, 50, defaults.starting_models)
        self._row(tr("Models"), ("restarts",), self._starting_models)

    def _add_block_rows(self) -> None:
        ways = ("east", "north", "down")
        self._covering = named("covering_grid", QCheckBox(tr("Fit the grid to the rays")))
        self._row("", _BLOCKS, self._covering)
        self._row(" ", _BLOCKS, *map(QLabel, (tr("East"), tr("North"), tr("Down"))))
        self._size = [NumberBox(f"block_{way}", 0.1, 3000, 1, 5) for way in ways]
        self._row(tr("Block (km)"), _BLOCKS, *self._size)
        self._counts = [_count(f"blocks_{way}", 1, 999, _FIRST_BLOCKS) for way in ways]
        self._own_grid = [self._row(tr("Blocks"), _BLOCKS, *self._counts)]
        self._corner = [
            NumberBox("corner_latitude", -90, 90, 3, 0.1),
            NumberBox("corner_longitude", -180, 360, 3, 0.1),
        ]
        tip = tr("Latitude and longitude of the grid's south-west corner")
        for box, axis in zip(self._corner, (tr("lat"), tr("lon")), strict=True):
            box.setPrefix(f"{axis} ")
        self._own_grid.append(self._row(tr("SW corner"), _BLOCKS, *self._corner, tip=tip))
        self._rays = short_list("rays", {"bent": tr("Bent"), "straight": tr("Straight")})
        self._with_s = named("with_s", QCheckBox(tr("Vs too")))
        self._with_s.setToolTip(tr("Find Vs by itself. Otherwise it changes in proportion to Vp."))
        self._row(tr("Rays"), _BLOCKS, self._rays, self._with_s)
        self._damping = NumberBox("damping", 0.01, 1e5, 2, 1)
        tip = tr("1/σ of a block's fractional change: 10 expects changes of about 10%.")
        self._row(tr("Damping"), _BLOCKS, self._damping, tip=tip)
        self._smoothing = NumberBox("smoothing", 0, 1e5, 2, 1)
        tip = tr("1/σ of the fractional difference between blocks 10 km apart")
        self._row(tr("Smoothing"), _BLOCKS, self._smoothing, tip=tip)
        self._hold = NumberBox("hold", 0.1, 1000, 1, 1, "km")
        tip = tr("σ of the starting hypocentres. It holds them only where events have few picks.")
        self._hold_row = self._row(tr("Start error"), _BLOCKS, self._hold, tip=tip)
        self._block_iterations = _count("tomography_iterations", 1, 100, 1)
        self._row(tr("Iterations"), _BLOCKS, self._block_iterations)

    def _row(
        self, title: str, methods: tuple[str, ...], *fields: QWidget, tip: str = ""
    ) -> QWidget:
        holder = QWidget(toolTip=tip)
        row = QHBoxLayout(holder)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        for field in fields:
            row.addWidget(field, 1)
            if isinstance(field, NumberBox):
                field.setMinimumWidth(44)
                field.valueChanged.connect(self._edited)
                if len(fields) > 1:
                    field.setButtonSymbols(field.ButtonSymbols.NoButtons)
            elif isinstance(field, QComboBox):
                field.currentIndexChanged.connect(self._edited)
            elif isinstance(field, QCheckBox):
                field.toggled.connect(self._edited)
        if title:
            self._form.addRow(title, holder)
        else:
            self._form.addRow(holder)
        self._rows.append((holder, methods))
        return holder

    def _edited(self) -> None:
        self._show_rows()
        self.changed.emit()

    def _show_rows(self) -> None:
        for holder, methods in self._rows:
            unused = holder in self._own_grid and self._covering.isChecked()
            unused |= holder is self._hold_row and not self.starts.currentData()
            self._form.setRowVisible(holder, self.method.currentData() in methods and not unused)


def _count(name: str, least: int, most: int, value: int) -> NumberBox:
    box = NumberBox(name, least, most, 0, 1)
    box.setValue(value)
    return box
