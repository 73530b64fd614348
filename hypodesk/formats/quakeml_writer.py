"""QuakeML 1.2. What it has no place for goes in attributes of our own namespace."""

import math
import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import TextIO

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import CONFIDENCE, Solution
from hypodesk.catalog.times import format_time
from hypodesk.formats.bulletin import Bulletin, has_place
from hypodesk.formats.event_reader import KM_PER_DEGREE
from hypodesk.formats.xml_events import ONSETS, POLARITIES
from hypodesk.formats.xml_text import DECLARATION, element, escape, leaves
from hypodesk.messages import Message

_OPENING = (
    '<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2"'
    ' xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns:hypodesk="urn:hypodesk:quakeml:1">\n'
    '<eventParameters publicID="smi:local/hypodesk">\n'
)
_LEVEL = 100 * CONFIDENCE
_CODE_LETTERS = 8
_AGENCY_LETTERS = 64
_NOT_IN_IDS = re.compile(r"[^A-Za-z0-9._-]")
_POLARITY_WORDS = {ours: theirs for theirs, ours in POLARITIES.items()}


def write(bulletin: Bulletin, stream: TextIO) -> list[Message]:
    stream.write(DECLARATION + _OPENING)
    timeless = placeless = 0
    for name, picks, solutions in bulletin.events():
        timed = [solution for solution in solutions if math.isfinite(solution.hypocentre.time_s)]
        timeless += len(solutions) - len(timed)
        whole = list(filter(has_place, timed))
        placeless += len(timed) - len(whole)
        stream.writelines(f"{line}\n" for line in _event(name, picks, whole))
    stream.write("</eventParameters>\n</q:quakeml>\n")
    columns = bulletin.picks.columns
    codes = {code for name in ("station", "network", "channel") for code in columns[name].unique()}
    warnings = []
    if cut := sorted(code for code in codes if len(code) > _CODE_LETTERS):
        warnings.append(
            Message(
                "QuakeML holds codes of 8 characters, so these were cut: {codes}.",
                codes=", ".join(cut),
            )
        )
    if timeless:
        warnings.append(
            Message("Solutions with no origin time were left out: {count}.", count=timeless)
        )
    if placeless:
        warnings.append(
            Message("Solutions with no epicentre were left out: {count}.", count=placeless)
        )
    return warnings


def _event(name: str, picks: Sequence[Pick], solutions: Sequence[Solution]) -> Iterator[str]:
    key = "smi:local/event/" + _NOT_IN_IDS.sub(lambda letter: f"({ord(letter[0]):x})", name)
    yield f'<event publicID="{key}" hypodesk:name="{escape(name)}">'
    if solutions:
        sized = solutions[0].magnitude is not None
        yield "  " + leaves(
            preferredOriginID=f"{key}/origin/1",
            preferredMagnitudeID=f"{key}/origin/1/magnitude" if sized else None,
        )
    for number, solution in enumerate(solutions, 1):
        origin = f"{key}/origin/{number}"
        grade = f' hypodesk:quality="{escape(solution.quality)}"' if solution.quality else ""
        yield f'  <origin publicID="{origin}"{grade}>'
        yield from (f"    {line}" for line in _origin(solution) if line)
        yield from (f"    {line}" for line in _arrivals(solution, picks, key, origin))
        yield "  </origin>"
        if value := leaves(value=solution.magnitude):
            content = element("mag", value) + leaves(originID=origin)
            yield f'  <magnitude publicID="{origin}/magnitude">{content}</magnitude>'
    for number, pick in enumerate(picks, 1):
        yield "  " + _pick(pick, f"{key}/pick/{number}")
    yield "</event>"


def _metres(km: float | None) -> float | None:
    return None if km is None else round(km * 1000, 3)


def _origin(solution: Solution) -> Iterator[str]:
    at, error_s = solution.hypocentre, solution.time_error_s
    error = leaves(uncertainty=error_s)
    level = leaves(confidenceLevel=_LEVEL)
    yield element("time", leaves(value=format_time(at.time_s, 6)) + (error and error + level))
    yield element("latitude", leaves(value=at.latitude))
    yield element("longitude", leaves(value=at.longitude))
    if math.isfinite(at.depth_km):
        low_km, high_km, error = solution.depth_low_km, solution.depth_high_km, ""
        if low_km is not None and high_km is not None:
            error = leaves(
                uncertainty=_metres((high_km - low_km) / 2),
                lowerUncertainty=_metres(at.depth_km - low_km),
                upperUncertainty=_metres(high_km - at.depth_km),
            )
        yield element("depth", leaves(value=_metres(at.depth_km)) + (error and error + level))
    if (ellipse := solution.ellipse) and math.isfinite(ellipse.major_km):
        axes = leaves(
            maxHorizontalUncertainty=_metres(ellipse.major_km),
            minHorizontalUncertainty=_metres(ellipse.minor_km),
            azimuthMaxHorizontalUncertainty=ellipse.azimuth_deg,
            preferredDescription="uncertainty ellipse",
        )
        yield element("originUncertainty", axes + level)
    used = {(a.pick.network, a.pick.station) for a in solution.arrivals if a.weight > 0}
    nearest_km = solution.nearest_station_km
    quality = leaves(
        associatedPhaseCount=len(solution.arrivals) or None,
        usedPhaseCount=solution.n_phases,
        usedStationCount=len(used) or None,
        standardError=solution.rms_s,
        azimuthalGap=solution.gap_deg,
        secondaryAzimuthalGap=solution.secondary_gap_deg,
        minimumDistance=None if nearest_km is None else nearest_km / KM_PER_DEGREE,
    )
    yield element("quality", quality)
    yield from (element("comment", leaves(text=note.english())) for note in solution.notes)
    version = str(solution.recipe.get("version", ""))
    yield element(
        "creationInfo", leaves(agencyID=solution.agency[:_AGENCY_LETTERS], version=version)
    )


def _arrivals(solution: Solution, picks: Sequence[Pick], event: str, origin: str) -> Iterator[str]:
    """Those whose picks the event still has. Weights are relative to the greatest."""
    numbers: dict[Pick, deque[int]] = defaultdict(deque)
    for number, pick in enumerate(picks, 1):
        numbers[pick].append(number)
    greatest = max((arrival.weight for arrival in solution.arrivals), default=0) or 1
    for arrival in solution.arrivals:
        if not numbers[arrival.pick]:
            continue
        number = numbers[arrival.pick].popleft()
        content = leaves(
            pickID=f"{event}/pick/{number}",
            phase=arrival.pick.phase,
            azimuth=arrival.azimuth_deg,
            distance=arrival.distance_km / KM_PER_DEGREE,
            timeResidual=arrival.residual_s,
            timeWeight=arrival.weight / greatest,
        ) + element("takeoffAngle", leaves(value=arrival.takeoff_deg))
        yield f'<arrival publicID="{origin}/arrival/{number}">{content}</arrival>'


def _pick(pick: Pick, key: str) -> str:
    ours = f'hypodesk:weight="{float(pick.weight)}" hypodesk:used="{str(pick.used).lower()}"'
    if len(pick.station) > _CODE_LETTERS:
        ours += f' hypodesk:station="{escape(pick.station)}"'
    codes = {"network": pick.network, "station": pick.station, "channel": pick.channel}
    stream = " ".join(
        f'{kind}Code="{escape(code[:_CODE_LETTERS])}"' for kind, code in codes.items()
    )
    time = leaves(value=format_time(pick.time_s, 6), uncertainty=pick.uncertainty_s)
    bearing = ""
    if pick.back_azimuth_deg is not None:
        angle = leaves(value=pick.back_azimuth_deg, uncertainty=pick.back_azimuth_error_deg)
        bearing = f"<backazimuth>{angle}</backazimuth>"
    rest = bearing + leaves(
        phaseHint=pick.phase,
        onset=pick.onset if pick.onset in ONSETS else None,
        polarity=_POLARITY_WORDS.get(pick.polarity),
        evaluationMode="automatic" if pick.automatic else "manual",
        evaluationStatus=None if pick.used else "rejected",
    )
    return f'<pick publicID="{key}" {ours}><time>{time}</time><waveformID {stream}/>{rest}</pick>'
