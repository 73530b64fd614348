"""What the map and the section have in common: gestures that move the trial or select picks."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QVBoxLayout, QWidget

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.gui.intents import Intents
from hypodesk.gui.map.canvas import Canvas
from hypodesk.gui.map.hand import Hand
from hypodesk.messages import tr


class TrialPanel(QWidget):
    def __init__(self, intents: Intents) -> None:
        super().__init__()
        self.hand = Hand(intents, self)

    def trial_at(self, point: QPointF) -> Hypocentre | None:
        """The trial as it would be with its marker at a pixel; None if it cannot be put there."""
        raise NotImplementedError

    def trial_point(self) -> QPointF | None:
        """Its true pixel, even where its marker is held inside the drawing."""
        return self._canvas.marker

    def station_points(self) -> Floats:
        raise NotImplementedError

    def frame_event(self) -> None:
        raise NotImplementedError

    def hold(self, canvas: Canvas) -> None:
        """Fill the panel with a canvas, and act on its gestures."""
        self._canvas = canvas
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(canvas)
        self.setFocusProxy(canvas)
        canvas.marker_dragged.connect(self._drag_to)
        canvas.marker_dropped.connect(self.hand.drop)
        canvas.double_clicked.connect(self._place_at)
        canvas.nudged.connect(self._nudge)
        canvas.clicked.connect(self._select_at)
        canvas.menu_opening.connect(self._add_to_menu)
        canvas.reset_wanted.connect(self.frame_event)

    def _drag_to(self, point: QPointF) -> None:
        if (trial := self.trial_at(point)) is not None:
            self.hand.drag(trial)

    def _place_at(self, point: QPointF) -> None:
        if (trial := self.trial_at(point)) is not None:
            self.hand.place(trial)

    def _nudge(self, step: QPointF) -> None:
        at = self.trial_point()
        if at is not None and (to := self.trial_at(at + step)) and to != self.trial_at(at):
            self.hand.nudge(to)

    def _select_at(self, point: QPointF, adding: bool) -> None:
        self.hand.select(self.station_points(), point, adding)

    def _add_to_menu(self, menu: QMenu, point: QPointF) -> None:
        place = QAction(tr("Place the trial here"), menu)
        place.triggered.connect(lambda: self._place_at(point))
        place.setEnabled(self.trial_at(point) is not None)
        menu.insertAction(menu.actions()[0], place)
