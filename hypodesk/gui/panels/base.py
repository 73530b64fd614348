"""What the panels share: drawing only while seen, captions, and numbers as text."""

import math

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QToolButton, QVBoxLayout, QWidget

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.stations import station_label
from hypodesk.catalog.times import format_time
from hypodesk.gui.intents import Intents
from hypodesk.gui.plot import Exporter, plain
from hypodesk.gui.theme import colours
from hypodesk.workspace.scene import Scene

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


class Panel(QWidget):
    """Draws the latest scene while it can be seen, and catches up when it comes into view."""

    def __init__(self, intents: Intents) -> None:
        super().__init__()
        self.intents = intents
        self.scene = Scene()  # the one drawn
        self._latest = self.scene
        self._before: Scene | None = None
        self._stale = True
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(2, 2, 2, 2)
        self.column.setSpacing(2)

    def show_scene(self, scene: Scene) -> None:
        self._latest, self._stale = scene, True
        # A dock behind another's tab counts as visible, but has no visible region.
        if not self.visibleRegion().isEmpty():
            self.catch_up()

    def apply_theme(self) -> None:
        self._before = None
        self.show_scene(self._latest)
        self.update()

    def catch_up(self) -> None:
        if self._stale:
            self.scene, self._stale = self._latest, False
            if self.changed("event"):
                for exporter in self.findChildren(Exporter):
                    exporter.subject = self.scene.event or ""
            self.refresh(self.scene)
            self._before = self.scene

    def refresh(self, scene: Scene) -> None:
        raise NotImplementedError

    def changed(self, *fields: str) -> bool:
        """Whether any of these fields of the scene is new since the last `refresh`."""
        before = self._before
        return before is None or any(
            getattr(before, name) is not getattr(self.scene, name) for name in fields
        )

    def showEvent(self, event: QShowEvent) -> None:
        self.catch_up()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._stale:
            QTimer.singleShot(0, self, self.catch_up)


class Caption(QWidget):
    """One line of plain text. Unlike a label's, a new text does not lay the window out again."""

    def __init__(self, colour: str = "muted") -> None:
        super().__init__()
        self._text = ""
        self._colour = colour
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def text(self) -> str:
        return self._text

    def set_text(self, text: str, more: str = "") -> None:
        """`more` follows it in the tooltip."""
        if text != self._text:
            self._text = text
            self.setToolTip(plain(f"{text}\n{more}".strip()) if text else "")
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, self.fontMetrics().height() + 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.setPen(QColor(getattr(colours(), self._colour)))
            painter.drawText(self.rect(), LEFT, text)


def tool_button(text: str, tip: str) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(plain(tip))
    button.setAutoRaise(True)
    return button


def number(value: float | None, spec: str) -> str:
    """Empty where there is no value, and never a negative zero."""
    if value is None or not math.isfinite(value):
        return ""
    text = format(value, spec)
    return text if float(text) else text.lstrip("+-")


def whole_degrees(angle_deg: float, turn_deg: int = 360) -> float:
    """Rounded, so that 359.7° shows as 0 and not as 360."""
    return round(float(angle_deg)) % turn_deg if math.isfinite(angle_deg) else math.nan


def dotted(*parts: str) -> str:
    return " · ".join(filter(None, parts))


def date_and_time(time_s: float, decimals: int = 2) -> str:
    return format_time(time_s, decimals)[:-1].replace("T", " ") if math.isfinite(time_s) else ""


def clock(time_s: float) -> str:
    return date_and_time(time_s)[11:]


def pick_name(pick: Pick) -> str:
    return f"{station_label(pick.station, pick.network)} {pick.phase}"
