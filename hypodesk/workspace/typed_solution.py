"""An agency's solution as the analyst types it."""

import math
from collections.abc import Mapping

from hypodesk.catalog.solutions import OUR_AGENCY, Hypocentre, Solution
from hypodesk.catalog.times import parse_time
from hypodesk.location.settings import MAX_DEPTH_KM
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.typed_numbers import typed_number

FIELDS = {
    "agency": Message("Agency"),
    "time": Message("Origin time (UTC)"),
    "latitude": Message("Latitude (°)"),
    "longitude": Message("Longitude (°)"),
    "depth_km": Message("Depth (km)"),
    "magnitude": Message("Magnitude"),
}


def parse_solution(event: str, texts: Mapping[str, str]) -> Solution:
    """Time, depth and magnitude may be left empty."""
    agency, time = texts["agency"].strip(), texts["time"].strip()
    if not agency or agency == OUR_AGENCY:
        raise HypodeskError(Message("Name the agency whose solution this is."))
    if time and ":" not in time:
        raise HypodeskError(Message("Add the time of day to the origin time, or leave it empty."))
    latitude = _number(texts, "latitude", -90, 90)
    longitude = _number(texts, "longitude", -180, 360)
    depth_km = _number(texts, "depth_km", -9, MAX_DEPTH_KM) if texts["depth_km"].strip() else None
    hypocentre = Hypocentre(
        latitude,
        longitude - 360 if longitude > 180 else longitude,
        math.nan if depth_km is None else depth_km,
        parse_time(time) if time else math.nan,
    )
    magnitude = _number(texts, "magnitude", -5, 10) if texts["magnitude"].strip() else None
    return Solution(hypocentre=hypocentre, event=event, agency=agency, magnitude=magnitude)


def _number(texts: Mapping[str, str], field: str, least: float, most: float) -> float:
    return typed_number(texts[field], FIELDS[field], least, most)
