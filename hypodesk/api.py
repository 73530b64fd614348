"""The public API. Import these names from `hypodesk` itself."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hypodesk.arguments import (
    Events,
    Given,
    checked_iterations,
    checked_jobs,
    given,
    one_event,
    pick_table,
    station_set,
    warn,
)
from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Hypocentre as Hypocentre
from hypodesk.catalog.solutions import Solution as Solution
from hypodesk.catalog.stations import Delays, Station
from hypodesk.catalog.times import format_time as format_time
from hypodesk.catalog.times import parse_time as parse_time
from hypodesk.earth.layers import LayeredModel as LayeredModel
from hypodesk.earth.layers import half_space as half_space
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.named import named_model as named_model
from hypodesk.formats import exporting
from hypodesk.formats.bulletin import bulletin_of
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.network_writers import precision_rows
from hypodesk.formats.options import ReadOptions as ReadOptions
from hypodesk.formats.reading import read as read
from hypodesk.inversion.crust import crust as _crust
from hypodesk.inversion.joint import joint as _joint
from hypodesk.inversion.records import ITERATIONS, Inversion, Study
from hypodesk.inversion.tomography import tomography as _tomography
from hypodesk.inversion.tomography_records import Tomogram, TomographySettings
from hypodesk.location.appraisal_tables import Appraisal, appraise_table, joined
from hypodesk.location.appraisals import RELOCATIONS, Request
from hypodesk.location.chunks import locate_table
from hypodesk.location.columns import columns_for
from hypodesk.location.problem import Problem
from hypodesk.location.results import Location
from hypodesk.location.settings import Settings
from hypodesk.location.solve import finish, solve
from hypodesk.messages import HypodeskError as HypodeskError
from hypodesk.messages import Message
from hypodesk.network.analysis import analyse
from hypodesk.network.design import design
from hypodesk.network.monte_carlo import simulated
from hypodesk.network.precision import precision
from hypodesk.network.readings import checked_sources
from hypodesk.network.records import Design, Detection, SourceAnalysis, Survey
from hypodesk.waveforms.single_files import locate_files
from hypodesk.waveforms.single_station import Reading, SingleStation
from hypodesk.workspace.examples import load_example as load_example


def locate(
    picks: Sequence[Pick] | Events,
    stations: Iterable[Station],
    model: VelocityModel,
    settings: Settings | None = None,
    *,
    delays: Delays | None = None,
    start: Hypocentre | None = None,
) -> Location:
    """Locate one event, or raise HypodeskError with the reason why it cannot be."""
    event, picks = one_event(picks)
    inputs = given(stations, model, settings, delays, {event: start} if start else None)
    problem = Problem(picks, inputs.stations, model, inputs.settings, inputs.delays, event)
    return finish(solve(problem, start))


def locate_catalogue(
    picks: Events,
    stations: Iterable[Station],
    model: VelocityModel,
    settings: Settings | None = None,
    *,
    delays: Delays | None = None,
    starts: Mapping[str, Hypocentre] | None = None,
    jobs: int | None = None,
) -> pd.DataFrame:
    """A row per event. One that cannot be located keeps its row, with the reason in `status`."""
    inputs = given(stations, model, settings, delays, starts)
    chunks = list(locate_table(pick_table(picks), *inputs, checked_jobs(jobs)))
    warn(warning for chunk in chunks for warning in chunk.warnings)
    if not chunks:
        return pd.DataFrame(columns=columns_for(inputs.settings))
    return pd.concat([chunk.solutions for chunk in chunks], ignore_index=True)


def appraise(
    picks: Sequence[Pick] | Events,
    stations: Iterable[Station],
    model: VelocityModel,
    settings: Settings | None = None,
    *,
    by: str,
    delays: Delays | None = None,
    starts: Mapping[str, Hypocentre] | None = None,
    count: int = RELOCATIONS,
    perturb_s: float | None = None,
    errors: str = "gaussian",
) -> Appraisal:
    """Locate one event or many, and appraise them in the way that `by` names.

    The result's `summary` and `details` are DataFrames, and its `notes` say how to read them.
    """
    request = Request(by, count, perturb_s, errors)
    table = pick_table(picks if isinstance(picks, Mapping | PickTable) else {"": picks})
    parts = list(appraise_table(request, table, *given(stations, model, settings, delays, starts)))
    warn(warning for part in parts for warning in part.warnings)
    return joined(request, parts)


def joint(
    picks: Events,
    stations: Iterable[Station],
    model: VelocityModel,
    settings: Settings | None = None,
    *,
    delays: Delays | None = None,
    starts: Mapping[str, Hypocentre] | None = None,
    reference: str | None = None,
    iterations: int = ITERATIONS,
) -> Inversion:
    """Find hypocentres and station delays. P delays are zero at `reference`, or on average."""
    study = Study(pick_table(picks), *given(stations, model, settings, delays, starts))
    return finish(_joint(study, reference, checked_iterations(iterations)))


def crust(
    picks: Events,
    stations: Iterable[Station],
    model: LayeredModel,
    settings: Settings | None = None,
    *,
    delays: Delays | None = None,
    starts: Mapping[str, Hypocentre] | None = None,
    fit_delays: bool = True,
    reference: str | None = None,
    iterations: int = ITERATIONS,
) -> Inversion:
    """Find hypocentres, station delays and the velocities of the model's layers."""
    if reference is not None and not fit_delays:
        raise HypodeskError(Message("A reference station needs fit_delays=True."))
    study = Study(pick_table(picks), *given(stations, model, settings, delays, starts))
    return finish(_crust(study, fit_delays, reference, checked_iterations(iterations)))


def tomography(
    picks: Events,
    stations: Iterable[Station],
    model: VelocityModel,
    settings: Settings | None = None,
    *,
    block_km: Sequence[float],
    delays: Delays | None = None,
    starts: Mapping[str, Hypocentre] | None = None,
    grid_origin: Sequence[float] | None = None,
    blocks: Sequence[int] | None = None,
    rays: str = TomographySettings.rays,
    with_s: bool = TomographySettings.with_s,
    damping: float = TomographySettings.damping,
    smoothing: float = TomographySettings.smoothing,
    hold_km: float = TomographySettings.hold_km,
    iterations: int = TomographySettings.max_iterations,
) -> Tomogram:
    """Find hypocentres and the velocities of blocks, which by default cover the rays."""
    choices = TomographySettings(
        block_km=block_km,
        origin=grid_origin,
        blocks=blocks,
        rays=rays,
        with_s=with_s,
        damping=damping,
        smoothing=smoothing,
        hold_km=hold_km,
        max_iterations=checked_iterations(iterations),
    )
    study = Study(pick_table(picks), *given(stations, model, settings, delays, starts))
    return finish(_tomography(study, choices))


def network_precision(
    stations: Iterable[Station],
    sources: ArrayLike,
    model: VelocityModel,
    settings: Settings | None = None,
    *,
    monte_carlo: bool = False,
    s_error_s: float | None = None,
    range_km: float | None = None,
) -> pd.DataFrame:
    """The errors to expect, in a row per source (latitude, longitude, depth in km)."""
    inputs = given(stations, model, settings)
    plan = (
        inputs.stations,
        checked_sources(np.asarray(sources)),
        _survey(inputs, s_error_s, range_km),
    )
    table = pd.DataFrame(
        precision_rows(finish(simulated(*plan)) if monte_carlo else precision(*plan))
    )
    return table.astype(dict.fromkeys(table.columns.drop(["n_stations", "status"]), float))


def network_analysis(
    stations: Iterable[Station],
    source: tuple[float, float, float],
    model: VelocityModel,
    settings: Settings | None = None,
    *,
    s_error_s: float | None = None,
    range_km: float | None = None,
) -> SourceAnalysis:
    """Uhrhammer's matrices and importances, or HypodeskError if the source cannot be located."""
    inputs = given(stations, model, settings)
    survey = _survey(inputs, s_error_s, range_km)
    return analyse(inputs.stations, checked_sources(np.asarray(source))[0], survey)


def network_design(
    candidates: Iterable[Station],
    sources: ArrayLike,
    model: VelocityModel,
    settings: Settings | None = None,
    *,
    choose: int,
    stations: Iterable[Station] = (),
    weights: ArrayLike | None = None,
    s_error_s: float | None = None,
    range_km: float | None = None,
) -> Design:
    """The `choose` candidates that best locate the sources, beside the existing `stations`."""
    inputs = given(stations, model, settings)
    survey = _survey(inputs, s_error_s, range_km)
    sites, places = list(station_set(candidates)), checked_sources(np.asarray(sources))
    return finish(design(sites, places, choose, survey, inputs.stations, weights))


def single_station(
    paths: str | PathLike[str] | Iterable[str | PathLike[str]],
    stations: Iterable[Station],
    model: VelocityModel,
    settings: Settings | None = None,
    *,
    p_s: float,
    s_s: float,
    station: str | None = None,
    window_s: tuple[float, float] | None = None,
    band_hz: tuple[float, float] | None = None,
    depth_km: float | None = None,
    delays: Delays | None = None,
) -> SingleStation:
    """Locate from one station's waveform files, and any StationXML among them that orients it."""
    files = [Path(path) for path in ([paths] if isinstance(paths, str | PathLike) else paths)]
    reading = Reading(p_s=p_s, s_s=s_s, window_s=window_s, band_hz=band_hz, depth_km=depth_km)
    inputs = given(stations, model, settings, delays)
    return locate_files(
        files, station, reading, inputs.stations, model, inputs.settings, inputs.delays
    )


def export(
    path: str | PathLike[str],
    picks: Events,
    solutions: Iterable[Solution] = (),
    stations: Iterable[Station] = (),
    *,
    format: str | None = None,
) -> None:
    """Write picks and solutions in the format named, or in that of the file's extension."""
    data = Dataset(
        picks=pick_table(picks), solutions=tuple(solutions), stations=station_set(stations)
    )
    warn(exporting.export(bulletin_of(data), Path(path), format))


def _survey(inputs: Given, s_error_s: float | None, range_km: float | None) -> Survey:
    survey = Survey(model=inputs.model, settings=inputs.settings, s_error_s=s_error_s)
    if range_km is None:
        return survey
    return replace(survey, magnitude=0.0, detection=Detection((0.0,), (range_km,)))
