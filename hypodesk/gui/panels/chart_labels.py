"""Naming a chart's dots: quickly in one that follows a drag, and with care in one that does not."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import product

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF
from PySide6.QtGui import QColor, QFont, QPainter

from hypodesk.catalog.arrays import Floats
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.symbols import square_about
from hypodesk.gui.theme import colours

Named = Sequence[tuple[int, int, str]]  # pixels and text, the most wanted first

MOST_LABELS = 14
_SIDES = ((-1, -1), (1, 1), (0, -1), (0, 1), (-1, 0), (1, 0), (1, -1), (-1, 1))
_CROWD_PX = 15
_LEADERS_PX = (16, 26, 38)


def paint_quickly(painter: QPainter, frame: QRect, named: Named, below: bool) -> None:
    metrics = painter.fontMetrics()
    height = metrics.ascent()
    rises = (2, -height - 1) if below else (-height - 1, 2)
    taken = [QRect(x - 3, y - 3, 7, 7) for x, y, _ in named]
    painter.setPen(QColor(colours().foreground))
    written: dict[str, tuple[int, int]] = {}
    for x, y, text in named:
        if text in written and math.dist(written[text], (x, y)) < 2 * height:
            continue  # a station's P and S, side by side
        written[text] = x, y
        width = metrics.horizontalAdvance(text)
        for dx, dy in product((6, -width - 6, -width // 2), rises):
            box = QRect(x + dx, y + dy, width, height)
            if frame.contains(box) and not any(map(box.intersects, taken)):
                painter.drawText(box.left(), box.bottom(), text)
                taken.append(box)
                break


def placed_clear(
    frame: QRect, font: QFont, named: Named, dots: Floats, lines: Sequence[Floats], needed: int
) -> Labels:
    """Off every dot and line. The first `needed` get a leader if there is no room beside them."""
    labels, colour = Labels(QRectF(frame)), colours().foreground
    for x, y in dots.tolist():
        labels.reserve(square_about(QPointF(x, y), 3))
    xs = np.arange(frame.left(), frame.right(), 2.0)
    traced = [
        np.column_stack([xs, np.interp(xs, x, y, np.nan, np.nan)])
        for x, y in map(np.transpose, lines)
    ]
    strokes = np.concatenate([np.empty((0, 2)), *traced])

    def gaps_px(box: QRectF, points: Floats) -> Floats:
        corners = (box.left(), box.top()), (box.right(), box.bottom())
        return np.asarray(np.hypot(*(np.clip(points, *corners) - points).T))

    def is_off_lines(box: QRectF) -> bool:
        return not (gaps_px(box, strokes) < 0.5).any()

    def is_plainly_of(dot: tuple[int, int], box: QRectF) -> bool:
        own_px = gaps_px(box, np.array([dot]))[0]
        return (gaps_px(box, dots) < own_px + 2).sum() <= 1 and is_off_lines(box)

    def neighbours(one: tuple[int, int, str]) -> int:
        return int((np.abs(dots - one[:2]) < _CROWD_PX).all(axis=1).sum())

    # Trying is slow, and in a crowd only the dots that stand apart have room.
    tried = [*named[:needed], *sorted(named[needed:], key=neighbours)][:MOST_LABELS]
    for rank, (x, y, text) in enumerate(tried):
        add = partial(labels.add, text, QPointF(x, y), font, colour, sides=_SIDES)
        if not add((4, 7), suits=partial(is_plainly_of, (x, y))) and rank < needed:
            add(_LEADERS_PX, suits=is_off_lines)
    return labels
