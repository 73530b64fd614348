"""Exporting what is open. It writes files: call it from a worker."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Solution
from hypodesk.formats.atomic import write_error
from hypodesk.formats.bulletin import Bulletin
from hypodesk.formats.exporting import export
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.inputs import load_engines

if TYPE_CHECKING:
    from hypodesk.workspace.catalogue_arrivals import ArrivalFinder

_PROJECT_SIGNATURE = b"SQLite format 3\0"
_WITH_ARRIVALS = ("quakeml", "nordic")


@dataclass(frozen=True, eq=False, kw_only=True)
class _WithArrivals(Bulletin):
    """Those of a catalogue's solutions are made as each event is written, and then let go."""

    contents: Contents
    outdated: set[str] = field(default_factory=set)  # events whose arrivals could not be made

    def events(self) -> Iterator[tuple[str, tuple[Pick, ...], Sequence[Solution]]]:
        finder = None
        for name, picks, solutions in super().events():
            if solutions and solutions[0].recipe and not solutions[0].arrivals:
                finder = finder or self._finder()
                if completed := finder.completed(solutions[0], picks):
                    solutions = [completed, *solutions[1:]]
                else:
                    self.outdated.add(name)
            yield name, picks, solutions

    def _finder(self) -> "ArrivalFinder":
        load_engines()
        from hypodesk.workspace.catalogue_arrivals import ArrivalFinder

        return ArrivalFinder(self.contents)


def bulletin_of(contents: Contents, event: str | None) -> Bulletin:
    """One event or, for None, all. Our accepted or else latest solution leads the agencies'."""
    events = contents.events
    picks = events.table() if event is None else PickTable.from_events({event: events.picks(event)})
    solutions = {
        name: [
            solution if solution.event == name else replace(solution, event=name)
            for solution in (*_ours(contents, name), *contents.agency_solutions.get(name, ()))
        ]
        for name in picks.events
    }
    return Bulletin(picks, {name: s for name, s in solutions.items() if s}, contents.stations)


def export_events(
    contents: Contents, event: str | None, path: Path, format_name: str, inputs: Iterable[Path]
) -> list[Message]:
    """Gives warnings. None of `inputs` is ever replaced, under whatever name, nor is a project."""
    refuse_inputs(path, inputs)
    bulletin = bulletin_of(contents, event)
    if format_name in _WITH_ARRIVALS:
        bulletin = _WithArrivals(**vars(bulletin), contents=contents)
    warnings = export(bulletin, path, format_name)
    if isinstance(bulletin, _WithArrivals) and bulletin.outdated:
        from hypodesk.location.screening import listed

        message = Message(
            "These events are written without residuals, because their picks, stations and model "
            "no longer give their RMS: {events}. Locate them again in the Locate tab.",
            events=listed(sorted(bulletin.outdated)),
        )
        warnings.insert(0, message)
    if borrowed := sum(not _ours(contents, name) for name in bulletin.solutions):
        message = Message(
            "Events that you have not located, written with another's solution: {count}.",
            count=borrowed,
        )
        warnings.insert(0, message)
    if event is None and (loose := contents.loose_picks.pick_count):
        warnings.append(Message("Picks with no event, left out: {count}.", count=loose))
    return warnings


def _ours(contents: Contents, event: str) -> tuple[Solution, ...]:
    accepted = contents.preferred.get(event)
    return (accepted,) if accepted else contents.solutions.get(event, ())[-1:]


def refuse_inputs(path: Path, inputs: Iterable[Path]) -> None:
    try:
        if not path.is_file():
            return
        with path.open("rb") as file:
            is_project = file.read(len(_PROJECT_SIGNATURE)) == _PROJECT_SIGNATURE
        is_input = any(other.is_file() and path.samefile(other) for other in inputs)
    except OSError as error:
        raise write_error(path, error) from None
    if is_project or is_input:
        raise HypodeskError(
            Message(
                "{file} is a project or a file that you opened, and an export never replaces "
                "one. Choose another name.",
                file=path.name,
            )
        )
