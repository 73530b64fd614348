"""One run of an engine: computed on a worker, and revealed at the analyst's pace."""

from PySide6.QtCore import QObject, QTimer, Signal

from hypodesk.gui.preferences import Preferences
from hypodesk.gui.workers import Engine, Lane
from hypodesk.location.results import Iteration, Location
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.playback import Playback

_INSTANT_PROGRESS_MS = 200  # an instant run that takes longer than this shows where it has got to


class Runner(QObject):
    moved = Signal()  # `playback` has something else to show
    ending = Signal()  # the engine is done, though its outcome may not be on show yet
    refused = Signal()  # it ended without a single iteration

    def __init__(self, preferences: Preferences, parent: QObject) -> None:
        super().__init__(parent)
        self.playback = Playback()
        self._preferences = preferences
        self._instant = False
        self._lane = Lane(self)
        self._beat = QTimer(self, singleShot=True)
        self._beat.timeout.connect(self._advance)

    def start(self, engine: Engine, instant: bool) -> None:
        self.playback, self._instant = Playback(playing=True, computing=True), instant
        self._lane.iterate(engine, self._iterated, self._ended, self._failed)
        self.moved.emit()

    def replay(self, location: Location) -> None:
        """Show a finished run, at its last step."""
        self.playback = Playback(list(location.iterations), location)
        self.choose_step(len(location.iterations))

    def abandon(self) -> None:
        self._lane.cancel()
        self._beat.stop()
        self.playback.stop()

    def clear(self) -> None:
        self.abandon()
        self.playback = Playback()

    def shut_down(self) -> None:
        self.abandon()
        self._lane.shut_down()

    def choose_step(self, step: int | None) -> None:
        self._beat.stop()
        self.playback.pause(step)
        self.moved.emit()

    def toggle_play(self, play: bool) -> None:
        if not play:
            self.choose_step(None)
            return
        self._beat.stop()
        self._instant = False
        self.playback.play()
        self._advance()

    def set_pace(self, pace_ms: int) -> None:
        self._preferences.pace_ms = pace_ms
        if self._beat.isActive():
            self._beat.start(pace_ms)

    @property
    def _pace_ms(self) -> int:
        return 0 if self._instant else self._preferences.pace_ms

    def _iterated(self, iteration: Iteration) -> None:
        self.playback.computed.append(iteration)
        if self._beat.isActive():
            return
        if self._pace_ms:
            self._advance()
        else:
            self._beat.start(_INSTANT_PROGRESS_MS)

    def _ended(self, outcome: Location | Message) -> None:
        run = self.playback
        self.ending.emit()
        run.end(outcome)
        if run.playing and not self._pace_ms:
            self._beat.stop()
            run.advance(to_the_end=True)
        if not run.playing:
            self.moved.emit()
        if not run.computed:
            self.refused.emit()

    def _failed(self, error: Exception) -> None:
        if isinstance(error, HypodeskError):
            self._ended(error.message)
            return
        self._ended(Message("An unexpected fault ended the run. Your picks are unchanged."))
        raise error

    def _advance(self) -> None:
        run = self.playback
        if run.playing and run.advance(to_the_end=not self._pace_ms):
            if run.playing:
                self._beat.start(self._pace_ms or _INSTANT_PROGRESS_MS)
            self.moved.emit()
