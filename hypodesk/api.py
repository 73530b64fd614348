"""The public API. Import these names from `hypodesk` itself."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Hypocentre as Hypocentre
from hypodesk.catalog.solutions import Solution as Solution
from hypodesk.catalog.stations import Delays, Station, StationSet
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
from hypodesk.location.columns import SOLUTION_COLUMNS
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
    picks: Sequence[Pick] | PickTable,
    stations: Iterable[Station],
    model: VelocityModel,
    settings: Settings | None = None,
    *,
    delays: Delays | None = None,
    start: Hypocentre | None = None,
) -> Location:
    """Locate one event, or raise HypodeskError with the reason why it cannot be."""
    return finish(solve(_problem(picks, stations, model, settings, delays), start))


def locate_catalogue(
    picks: Mapping[str, Sequence[Pick]] | PickTable,
    stations: Iterable[Station],
    model: VelocityModel,
    settings: Settings | None = None,
    *,
    delays: Delays | None = None,
    starts: Mapping[str, Hypocentre] | None = None,
    jobs: int | None = None,
) -> pd.DataFrame:
    """A row per event. One that cannot be located keeps its row, with the reason in `status`."""
    table, settings = _table(picks), settings or Settings()
    chunks = list(locate_table(table, StationSet(stations), model, settings, delays, starts, jobs))
    for warning in dict.fromkeys(warning for chunk in chunks for warning in chunk.warnings):
        warnings.warn(str(warning), stacklevel=2)
    if not chunks:
        return pd.DataFrame(columns=SOLUTION_COLUMNS)
    return pd.concat([chunk.solutions for chunk in chunks], ignore_index=True)


def appraise(
    picks: Sequence[Pick] | Mapping[str, Sequence[Pick]] | PickTable,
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
    table = _table(picks if isinstance(picks, Mapping | PickTable) else {"": picks})
    given = table, StationSet(stations), model, settings or Settings(), delays, starts or {}
    parts = list(appraise_table(request, *given))
    for warning in dict.fromkeys(warning for part in parts for warning in part.warnings):
        warnings.warn(str(warning), stacklevel=2)
    return joined(request, parts)


def joint(
    picks: Mapping[str, Sequence[Pick]] | PickTable,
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
    study = _study(picks, stations, model, settings, delays, starts)
    return finish(_joint(study, reference, _checked_iterations(iterations)))


def crust(
    picks: Mapping[str, Sequence[Pick]] | PickTable,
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
    study = _study(picks, stations, model, settings, delays, starts)
    return finish(_crust(study, fit_delays, reference, _checked_iterations(iterations)))


def tomography(
    picks: Mapping[str, Sequence[Pick]] | PickTable,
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
        max_iterations=_checked_iterations(iterations),
    )
    return finish(_tomography(_study(picks, stations, model, settings, delays, starts), choices))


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
    survey = _survey(model, settings, s_error_s, range_km)
    given = StationSet(stations), checked_sources(np.asarray(sources)), survey
    table = pd.DataFrame(
        precision_rows(finish(simulated(*given)) if monte_carlo else precision(*given))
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
    survey = _survey(model, settings, s_error_s, range_km)
    return analyse(StationSet(stations), checked_sources(np.asarray(source))[0], survey)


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
    survey = _survey(model, settings, s_error_s, range_km)
    places, existing = checked_sources(np.asarray(sources)), StationSet(stations)
    return finish(design(list(candidates), places, choose, survey, existing, weights))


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
    given = StationSet(stations), model, settings or Settings(), delays or {}
    return locate_files(files, station, reading, *given)


def export(
    path: str | PathLike[str],
    picks: Mapping[str, Sequence[Pick]] | PickTable,
    solutions: Iterable[Solution] = (),
    stations: Iterable[Station] = (),
    *,
    format: str | None = None,
) -> None:
    """Write picks and solutions in the format named, or in that of the file's extension."""
    data = Dataset(picks=_table(picks), solutions=tuple(solutions), stations=StationSet(stations))
    for warning in exporting.export(bulletin_of(data), Path(path), format):
        warnings.warn(str(warning), stacklevel=2)


def _survey(
    model: VelocityModel, settings: Settings | None, s_error_s: float | None, range_km: float | None
) -> Survey:
    survey = Survey(model=model, settings=settings or Settings(), s_error_s=s_error_s)
    if range_km is None:
        return survey
    return replace(survey, magnitude=0.0, detection=Detection((0.0,), (range_km,)))


def _study(
    picks: Mapping[str, Sequence[Pick]] | PickTable,
    stations: Iterable[Station],
    model: VelocityModel,
    settings: Settings | None,
    delays: Delays | None,
    starts: Mapping[str, Hypocentre] | None,
) -> Study:
    table, settings = _table(picks), settings or Settings()
    return Study(table, StationSet(stations), model, settings, delays or {}, starts or {})


def _checked_iterations(iterations: int) -> int:
    if iterations < 1:
        raise HypodeskError(
            Message("An inversion needs 1 iteration or more, not {count}.", count=iterations)
        )
    return iterations


def _table(picks: Mapping[str, Sequence[Pick]] | PickTable) -> PickTable:
    return picks if isinstance(picks, PickTable) else PickTable.from_events(picks)


def _problem(
    picks: Sequence[Pick] | PickTable,
    stations: Iterable[Station],
    model: VelocityModel,
    settings: Settings | None,
    delays: Delays | None,
) -> Problem:
    event = ""
    if isinstance(picks, PickTable):
        if len(picks.events) != 1:
            raise HypodeskError(
                Message(
                    "These picks hold {count} events, not one. Choose one, or use "
                    "locate_catalogue.",
                    count=len(picks.events),
                )
            )
        event, picks = picks.events[0], picks.picks(0)
    return Problem(picks, StationSet(stations), model, settings, delays, event)
