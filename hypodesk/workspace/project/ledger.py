"""How `Contents` is divided into records, so that a change rewrites only what it touched.

Contents are immutable, and what did not change is the same object. So the difference between what
a file holds and what is open is found by identity, however many changes lie between the two.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from hypodesk.catalog.solutions import Solution
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.events import Events
from hypodesk.workspace.project.decoding import Decoder
from hypodesk.workspace.project.encoding import Record, encode, encode_many
from hypodesk.workspace.project.kinds import field_names, require_known

Key = tuple[str, str | int]  # the part, and a name or number within it
Records = dict[Key, Record]

_BATCH = 2000  # solutions in one record
_HISTORIES = ("solutions", "agency_solutions", "preferred")
_PIECEWISE = ("events", "attachments", "unmatched", *_HISTORIES)
# Every other field of Contents, and any that is added, is one record.
_WHOLE = tuple(name for name in field_names(Contents) if name not in _PIECEWISE)
_PIECES = ("contents", "picks", "edited", "attachments")


@dataclass(frozen=True, eq=False)
class Batch:
    """Solutions that were saved together. Others refer to one by batch number and index."""

    solutions: list[Solution]
    record: Record


@dataclass(frozen=True, eq=False)
class Ledger:
    """What a file holds."""

    contents: Contents = field(default_factory=Contents)
    event: str | None = None  # the one last worked on
    batches: Mapping[int, Batch] = field(default_factory=dict)
    places: Mapping[int, tuple[int, int]] = field(default_factory=dict)  # by a solution's id()


def difference(
    old: Ledger, contents: Contents, event: str | None, whole: bool = False
) -> tuple[Ledger, Records, list[Key]]:
    """The new ledger, the records to write and those to delete. `whole` is for an empty file."""
    before = Contents() if whole else old.contents
    written: Records = {("view", "event"): encode(event)}
    deleted: list[Key] = []
    for part, was, now in zip(_PIECES, _pieces(before), _pieces(contents), strict=True):
        for name in now if whole else _changed(was, now):
            if name in now:
                written[part, name] = encode(now[name])
            else:
                deleted.append((part, name))

    changed = (_changed(getattr(before, part), getattr(contents, part)) for part in _HISTORIES)
    events = list(dict.fromkeys(name for names in changed for name in names))
    touched = {id(solution): solution for solution in _solutions(contents, events)}
    fresh = [solution for key, solution in touched.items() if key not in old.places]
    batches, places = dict(old.batches), dict(old.places)
    for number, start in enumerate(range(0, len(fresh), _BATCH), max(batches, default=0) + 1):
        solutions = fresh[start : start + _BATCH]
        batches[number] = Batch(solutions, encode_many(solutions))
        places |= _places(number, solutions)
    if whole or any(id(solution) not in touched for solution in _solutions(before, events)):
        everyone = {name for part in _HISTORIES for name in getattr(contents, part)}
        live = {places[id(solution)][0] for solution in _solutions(contents, everyone)}
        deleted += [("batches", number) for number in batches.keys() - live]
        batches = {number: batch for number, batch in batches.items() if number in live}
        places = {key: place for key, place in places.items() if place[0] in live}
    for number, batch in batches.items():
        if whole or number not in old.batches:
            written["batches", number] = batch.record

    def refer(solutions: Iterable[Solution]) -> list[list[int]]:
        return [list(places[id(solution)]) for solution in solutions]

    for name in events:
        if history := _history(contents, name):
            written["histories", name] = encode({p: refer(s) for p, s in history.items()})
        else:
            deleted.append(("histories", name))
    if contents.unmatched is not before.unmatched:
        written["unmatched", ""] = encode(refer(contents.unmatched))
    return Ledger(contents, event, batches, places), written, deleted


def restore(records: Records) -> Ledger:
    parts: dict[str, dict[Any, Any]] = {
        part: {} for part in (*_PIECES, "batches", "histories", "unmatched", "view")
    }
    require_known({part for part, _ in records}, parts, "parts")
    decoder = Decoder()
    for (part, name), record in records.items():
        parts[part][name] = decoder.decode(record)
    require_known(parts["contents"], _WHOLE, "contents")
    require_known(parts["view"], ["event"], "view")

    solutions = parts["batches"]
    histories: dict[str, Any] = {part: {} for part in _HISTORIES}
    for name, history in parts["histories"].items():
        require_known(history, _HISTORIES, "histories")
        for part, references in history.items():
            group = tuple([solutions[number][index] for number, index in references])
            histories[part][name] = group[0] if part == "preferred" else group
    contents = Contents(
        events=Events.of([parts["picks"][i] for i in range(len(parts["picks"]))], parts["edited"]),
        attachments=parts["attachments"],
        unmatched=tuple(solutions[n][index] for n, index in parts["unmatched"].get("", ())),
        **histories,
        **parts["contents"],
    )
    batches = {}
    places: dict[int, tuple[int, int]] = {}
    for number, group in solutions.items():
        batches[number] = Batch(list(group), records["batches", number])
        places |= _places(number, group)
    return Ledger(contents, parts["view"].get("event"), batches, places)


def _pieces(contents: Contents) -> tuple[Mapping[Any, Any], ...]:
    whole = {name: getattr(contents, name) for name in _WHOLE}
    events = contents.events
    return whole, dict(enumerate(events.tables)), events.edited, contents.attachments


def _changed(old: Mapping[Any, Any], new: Mapping[Any, Any]) -> list[Any]:
    if old is new:
        return []
    gone = [key for key in old if key not in new]
    return [key for key, value in new.items() if key not in old or old[key] is not value] + gone


def _history(contents: Contents, event: str) -> dict[str, tuple[Solution, ...]]:
    found = {part: getattr(contents, part).get(event) for part in _HISTORIES}
    return {part: (s,) if part == "preferred" else s for part, s in found.items() if s}


def _solutions(contents: Contents, events: Iterable[str]) -> Iterator[Solution]:
    yield from contents.unmatched
    for event in events:
        for group in _history(contents, event).values():
            yield from group


def _places(number: int, solutions: Iterable[Solution]) -> dict[int, tuple[int, int]]:
    return {id(solution): (number, index) for index, solution in enumerate(solutions)}
