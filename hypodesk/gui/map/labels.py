"""Labels that keep clear of symbols and of each other. First come, first placed."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import product

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from hypodesk.gui.map.symbols import draw_text, one_line

_CELL_PX = 48
_ADJACENT_PX = 12
# Where to try a label, as steps right and down from its symbol.
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))
ABOVE_FIRST = ((0, -1), (0, 1), (1, 0), (-1, 0))


@dataclass(frozen=True)
class Label:
    text: str
    box: QRectF
    font: QFont
    colour: QColor
    leader: QPointF | None  # its symbol, when that is too far to be obvious


def sides_facing(direction: QPointF) -> tuple[tuple[int, int], ...]:
    """Every side, starting with those that lie most in a direction."""

    def opposition(side: tuple[int, int]) -> float:
        return -QPointF.dotProduct(QPointF(*side), direction) / math.hypot(*side)

    return tuple(sorted(_SIDES, key=opposition))


class Labels:
    def __init__(self, area: QRectF) -> None:
        self.area = area
        self.placed: list[Label] = []
        self._taken: dict[tuple[int, int], list[QRectF]] = defaultdict(list)

    def reserve(self, box: QRectF) -> None:
        for cell in self._cells(box):
            self._taken[cell].append(box)

    def is_free(self, box: QRectF) -> bool:
        return self.area.contains(box) and not any(
            box.intersects(other) for cell in self._cells(box) for other in self._taken[cell]
        )

    def count_within(self, box: QRectF) -> int:
        """How many symbols and labels reach into a box."""
        near = {id(other): other for cell in self._cells(box) for other in self._taken[cell]}
        return sum(box.intersects(other) for other in near.values())

    def add(
        self,
        text: str,
        at: QPointF,
        font: QFont,
        colour: QColor | str,
        distances_px: tuple[float, ...] = (8,),
        sides: tuple[tuple[int, int], ...] = _SIDES,
    ) -> bool:
        """Put a label beside a point, at the first distance that has room, if any has."""
        if not self.area.contains(at):
            return False
        metrics = QFontMetricsF(font)
        text = one_line(text, metrics)
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.height())
        for distance_px, (right, down) in product(distances_px, sides):
            reach = distance_px * (0.8 if right and down else 1)
            x, y = right * (reach + box.width() / 2), down * (reach + box.height() / 2)
            box.moveCenter(at + QPointF(x, y))
            if self.is_free(box):
                self.reserve(box)
                leader = at if distance_px > _ADJACENT_PX else None
                self.placed.append(Label(text, box, font, QColor(colour), leader))
                return True
        return False

    def paint(self, painter: QPainter, halo: QColor) -> None:
        for label in self.placed:
            if (at := label.leader) is not None:
                x = min(max(at.x(), label.box.left()), label.box.right())
                y = min(max(at.y(), label.box.top()), label.box.bottom())
                painter.setPen(label.colour)
                painter.drawLine(at, QPointF(x, y))
            painter.setFont(label.font)
            draw_text(painter, label.box, label.text, label.colour, halo)

    def _cells(self, box: QRectF) -> list[tuple[int, int]]:
        box = box.intersected(self.area)
        left, top, right, bottom = (
            math.floor(edge / _CELL_PX)
            for edge in (box.left(), box.top(), box.right(), box.bottom())
        )
        return list(product(range(left, right + 1), range(top, bottom + 1)))
