"""Adding what was read to what is open. It computes: call it from a worker."""

from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Flags
from hypodesk.catalog.grouping import group_by_time
from hypodesk.catalog.matching import match_solutions
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import StationSet, station_label
from hypodesk.formats.dataset import Dataset
from hypodesk.location.settings import Settings
from hypodesk.messages import Message
from hypodesk.workspace import changes, waveform_opening
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.changes import Change, Contents
from hypodesk.workspace.disputed_stations import disputed_names
from hypodesk.workspace.events import Events
from hypodesk.workspace.loading import Loaded

_PICK_IDENTITY = ("time_s", "station", "network", "phase")


@dataclass(eq=False)
class Opening:
    """What would add something to `base`, and what the analyst should be told about it."""

    base: Contents
    changes: list[Change] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    first_event: str | None = None


def plan(contents: Contents, loaded: Loaded) -> Opening:
    opening, dataset = Opening(contents), loaded.dataset
    events, solutions = _add_events(opening, dataset)
    stations = _add_stations(opening, dataset.stations)
    if loaded.waveforms is not None:
        waveform_opening.add(opening, events, loaded.waveforms)
    every_pick = events.table()
    if dataset.stations or dataset.picks.events:
        _flag_disputed(opening, every_pick, stations)
    _add_loose_picks(opening, every_pick, dataset.loose_picks)
    _add_delays(opening, dataset)
    matched = _add_solutions(opening, every_pick, stations, solutions)
    if solutions and events and not dataset.picks.events:  # or nothing might be seen to happen
        message = Message("Events that gained a solution to compare with: {count}.", count=matched)
        opening.notes.insert(0, message)
    if new_models := tuple(m for m in dataset.models if m not in contents.models):
        layered = tuple(model for model in new_models if model.half_space_vp is None)
        opening.changes.append(changes.SetModels((*contents.models, *layered)))
    setup = contents.setup.with_model(dataset.models[0]) if dataset.models else contents.setup
    if (setup := (loaded.setup or setup).with_fixes_of(setup)) != contents.setup:
        opening.changes.append(changes.SetSetup(setup))
        if contents.solutions and setup.model != contents.setup.model:
            message = Message(
                "The model just read, {name}, is now in use for the events that were open too.",
                name=setup.model.name,
            )
            opening.notes.append(message)
    marked = contents.attachments.get("example")
    if loaded.example and (marked is None or marked.values["name"] != loaded.example):
        mark = Attachment({"name": loaded.example})
        opening.changes.append(changes.SetAttachment("example", mark))
    if loaded.setup is None and dataset.picks.events and setup.settings.phases != Settings().phases:
        message = Message(
            "Only {wave} picks are in use. For both, choose “P and S” in the toolbar.",
            wave=setup.settings.phases,
        )
        opening.notes.append(message)
    return opening


def plan_grouping(contents: Contents, gap_s: float, min_stations: int) -> Opening:
    """The loose picks made into events, which then get the solutions that waited for them."""
    events, rest = group_by_time(contents.loose_picks, gap_s, min_stations, contents.events)
    opening = plan(contents, Loaded(Dataset(picks=events)))
    if events.events:
        opening.changes.append(changes.SetLoosePicks(rest))
    return opening


def _add_events(opening: Opening, dataset: Dataset) -> tuple[Events, list[Solution]]:
    """An event that is open already is not added again; another of the same name is renamed."""
    events, table = opening.base.events, dataset.picks
    taken = {*events.names, *table.events}
    names, new = {}, []
    for index, name in enumerate(table.events):
        for candidate in (f"{name} ({n})" if n > 1 else name for n in count(1)):
            if candidate in events and _same_picks(*events.source(candidate), table, index):
                break
            if candidate not in (events if candidate == name else taken):
                taken.add(candidate)
                new.append(index)
                break
        names[name] = candidate
    if known := len(names) - len(new):
        opening.notes.append(Message("Events that were open already: {count}.", count=known))
    added = [table.events[index] for index in new]
    if renamed := [name for name in added if names[name] != name]:
        opening.notes.append(
            Message(
                'Events named like open ones are kept apart: "{old}" is now "{new}" '
                "({count} in all).",
                old=renamed[0],
                new=names[renamed[0]],
                count=len(renamed),
            )
        )
    if added:
        table = table.take(new) if known else table
        table = PickTable([names[name] for name in added], table.offsets, table.columns)
        opening.changes.append(changes.AddEvents(table))
        events = events.with_table(table)
    opening.first_event = names[added[0]] if added else next(iter(names.values()), None)
    return events, [
        solution
        if names.get(solution.event, solution.event) == solution.event
        else replace(solution, event=names[solution.event])
        for solution in (*dataset.solutions, *dataset.other_origins)
    ]


def _same_picks(one: PickTable, i: int, other: PickTable, j: int) -> bool:
    a, b = slice(*one.offsets[i : i + 2]), slice(*other.offsets[j : j + 2])
    if not np.array_equal(one.columns["time_s"][a], other.columns["time_s"][b]):
        return False
    return one.picks(i) == other.picks(j)


def _add_stations(opening: Opening, added: StationSet) -> StationSet:
    """The newer file wins, so that opening a corrected list corrects the stations."""
    old, labels, same = opening.base.stations, {s.label for s in added}, set(added)
    if moved := sorted({s.label for s in old if s.label in labels and s not in same}):
        opening.notes.append(
            Message(
                "These stations now have the positions just read: {stations}. Undo restores them.",
                stations=", ".join(moved),
            )
        )
    stations = [*(station for station in old if station.label not in labels), *added]
    if set(stations) == set(old):
        return old
    opening.changes.append(changes.SetStations(new := StationSet(stations)))
    return new


def _flag_disputed(opening: Opening, picks: PickTable, stations: StationSet) -> None:
    if labels := sorted(station_label(*name) for name in disputed_names(stations, picks)):
        message = Message(
            "These stations are listed at more than one place, and their picks are not used until "
            "you choose in Edit ▸ Stations: {stations}.",
            stations=", ".join(labels),
        )
        opening.notes.insert(0, message)


def _add_loose_picks(opening: Opening, in_events: PickTable, added: PickTable) -> None:
    if not added.pick_count:
        return
    old = opening.base.loose_picks
    fresh = ~(_among(added, old) | _among(added, in_events))
    if known := int(np.count_nonzero(~fresh)):
        opening.notes.append(Message("Picks that were open already: {count}.", count=known))
    if fresh.any():
        columns = {name: values[fresh] for name, values in added.columns.items()}
        table = PickTable([""], np.array([0, added.pick_count - known]), columns)
        whole = PickTable.concatenate([old, table]).as_one("")
        opening.changes.append(changes.SetLoosePicks(whole))


def _among(picks: PickTable, others: PickTable) -> Flags:
    if not others.pick_count:
        return np.zeros(picks.pick_count, dtype=bool)
    ours, theirs = (
        pd.MultiIndex.from_arrays([table.columns[name] for name in _PICK_IDENTITY])
        for table in (picks, others)
    )
    return np.asarray(ours.isin(theirs.unique()))


def _add_delays(opening: Opening, dataset: Dataset) -> None:
    old = opening.base.delays
    if replaced := sum(old.get(key, delay) != delay for key, delay in dataset.delays.items()):
        message = Message("Station delays replaced by those just read: {count}.", count=replaced)
        opening.notes.append(message)
    if (delays := {**old, **dataset.delays}) != old:
        opening.changes.append(changes.SetDelays(delays))


def _add_solutions(
    opening: Opening, picks: PickTable, stations: StationSet, added: list[Solution]
) -> int:
    """Gives the number of events that gain one."""
    base = opening.base
    waiting = list({_identity(s): s for s in (*base.unmatched, *added)}.values())
    if not waiting:
        return 0
    waited = {_identity(solution) for solution in base.unmatched}
    matches = match_solutions(picks, waiting, stations)
    for event, group in matches.items():
        # One that lost to another of its agency's is another earthquake, however often we match.
        settled = {solution.agency for solution in base.agency_solutions.get(event, ())}
        group[:] = [
            s
            for s in group
            if s.event == event or s.agency not in settled or _identity(s) not in waited
        ]
    matched = {id(solution) for group in matches.values() for solution in group}
    unmatched = tuple(solution for solution in waiting if id(solution) not in matched)
    by_event = {}
    for event, group in matches.items():
        before = base.agency_solutions.get(event, ())
        known = {_identity(solution) for solution in before}
        if new := [solution for solution in group if _identity(solution) not in known]:
            by_event[event] = (*before, *new)
    if by_event or len(unmatched) != len(base.unmatched):
        opening.changes.append(changes.SetAgencySolutions(by_event, unmatched))
    if added and unmatched:
        opening.notes.append(
            Message(
                "Solutions that match no open event: {count}. They appear when their picks are "
                "opened.",
                count=len(unmatched),
            )
        )
    return len(by_event)


def _identity(solution: Solution) -> tuple[str, str, str]:
    # As text, because a depth or time that is not known is NaN, which never equals itself.
    return solution.event, solution.agency, repr(solution.hypocentre)
