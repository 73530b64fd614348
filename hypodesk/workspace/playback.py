"""Showing a run step by step. A solve takes milliseconds; the analyst watches at a chosen pace."""

from dataclasses import dataclass, field

from hypodesk.location.results import Iteration, Location
from hypodesk.messages import Message


@dataclass(eq=False)
class Playback:
    computed: list[Iteration] = field(default_factory=list)
    outcome: Location | Message | None = None  # a message says why there is no solution
    revealed: int = 0
    step: int | None = None
    playing: bool = False
    computing: bool = False

    @property
    def shown_outcome(self) -> Location | Message | None:
        """The outcome is held back until its last iteration has been shown."""
        return self.outcome if self.revealed == len(self.computed) else None

    @property
    def under_way(self) -> bool:
        return self.computing or self.playing

    def end(self, outcome: Location | Message) -> None:
        self.outcome, self.computing = outcome, False
        if not self.playing:
            self.revealed = len(self.computed)
        self._rest_at_the_end()

    def advance(self, to_the_end: bool = False) -> bool:
        """Show the next iteration; False if there is none yet."""
        following = 0 if self.step is None else self.step + 1
        if following >= len(self.computed):
            return False
        self.step = len(self.computed) - 1 if to_the_end else following
        self.revealed = max(self.revealed, self.step + 1)
        self._rest_at_the_end()
        return True

    def play(self) -> None:
        if not self.computing and self.step == len(self.computed) - 1:
            self.step = None
        self.playing = self.computing or bool(self.computed)

    def pause(self, step: int | None = None) -> None:
        """Everything computed is revealed, so that the analyst can step on through it."""
        self.playing, self.revealed = False, len(self.computed)
        if step is not None and self.computed:
            self.step = max(0, min(step, len(self.computed) - 1))

    def stop(self) -> None:
        """Give up what has not been shown. Stopping a replay keeps its solution."""
        if self.shown_outcome is None:
            del self.computed[self.revealed :]
            self.outcome = None
        self.playing = self.computing = False

    def _rest_at_the_end(self) -> None:
        if not self.computing and (not self.computed or self.step == len(self.computed) - 1):
            self.playing = False
