"""Each appraisal's result as a table, sentences and a sketch."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hypodesk.catalog.geodesy import to_local
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Station
from hypodesk.location.appraisals import (
    Cloud,
    Jackknife,
    LikelihoodRegion,
    Relocation,
    StationBiases,
    Subsets,
)
from hypodesk.messages import Message, tr
from hypodesk.workspace.methods import METHOD_TITLES
from hypodesk.workspace.sketch import Heading, Mark, Pull, Report, Row, Sketch

if TYPE_CHECKING:
    from hypodesk.location.method_comparison import MethodAnswer


def of_cloud(cloud: Cloud) -> Report:
    east_km, north_km, down_km = cloud.sigmas_km
    correlation = cloud.depth_time_correlation
    rows = [
        Row((tr("σ east (km)"), east_km)),
        Row((tr("σ north (km)"), north_km)),
        Row((tr("σ depth (km)"), down_km)),
        Row((tr("σ time (s)"), cloud.time_sigma_s)),
    ]
    said = [tr("{count} relocations with random errors in the picks.", count=len(cloud.samples))]
    if math.isfinite(correlation):
        rows.append(Row((tr("Correlation"), correlation)))
        said.append(tr("Depth and origin time have a correlation of {r:+.2f}.", r=correlation))
    return Report(
        headings=_figure_headings("σ north (km)"),
        rows=rows,
        sentences=[*said, *map(str, cloud.notes)],
        sketch=Sketch(title=tr("Monte Carlo"), dots=cloud.samples[:, :3]),
        cloud=cloud,
    )


def of_jackknife(jackknife: Jackknife, stations: Sequence[Station]) -> Report:
    # Failures come first: the station that cannot be spared matters most.
    found = sorted(jackknife.relocations, key=lambda r: -r.shift_km if r.hypocentre else -math.inf)
    located = [each for each in found if each.hypocentre]
    said = []
    if located:
        said.append(
            tr(
                "Leaving out {station} moves the epicentre most: {shift:.2f} km.",
                station=located[0].name,
                shift=located[0].shift_km,
            )
        )
    if all(map(math.isfinite, jackknife.sigmas_km)):
        east, north, down = jackknife.sigmas_km
        said.append(
            tr(
                "Standard errors: {east:.2f} km east, {north:.2f} km north, {down:.2f} km in "
                "depth.",
                east=east,
                north=north,
                down=down,
            )
        )
    at = {station.label: (station.latitude, station.longitude) for station in stations}
    return Report(
        headings=_shift_headings(tr("Without"), "WWWWW"),
        rows=[_shift_row(each.name, each) for each in found],
        sentences=[*said, *map(str, jackknife.notes)],
        sketch=Sketch(
            title=tr("Without a station"),
            marks=[Mark(each.name, each.hypocentre) for each in found if each.hypocentre],
            origin=jackknife.centre,
            pulls=[Pull(r.name, *at[r.name], r.east_km, r.north_km) for r in located],
            pull_title=tr("Shift without it"),
        ),
    )


def of_subsets(subsets: Subsets) -> Report:
    found = [(str(each.title), each) for each in subsets.relocations]
    return Report(
        headings=_shift_headings(tr("Subset"), max((name for name, _ in found), key=len)),
        rows=[_shift_row(*each) for each in found],
        sentences=[*_spread(found), *map(str, subsets.notes)],
        sketch=Sketch(title=tr("Subsets"), marks=_marks(found)),
    )


def of_methods(answers: Sequence["MethodAnswer"], ours: Hypocentre) -> Report:
    found = [(str(METHOD_TITLES[each.method]), _as_relocation(each, ours)) for each in answers]
    return Report(
        headings=_shift_headings(tr("Method"), "Simulated anneal."),
        rows=[_shift_row(*each) for each in found],
        sentences=[tr("Shifts are from the solution on show."), *_spread(found)],
        sketch=Sketch(title=tr("Methods"), marks=_marks(found)),
    )


def of_region(region: LikelihoodRegion) -> Report:
    low_km, high_km = region.depth_low_km, region.depth_high_km
    said = tr(
        "A likelihood-ratio test at 90% accepts the epicentres inside the outline, and depths "
        "from {low:.1f} to {high:.1f} km.",
        low=low_km,
        high=high_km,
    )
    levels = tr(
        "A critical value is the most that twice the log-likelihood ratio may be inside the "
        "region. It is found by simulation; a linear Gaussian problem has 4.61 and 2.71."
    )
    return Report(
        headings=_figure_headings("Critical value for the epicentre"),
        rows=[
            Row((tr("Area (km²)"), region.area_km2)),
            Row((tr("Least depth (km)"), low_km)),
            Row((tr("Greatest depth (km)"), high_km)),
            Row((tr("Critical value for the epicentre"), region.epicentre_level)),
            Row((tr("Critical value for the depth"), region.depth_level)),
        ],
        sentences=[said, levels, *map(str, region.notes)],
        sketch=Sketch(
            title=tr("90% likelihood region"),
            rings=region.outlines,
            depths=(region.centre, low_km, high_km),
        ),
    )


def of_biases(
    biases: StationBiases, events: int, first_warning: Message | None, warnings: int
) -> Report:
    found = sorted(
        biases.stations, key=lambda b: -math.hypot(b.east_km, b.north_km) if b.events else 0
    )
    pulls = [
        Pull(b.station, b.latitude, b.longitude, b.east_km, b.north_km) for b in found if b.events
    ]
    said = [
        tr(
            "A station's pull is where events are with it, less where they are without it. "
            "Events located: {located} of {events}.",
            located=biases.done - biases.unlocated,
            events=events,
        )
    ]
    if pulls:
        pull_km = math.hypot(pulls[0].east_km, pulls[0].north_km)
        said.append(tr("{station} pulls most: {pull:.2f} km.", station=pulls[0].name, pull=pull_km))
    if first_warning is not None:
        said.append(tr("Warning 1 of {count}: {text}", count=warnings, text=first_warning))
    # One event gives a pull, but no error of it.
    parts = 2 if any(np.isfinite(b.errors_km).any() for b in found) else 1
    return Report(
        headings=(
            Heading(tr("Station"), sample="WWWWW"),
            Heading(tr("Events"), "", ".0f", "00000"),
            Heading(tr("Failed"), "", ".0f", "000"),
            *(
                heading
                for title in (tr("East"), tr("North"), tr("Down"))
                for heading in (Heading(title, "km", "+.2f"), Heading("±", "km", ".2f", "0.00"))[
                    :parts
                ]
            ),
            Heading(tr("Δt"), "s", "+.2f", "+0.00"),
        ),
        rows=[
            Row(
                (
                    b.station,
                    b.events,
                    b.failed,
                    *np.ravel(
                        [(b.east_km, b.north_km, b.down_km), b.errors_km][:parts], "F"
                    ).tolist(),
                    b.later_s,
                )
            )
            for b in found
        ],
        sentences=said,
        sketch=Sketch(pulls=pulls, pull_title=tr("Mean pull")),
        progress=(biases.done, events),
    )


def _figure_headings(longest: str) -> tuple[Heading, ...]:
    return Heading(tr("Quantity"), sample=longest), Heading(tr("Value"), "", ".2f")


def _shift_headings(title: str, longest: str) -> tuple[Heading, ...]:
    return (
        Heading(title, sample=longest),
        Heading(tr("Picks"), "", ".0f", "000"),
        Heading(tr("Shift"), "km", ".2f", "00.00"),
        Heading(tr("Az."), "°", ".0f", "000"),
        Heading(tr("Depth"), "km", ".1f", "000.0"),
        Heading(tr("Δz"), "km", "+.2f"),
        Heading(tr("Δt"), "s", "+.2f", "+0.00"),
        Heading(tr("RMS"), "s", ".2f", "0.00"),
    )


def _shift_row(name: str, found: Relocation) -> Row:
    if found.hypocentre is None:
        return Row((name, found.n_phases or None, *[None] * 6), str(found.failure))
    azimuth_deg = round(math.degrees(math.atan2(found.east_km, found.north_km))) % 360
    return Row(
        (
            name,
            found.n_phases,
            found.shift_km,
            azimuth_deg if found.shift_km >= 0.005 else None,
            found.hypocentre.depth_km,
            found.down_km,
            found.later_s,
            found.rms_s,
        )
    )


def _marks(found: Sequence[tuple[str, Relocation]]) -> list[Mark]:
    return [Mark(name, each.hypocentre) for name, each in found if each.hypocentre]


def _spread(found: Sequence[tuple[str, Relocation]]) -> list[str]:
    located = [(name, each) for name, each in found if each.hypocentre]
    if not located:
        return []
    name, farthest = max(located, key=lambda pair: pair[1].shift_km)
    depths_km = [mark.at.depth_km for mark in _marks(found)]
    return [
        tr(
            "The farthest epicentre is {shift:.2f} km away ({name}). Depths run from {low:.1f} to "
            "{high:.1f} km.",
            shift=farthest.shift_km,
            name=name,
            low=min(depths_km),
            high=max(depths_km),
        )
    ]


def _as_relocation(answer: "MethodAnswer", ours: Hypocentre) -> Relocation:
    name, title, solution = answer.method, METHOD_TITLES[answer.method], answer.solution
    if solution is None:
        return Relocation(name=name, title=title, n_phases=0, failure=answer.failure)
    at = solution.hypocentre
    east_km, north_km = to_local(ours.latitude, ours.longitude, at.latitude, at.longitude)
    return Relocation(
        name=name,
        title=title,
        n_phases=solution.n_phases or 0,
        hypocentre=at,
        rms_s=math.nan if solution.rms_s is None else solution.rms_s,
        east_km=float(east_km),
        north_km=float(north_km),
        down_km=at.depth_km - ours.depth_km,
        later_s=at.time_s - ours.time_s,
    )
