"""Scenes for the map and the section, made without an engine: straight rays at 6 km/s."""

import numpy as np

from hypodesk.catalog.geodesy import destination, distance_azimuth
from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Ellipse, Hypocentre, Solution
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth.layers import LayeredModel
from hypodesk.location.results import Fit, Location, Wadati
from hypodesk.workspace.scene import Scene

PERU = Hypocentre(-12.4, -77.2, 30.0, 0.0)
FIJI = Hypocentre(-17.2, 179.9, 30.0, 0.0)
MODEL = LayeredModel([0, 15, 35], [6, 6.6, 8], [3.5, 3.8, 4.6])


def fit_at(hypocentre, stations, residual_s=None, weight=None):
    count = len(stations)
    latitudes, longitudes, _ = StationSet(stations).positions.T
    distance, azimuth = distance_azimuth(
        hypocentre.latitude, hypocentre.longitude, latitudes, longitudes
    )
    residual_s = np.sin(np.arange(count) // 2 * 2.0) if residual_s is None else residual_s
    return Fit(
        hypocentre=hypocentre,
        rms_s=0.4,
        residual_s=np.array(residual_s, dtype=float),
        weight=np.ones(count) if weight is None else np.array(weight, dtype=float),
        travel_time_s=np.hypot(distance, hypocentre.depth_km) / 6,
        distance_km=distance,
        azimuth_deg=azimuth,
        takeoff_deg=np.zeros(count),
        importance=np.zeros(count),
        derivatives=np.zeros((count, 4)),
        branch=("",) * count,
        remarks=(None,) * count,
    )


def scene_about(source=PERU, count=6, event="one"):
    """A located event inside a spiral of stations, each with a P and then an S pick."""
    turn = np.arange(count)
    places = destination(source.latitude, source.longitude, turn * 137.5, 60 + 90 * turn / count)
    stations = [
        Station(f"S{i:02}", *place, 500.0 * (i % 7))
        for i, place in enumerate(np.transpose(places).tolist())
    ]
    pick_stations = tuple(station for station in stations for _ in "PS")
    solution = Solution(
        hypocentre=source,
        rms_s=0.4,
        ellipse=Ellipse(14, 6, 50),
        depth_low_km=source.depth_km - 12,
        depth_high_km=source.depth_km + 12,
    )
    theirs = Hypocentre(source.latitude + 0.25, source.longitude + 0.3, 45.0)
    return Scene(
        event=event,
        picks=tuple(Pick(station.code, phase, 0.0) for station in stations for phase in "PS"),
        pick_stations=pick_stations,
        stations=StationSet(stations),
        model=MODEL,
        trial=source,
        fit=fit_at(source, pick_stations),
        location=Location(solution=solution, iterations=(), wadati=Wadati(points=()), model=MODEL),
        others=(Solution(hypocentre=theirs, agency="<b>A&B</b>"),),
    )


def recorded(signal):
    """A list that gains each value that the signal carries."""
    values = []
    signal.connect(values.append)
    return values
