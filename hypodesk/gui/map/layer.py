"""What a map asks of each of its layers."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from hypodesk.gui.map.hand import Hand
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.viewport import Viewport
from hypodesk.workspace.scene import Scene


class LegendEntry(NamedTuple):
    text: str
    draw: Callable[[QPainter, QPointF], None]  # a symbol of about 12 px about the point


class Layer:
    """Override what the layer needs.

    All but `paint_live` goes into a picture that is kept until the view moves or
    `MapView.redraw` is called, so only what follows the hand costs time in each frame.
    """

    visible = True
    over_legend = False
    labels_first = False

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        """Keep labels off this layer's symbols."""

    def label(self, labels: Labels, viewport: Viewport) -> None:
        """Add labels. Layers with `labels_first` choose their places first, then upper layers."""

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        """Draw what keeps still."""

    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        """Draw what may change with every frame, over all that keeps still."""

    def legend(self) -> list[LegendEntry]:
        return []

    def describe(self, point: QPointF, viewport: Viewport) -> str:
        """A line about what is under the cursor, if anything is."""
        return ""


class SceneLayer(Layer):
    """A layer of the Locate tab."""

    def __init__(self, hand: Hand) -> None:
        self.hand = hand

    @property
    def scene(self) -> Scene:
        return self.hand.scene
