"""An event's bulletin, as plain text and as the rows that the report shares."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hypodesk.catalog.places import describe_place
from hypodesk.catalog.solutions import Arrival, Solution
from hypodesk.catalog.stations import station_label
from hypodesk.catalog.times import format_time
from hypodesk.earth.layers import LayeredModel
from hypodesk.location.results import Comparison, Location
from hypodesk.location.settings import Settings
from hypodesk.messages import tr
from hypodesk.workspace.methods import METHOD_TITLES, PHASE_TITLES, norm_title
from hypodesk.workspace.text_table import aligned, note_lines, number_cell

_ARRIVAL_SIDES = "<<<<>>>><"
COMPARISON_SIDES = "<>>>>><<"


def title_lines(event: str) -> tuple[str, str]:
    title = tr("Event {event}", event=event)
    return title, "=" * len(title)


def bulletin_lines(
    location: Location, settings: Settings, comparisons: Sequence[Comparison]
) -> Iterator[str]:
    """What follows the title."""
    yield from aligned(list(summary(location, settings)), "<<")
    yield from note_lines(location.solution.notes)
    yield ""
    yield from aligned(_arrival_rows(location.solution.arrivals), _ARRIVAL_SIDES)
    if comparisons:
        yield from ("", tr("Other solutions: theirs minus ours, and the RMS of our picks there"))
        yield from aligned(comparison_rows(comparisons), COMPARISON_SIDES)


def summary(location: Location, settings: Settings) -> Iterator[tuple[str, str]]:
    solution, wadati = location.solution, location.wadati
    place = solution.hypocentre
    time = time_text(place.time_s) + " UTC"
    if settings.fix_time_s is not None:
        time = tr("{value} (fixed)", value=time)
    elif solution.time_error_s is not None:
        time = tr("{time} ± {error:.2f} s (90%)", time=time, error=solution.time_error_s)
    yield tr("Origin time"), time
    epicentre = f"{place.latitude:z.4f}°, {place.longitude:z.4f}°"
    roaming = settings.fix_epicentre is None
    yield tr("Epicentre"), epicentre if roaming else tr("{value} (fixed)", value=epicentre)
    yield tr("Region"), str(describe_place(place.latitude, place.longitude))
    yield tr("Depth"), _depth(solution, settings)
    if roaming and (ellipse := solution.ellipse):
        yield (
            {
                "flinn": tr("Flinn ellipse"),
                "jordan-sverdrup": tr("Jordan-Sverdrup ellipse"),
            }.get("" if location.posterior else settings.ellipse, tr("90% ellipse")),
            tr(
                "semi-axes {major:.1f} and {minor:.1f} km, the longer at {azimuth:.0f}°",
                major=ellipse.major_km,
                minor=ellipse.minor_km,
                azimuth=ellipse.azimuth_deg,
            ),
        )
    yield (
        tr("RMS"),
        tr("{rms:.3f} s from {count} picks", rms=solution.rms_s, count=solution.n_phases),
    )
    yield (
        tr("Coverage"),
        tr(
            "gap {gap}°, secondary gap {secondary}°, nearest station {nearest} km",
            gap=number_cell(solution.gap_deg, 0),
            secondary=number_cell(solution.secondary_gap_deg, 0),
            nearest=number_cell(solution.nearest_station_km, 1),
        ),
    )
    yield tr("Quality"), solution.quality
    yield tr("GT5"), {True: tr("met"), False: tr("not met"), None: "-"}[solution.gt5]
    if location.posterior:
        best = location.posterior.maximum
        yield (
            tr("Posterior maximum"),
            f"{best.latitude:z.4f}°, {best.longitude:z.4f}°, {best.depth_km:z.1f} km",
        )
    yield tr("Model"), _model(location, settings)
    yield tr("Method"), _method(location, settings)
    if wadati.vpvs is not None and wadati.origin_time_s is not None:
        origin = time_text(wadati.origin_time_s)
        yield tr("Wadati"), tr("Vp/Vs {vpvs:.3f}, origin {origin}", vpvs=wadati.vpvs, origin=origin)


def _depth(solution: Solution, settings: Settings) -> str:
    depth_km, low, high = (
        solution.hypocentre.depth_km,
        solution.depth_low_km,
        solution.depth_high_km,
    )
    if settings.fix_depth_km is not None:
        return tr("{depth:z.1f} km (fixed)", depth=depth_km)
    if low is None or high is None:
        return f"{depth_km:z.1f} km"
    return tr(
        "{depth:z.1f} km (90%: {low:z.1f} to {high:z.1f} km)", depth=depth_km, low=low, high=high
    )


def _model(location: Location, settings: Settings) -> str:
    model = location.model
    if (vp := model.half_space_vp) is None:
        if isinstance(model, LayeredModel) and not model.gradient:
            return tr("{name} ({count} layers)", name=model.name, count=len(model.vp)).strip()
        return model.name
    if settings.fit_vp:
        return tr("half-space, Vp {vp:.2f} km/s (fitted)", vp=vp)
    return tr("half-space, Vp {vp:.2f} km/s", vp=vp)


def _method(location: Location, settings: Settings) -> str:
    parts = [str(METHOD_TITLES[settings.method])]
    if settings.method != "published":  # which has its own norm and phases
        parts += [norm_title(settings.norm), str(PHASE_TITLES[settings.phases])]
    if steps := len(location.iterations) - 1:  # a stored solution keeps none
        parts.append(tr("steps: {count}", count=steps))
    return " · ".join(parts)


def by_distance(arrivals: Sequence[Arrival]) -> list[Arrival]:
    return sorted(arrivals, key=lambda a: np.nan_to_num(a.distance_km, nan=math.inf))


def _arrival_rows(arrivals: Sequence[Arrival]) -> list[list[str]]:
    headings = [tr("Station"), tr("Phase"), tr("Branch"), tr("Time"), tr("Distance km")]
    headings += [tr("Azimuth"), tr("Residual s"), tr("Weight 1/s"), ""]
    rows = [
        [
            station_label(a.pick.station, a.pick.network),
            a.pick.phase,
            a.branch,
            time_text(a.pick.time_s)[11:],
            number_cell(a.distance_km, 1),
            number_cell(a.azimuth_deg, 0),
            number_cell(a.residual_s, 2, "+"),
            number_cell(a.weight, 1),
            str(a.remark or ""),
        ]
        for a in by_distance(arrivals)
    ]
    return [headings, *rows]


def comparison_rows(comparisons: Sequence[Comparison]) -> list[list[str]]:
    answers = {True: tr("yes"), False: tr("no"), None: "-"}
    headings = [tr("Agency"), tr("Distance km"), tr("Bearing"), tr("Depth km"), tr("Time s")]
    headings += [tr("RMS s"), tr("In ellipse"), tr("In depth interval")]
    rows = [
        [
            c.other.agency,
            number_cell(c.distance_km, 1),
            number_cell(c.bearing_deg, 0),
            number_cell(c.depth_difference_km, 1, "+"),
            number_cell(c.time_difference_s, 2, "+"),
            number_cell(c.fit.rms_s if c.fit else None, 3),
            answers[c.in_ellipse],
            answers[c.in_depth_interval],
        ]
        for c in comparisons
    ]
    return [headings, *rows]


def time_text(time_s: float, decimals: int = 2) -> str:
    return format_time(time_s, decimals).replace("T", " ").removesuffix("Z")
