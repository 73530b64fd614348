"""Asking a service for the solutions of a time and a region, or for one event's picks."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from http import HTTPStatus
from itertools import count
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

import numpy as np

from hypodesk.agencies.download import Downloader, Reply
from hypodesk.agencies.services import Service
from hypodesk.catalog.bounds import Bounds, wrap_longitude
from hypodesk.catalog.matching import AFTER_FIRST_PICK_S, BEFORE_FIRST_PICK_S
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import StationSet
from hypodesk.catalog.times import format_time, to_datetime
from hypodesk.formats import usgs_geojson
from hypodesk.formats.dataset import Dataset, Note
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.reading import read_source
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

TIMEOUT_S = 30.0
OVERALL_S = 300.0
PAGE_EVENTS = 1000
MAX_EVENTS = 200_000
# As far as a P wave goes in the time within which solutions are matched to picks.
_MARGIN_DEG = 9.0
_IGP_FIRST_YEAR = 1960


@dataclass(frozen=True, slots=True)
class Query:
    """Times count from 1970 UTC. Without `bounds`, the whole Earth."""

    start_s: float
    end_s: float
    bounds: Bounds | None = None
    min_magnitude: float | None = None

    def __post_init__(self) -> None:
        if not self.start_s < self.end_s:
            raise HypodeskError(Message("The end of the search must come after its start."))

    def admits(self, solution: Solution) -> bool:
        at, least = solution.hypocentre, self.min_magnitude
        return (
            self.start_s <= at.time_s <= self.end_s
            and (self.bounds is None or self.bounds.contains(at.latitude, at.longitude))
            and (least is None or solution.magnitude is None or solution.magnitude >= least)
        )


def query_around(picks: PickTable, stations: StationSet) -> Query:
    """A query for every solution that could belong to these picks."""
    if not picks.pick_count:
        raise HypodeskError(Message("Open some picks first: their times say what to ask for."))
    time_s = picks.columns["time_s"]
    names = set(zip(picks.columns["station"], picks.columns["network"], strict=True))
    known = [index for name in names if (index := stations.index_of(*name)) >= 0]
    bounds = None
    if known:
        box = Bounds.around(*stations.positions[known, :2].T)
        south, north = max(box.south - _MARGIN_DEG, -90), min(box.north + _MARGIN_DEG, 90)
        margin_deg = _MARGIN_DEG / float(np.cos(np.radians(max(-south, north))))
        west, east = box.west - margin_deg, box.east + margin_deg
        bounds = Bounds(south, north, *((west, east) if east - west < 360 else (-180, 180)))
    return Query(
        float(time_s.min()) - BEFORE_FIRST_PICK_S, float(time_s.max()) + AFTER_FIRST_PICK_S, bounds
    )


def fetch(
    service: Service, query: Query, timeout_s: float = TIMEOUT_S, overall_s: float = OVERALL_S
) -> Generator[int, None, Dataset]:
    """Yields the number of solutions so far after each request, and returns them by time."""
    downloader = Downloader(service.name, timeout_s, overall_s)
    pages = _igp_years if service.kind == "igp" else _fdsn_pages
    found: dict[tuple[str, float], Solution] = {}
    notes: list[Note] = []
    for page in pages(service, query, downloader):
        notes += page.notes
        for solution in filter(query.admits, page.solutions):
            key = solution.event, solution.hypocentre.time_s
            found[key] = replace(solution, agency=service.name)
        if len(found) > MAX_EVENTS:
            raise HypodeskError(
                Message("More than {limit} events match. Ask for less.", limit=MAX_EVENTS)
            )
        yield len(found)
    solutions = sorted(found.values(), key=lambda solution: solution.hypocentre.time_s)
    return Dataset(solutions=tuple(solutions), notes=tuple(dict.fromkeys(notes)))


def fetch_picks(
    service: Service, event: str, timeout_s: float = TIMEOUT_S, overall_s: float = OVERALL_S
) -> Dataset:
    """The picks and origins of the event that the agency knows by that name."""
    missing = Message("{name} has no picks for {event}.", name=service.name, event=event)
    if service.kind == "igp":
        raise HypodeskError(missing)
    downloader = Downloader(service.name, timeout_s, overall_s)
    wanted = {"format": "geojson"} if service.kind == "usgs" else {"includearrivals": "true"}
    reply = downloader.get(_address(service, {"eventid": event, **wanted}))
    if service.kind == "usgs" and reply.status == HTTPStatus.OK:
        link = usgs_geojson.phase_data_address(Source(Path(service.name), reply.body))
        # A reply does not get to choose which other computers are contacted.
        if not link.startswith("{}://{}/".format(*urlsplit(service.address))):
            raise HypodeskError(missing)
        reply = downloader.get(link)
    if reply.status != HTTPStatus.NOT_FOUND:
        dataset = _read(service, reply, downloader)
        if dataset.picks.pick_count:
            named = tuple(replace(s, agency=service.name) for s in dataset.solutions)
            return replace(dataset, solutions=named)
    raise HypodeskError(missing)


def _igp_years(service: Service, query: Query, downloader: Downloader) -> Iterator[Dataset]:
    # The lists may go by Peru's year, which begins five hours after that of UTC.
    first = max(to_datetime(query.start_s - 5 * 3600).year, _IGP_FIRST_YEAR)
    for year in range(first, to_datetime(query.end_s).year + 1):
        reply = downloader.get(f"{service.address}/{year}")
        if reply.status == HTTPStatus.NOT_FOUND or reply.body.strip() == b"[]":
            message = Message("It lists nothing for {year}.", year=year)
            yield Dataset(notes=(Note(Path(service.name), None, message),))
        else:
            yield _read(service, reply, downloader)


def _fdsn_pages(service: Service, query: Query, downloader: Downloader) -> Iterator[Dataset]:
    for search in _searches(query):
        previous: tuple[Solution, ...] | None = None
        # Pages overlap by an event, in case a service counts from 0 instead of 1.
        for offset in count(1, PAGE_EVENTS - 1):
            paging = {"orderby": "time-asc", "limit": str(PAGE_EVENTS)}
            if offset > 1:
                paging["offset"] = str(offset)
            reply = downloader.get(_address(service, search | paging))
            page = None
            if reply.status != HTTPStatus.BAD_REQUEST:
                page = _read(service, reply, downloader)
            if page is None or _names(page.solutions) == _names(previous or ()) != []:
                # Paging is optional in the standard: this service refuses it or ignores it.
                yield _read(service, downloader.get(_address(service, search)), downloader)
                break
            yield page
            listed = len(page.solutions) + sum(note.skipped for note in page.notes)
            if listed < PAGE_EVENTS or not 0 < len(page.solutions) <= PAGE_EVENTS:
                break
            previous = page.solutions


def _names(solutions: tuple[Solution, ...]) -> list[tuple[str, float]]:
    return [(solution.event, solution.hypocentre.time_s) for solution in solutions]


def _searches(query: Query) -> Iterator[dict[str, str]]:
    """One set of parameters, or two for a box across 180°, which not every service takes."""
    search = {
        "starttime": format_time(query.start_s).removesuffix("Z"),
        "endtime": format_time(query.end_s).removesuffix("Z"),
    }
    if query.min_magnitude is not None:
        search["minmagnitude"] = f"{query.min_magnitude:g}"
    if (box := query.bounds) is None:
        yield search
        return
    west = wrap_longitude(box.west)
    east = west + min(box.east - box.west, 360)
    for span in [(west, east)] if east <= 180 else [(west, 180), (-180, east - 360)]:
        keys = "minlatitude", "maxlatitude", "minlongitude", "maxlongitude"
        edges = zip(keys, (box.south, box.north, *span), strict=True)
        yield search | {key: f"{degrees:.4f}" for key, degrees in edges}


def _address(service: Service, parameters: dict[str, str]) -> str:
    parts = urlsplit(service.address)
    query = urlencode(dict(parse_qsl(parts.query)) | parameters, safe=":")
    return parts._replace(query=query).geturl()


def _read(service: Service, reply: Reply, downloader: Downloader) -> Dataset:
    if reply.status not in (HTTPStatus.OK, HTTPStatus.NO_CONTENT):
        raise downloader.refusal(reply)
    if not reply.body.strip():
        return Dataset()
    if b"<html" in reply.body[:1000].lower():
        raise HypodeskError(
            Message(
                "{name} sent a web page instead of a catalogue. Check its address, and whether "
                "this network asks you to sign in.",
                name=service.name,
            )
        )
    return read_source(Source(Path(service.name), reply.body), ReadOptions())
