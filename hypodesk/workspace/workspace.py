"""What is open, which event and picks are selected, and the history of edits."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Solution
from hypodesk.location.settings import Settings
from hypodesk.messages import tr
from hypodesk.workspace.changes import (
    AddEvents,
    Change,
    Contents,
    DropLastEvents,
    RenameEvent,
    SetAgencySolutions,
    SetContents,
    SetEvents,
    SetLoosePicks,
    SetPicks,
    SetPreferred,
    SetSetup,
    SetSolutions,
    apply,
)
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.setup import Setup

Subscriber = Callable[[Sequence[Change]], object]


@dataclass(frozen=True)
class Edit:
    """One step of undo or redo."""

    name: str
    changes: tuple[Change, ...]
    event: str | None  # to show afterwards, so that nothing changes out of sight
    handiwork: bool  # whether opening the same files again would not bring it back


class Workspace:
    """Subscribers are told the changes that were applied: none if only the selection moved."""

    def __init__(self) -> None:
        self.contents = Contents()
        self.event: str | None = None
        self.picks: tuple[Pick, ...] = ()  # the current event's
        self.selected_picks: frozenset[int] = frozenset()
        # The Catalogue tab's selection. To whoever works on it, none means all.
        self.chosen_events: frozenset[str] = frozenset()
        self.on_handiwork: Callable[[], object] = lambda: None  # before each such edit, or its undo
        self._undo: list[Edit] = []
        self._redo: list[Edit] = []
        self._subscribers: list[Subscriber] = []

    def subscribe(self, subscriber: Subscriber) -> None:
        self._subscribers.append(subscriber)

    @property
    def undo_name(self) -> str | None:
        return self._undo[-1].name if self._undo else None

    @property
    def redo_name(self) -> str | None:
        return self._redo[-1].name if self._redo else None

    @property
    def has_unsaved_work(self) -> bool:
        return any(edit.handiwork for edit in self._undo)

    @property
    def settings(self) -> Settings:
        """Those of the current event."""
        return self.contents.setup.settings_for(self.event)

    def inputs(self) -> Inputs | None:
        if self.event is None:
            return None
        contents, model = self.contents, self.contents.setup.model
        return Inputs(
            self.event, self.picks, contents.stations, model, self.settings, contents.delays
        )

    def start_over(self, contents: Contents, event: str | None) -> None:
        """Turn to another project. Undo does not reach back into the last."""
        self.contents, self.event, self.picks = contents, None, ()
        self.selected_picks, self.chosen_events = frozenset(), frozenset()
        self._undo.clear()
        self._redo.clear()
        self._settle((SetContents(contents),), event)

    def continue_from(self, other: "Workspace") -> None:
        """Take another's work as it stands, with its history."""
        self.contents, self.chosen_events = other.contents, other.chosen_events
        self._undo, self._redo = list(other._undo), list(other._redo)
        self._settle((SetContents(other.contents),), other.event)

    def select_event(self, event: str) -> None:
        if event != self.event:
            self._settle((), event)

    def choose_events(self, names: Iterable[str]) -> None:
        chosen = frozenset(filter(self.contents.events.rows.__contains__, names))
        if chosen != self.chosen_events:
            self.chosen_events = chosen
            self._settle((), self.event)

    def neighbour(self, offset: int) -> str | None:
        """The event so many rows from the current one."""
        if self.event is None:
            return None
        events = self.contents.events
        row = events.rows[self.event] + offset
        return events.names[row] if 0 <= row < len(events) else None

    def select_picks(self, indices: frozenset[int]) -> None:
        if indices != self.selected_picks:
            self.selected_picks = frozenset(i for i in indices if 0 <= i < len(self.picks))
            self._settle((), self.event)

    def edit(
        self, name: str, *changes: Change, show: str | None = None, handiwork: bool = True
    ) -> None:
        """Apply changes as one step that can be undone."""
        self._redo.clear()
        self._perform(Edit(name, changes, show or self.event, handiwork), self._undo)

    def undo(self) -> None:
        if self._undo:
            self._perform(self._undo.pop(), self._redo)

    def redo(self) -> None:
        if self._redo:
            self._perform(self._redo.pop(), self._undo)

    def edit_picks(self, picks: Sequence[Pick], name: str) -> None:
        if self.event is not None and tuple(picks) != self.picks:
            self.edit(name, SetPicks(self.event, tuple(picks)))

    def edit_setup(self, setup: Setup, name: str, *more: Change) -> None:
        old = self.contents.setup
        if changes := more if setup == old else (SetSetup(setup), *more):
            self.edit(name, *changes, handiwork=setup != setup.with_fixes_of(old))

    def edit_settings(self, name: str, **changes: Any) -> None:
        self.edit_setup(self.contents.setup.with_settings(self.event, **changes), name)

    def new_event(self) -> None:
        names = (tr("new-{number}", number=number) for number in count(1))
        name = next(name for name in names if name not in self.contents.events)
        table = PickTable.from_events({name: ()})
        self.edit(tr("New event"), AddEvents(table), show=name, handiwork=False)

    def remove_event(self, loosen: bool = False) -> None:
        """The current one, with all its solutions. Its picks may stay, as loose ones."""
        if (event := self.event) is None:
            return
        loosened: list[Change] = []
        if loosen:
            tables = [self.contents.loose_picks, PickTable.from_events({event: self.picks})]
            loosened.append(SetLoosePicks(PickTable.concatenate(tables).as_one("")))
        self.select_event(self.neighbour(1) or self.neighbour(-1) or event)
        contents = self.contents
        self.edit(
            tr("Remove the event"),
            SetPreferred({event: None}),
            SetSolutions({event: ()}),
            SetAgencySolutions({event: ()}, contents.unmatched),
            SetSetup(contents.setup.with_settings(event, fix_epicentre=None, fix_time_s=None)),
            SetEvents(contents.events.without(event)),
            *loosened,
            show=event,
        )

    def add_solution(self, event: str, solution: Solution) -> None:
        self.add_solutions({event: solution})

    def add_solutions(self, solutions: Mapping[str, Solution]) -> None:
        """Solutions are a record of what was tried, not edits: Undo passes over them."""
        known, rows = self.contents.solutions, self.contents.events.rows
        added = {name: (*known.get(name, ()), s) for name, s in solutions.items() if name in rows}
        self.record(SetSolutions(added))

    def record(self, *changes: Change) -> None:
        """Apply changes that Undo passes over."""
        for change in changes:
            self.contents, _ = apply(self.contents, change)
        self._settle(changes, self.event)

    def accept(self, solution: Solution) -> None:
        if self.event is not None and self.contents.preferred.get(self.event) is not solution:
            self.edit(tr("Accept"), SetPreferred({self.event: solution}))

    def _perform(self, edit: Edit, history: list[Edit]) -> None:
        if edit.handiwork:
            self.on_handiwork()
        contents, inverses = self.contents, []
        for change in edit.changes:
            contents, inverse = apply(contents, change)
            inverses.append(inverse)
        self.contents = contents
        history.append(replace(edit, changes=tuple(reversed(inverses))))
        self._settle(edit.changes, edit.event)

    def _settle(self, changes: Sequence[Change], wanted: str | None) -> None:
        events = self.contents.events
        wanted = next((c.new for c in changes if isinstance(c, RenameEvent)), wanted)
        if any(isinstance(change, DropLastEvents | RenameEvent | SetEvents) for change in changes):
            self.chosen_events = self.chosen_events.intersection(events.rows)
        choices = (wanted, self.event, *events.names[-1:])
        event = next((name for name in choices if name in events), None)
        if event != self.event or any(isinstance(change, SetPicks) for change in changes):
            picks = () if event is None else events.picks(event)
            if event != self.event or len(picks) != len(self.picks):
                self.selected_picks = frozenset()
            self.event, self.picks = event, picks
        for subscriber in self._subscribers:
            subscriber(changes)
