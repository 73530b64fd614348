"""Editors for settings. Each is a widget with a way to read its value."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLineEdit, QSpinBox, QWidget

from hypodesk.catalog.times import format_time, parse_time
from hypodesk.gui.labels import named
from hypodesk.gui.number_box import NumberBox
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.methods import NORM_HINTS, norm_title


@dataclass(frozen=True)
class Field:
    widget: QWidget
    read: Callable[[], Any]


def choice(name: str, titles: Mapping[str, object], value: str) -> Field:
    box = named(name, QComboBox())
    for key, title in titles.items():
        box.addItem(str(title), key)
    box.setCurrentIndex(box.findData(value))
    return Field(box, box.currentData)


def norm(name: str, value: str) -> Field:
    """One of the usual norms, or a typed power."""
    by_title = {norm_title(key): key for key in NORM_HINTS}
    box = named(name, QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert))
    box.addItems(list(by_title))
    box.setCurrentText(norm_title(value))

    def read() -> str:
        text = box.currentText().strip()
        power = text.lower().removeprefix("l").replace(",", ".")
        return by_title.get(text) or by_title.get(f"L{power}") or power

    return Field(box, read)


def flag(name: str, value: bool) -> Field:
    box = named(name, QCheckBox())
    box.setChecked(value)
    return Field(box, box.isChecked)


def whole(name: str, low: int, high: int, value: int) -> Field:
    box = named(name, QSpinBox(minimum=low, maximum=high))
    box.setValue(min(value, high))
    return Field(box, box.value)


def number(box: NumberBox, value: float, scale: float = 1.0) -> Field:
    box.setValue(value * scale)
    return Field(box, lambda: box.value() / scale)


def numbers(boxes: Mapping[str, NumberBox], values: Sequence[float]) -> Field:
    """Side by side, each with its title inside it."""
    for (title, box), value in zip(boxes.items(), values, strict=True):
        box.setPrefix(f"{title} ")
        box.setValue(value)
    return Field(_row(*boxes.values()), lambda: tuple(box.value() for box in boxes.values()))


def names(name: str, values: Sequence[str]) -> Field:
    line = named(name, QLineEdit(", ".join(values)))
    return Field(line, lambda: tuple(dict.fromkeys(line.text().replace(",", " ").split())))


def time(name: str, time_s: float | None) -> Field:
    line = named(name, QLineEdit("" if time_s is None else format_time(time_s)[:-1]))
    line.setPlaceholderText("2003-05-28T21:26:50.0")

    def read() -> float:
        if ":" not in line.text():
            raise HypodeskError(Message("A fixed origin time needs its date and time of day."))
        return parse_time(line.text())

    return Field(line, read)


def optional(name: str, field: Field, given: bool) -> Field:
    """None unless its box is ticked."""
    box = named(name, QCheckBox())
    box.setChecked(given)
    field.widget.setEnabled(given)
    box.toggled.connect(field.widget.setEnabled)
    return Field(_row(box, field.widget), lambda: field.read() if box.isChecked() else None)


def _row(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        row.addWidget(widget, not isinstance(widget, QCheckBox))
    return holder
