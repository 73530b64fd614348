"""An invented catalogue in the setting of Mendoza's study of the Venezuelan Andes.

From the paper come the nine layers, the Moho at 40 km (6.9 to 8.2 km/s), the slow layers at 60–80
and 140–160 km, Vp/Vs 1.76, and the nest under Bucaramanga. It prints no picks, so the other
velocities, the stations and the events are made up.
"""

from pathlib import Path

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import from_local
from hypodesk.catalog.phases import WAVES
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.catalog.times import parse_time
from hypodesk.earth.layers import DEFAULT_VPVS, LayeredModel
from hypodesk.earth.ray_kernels import TIME
from hypodesk.earth.tracing import rays_to, trace_every
from hypodesk.formats.dataset import Dataset, Note
from hypodesk.messages import Message

_SEED = 1
_CENTRE = (7.6, -72.3)
_NEST = (6.8, -73.1)
_STATIONS = 16
_RADIUS_KM = 150.0
_SHALLOW, _DEEP, _IN_NEST = 240, 240, 120  # the deep ones are what tells the mantle's layers apart
_NOISE_S = np.array([0.05, 0.1])  # of P and S
_INTERVAL_S = 3 * 3600.0


def _model(name: str, vp: tuple[float, ...], vpvs: float) -> LayeredModel:
    tops_km = (0, 5, 15, 28, 40, 60, 80, 140, 160)
    return LayeredModel(tops_km, vp, [round(speed / vpvs, 4) for speed in vp], name=name)


TRUE_MODEL = _model("synthetic-true", (5.2, 6.0, 6.4, 6.9, 8.2, 7.8, 8.3, 7.9, 8.4), 1.76)
SMOOTH_MODEL = _model(
    "synthetic-start", (5.6, 6.1, 6.6, 7.1, 7.6, 7.9, 8.1, 8.2, 8.3), DEFAULT_VPVS
)


def synthetic_catalogue(name: str) -> Dataset:
    """The picks and stations, both models, and the true hypocentres as solutions."""
    rng = np.random.default_rng(_SEED)
    stations, places = _stations(rng), _hypocentres(rng)
    events = [f"synthetic-{number:03}" for number in range(1, len(places) + 1)]
    slots = np.arange(len(places)) + rng.uniform(0, 0.9, len(places))
    origins_s = np.round(parse_time("2000-01-01T00:00:00Z") + slots * _INTERVAL_S, 2)

    station, wave = np.divmod(np.arange(2 * len(stations)), 2)
    travel_s = trace_every(TRUE_MODEL, rays_to(stations, station, wave), places)[:, :, TIME]
    times_s = origins_s[:, None] + travel_s + _NOISE_S[wave] * rng.standard_normal(travel_s.shape)
    columns = {
        "station": [stations[index].code for index in station] * len(events),
        "phase": [WAVES[index] for index in wave] * len(events),
        "time_s": np.round(times_s, 3).ravel(),
        "uncertainty_s": np.tile(_NOISE_S[wave], len(events)),
    }
    truth = np.column_stack([places, origins_s]).tolist()
    warning = Message("This catalogue is synthetic: its stations, events and picks are invented.")
    return Dataset(
        picks=PickTable(events, np.arange(len(events) + 1) * len(wave), columns),
        stations=stations,
        models=(SMOOTH_MODEL, TRUE_MODEL),
        solutions=tuple(
            Solution(hypocentre=Hypocentre(*row), event=event, agency="synthetic truth")
            for event, row in zip(events, truth, strict=True)
        ),
        notes=(Note(Path(name), None, warning),),
    )


def _stations(rng: np.random.Generator) -> StationSet:
    """On a sunflower spiral, which covers a disc evenly."""
    turn = np.arange(_STATIONS)
    reach_km, angle = _RADIUS_KM * np.sqrt((turn + 0.5) / _STATIONS), turn * np.pi * (3 - 5**0.5)
    places = np.column_stack(
        from_local(*_CENTRE, reach_km * np.sin(angle), reach_km * np.cos(angle))
    )
    return StationSet(
        Station(f"SYN{number:02}", latitude, longitude, float(rng.integers(100, 2500)))
        for number, (latitude, longitude) in enumerate(places.round(4).tolist(), start=1)
    )


def _hypocentres(rng: np.random.Generator) -> Floats:
    """Rows of latitude, longitude and depth, in no order."""
    count = _SHALLOW + _DEEP
    reach_km = 0.9 * _RADIUS_KM * np.sqrt(rng.uniform(size=count))
    angle = rng.uniform(0, 2 * np.pi, count)
    spread = from_local(*_CENTRE, reach_km * np.sin(angle), reach_km * np.cos(angle))
    depths_km = np.concatenate([rng.uniform(1, 40, _SHALLOW), rng.uniform(40, 190, _DEEP)])
    nest = from_local(*_NEST, rng.uniform(-5, 5, _IN_NEST), rng.uniform(-20, 20, _IN_NEST))
    rows = [
        np.column_stack([*spread, depths_km]),
        np.column_stack([*nest, rng.uniform(160, 172, _IN_NEST)]),
    ]
    return rng.permutation(np.concatenate(rows))
