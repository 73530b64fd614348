"""USGS ComCat GeoJSON: a list of events, or the detail of one."""

from typing import Any

from hypodesk.catalog.solutions import Solution
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.json_loader import load, member, number, opens_with_keys, text
from hypodesk.formats.listed_origins import checked_hypocentre, read_entries, real_magnitude
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message


def recognises(source: Source) -> bool:
    return opens_with_keys(source, "properties", "mag", "time") or opens_with_keys(
        source, "metadata", "generated", "features"
    )


def read(source: Source, options: ReadOptions) -> Dataset:
    document = load(source)
    features = document if isinstance(document, list) else member(document, "features")
    return read_entries(source.path, features if isinstance(features, list) else [document], _event)


def phase_data_address(source: Source) -> str:
    """Where an event's detail says that its picks are, if it does. The preferred is first."""
    product = member(load(source), "properties", "products", "phase-data", 0)
    return text(member(product, "contents", "quakeml.xml", "url"))


def _event(feature: Any) -> Solution:
    def figure(key: str) -> float | None:
        return number(member(feature, "properties", key))

    if member(feature, "properties", "status") == "deleted":
        raise HypodeskError(Message("The agency has deleted it."))
    longitude, latitude, depth_km = (
        number(member(feature, "geometry", "coordinates", axis)) for axis in range(3)
    )
    time_ms = figure("time")
    return Solution(
        hypocentre=checked_hypocentre(latitude, longitude, depth_km, time_ms and time_ms / 1000),
        event=text(member(feature, "id")),
        agency="USGS",
        magnitude=real_magnitude(figure("mag")),
        rms_s=figure("rms"),
        gap_deg=figure("gap"),
    )
