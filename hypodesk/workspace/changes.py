"""What is open, as one immutable value, and every way in which it can change.

A change is a small value, and `apply` is the only place where one takes effect. Undoing is
applying the inverse change, so the sequence of applied changes is a full record of the work.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar, assert_never

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import Delays, StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.events import Events
from hypodesk.workspace.setup import Setup

SolutionsByEvent = Mapping[str, tuple[Solution, ...]]
_Value = TypeVar("_Value")


@dataclass(frozen=True, eq=False, kw_only=True)
class Contents:
    events: Events = field(default_factory=Events)
    stations: StationSet = field(default_factory=StationSet)
    models: tuple[VelocityModel, ...] = ()
    delays: Delays = field(default_factory=dict)
    setup: Setup = field(default_factory=Setup)
    agency_solutions: SolutionsByEvent = field(default_factory=dict)
    unmatched: tuple[Solution, ...] = ()  # agencies' solutions that wait for their event's picks
    solutions: SolutionsByEvent = field(default_factory=dict)  # ours, oldest first
    preferred: Mapping[str, Solution] = field(default_factory=dict)
    # Picks of no event yet.
    loose_picks: PickTable = field(default_factory=lambda: PickTable.from_events({}))
    attachments: Mapping[str, Attachment] = field(default_factory=dict)


@dataclass(frozen=True)
class AddEvents:
    table: PickTable
    solutions: SolutionsByEvent = field(default_factory=dict)


@dataclass(frozen=True)
class DropLastEvents:
    """The inverse of AddEvents."""


@dataclass(frozen=True)
class SetEvents:
    events: Events


@dataclass(frozen=True)
class RenameEvent:
    old: str
    new: str


@dataclass(frozen=True)
class SetPicks:
    event: str
    picks: tuple[Pick, ...] | None  # None: as they were read


@dataclass(frozen=True)
class SetStations:
    stations: StationSet


@dataclass(frozen=True)
class SetModels:
    models: tuple[VelocityModel, ...]


@dataclass(frozen=True)
class SetDelays:
    delays: Delays


@dataclass(frozen=True)
class SetSetup:
    setup: Setup


@dataclass(frozen=True)
class SetAgencySolutions:
    by_event: SolutionsByEvent  # only the events that change
    unmatched: tuple[Solution, ...]


@dataclass(frozen=True)
class SetSolutions:
    by_event: SolutionsByEvent  # only the events that change


@dataclass(frozen=True)
class SetPreferred:
    by_event: Mapping[str, Solution | None]  # only the events that change


@dataclass(frozen=True)
class SetLoosePicks:
    table: PickTable


@dataclass(frozen=True)
class SetAttachment:
    name: str
    attachment: Attachment | None  # None removes it


@dataclass(frozen=True)
class SetContents:
    """Another project."""

    contents: Contents


Change = (
    AddEvents
    | DropLastEvents
    | SetEvents
    | RenameEvent
    | SetPicks
    | SetStations
    | SetModels
    | SetDelays
    | SetSetup
    | SetAgencySolutions
    | SetSolutions
    | SetPreferred
    | SetLoosePicks
    | SetAttachment
    | SetContents
)


def apply(old: Contents, change: Change) -> tuple[Contents, Change]:
    """The contents after a change, and the change that takes it back."""
    match change:
        case AddEvents(table, solutions):
            events, ours = old.events.with_table(table), _updated(old.solutions, solutions)
            return replace(old, events=events, solutions=ours), DropLastEvents()
        case DropLastEvents():
            events = old.events.without_last_table()
            kept = {name: s for name, s in old.solutions.items() if name in events}
            dropped = {name: s for name, s in old.solutions.items() if name not in events}
            new = replace(old, events=events, solutions=kept)
            return new, AddEvents(old.events.tables[-1], dropped)
        case SetEvents(events):
            return replace(old, events=events), SetEvents(old.events)
        case RenameEvent(name, new_name):
            return _renamed(old, name, new_name), RenameEvent(new_name, name)
        case SetPicks(event, picks):
            new = replace(old, events=old.events.with_picks(event, picks))
            return new, SetPicks(event, old.events.edited.get(event))
        case SetStations(stations):
            return replace(old, stations=stations), SetStations(old.stations)
        case SetModels(models):
            return replace(old, models=models), SetModels(old.models)
        case SetDelays(delays):
            return replace(old, delays=delays), SetDelays(old.delays)
        case SetSetup(setup):
            return replace(old, setup=setup), SetSetup(old.setup)
        case SetAgencySolutions(by_event, unmatched):
            theirs = _updated(old.agency_solutions, by_event)
            before = {name: old.agency_solutions.get(name, ()) for name in by_event}
            new = replace(old, agency_solutions=theirs, unmatched=unmatched)
            return new, SetAgencySolutions(before, old.unmatched)
        case SetSolutions(by_event):
            new = replace(old, solutions=_updated(old.solutions, by_event))
            return new, SetSolutions({name: old.solutions.get(name, ()) for name in by_event})
        case SetPreferred(chosen):
            new = replace(old, preferred=_updated(old.preferred, chosen))
            return new, SetPreferred({name: old.preferred.get(name) for name in chosen})
        case SetLoosePicks(table):
            return replace(old, loose_picks=table), SetLoosePicks(old.loose_picks)
        case SetAttachment(name, attachment):
            new = replace(old, attachments=_updated(old.attachments, {name: attachment}))
            return new, SetAttachment(name, old.attachments.get(name))
        case SetContents(contents):
            return contents, SetContents(old)
        case _:
            assert_never(change)


def _renamed(contents: Contents, old: str, new: str) -> Contents:
    def moved(by_event: Mapping[str, _Value], value: _Value | None = None) -> dict[str, _Value]:
        kept = {name: each for name, each in by_event.items() if name != old}
        return kept | {new: value or by_event[old]} if old in by_event else kept

    # The accepted solution must stay the very object that the event's history holds.
    ours = {id(each): replace(each, event=new) for each in contents.solutions.get(old, ())}
    if (accepted := contents.preferred.get(old)) is not None:
        accepted = ours.get(id(accepted)) or replace(accepted, event=new)
    theirs = tuple(replace(each, event=new) for each in contents.agency_solutions.get(old, ()))
    setup = contents.setup
    epicentres, times_s = moved(setup.fixed_epicentres), moved(setup.fixed_times_s)
    return replace(
        contents,
        events=contents.events.renamed(old, new),
        setup=replace(setup, fixed_epicentres=epicentres, fixed_times_s=times_s),
        agency_solutions=moved(contents.agency_solutions, theirs),
        solutions=moved(contents.solutions, tuple(ours.values())),
        preferred=moved(contents.preferred, accepted),
    )


def _updated(old: Mapping[str, _Value], new: Mapping[str, _Value | None]) -> dict[str, _Value]:
    """An empty value removes its key."""
    merged = dict(old)
    for key, value in new.items():
        if value:
            merged[key] = value
        else:
            merged.pop(key, None)
    return merged
