"""A map of expected errors, for the planned network and the present one. It imports no kernels."""

from typing import NamedTuple

from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.stations import Station
from hypodesk.network.records import Precision, Survey


class MapRequest(NamedTuple):
    planned: tuple[Station, ...]
    present: tuple[Station, ...]
    survey: Survey
    bounds: Bounds
    depth_km: float
    side: int  # nodes along each edge


class Maps(NamedTuple):
    request: MapRequest
    planned: Precision
    present: Precision
    simulated: bool
