"""What reading gives: the contents of one file or of several, and what was noticed on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.messages import HypodeskError, Message


@dataclass(frozen=True, slots=True)
class Note:
    """Something that a reader assumed or, if `skipped`, left out. Lines count from 1."""

    path: Path
    line: int | None
    message: Message
    skipped: bool = False

    @property
    def sentence(self) -> Message:
        place = _place(self.path, self.line)
        if self.skipped:
            return Message("{place}: Skipped. {message}", place=place, message=self.message)
        return Message("{place}: {message}", place=place, message=self.message)

    def __str__(self) -> str:
        return str(self.sentence)


def file_error(path: Path, line: int | None, message: Message) -> HypodeskError:
    """The error for a file that cannot be used at all."""
    return HypodeskError(Note(path, line, message).sentence)


def refuse_if_skipped(path: Path, notes: Sequence[Note]) -> None:
    """For a file that gave nothing: it is an error unless it held nothing."""
    for note in notes:
        if note.skipped:
            problem = Message("Nothing in the file can be used. {reason}", reason=note.message)
            raise file_error(path, note.line, problem)


def _place(path: Path, line: int | None) -> Message | str:
    if line is None:
        return path.name
    return Message("{file}, line {line}", file=path.name, line=line)


@dataclass(frozen=True, kw_only=True, eq=False)
class Dataset:
    """`solutions` are other people's. Where a file gives an event several origins, the preferred
    one is in `solutions` and the rest in `other_origins`. `loose_picks` belong to no event yet:
    they are one group named "". `delays` are seconds by station and wave.
    """

    picks: PickTable = field(default_factory=lambda: PickTable.from_events({}))
    loose_picks: PickTable = field(default_factory=lambda: PickTable.from_events({}))
    stations: StationSet = field(default_factory=StationSet)
    models: tuple[VelocityModel, ...] = ()
    solutions: tuple[Solution, ...] = ()
    other_origins: tuple[Solution, ...] = ()
    delays: dict[tuple[str, str], float] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()

    @property
    def kinds(self) -> tuple[str, ...]:
        """Which of the kinds of data it holds."""
        parts = {
            "picks": self.picks.events or self.loose_picks.events,
            "stations": self.stations,
            "model": self.models,
            "delays": self.delays,
            "solutions": self.solutions,
        }
        return tuple(kind for kind, part in parts.items() if part)


def merge(files: Sequence[tuple[Path, Dataset]]) -> Dataset:
    """Several files as one. Events that share a name stay apart: the later one is renamed."""
    if len(files) == 1:
        return files[0][1]
    taken: set[str] = set()
    parts = [_with_new_names(path, dataset, taken) for path, dataset in files]
    notes = [note for part in parts for note in part.notes]
    delays: dict[tuple[str, str], float] = {}
    for path, dataset in files:
        for (station, wave), delay_s in dataset.delays.items():
            if delays.setdefault((station, wave), delay_s) != delay_s:
                message = Message(
                    "An earlier file gives {station} another {wave} delay.",
                    station=station,
                    wave=wave,
                )
                notes.append(Note(path, None, message, skipped=True))
    return Dataset(
        picks=PickTable.concatenate(part.picks for part in parts),
        loose_picks=PickTable.concatenate(part.loose_picks for part in parts).as_one(""),
        other_origins=tuple(origin for part in parts for origin in part.other_origins),
        stations=StationSet(dict.fromkeys(s for part in parts for s in part.stations)),
        models=tuple(model for part in parts for model in part.models),
        solutions=tuple(solution for part in parts for solution in part.solutions),
        delays=delays,
        notes=tuple(notes),
    )


def _with_new_names(path: Path, dataset: Dataset, taken: set[str]) -> Dataset:
    """The dataset with event names that are not in `taken`, to which they are then added."""
    picks = dataset.picks
    clashes = [name for name in picks.events if name in taken]
    taken.update(picks.events)
    if not clashes:
        return dataset
    names = {}
    for name in clashes:
        names[name] = next(new for n in count(2) if (new := f"{name} ({n})") not in taken)
        taken.add(names[name])
    message = Message(
        'Events named like those of an earlier file are kept apart: "{old}" is now "{new}" '
        "({count} in all).",
        old=clashes[0],
        new=names[clashes[0]],
        count=len(clashes),
    )
    return replace(
        dataset,
        picks=PickTable([names.get(e, e) for e in picks.events], picks.offsets, picks.columns),
        solutions=tuple(replace(s, event=names.get(s.event, s.event)) for s in dataset.solutions),
        other_origins=tuple(
            replace(s, event=names.get(s.event, s.event)) for s in dataset.other_origins
        ),
        notes=(*dataset.notes, Note(path, None, message)),
    )
