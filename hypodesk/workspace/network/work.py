"""What the Network tab asks of its workers."""

from collections.abc import Generator, Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import compress
from pathlib import Path

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.formats import network_writers
from hypodesk.formats.atomic import replacing_text
from hypodesk.formats.reading import read
from hypodesk.messages import HypodeskError, Message
from hypodesk.network import sites
from hypodesk.network.design import design, determinant_shares, still_blind
from hypodesk.network.least_errors import least_errors
from hypodesk.network.monte_carlo import simulated
from hypodesk.network.precision import grid_sources, precision
from hypodesk.network.records import Design, Precision, Survey
from hypodesk.workspace.catalogue import Catalogue, tabulate
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.exports import refuse_inputs
from hypodesk.workspace.network.maps import MapRequest, Maps
from hypodesk.workspace.network.plan import Found, Plan

_DRAWN_SOURCES = 50
_MOST_EVENTS = 200
_MOST_DOTS = 20_000


def linearized(request: MapRequest) -> Maps:
    present = _linearized(request._replace(planned=request.present))
    return Maps(request, _linearized(request), present, simulated=False)


@lru_cache(maxsize=3)  # so that a drag does not compute the present network again
def _linearized(request: MapRequest) -> Precision:
    return precision(
        StationSet(request.planned), _nodes(request), request.survey, every_epicentre=True
    )


def monte_carlo(request: MapRequest) -> Generator[float, None, Maps]:
    """Yields the fraction done."""
    sources, results = _nodes(request), []
    networks = dict.fromkeys([request.planned, request.present])
    for index, stations in enumerate(networks):
        run = simulated(StationSet(stations), sources, request.survey)
        try:
            while True:
                yield (index + next(run) / len(sources)) / len(networks)
        except StopIteration as end:
            results.append(end.value)
    return Maps(request, results[0], results[-1], simulated=True)


def _nodes(request: MapRequest) -> Floats:
    return grid_sources(request.bounds, request.depth_km, request.side, request.side)


def search(plan: Plan, contents: Contents) -> Generator[int, None, tuple[Plan, list[Message]]]:
    """The plan with the best sites in place of those of the last search, and notes."""
    plan, stations, notes = plan.without_found(), contents.stations, list[Message]()
    sources, weights = _sources(plan, contents, notes)
    places = tuple((latitude, longitude) for latitude, longitude in sources[:, :2].tolist())
    region = None if plan.candidates else plan.grid_region(stations, places)
    candidates = _candidates(plan, region, notes)
    network, survey = plan.network(stations), plan.survey(contents.setup)
    existing = StationSet() if plan.from_scratch else network
    best = yield from design(
        candidates, sources, plan.choose, survey, existing, weights, plan.model_error
    )
    chosen = list(best.chosen)
    if plan.aim != "determinant":
        offered = StationSet(candidates)
        run = least_errors(offered, sources, chosen, survey, existing, weights, plan.aim)
        try:
            while True:
                next(run)
                yield plan.choose
        except StopIteration as end:
            chosen = end.value
    counted = sources if weights is None else sources[weights > 0]
    ashore = sites.on_land(Station("", *place) for place in counted[:, :2].tolist())
    off = tuple(m.key for m in plan.members(stations) if m.on and plan.from_scratch)
    before = len(plan.added)
    for site in (candidates[i] for i in chosen):
        plan = plan.adding(site if plan.candidates else replace(site, code=""), stations)
    new = plan.added[before:]
    growing = [StationSet([*existing, *new[:count]]) for count in range(len(new) + 1)]
    errors_km = tuple(_median_errors_km(each, counted, survey) for each in growing)
    found = Found(
        chosen=tuple(map(int, chosen)),
        sites=new,
        log_det=_kept([best.log_det])[0],
        names=tuple(station.label for station in (*existing, *new)),
        shares=_kept(determinant_shares(growing[-1], sources, survey, weights)),
        gains=_kept(best.gains),
        unknowns=4 - plan.fix_depth,
        added=tuple(station.label for station in new),
        switched_off=off,
        sources=places,
        before_km=_median_errors_km(network, counted, survey),
        after_km=errors_km[-1],
        at_edge=tuple(s.label for s in new if region and sites.at_edge(s, region, plan.spacing_km)),
        offshore=not plan.ocean_bottom and bool(ashore.mean() < 0.5),
        existing=tuple((station.latitude, station.longitude) for station in existing),
        errors_km=() if plan.aim == "determinant" else errors_km,
    )
    detmax_blind, blind = (
        still_blind(precision(each, counted, survey).status)
        for each in (StationSet([*existing, *best.sites]), growing[-1])
    )
    notes += [note for note in best.notes if note not in detmax_blind] + blind
    return replace(plan, off=plan.off + off, found=found), notes


def _median_errors_km(stations: StationSet, sources: Floats, survey: Survey) -> tuple[float, ...]:
    errors = precision(stations, sources, survey)
    both_km = np.nan_to_num([errors.epicentre_km, errors.depth_km], nan=np.inf)
    medians_km = np.median(both_km, axis=1)
    return tuple(medians_km.tolist()) if np.isfinite(medians_km).all() else ()


def _kept(values: Iterable[float]) -> tuple[float | None, ...]:
    return tuple(float(value) if np.isfinite(value) else None for value in values)


def _sources(plan: Plan, contents: Contents, notes: list[Message]) -> tuple[Floats, Floats | None]:
    if plan.target == "catalogue":
        return _events(contents, notes), None
    if plan.target == "source":
        if plan.source is None:
            raise HypodeskError(Message("Click a source on the map first."))
        return np.array([(*plan.source, plan.depth_km)]), None
    if plan.target == "points":
        if not plan.points:
            raise HypodeskError(Message("Choose Points on the map, and click each source."))
        points = np.array(plan.points)
        return points[:, :3], points[:, 3]
    if len(plan.outline) < (2 if plan.target == "fault" else 3):
        raise HypodeskError(
            Message("Choose Draw on the map, and click two points of a fault or three of an area.")
        )
    spread = sites.sources_along if plan.target == "fault" else sites.sources_within
    return spread(np.array(plan.outline), plan.depth_km, _DRAWN_SOURCES), None


def epicentres(contents: Contents) -> Floats:
    """To draw: no more than can be told apart."""
    return _evenly(_hypocentres(tabulate(contents))[:, :2], _MOST_DOTS)


def _hypocentres(catalogue: Catalogue) -> Floats:
    places = np.column_stack([catalogue.numbers[x] for x in ("latitude", "longitude", "depth_km")])
    return places[np.isfinite(places[:, :2]).all(axis=1)]


def _evenly(rows: Floats, most: int) -> Floats:
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), most)).round().astype(int)]


def _events(contents: Contents, notes: list[Message]) -> Floats:
    places = _hypocentres(catalogue := tabulate(contents))
    used = _evenly(places[np.isfinite(places[:, 2])], _MOST_EVENTS)
    if not len(used):
        raise HypodeskError(Message("No open event has a hypocentre. Locate the events first."))
    if len(used) < len(catalogue):
        notes.append(
            Message(
                "The sites are for {used} of {count} events, taken evenly among those that have "
                "a hypocentre.",
                used=len(used),
                count=len(catalogue),
            )
        )
    return used


def _candidates(plan: Plan, region: Bounds | None, notes: list[Message]) -> list[Station]:
    if region is not None:
        return sites.candidate_grid(region, plan.spacing_km, plan.ocean_bottom)
    allowed = list(plan.candidates)
    if not plan.ocean_bottom:
        allowed = list(compress(allowed, sites.on_land(allowed)))
    if not allowed:
        raise HypodeskError(Message("Every candidate lies at sea. Allow ocean-bottom sites."))
    if at_sea := len(plan.candidates) - len(allowed):
        notes.append(Message("Candidates left out for lying at sea: {count}.", count=at_sea))
    return allowed


def read_candidates(path: Path) -> tuple[tuple[Station, ...], list[str]]:
    dataset = read([path], "stations")
    return tuple(dataset.stations), [str(note) for note in dataset.notes]


def export(what: Precision | Found, path: Path, inputs: Iterable[Path]) -> None:
    """As GeoJSON if the name says so, and otherwise as CSV."""
    refuse_inputs(path, inputs)
    geojson = path.suffix.lower() in (".geojson", ".json")
    writers = network_writers
    with replacing_text(path) as stream:
        if isinstance(what, Precision):
            (writers.write_precision_geojson if geojson else writers.write_precision_csv)(
                what, stream
            )
            return
        best = Design(
            chosen=what.chosen,
            sites=what.sites,
            log_det=np.nan if what.log_det is None else what.log_det,
            shares=np.array(what.shares, dtype=float),
            gains=np.array(what.gains, dtype=float),
            notes=(),
        )
        (writers.write_sites_geojson if geojson else writers.write_sites_csv)(best, stream)
