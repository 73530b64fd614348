"""The Network tab's forms. They show a plan, and say which of its fields the user has changed."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHeaderView,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from hypodesk.gui.labels import named, plain_label
from hypodesk.gui.network.error_layer import QUANTITIES
from hypodesk.gui.number_box import NumberBox
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.network.records import Detection
from hypodesk.workspace.network.plan import Plan

_ANY_MAGNITUDE = -2.0


class Cells(QTableWidget):
    """A small table of numbers to type into."""

    typed = Signal(int, int, float)
    refused = Signal(str)

    def __init__(self, name: str, headings: Sequence[str]) -> None:
        super().__init__(0, len(headings))
        self.setObjectName(name)
        self.setHorizontalHeaderLabels(headings)
        self.horizontalHeader().setMinimumSectionSize(30)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.itemChanged.connect(self._changed)

    def show_rows(self, rows: Sequence[Sequence[float | str]]) -> None:
        """Text cannot be edited."""
        with QSignalBlocker(self):
            self.setRowCount(len(rows))
            for row, values in enumerate(rows):
                for column, value in enumerate(values):
                    if (item := self.item(row, column)) is None:
                        self.setItem(row, column, item := QTableWidgetItem())
                    if isinstance(value, str):
                        item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
                    item.setText(value if isinstance(value, str) else f"{round(value, 4):.8g}")

    def _changed(self, item: QTableWidgetItem) -> None:
        if item.flags() & Qt.ItemFlag.ItemIsEditable:
            try:
                value = float(item.text().replace(",", ".").replace("−", "-"))
            except ValueError:
                self.refused.emit(tr("“{text}” is not a number.", text=item.text()))
            else:
                self.typed.emit(item.row(), item.column(), value)


class Form(QScrollArea):
    edited = Signal(object)  # a dict of the plan's fields
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(self.Shape.NoFrame)
        self.setWidget(page := QWidget())
        self.rows = QFormLayout(page)
        self.rows.setContentsMargins(6, 6, 6, 6)
        self.rows.setVerticalSpacing(4)
        self.plan = Plan()
        self._shows: list[tuple[QWidget, Callable[[], object]]] = []

    def show_plan(self, plan: Plan) -> None:
        self.plan = plan
        for widget, show in self._shows:
            with QSignalBlocker(widget):
                show()

    def number(
        self,
        label: str,
        box: NumberBox,
        store: Callable[[float], Any] = float,
        show: Callable[[Any], float] = float,
    ) -> NumberBox:
        field = box.objectName().removeprefix("network_")
        box.valueChanged.connect(lambda value: self.edited.emit({field: store(value)}))

        def follow() -> None:
            if (value := show(getattr(self.plan, field))) != box.value():
                box.setValue(value)

        self._shows.append((box, follow))
        self.rows.addRow(label, box)
        return box

    def flag(self, label: str, field: str) -> None:
        box = named(f"network_{field}", QCheckBox(label))
        box.toggled.connect(lambda on: self.edited.emit({field: on}))
        self._shows.append((box, lambda: box.setChecked(getattr(self.plan, field))))
        self.rows.addRow(box)

    def menu(self, label: str, name: str, choices: Mapping[str, object]) -> QComboBox:
        box = named(f"network_{name}", QComboBox())
        box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for key, text in choices.items():
            box.addItem(str(text), key)
        self.rows.addRow(label, box) if label else self.rows.addRow(box)
        return box

    def choice(self, label: str, field: str, choices: Mapping[str, str]) -> QComboBox:
        box = self.menu(label, field, choices)
        box.currentIndexChanged.connect(lambda _: self.edited.emit({field: box.currentData()}))
        self._shows.append(
            (box, lambda: box.setCurrentIndex(box.findData(getattr(self.plan, field))))
        )
        return box

    def button(self, text: str, name: str) -> QPushButton:
        self.rows.addRow(button := named(f"network_{name}", QPushButton(text)))
        return button


class SurveyForm(Form):
    def __init__(self) -> None:
        super().__init__()
        self.quantity = self.menu("", "quantity", QUANTITIES)
        self.difference = named("network_difference", QCheckBox(tr("Difference from the present")))
        self.rows.addRow(self.difference)
        methods = {"linearized": tr("Linearized"), "monte_carlo": tr("Monte Carlo")}
        self.method = self.menu(tr("Method"), "method", methods)
        self.number(tr("Source depth"), NumberBox("network_depth_km", 0, 800, 1, 5, "km"))
        self.flag(tr("The depth is held fixed"), "fix_depth")
        self.choice(tr("Phases"), "phases", {"PS": tr("P and S"), "P": "P", "S": "S"})
        self.number(tr("P error"), NumberBox("network_p_error_s", 0.001, 30, 3, 0.05, "s"))
        self.number(tr("S error"), NumberBox("network_s_error_s", 0.001, 30, 3, 0.05, "s"))
        box = NumberBox("network_model_error", 0, 50, 1, 0.5, "%")
        self.number(tr("Model error"), box, lambda x: round(x / 100, 6), lambda x: 100 * x)
        magnitude = self.number(
            tr("Magnitude"),
            NumberBox("network_magnitude", _ANY_MAGNITUDE, 10, 1, 0.5),
            lambda x: None if x == _ANY_MAGNITUDE else x,
            lambda x: _ANY_MAGNITUDE if x is None else x,
        )
        magnitude.setSpecialValueText(tr("No range limit"))
        tip = tr("With a magnitude, only the stations within its range below read the event.")
        magnitude.setToolTip(tip)
        self.ranges = Cells("network_ranges", [tr("Magnitude"), tr("Read to (km)")])
        self.ranges.typed.connect(self._edit_range)
        self.ranges.refused.connect(self.refused)
        self.rows.addRow(self.ranges)
        self.export = self.button(tr("Export the map…"), "export_map")

    def show_plan(self, plan: Plan) -> None:
        super().show_plan(plan)
        detection = plan.detection
        self.ranges.show_rows(list(zip(detection.magnitudes, detection.ranges_km, strict=True)))

    def _edit_range(self, row: int, column: int, value: float) -> None:
        columns = [list(self.plan.detection.magnitudes), list(self.plan.detection.ranges_km)]
        columns[column][row] = value
        try:
            self.edited.emit({"detection": Detection(*map(tuple, columns))})
        except HypodeskError as error:
            self.refused.emit(str(error.message))


class DesignForm(Form):
    def __init__(self) -> None:
        super().__init__()
        self.number(tr("Sites"), NumberBox("network_choose", 1, 50, 0, 1), int)
        self.flag(tr("From scratch"), "from_scratch")
        targets = {
            "source": tr("The chosen source"),
            "points": tr("Points with weights"),
            "fault": tr("A drawn fault"),
            "area": tr("A drawn area"),
            "catalogue": tr("The open catalogue"),
        }
        self.target = self.choice(tr("For"), "target", targets)
        aims = {
            "both": tr("Least errors"),
            "epicentre": tr("Least epicentre error"),
            "depth": tr("Least depth error"),
            "determinant": tr("Most information (DETMAX)"),
        }
        self.choice(tr("Aim"), "aim", aims)
        self.points = Cells("network_points", [tr("Lat."), tr("Lon."), "km", tr("Weight")])
        self.points.setMaximumHeight(130)
        self.points.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.points.typed.connect(self._edit_point)
        self.points.refused.connect(self.refused)
        self.rows.addRow(self.points)
        self._clear = self.button(tr("Clear the sources"), "clear_sources")
        self._clear.clicked.connect(
            lambda: self.edited.emit({"points" if self.plan.target == "points" else "outline": ()})
        )
        self._where = plain_label(name="network_where")
        self.rows.addRow(self._where)
        box = NumberBox("network_spacing_km", 0.1, 2000, 1, 5, "km")
        self._spacing = self.number(tr("Grid spacing"), box)
        self.take_view = self.button(tr("Move the box to the view"), "take_view")
        self.take_view.setToolTip(tr("Pan and zoom the map to where stations can go, then click."))
        self._own_box = self.button(tr("Back to the default box"), "default_region")
        self._own_box.clicked.connect(lambda: self.edited.emit({"region": None}))
        self.file = self.button("", "candidates")
        self.flag(tr("Allow ocean-bottom sites"), "ocean_bottom")
        self.run = self.button(tr("Find the best sites"), "find")
        self.export = self.button(tr("Export the sites…"), "export_sites")

    def show_plan(self, plan: Plan) -> None:
        super().show_plan(plan)
        self.points.show_rows(plan.points)
        self.rows.setRowVisible(self.points, plan.target == "points")
        self.rows.setRowVisible(self._clear, plan.target in ("points", "fault", "area"))
        for widget in (self._spacing, self.take_view):
            self.rows.setRowVisible(widget, not plan.candidates)
        self.rows.setRowVisible(self._own_box, not plan.candidates and plan.region is not None)
        if plan.candidates:
            self._where.setText(tr("Candidates are the file's sites, dotted on the map."))
        elif plan.region is not None:
            self._where.setText(tr("Candidates are a grid in the dashed box that you chose."))
        else:
            self._where.setText(tr("Candidates are a grid in the dashed box around the network."))
        self.export.setEnabled(plan.found is not None)
        self.file.setText(
            tr("Forget the file's candidates ({count})", count=len(plan.candidates))
            if plan.candidates
            else tr("Candidates from a file…")
        )

    def _edit_point(self, row: int, column: int, value: float) -> None:
        low, high = ((-90, 90), (-180, 180), (0, 800), (0, 1e6))[column]
        if not low <= value <= high:
            problem = Message("The value must lie from {low:g} to {high:g}.", low=low, high=high)
            self.refused.emit(str(problem))
            return
        points = [list(point) for point in self.plan.points]
        points[row][column] = value
        self.edited.emit({"points": tuple(map(tuple, points))})
