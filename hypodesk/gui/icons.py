"""The icons in resources/icons, drawn in the theme's colours."""

from importlib.resources import files

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from hypodesk.gui.theme import colours


def icon(name: str, size: int = 36) -> QIcon:
    theme = colours()
    colour = {"locate": theme.solution, "accept": theme.accent, "stop": theme.late}
    drawing = (files("hypodesk.resources") / "icons" / f"{name}.svg").read_text(encoding="utf-8")
    result = QIcon()
    for mode, ink, opacity in (
        (QIcon.Mode.Normal, colour.get(name, theme.foreground), 1.0),
        (QIcon.Mode.Disabled, theme.muted, 0.4),
    ):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            painter.setOpacity(opacity)
            QSvgRenderer(drawing.replace("currentColor", ink).encode()).render(painter)
        result.addPixmap(pixmap, mode)
    return result
