"""Labels that keep clear of symbols and of each other. First come, first placed."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from hypodesk.gui.map.symbols import draw_text, one_line, square_about

_CELL_PX = 48
_ADJACENT_PX = 12
_LEADER_STEP_PX = 4
# Where to try a label, as steps right and down from its symbol.
Sides = tuple[tuple[int, int], ...]
EVERY_SIDE = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))
ABOVE_FIRST = ((0, -1), (0, 1), (1, 0), (-1, 0))


@dataclass(frozen=True)
class Label:
    text: str
    box: QRectF
    font: QFont
    colour: QColor
    leader: QLineF | None  # from its symbol, when that is too far to be obvious


def sides_facing(direction: QPointF) -> Sides:
    """Every side, starting with those that lie most in a direction."""

    def opposition(side: tuple[int, int]) -> float:
        return -QPointF.dotProduct(QPointF(*side), direction) / math.hypot(*side)

    return tuple(sorted(EVERY_SIDE, key=opposition))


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
        sides: Sides = EVERY_SIDE,
        suits: Callable[[QRectF], bool] | None = None,
        may_cross: bool = True,
    ) -> bool:
        """Put a label beside a point, at the first distance that has room, if any has.

        A leader that crosses nothing is preferred to a shorter one that does.
        """
        if not self.area.contains(at):
            return False
        metrics = QFontMetricsF(font)
        text = one_line(text, metrics)
        size = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.height())
        best: tuple[int, QRectF, QLineF | None] | None = None
        for distance_px, (right, down) in product(distances_px, sides):
            reach = distance_px * (0.8 if right and down else 1)
            x, y = right * (reach + size.width() / 2), down * (reach + size.height() / 2)
            box = size.translated(at + QPointF(x, y) - size.center())
            if self.is_free(box) and (suits is None or suits(box)):
                leader = _leader(at, box) if distance_px > _ADJACENT_PX else None
                crossed = self._crossed_by(leader) if leader else 0
                if best is None or crossed < best[0]:
                    best = crossed, box, leader
                if not crossed:
                    break
        if best is None or (best[0] and not may_cross):
            return False
        _, box, leader = best
        for taken in (box, *(_trail(leader) if leader else ())):
            self.reserve(taken)
        self.placed.append(Label(text, box, font, QColor(colour), leader))
        return True

    def _crossed_by(self, leader: QLineF) -> int:
        """How much of it runs over labels and symbols."""
        return sum(
            spot.intersects(other)
            for spot in _trail(leader)
            for cell in self._cells(spot)
            for other in self._taken[cell]
        )

    def paint(self, painter: QPainter, halo: QColor) -> None:
        for label in self.placed:
            if label.leader is not None:
                painter.setPen(label.colour)
                painter.drawLine(label.leader)
            painter.setFont(label.font)
            draw_text(painter, label.box, label.text, label.colour, halo)

    def _cells(self, box: QRectF) -> list[tuple[int, int]]:
        box = box.intersected(self.area)
        left, top, right, bottom = (
            math.floor(edge / _CELL_PX)
            for edge in (box.left(), box.top(), box.right(), box.bottom())
        )
        return list(product(range(left, right + 1), range(top, bottom + 1)))


def _leader(at: QPointF, box: QRectF) -> QLineF:
    x = min(max(at.x(), box.left()), box.right())
    y = min(max(at.y(), box.top()), box.bottom())
    return QLineF(at, QPointF(x, y))


def _trail(leader: QLineF) -> list[QRectF]:
    """Spots along a leader, beyond its own symbol."""
    length_px = leader.length()
    along_px = range(_ADJACENT_PX - _LEADER_STEP_PX, int(length_px), _LEADER_STEP_PX)
    return [square_about(leader.pointAt(px / length_px), 0.5) for px in along_px]
