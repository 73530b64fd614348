"""Rays and stations to draw, and the box that a section cuts where there is no grid."""

import math

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import Bounds, wrap_longitude
from hypodesk.catalog.geodesy import to_local
from hypodesk.catalog.stations import UNKNOWN
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.blocks import BlockModel
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.inputs import load_engines
from hypodesk.workspace.structure.picture import Picture

_MOST_RAYS = 400  # more would only hide the blocks
_MOST_EVENTS = 150
_POINTS = 40  # on each ray
_LEAST_KM, _MOST_KM = 10.0, 5000.0
_NEARBY_DEG = 3.0
_MARGIN = 0.05  # of the box's size, so that nothing sits on the section's frame


def sample_rays(picture: Picture, contents: Contents, wave: int) -> Floats:
    """Rows of latitude, longitude and depth, with NaN after each ray. Call it from a worker."""
    load_engines()
    from hypodesk.earth.block_rays import ray_paths
    from hypodesk.location.batch import make_batch
    from hypodesk.location.readings import prepare

    model, events, settings = picture.model, contents.events, contents.setup.settings
    shown = [i for i, name in enumerate(picture.events) if name in events]
    shown = shown[:: math.ceil(len(shown) / _MOST_EVENTS) or 1]
    if not shown or not isinstance(model, BlockModel):
        return np.empty((0, 3))
    picks = events.table().take([events.rows[picture.events[i]] for i in shown])
    readings = prepare(picks, contents.stations, settings, {}, model.branches)
    batch, present = make_batch(readings, contents.stations, model, settings)
    paths = ray_paths(model, batch.rays, batch.data.offsets, picture.places[shown][present])
    wanted = [p for p, w in zip(paths.each(), paths.wave, strict=True) if w == wave and len(p) > 1]
    if not wanted:
        return np.empty((0, 3))
    points = np.array([_even(path) for path in wanted[:: math.ceil(len(wanted) / _MOST_RAYS)]])
    places = np.full((len(points), _POINTS + 1, 3), np.nan)
    latitude, longitude = model.grid.from_local(points[..., 0], points[..., 1])
    places[:, :-1] = np.stack([latitude, longitude, points[..., 2]], axis=-1)
    return places.reshape(-1, 3)


def recording_stations(contents: Contents) -> list[int]:
    """The indices of the stations that have picks, or of all if none has, each site once. Call it
    from a worker."""
    stations, columns = contents.stations, contents.events.table().columns
    named = pd.DataFrame({name: columns[name] for name in ("station", "network")}).drop_duplicates()
    found = {stations.index_of(*name) for name in named.itertuples(index=False)}
    if max(found, default=UNKNOWN) < 0:
        found = {stations.index_of(station.code, station.network) for station in stations}
    return sorted(index for index in found if index >= 0)


def with_stations_near(events: Floats, stations: Floats) -> Floats:
    """Both are rows of latitude, longitude and depth. A national list also holds stations a
    continent away, which are left out unless there are no others."""
    if len(events) and len(stations):
        bounds = Bounds.around(events[:, 0], events[:, 1])
        longitudes = wrap_longitude(stations[:, 1], (bounds.west + bounds.east) / 2)
        places = np.column_stack([stations[:, 0], longitudes])
        inside = places.clip((bounds.south, bounds.west), (bounds.north, bounds.east))
        beyond_deg = np.abs(places - inside).max(axis=1)
        stations = stations[beyond_deg < beyond_deg.min() + _NEARBY_DEG]
    return np.concatenate([stations, events])


def box_about(places: Floats) -> Grid:
    """One block round rows of latitude, longitude and depth."""
    bounds = Bounds.around(places[:, 0], places[:, 1])
    south = max(bounds.south - _MARGIN * (bounds.north - bounds.south), -90)
    corner = south, wrap_longitude(bounds.west - _MARGIN * (bounds.east - bounds.west))
    reach_km = np.max([*to_local(*corner, places[:, 0], places[:, 1]), places[:, 2]], axis=1)
    size_km = np.clip((1 + _MARGIN) * reach_km, _LEAST_KM, _MOST_KM)
    return Grid(*corner, size_km.tolist(), (1, 1, 1))


def _even(path: Floats) -> Floats:
    along_km = np.r_[0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))]
    steps_km = np.linspace(0, along_km[-1], _POINTS)
    return np.column_stack([np.interp(steps_km, along_km, column) for column in path.T])
