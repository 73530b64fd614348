"""Picks, origins and events as QuakeML and SeisComP XML both describe them."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import CONFIDENCE, Ellipse, Solution
from hypodesk.catalog.times import parse_time
from hypodesk.formats.dataset import Dataset, Note
from hypodesk.formats.event_reader import KM_PER_DEGREE, EventReader
from hypodesk.formats.listed_origins import checked_hypocentre, checked_time, real_magnitude
from hypodesk.formats.picks_table import event_name
from hypodesk.formats.xml_loader import Node, to_number
from hypodesk.messages import HypodeskError, Message

POLARITIES = {"positive": "up", "negative": "down"}
ONSETS = ("impulsive", "emergent", "questionable")
# What these locators compute, for files that name the locator but not the level.
_LEVELS = {"locsat": 90.0, "nonlinloc": 68.3}
_ASSUMED_LEVEL = 68.3
_AMPLITUDES = ("IAM", "IVM", "AM", "IAm", "IVm", "Am")


class Reading(NamedTuple):
    """`settled` if the file says itself whether the pick is used, as our own exports do."""

    pick: Pick
    settled: bool


class Use(NamedTuple):
    phase: str
    used: bool


@dataclass(frozen=True)
class Origin:
    """`solution` is None if it cannot be used. `uses` are its arrivals, by the id of the pick."""

    id: str
    solution: Solution | None
    uses: dict[str, Use]


class XmlEventReader(EventReader):
    """Gathers the events of one file. Lengths in the file are in units of `unit_km`."""

    def __init__(self, path: Path, unit_km: float) -> None:
        super().__init__(path)
        self.notes = self._notes  # for the loader to add to
        self._unit_km = unit_km
        self._counts: Counter[str] = Counter()

    def reading(self, node: Node) -> Reading | None:
        try:
            return Reading(_pick(node), bool(node.attribute("used")))
        except HypodeskError as error:
            self.skip(node.line, error.message)
            return None

    def origin(self, node: Node, magnitude: float | None, agency: str = "") -> Origin:
        uses = {
            arrival.text("pickID"): Use(
                arrival.text("phase"),
                arrival.text("timeUsed") not in ("false", "0")
                and 0 not in (arrival.number("timeWeight"), arrival.number("weight")),
            )
            for arrival in node.all("arrival")
        }
        solution = None
        try:
            solution = self._solution(node, real_magnitude(magnitude), agency)
        except HypodeskError as error:
            self.skip(node.line, error.message)
        return Origin(node.attribute("publicID").strip(), solution, uses)

    def add_event(
        self, line: int, name: str, readings: Iterable[tuple[str, Reading]], origins: list[Origin]
    ) -> None:
        """The preferred origin is the first. Readings come with their ids."""
        picks = self._picks(readings, origins)
        solutions = [origin.solution for origin in origins if origin.solution]
        if not picks and not solutions:
            self.skip(line, Message("The event has no usable pick or origin."))
            return
        times_s = [pick.time_s for pick in picks] or [solutions[0].hypocentre.time_s]
        self.add(line, name or event_name(min(times_s)), picks, solutions)

    def dataset(self, loose: Iterable[tuple[str, Reading]] = ()) -> Dataset:
        loose_picks = PickTable.from_events({"": self._picks(loose, [])}).as_one("")
        counts = self._counts
        summaries = {
            "unused": Message(
                "Picks that the preferred origin did not use are switched off: {count}.",
                count=counts["unused"],
            ),
            "level": Message(
                "Ellipses that state no confidence level were taken as 68%: {count}.",
                count=counts["level"],
            ),
        }
        notes = [Note(self._path, None, text) for key, text in summaries.items() if counts[key]]
        dataset = super().dataset()
        return replace(dataset, loose_picks=loose_picks, notes=(*dataset.notes, *notes))

    def _picks(self, readings: Iterable[tuple[str, Reading]], origins: list[Origin]) -> list[Pick]:
        uses = origins[0].uses if origins else {}
        phases = {key: u.phase for o in reversed(origins) for key, u in o.uses.items() if u.phase}
        picks = []
        for key, (pick, settled) in readings:
            phase = pick.phase if settled else phases.get(key, pick.phase)
            if not phase or phase.startswith(_AMPLITUDES):
                self.other_readings += 1
                continue
            left_out = bool(uses) and not settled and not (key in uses and uses[key].used)
            self._counts["unused"] += left_out
            if left_out or phase != pick.phase:
                pick = replace(pick, phase=phase, used=pick.used and not left_out)
            picks.append(pick)
        return picks

    def _solution(self, node: Node, magnitude: float | None, agency: str) -> Solution:
        hypocentre = checked_hypocentre(
            node.number("latitude/value"),
            node.number("longitude/value"),
            _times(node.number("depth/value"), self._unit_km),
            parse_time(node.text("time/value")),
        )
        up_km, down_km = (_times(reach, self._unit_km) for reach in _interval(node, "depth"))
        early_s, late_s = _interval(node, "time")
        phases = node.number("quality/usedPhaseCount")
        depth_known = not math.isnan(hypocentre.depth_km)
        return Solution(
            hypocentre=hypocentre,
            agency=author(node) or agency or self._path.stem,
            magnitude=magnitude,
            rms_s=node.number("quality/standardError"),
            n_phases=None if phases is None else round(phases),
            gap_deg=node.number("quality/azimuthalGap"),
            secondary_gap_deg=node.number("quality/secondaryAzimuthalGap"),
            nearest_station_km=_times(node.number("quality/minimumDistance"), KM_PER_DEGREE),
            ellipse=self._ellipse(node),
            depth_low_km=hypocentre.depth_km - up_km if depth_known and up_km is not None else None,
            depth_high_km=(
                hypocentre.depth_km + down_km if depth_known and down_km is not None else None
            ),
            time_error_s=None if early_s is None or late_s is None else (early_s + late_s) / 2,
            quality=node.attribute("quality"),
        )

    def _ellipse(self, origin: Node) -> Ellipse | None:
        for node in origin.all("originUncertainty") or origin.all("uncertainty"):
            major, minor, azimuth_deg = (
                node.number(f"{name}HorizontalUncertainty") for name in ("max", "min", "azimuthMax")
            )
            if major is None or minor is None or azimuth_deg is None or major == minor == 0:
                continue
            method = origin.text("methodID").rpartition("/")[2].lower()
            level = node.number("confidenceLevel") or _LEVELS.get(method)
            if not (0 <= minor <= major and 1 <= (level or _ASSUMED_LEVEL) < 100):
                message = Message("The error ellipse is impossible, and was left out.")
                self.note(node.line, message)
                continue
            self._counts["level"] += level is None
            ratio = math.log(1 - CONFIDENCE) / math.log(1 - (level or _ASSUMED_LEVEL) / 100)
            scale = self._unit_km * math.sqrt(ratio)
            return Ellipse(major * scale, minor * scale, azimuth_deg % 180)
        return None


def author(node: Node) -> str:
    name = node.text("creationInfo/agencyID") or node.text("creationInfo/author")
    return "USGS" if name.lower() == "us" else name


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def _reaches(quantity: Node) -> tuple[float | None, float | None]:
    """How far below and above its value a quantity may be."""
    low, high = quantity.number("lowerUncertainty"), quantity.number("upperUncertainty")
    if low is None or high is None:
        low = high = quantity.number("uncertainty")
    return low, high


def _interval(origin: Node, name: str) -> tuple[float | None, float | None]:
    """The reaches of the 90% interval, where the file states the level of its own."""
    for quantity in origin.all(name):
        if 1 <= (level := quantity.number("confidenceLevel") or 0) < 99.9999:
            sigmas = NormalDist().inv_cdf
            scale = sigmas(0.5 + CONFIDENCE / 2) / sigmas(0.5 + level / 200)
            low, high = _reaches(quantity)
            return _times(low, scale), _times(high, scale)
    return None, None


def _pick(node: Node) -> Pick:
    times, streams = node.all("time"), node.all("waveformID")
    station = node.attribute("station") or (streams and streams[0].attribute("stationCode").strip())
    if not (times and streams and station):
        raise HypodeskError(Message("The pick lacks a time or a station."))
    low_s, high_s = _reaches(times[0])
    uncertainty_s = 0.0 if low_s is None or high_s is None else (abs(low_s) + abs(high_s)) / 2
    weight = to_number(node.attribute("weight"))
    angle_deg = error_deg = None
    if bearings := node.all("backazimuth"):
        angle_deg = to_number(bearings[0].text("value"))
        error_deg = to_number(bearings[0].text("uncertainty"))
    return Pick(
        station,
        node.text("phaseHint"),
        checked_time(parse_time(times[0].text("value"))),
        uncertainty_s=uncertainty_s or None,
        weight=1.0 if weight is None else weight,
        network=streams[0].attribute("networkCode").strip(),
        channel=streams[0].attribute("channelCode").strip(),
        onset=onset if (onset := node.text("onset")) in ONSETS else "",
        polarity=POLARITIES.get(node.text("polarity"), ""),
        used=node.text("evaluationStatus") != "rejected",
        automatic=node.text("evaluationMode") == "automatic",
        back_azimuth_deg=angle_deg if angle_deg is not None and abs(angle_deg) <= 360 else None,
        back_azimuth_error_deg=error_deg if error_deg and 0 < error_deg <= 180 else None,
    )
