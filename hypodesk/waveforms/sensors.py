"""How each channel was mounted and amplified, from StationXML and SAC headers."""

import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from hypodesk.catalog.times import parse_time
from hypodesk.messages import HypodeskError, Message
from hypodesk.waveforms.decoding import head_of, unreadable
from hypodesk.waveforms.records import Orientations, Trace

Key = tuple[str, str, str, str]
NOMINAL = {"Z": (0.0, -90.0), "N": (0.0, 0.0), "E": (90.0, 0.0)}


class Epoch(NamedTuple):
    azimuth_deg: float
    dip_deg: float
    gain: float | None = None
    start_s: float = -math.inf
    end_s: float = math.inf


class _History(tuple[float, float]):
    """A channel's latest azimuth and dip, with all its epochs: sensors get turned and changed."""

    epochs: tuple[Epoch, ...]


def key_of(channel: Any) -> Key:
    return channel.network, channel.station, channel.location, channel.channel


def orientations_from(epochs: Iterable[tuple[Key, Epoch]]) -> Orientations:
    grouped: dict[Key, list[Epoch]] = {}
    for key, epoch in epochs:
        grouped.setdefault(key, []).append(epoch)
    orientations = {}
    for key, listed in grouped.items():
        # StationXML, which knows gains, goes before SAC; then the latest goes first.
        listed.sort(key=lambda epoch: (epoch.gain is None, -epoch.start_s))
        orientations[key] = _History(listed[0][:2])
        orientations[key].epochs = tuple(listed)
    return orientations


def epoch_of(trace: Trace, orientations: Orientations) -> Epoch | None:
    """The channel's mounting while it recorded the trace, or else what its letter implies."""
    key = key_of(trace)
    known = orientations.get(key)
    if known is None and not trace.network:  # SAC and SEISAN files often name no network
        alike = [value for other, value in orientations.items() if other[1:] == key[1:]]
        known = alike[0] if len(alike) == 1 else None
    if isinstance(known, _History):
        middle_s = (trace.start_s + trace.end_s) / 2
        for epoch in known.epochs:
            if epoch.start_s <= middle_s <= epoch.end_s:
                return epoch
    elif known is not None:
        return Epoch(*known)
    nominal = NOMINAL.get(trace.channel[-1:].upper())
    return Epoch(*nominal) if nominal else None


def sac_epochs(stats: Any) -> list[tuple[Key, Epoch]]:
    header = stats.get("sac", {})
    azimuth_deg, from_up_deg = header.get("cmpaz", math.nan), header.get("cmpinc", math.nan)
    if not (abs(azimuth_deg) <= 360 and 0 <= from_up_deg <= 180):
        return []
    start_s, end_s = stats.starttime.timestamp, stats.endtime.timestamp
    epoch = Epoch(float(azimuth_deg), float(from_up_deg) - 90, None, start_s, end_s)
    return [(key_of(stats), epoch)]


def stationxml_epochs(path: Path) -> list[tuple[Key, Epoch]]:
    """Nothing, if the file is not StationXML."""
    if not re.search(rb"<(?:[\w.-]+:)?FDSNStationXML", head_of(path)):
        return []
    from lxml import etree

    try:
        with path.open("rb") as file:
            parsing = etree.iterparse(file, tag="{*}Channel", resolve_entities=False)
            return list(_channels(element for _, element in parsing))
    except (etree.XMLSyntaxError, OSError, ValueError, HypodeskError) as error:
        reason = Message("its channels' orientations are damaged ({detail})", detail=str(error))
        raise unreadable(path, reason) from None


def _channels(elements: Iterable[Any]) -> Iterator[tuple[Key, Epoch]]:
    for channel in elements:
        above = [parent.get("code", "") for parent in channel.iterancestors()]
        station, network, *_ = [*above, "", ""]
        code = channel.get("code", "")
        azimuth_deg, dip_deg = NOMINAL.get(code[-1:], (math.nan, math.nan))
        dip_deg = float(channel.findtext("{*}Dip") or dip_deg)
        azimuth_deg = float(channel.findtext("{*}Azimuth") or azimuth_deg)
        gain = float(channel.findtext("{*}Response/{*}InstrumentSensitivity/{*}Value") or 0)
        start, end = channel.get("startDate"), channel.get("endDate")
        if math.isfinite(azimuth_deg + dip_deg):
            yield (
                (network, station, channel.get("locationCode", "").strip(" -"), code),
                Epoch(
                    azimuth_deg,
                    dip_deg,
                    gain if 0 < abs(gain) < math.inf else None,
                    parse_time(start) if start else -math.inf,
                    parse_time(end) if end else math.inf,
                ),
            )
        channel.clear()
