"""From an engine's last iteration to a solution."""

from dataclasses import replace
from typing import Any

import numpy as np

from hypodesk.catalog.solutions import OUR_AGENCY, Arrival, Hypocentre
from hypodesk.location.columns import solution_from_row
from hypodesk.location.descent_kernels import CONVERGED, ORIGIN, SQUARES, STATE_COLUMNS
from hypodesk.location.diagnosis import diagnose
from hypodesk.location.problem import Problem
from hypodesk.location.recipes import recipe_of
from hypodesk.location.results import Fit, Iteration, Location
from hypodesk.location.screening import failures, outlier_names
from hypodesk.location.summary import summarise, with_posteriors
from hypodesk.location.wadati import wadati
from hypodesk.messages import HypodeskError


def conclude(
    problem: Problem, iterations: tuple[Iteration, ...], start: Hypocentre | None, **more: Any
) -> Location:
    """`more` are the engine's own fields of Location."""
    fit, batch, settings = iterations[-1].fit, problem.batch, problem.settings
    at = fit.hypocentre
    state = np.zeros((1, STATE_COLUMNS))
    state[0, :3] = at.latitude, at.longitude, at.depth_km
    state[0, ORIGIN] = at.time_s - batch.reference_s[0]
    state[0, SQUARES] = np.sum((fit.weight * fit.residual_s)[fit.used] ** 2)
    state[0, CONVERGED] = True
    summary = summarise(batch, state, problem.table(at)[problem.readings.used], settings)
    if reasons := failures(state, summary["nearest_station_km"], batch, settings):
        raise HypodeskError(reasons[0])
    if "posterior" in more:
        summary = with_posteriors(summary, [more["posterior"]])
    row = {name: values[0].item() for name, values in summary.items()}
    solution = solution_from_row(
        row | {"event": problem.event, "outliers": outlier_names(problem.readings)[0]},
        agency=OUR_AGENCY,
        arrivals=arrivals(problem, fit),
        recipe=recipe(problem, start),
    )
    location = Location(
        solution=solution,
        iterations=iterations,
        wadati=wadati(problem.picks, reject_outliers=not problem.is_published),
        model=problem.model,
        set_aside=problem.set_aside,
        **more,
    )
    return replace(location, solution=replace(solution, notes=diagnose(problem, location)))


def arrivals(problem: Problem, fit: Fit) -> tuple[Arrival, ...]:
    names = ("residual_s", "weight", "distance_km", "azimuth_deg", "takeoff_deg", "travel_time_s")
    columns = {name: getattr(fit, name).tolist() for name in (*names, "importance")}
    station_km = problem.stations.positions[problem.readings.station, 2]
    # The paper enters a station's altitude on the depth axis.
    down_km = fit.hypocentre.depth_km + (station_km if problem.is_published else -station_km)
    columns["hypocentral_distance_km"] = np.hypot(fit.distance_km, down_km).tolist()
    return tuple(
        Arrival(
            pick=pick,
            branch=fit.branch[row],
            remark=fit.remarks[row],
            **{name: values[row] for name, values in columns.items()},
        )
        for row, pick in enumerate(problem.picks)
    )


def recipe(problem: Problem, start: Hypocentre | None) -> dict[str, Any]:
    readings = problem.readings
    delays = {
        (readings.station_label(row), "PS"[readings.wave[row]]): float(readings.delay_s[row])
        for row in np.flatnonzero(readings.delay_s).tolist()
    }
    return recipe_of(problem.settings, problem.model, delays, start)
