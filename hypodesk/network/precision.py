"""Maps of the errors that a network would report, by linearization."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import INTERVAL_SIGMAS
from hypodesk.catalog.stations import StationSet
from hypodesk.location.density import Plane
from hypodesk.location.screening import IN_LINE
from hypodesk.location.uncertainty import ellipses
from hypodesk.network import precision_kernels as column
from hypodesk.network.readings import Readings, checked_sources
from hypodesk.network.records import Precision, Status, Survey

_CHUNK_RAYS = 30_000
_WORST_CONDITION = 1e6
LARGEST_ERROR_KM = 500.0  # past this a linearized figure means nothing


def grid_sources(
    bounds: tuple[float, float, float, float], depth_km: float, rows: int = 100, columns: int = 100
) -> Floats:
    """Over south, north, west, east, row by row from the south-west. It may run past 180°."""
    south, north, west, east = bounds
    longitudes = np.linspace(west, east + 360 * (east < west), columns)
    nodes = np.meshgrid(np.linspace(south, north, rows), longitudes, [depth_km], indexing="ij")
    return np.stack(nodes, axis=-1).reshape(-1, 3)


def precision(
    stations: StationSet, sources: Floats, survey: Survey, *, every_epicentre: bool = False
) -> Precision:
    """What Locate would report with exact picks: A (C_pick + C_model) Aᵀ at each source.
    `every_epicentre` gives the epicentre's error also where only the depth is not constrained."""
    sources, readings = checked_sources(sources), Readings(stations, survey)
    result = np.empty((len(sources), column.COLUMNS))
    # In this projection every great circle is a straight line.
    places_km = Plane(*(stations.positions[0, :2] if stations else (0, 0))).points(
        stations.positions
    )
    model_covariance = survey.settings.model_error**2 * readings.correlation()
    shared = (readings.errors_s, float(readings.free_depth), places_km, model_covariance)
    size = max(1, _CHUNK_RAYS // max(len(readings.rays.wave), 1))

    def fill(first: int) -> None:
        part = sources[first : first + size]
        table = readings.traced(part)
        column.precision_all(table, readings.heard(part, table), *shared, result[first:][:size])

    fill(0)  # alone, since it may have to build the model's tables
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(fill, range(size, len(sources), size)))

    level = result[:, [column.EE, column.EN, column.EN, column.NN]].reshape(-1, 2, 2)
    with np.errstate(invalid="ignore", over="ignore"):
        epicentre_km = ellipses(level)[0]
        depth_km, time_s = INTERVAL_SIGMAS * np.sqrt(result[:, [column.ZZ, column.TT]].T)
    count, condition = result[:, column.STATIONS].astype(np.int64), result[:, column.CONDITION]
    bounded = (condition < _WORST_CONDITION) & (depth_km < LARGEST_ERROR_KM)
    causes = {
        Status.TOO_FEW: (count < 3) | (count * len(readings.waves) < len(readings.unknowns)),
        Status.IN_LINE: result[:, column.FLATNESS] <= IN_LINE,
        Status.SINGULAR: ~((epicentre_km < LARGEST_ERROR_KM) & (bounded | readings.free_depth)),
        Status.NO_DEPTH: ~bounded,
    }
    status = np.select(list(causes.values()), list(causes), Status.LOCATABLE)
    blank = np.where(status == Status.LOCATABLE, 1.0, np.nan)
    return Precision(
        sources=sources,
        status=status,
        stations=count,
        gap_deg=result[:, column.GAP],
        epicentre_km=epicentre_km
        * np.where(every_epicentre & (status == Status.NO_DEPTH), 1, blank),
        depth_km=depth_km * blank,
        time_s=time_s * blank,
        condition=condition * blank,
    )
