"""The solution's figures and badge, which change at every move of a drag."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from hypodesk.gui.panels.base import CENTRE
from hypodesk.gui.plot import plain
from hypodesk.gui.theme import colours


class Figures(QWidget):
    """A row of values, each under its name."""

    def __init__(self) -> None:
        super().__init__()
        self.items: list[tuple[str, str]] = []
        self._small = QFont(self.font())
        self._small.setPointSizeF(self._small.pointSizeF() * 0.85)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(300, QFontMetrics(self._small).height() + self.fontMetrics().height() + 2)

    def show_items(self, items: list[tuple[str, str]]) -> None:
        if items != self.items:
            self.items = items
            self.setToolTip(plain("\n".join(f"{name}: {value}" for name, value in items)))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        small, normal, theme = QFontMetrics(self._small), self.fontMetrics(), colours()
        # A least width keeps the figures in place while their digits change.
        least = normal.horizontalAdvance("000.0 km")
        widths = [
            max(small.horizontalAdvance(name), normal.horizontalAdvance(value), least)
            for name, value in self.items
        ]
        gap = max((self.width() - sum(widths)) // max(len(widths), 1), 4)
        lefts = [sum(widths[:i]) + i * gap for i in range(len(widths))]
        with QPainter(self) as painter:
            painter.setPen(QColor(theme.foreground))
            for left, (_, value) in zip(lefts, self.items, strict=True):
                if left == lefts[-1]:  # the place for a name of any length
                    value = normal.elidedText(
                        value, Qt.TextElideMode.ElideRight, self.width() - left
                    )
                painter.drawText(left, 1 + small.height() + normal.ascent(), value)
            painter.setFont(self._small)
            painter.setPen(QColor(theme.muted))
            for left, (name, _) in zip(lefts, self.items, strict=True):
                painter.drawText(left, 1 + small.ascent(), name)


class Badge(QWidget):
    """A word or two on a coloured pill."""

    def __init__(self) -> None:
        super().__init__()
        self.text = self._colour = ""
        font = self.font()
        font.setBold(True)
        self.setFont(font)
        self._fit_text()

    def show_text(self, text: str, colour: str) -> None:
        if (text, colour) != (self.text, self._colour):
            self.text, self._colour = text, colour
            self._fit_text()
            self.update()

    def _fit_text(self) -> None:
        """The usual words share one width, so that a drag lays nothing out again."""
        metrics = self.fontMetrics()
        width = max(metrics.averageCharWidth() * 13, metrics.horizontalAdvance(self.text) + 14)
        self.setFixedSize(width, metrics.height() + 5)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.text:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(self._colour))
                painter.drawRoundedRect(QRectF(self.rect()), self.height() / 2, self.height() / 2)
                painter.setPen(QColor(colours().background))
                painter.drawText(self.rect(), CENTRE, self.text)
