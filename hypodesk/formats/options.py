"""What a user can say about a file that does not say it itself."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from hypodesk.formats.headings import plain
from hypodesk.messages import HypodeskError, Message

KINDS = ("picks", "stations", "model", "delays", "solutions")
DATE_ORDERS = ("dmy", "mdy", "ymd")
NO_COLUMN = "0"

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([-+−])([01]?\d)(?::?([0-5]\d))?", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """`columns` maps our name for a column to the file's heading, or to its number from 1. A
    name such as "stations.latitude" applies to that kind of table alone. "0" leaves a column out.

    `date_order` applies to dates that do not start with a four-digit year, and `time_zone` (a
    name such as America/Lima or Lima, or an offset such as -5) to times that state no zone. `vpvs`
    gives Vs to a model that has none.
    """

    kind: str | None = None
    date_order: str | None = None
    time_zone: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    vpvs: float | None = None

    def __post_init__(self) -> None:
        for value, allowed in ((self.kind, KINDS), (self.date_order, DATE_ORDERS)):
            if value is not None and value not in allowed:
                raise HypodeskError(
                    Message(
                        '"{value}" is not one of {allowed}.',
                        value=value,
                        allowed=", ".join(allowed),
                    )
                )
        if self.time_zone is not None:
            parse_zone(self.time_zone)
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                "".encode(self.encoding)
            except LookupError:
                raise HypodeskError(
                    Message('"{name}" is not a text encoding.', name=self.encoding)
                ) from None

    @property
    def zone(self) -> tzinfo:
        return UTC if self.time_zone is None else parse_zone(self.time_zone)


def parse_zone(text: str) -> tzinfo:
    if text.upper() in ("UTC", "GMT", "Z", "0"):
        return UTC
    if match := _OFFSET.fullmatch(text.strip()):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(offset if match[1] == "+" else -offset)
    try:
        return ZoneInfo(text)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        zones = _zones_of_city(plain(text).strip().replace(" ", "_"))
    if len(zones) == 1:
        return zones[0]
    if zones:
        names = ", ".join(zone.key for zone in zones)
        raise HypodeskError(
            Message('"{text}" could be several time zones: {names}.', text=text, names=names)
        )
    raise HypodeskError(
        Message('"{text}" is not a time zone. Write it like America/Lima or -05:00.', text=text)
    )


@cache
def _zones_of_city(city: str) -> list[ZoneInfo]:
    """Of names for the same clock, such as the two of Buenos Aires, only the first."""
    months = [datetime(year, month, 1) for year in range(1900, 2038) for month in range(1, 13)]
    clocks: dict[tuple[timedelta | None, ...], ZoneInfo] = {}
    for name in _zone_names():
        if f"/{name.lower()}".endswith(f"/{city}"):
            zone = ZoneInfo(name)
            clocks.setdefault(tuple(map(zone.utcoffset, months)), zone)
    return list(clocks.values())


@cache
def _zone_names() -> list[str]:
    return sorted(available_timezones())
