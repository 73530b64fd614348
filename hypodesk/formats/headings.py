"""What a column's heading means, in English or Spanish, however it is spelled."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

# Each unit in terms of the one that the column is kept in.
METRES = {"m": 1.0, "km": 1e3, "ft": 0.3048}
KILOMETRES = {"km": 1.0, "m": 1e-3, "ft": 0.3048e-3, "mi": 1.609344}
SECONDS = {"s": 1.0, "ms": 1e-3}
KM_PER_S = {"kms": 1.0, "ms": 1e-3}

_UNIT_SPELLINGS = {
    "m": "m metros meters metres msnm masl",
    "km": "km kilometros kilometers kilometres",
    "ft": "ft feet pies",
    "mi": "mi miles",
    "s": "s sec seg seconds segundos",
    "ms": "ms msec mps",
    "kms": "kms kmps kmsec kmseg",
    "deg": "deg degrees grados dd wgs84",
    "utc": "utc gmt ut tu z",
    "local": "local",
    "south": "south sur",
    "west": "west oeste w o",
    "north": "north norte n",
    "east": "east este e",
}
_UNITS = {word: unit for unit, words in _UNIT_SPELLINGS.items() for word in words.split()}
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_OFFSET = re.compile(r"(?:UTC|GMT)\s*[-+−]\d{1,2}(?::?\d\d)?", re.IGNORECASE)


def plain(text: str) -> str:
    """Lower case without accents."""
    letters = unicodedata.normalize("NFKD", text.replace("º", "").casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@dataclass(frozen=True)
class Column:
    """`spellings` are in lower case without spaces or accents, the most trusted first."""

    name: str
    spellings: str
    units: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Match:
    """The heading that stands for a column. `rival` is another that does so equally well."""

    index: int
    unit: str
    rival: int | None = None


@cache
def _ranks(spellings: str) -> dict[str, int]:
    return {spelling: rank for rank, spelling in enumerate(spellings.split())}


def with_units(headings: Sequence[str], below: Sequence[str]) -> list[str] | None:
    """The headings joined to the row below them, if that row is one of units."""
    words = [re.sub(r"[^a-z0-9]", "", plain(cell)) for cell in below]
    if len(words) != len(headings) or not any(words) or not set(words) <= {"", *_UNITS}:
        return None
    return [
        f"{heading} ({cell.strip('()[] ')})" if word and "(" not in heading else heading
        for heading, cell, word in zip(headings, below, words, strict=True)
    ]


def readings(heading: str) -> list[tuple[str, str]]:
    """Each way to part a heading into a name and a unit: whole, then less its last words."""
    if offset := _OFFSET.search(heading):
        return [(name, offset[0]) for name, _ in readings(_OFFSET.sub("", heading))]
    text = plain(heading)
    bracketed = re.sub(r"[^a-z0-9]", "", "".join(_BRACKETS.findall(text)))
    words = re.findall(r"[a-z0-9]+", _BRACKETS.sub(" ", text))
    words = [word for word in words if word not in ("de", "del", "of", "en", "in", "la")]
    found = [("".join(words), _UNITS.get(bracketed, bracketed))]
    for cut in range(len(words) - 1, 0, -1):
        if unit := _UNITS.get("".join(words[cut:])):
            found.append(("".join(words[:cut]), unit))
    if len(words) > 1 and words[0] in ("utc", "local"):
        found.append(("".join(words[1:]), words[0]))
    return found


def stated_zone(heading: str) -> str:
    """The "utc", "local" or offset that stands anywhere in a heading; otherwise empty."""
    if offset := _OFFSET.search(heading):
        return offset[0]
    units = {_UNITS.get(word) for word in re.findall(r"[a-z]{2,}", plain(heading))}
    return next((unit for unit in ("utc", "local") if unit in units), "")


def match_columns(
    columns: Sequence[Column], headings: Sequence[str], mapping: Mapping[str, str]
) -> dict[str, Match]:
    """The heading of each column that has one. What the user's `mapping` names comes first."""
    parsed = [readings(heading) for heading in headings]
    matches: dict[str, Match] = {}
    for column in columns:
        index = _mapped(mapping[column.name], headings) if column.name in mapping else None
        if index is not None:
            bracketed, last = parsed[index][0][1], parsed[index][-1][1]  # as in "Error S (ms)"
            matches[column.name] = Match(index, bracketed if bracketed in column.units else last)
    for column in columns:
        if column.name in mapping:
            continue
        taken = {match.index for match in matches.values()}
        ranks = _ranks(column.spellings)
        found = sorted(
            ((unit == "local", ranks[name], unit != "utc"), index, unit)
            for index, ways in enumerate(parsed)
            if index not in taken
            for name, unit in [way for way in ways if way[0] in ranks][:1]
        )
        if found:
            rank, index, unit = found[0]
            rival = found[1][1] if found[1:] and found[1][0] == rank else None
            matches[column.name] = Match(index, unit, rival)
    return matches


def _mapped(wanted: str, headings: Sequence[str]) -> int | None:
    if wanted.isdecimal():
        return int(wanted) - 1 if 1 <= int(wanted) <= len(headings) else None
    names = [plain(heading).strip() for heading in headings]
    return names.index(plain(wanted)) if plain(wanted) in names else None


EVENT = Column(
    "event",
    "event eventid evid evento idevento eventname eventindex eventidx eventnumber sismo idsismo",
)
STATION = Column(
    "station",
    "station stationcode sta stn estacion codigoestacion codestacion stationid stationname "
    "est code codigo cod",
)
NETWORK = Column("network", "network networkcode net red")
PHASE = Column("phase", "phase phasename phasetype phasehint fase wave onda tipofase type tipo")
LATITUDE = Column("latitude", "latitude latitud lat")
LONGITUDE = Column("longitude", "longitude longitud lon long lng")
