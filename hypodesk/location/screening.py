"""Why an event cannot be located, and what the analyst should know about its picks."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.stations import station_label
from hypodesk.location.batch import Batch
from hypodesk.location.descent_kernels import CONVERGED, MISFIT
from hypodesk.location.geometry import Layout, layout
from hypodesk.location.readings import Readings, Use
from hypodesk.location.settings import Settings
from hypodesk.messages import Message

IN_LINE = 0.01  # spread across the stations' line, as a share of the spread along it
_WIDEST_LINE_KM = 2.0  # or one far station would make a line of any network
_MOST_NAMES = 12
# By Use: whether the analyst stands by the pick, even if this run has no use for it.
_BELIEVED = np.isin(list(Use), [Use.USED, Use.OTHER_WAVE, Use.OUTLIER, Use.TOO_FAR, Use.UNPAIRED])

OUTSIDE_PRIOR = Message("The picks put the event outside the prior's region. Widen the region.")


def refusals(
    readings: Readings, batch: Batch, present: Ints, settings: Settings
) -> dict[int, Message]:
    """By event index, the reason for each event whose picks cannot give a hypocentre."""
    picks, needed = readings.picks, max(settings.unknowns, 1)
    counts = np.zeros(len(picks.events), dtype=np.int64)
    counts[present] = batch.observations
    reasons: dict[int, Message] = {}
    network = layout(batch.rays, batch.data.offsets)
    # A back azimuth tells on which side of the stations the event is.
    roams = (settings.fix_epicentre is None) & (batch.bearing_counts == 0)
    for event in present[(batch.sums(batch.data.timed) == 0) & settings.free[3]].tolist():
        reasons[event] = Message(
            "Every station's clock is marked as bad, so nothing gives the origin time. Fix it, or "
            "trust one clock."
        )
    # The posterior can show both sides of a line.
    one_answer = roams & (settings.method != "posterior")
    for event in present[one_answer & in_line(network)].tolist():
        reasons[event] = Message(
            "The stations lie in a line, so the picks cannot tell on which side of it the event "
            "is. Add a station off the line, or look at the posterior."
        )
    for event in present[roams & ((network.stations < 3) | (network.along_km < 1e-3))].tolist():
        reasons[event] = Message(
            "The picks come from fewer than three places, which cannot fix an epicentre. "
            "Add picks from another station, or a back azimuth."
        )
    early = s_before_p(readings, readings.used)
    faults = np.bincount(picks.event_of_pick[early], minlength=len(counts))
    for event in np.flatnonzero((faults > 0) & (counts - 2 * faults < needed)).tolist():
        reasons[event] = _s_before_p_message(readings, early[picks.event_of_pick[early] == event])
    if len(short := np.flatnonzero(counts < needed)):
        early = s_before_p(readings, _BELIEVED[readings.use])
    for event in short.tolist():
        own = early[picks.event_of_pick[early] == event]
        reasons[event] = _too_few(readings, event, int(counts[event]), own, settings)
    return reasons


def not_located(event: str, reason: Message) -> Message:
    return Message("Event {event} was not located. {reason}", event=event, reason=reason)


def catalogue_warnings(readings: Readings, reasons: Mapping[int, Message]) -> list[Message]:
    """Given, by event index, why events were not located."""
    names = readings.picks.events
    return pick_warnings(readings) + [not_located(names[i], reasons[i]) for i in sorted(reasons)]


def too_few_picks(count: int, needed: int) -> Message:
    if needed == 1:
        return Message("Too few picks: no usable pick remains.")
    if count == 1:
        return Message(
            "Too few picks: 1 usable pick remains, and at least {needed} are needed.", needed=needed
        )
    return Message(
        "Too few picks: {count} usable picks remain, and at least {needed} are needed.",
        count=count,
        needed=needed,
    )


def in_line(network: Layout) -> Flags:
    return network.across_km <= np.minimum(IN_LINE * network.along_km, _WIDEST_LINE_KM)


def failures(
    states: Floats, nearest_km: Floats, batch: Batch, settings: Settings
) -> dict[int, Message]:
    """By problem index, the reason for each run that ended without an answer."""
    reach_km = batch.model.reach_km
    reasons: dict[int, Message] = {}
    for problem in np.flatnonzero(states[:, CONVERGED] == 0).tolist():
        reasons[problem] = Message(
            "The run did not converge in {count} iterations. Allow more, fix the depth, or look "
            "for a misread pick.",
            count=settings.max_iterations,
        )
    for problem in np.flatnonzero(
        ~(nearest_km < reach_km) | ~np.isfinite(states[:, MISFIT])
    ).tolist():
        reasons[problem] = Message(
            "The run did not converge: the epicentre ran off more than {distance:.0f} km from the "
            "stations. Look for a misread pick or wrong station coordinates, or add an S pick.",
            distance=reach_km,
        )
    return reasons


def pick_warnings(readings: Readings) -> list[Message]:
    return [*impossible_pairs(readings), *unused_picks(readings)]


def impossible_pairs(readings: Readings) -> list[Message]:
    early = s_before_p(readings, _BELIEVED[readings.use])
    return [_s_before_p_message(readings, early)] if len(early) else []


def unused_picks(readings: Readings) -> list[Message]:
    """Those left out without the analyst having asked, and doubts about their stations."""
    rows = slice(None)
    messages = [*_station_warnings(readings, rows), *readings.doubts]
    if len(repeats := _rows(readings, rows, Use.REPEATED)):
        messages.append(
            Message(
                "Repeated picks count once: {picks}.",
                picks=listed(_event_picks(readings, repeats[: _MOST_NAMES + 1])),
            )
        )
    if len(others := _rows(readings, rows, Use.UNKNOWN_PHASE)):
        names = np.asarray(readings.picks.columns["phase"][others])
        messages.append(
            Message(
                "The model has no travel times for these phases, which are not used: {phases}.",
                phases=listed(name or "?" for name in pd.unique(names)),
            )
        )
    return messages


def outlier_names(readings: Readings) -> list[str]:
    """For each event, as "ZAM P; CUS S"."""
    rows, columns = np.flatnonzero(readings.use == Use.OUTLIER), readings.picks.columns
    parts = (np.asarray(columns[name][rows]) for name in ("station", "network", "phase"))
    names = [""] * len(readings.picks.events)
    for event, code, network, phase in zip(readings.picks.event_of_pick[rows], *parts, strict=True):
        names[event] += f"{'; ' if names[event] else ''}{station_label(code, network)} {phase}"
    return names


def s_before_p(readings: Readings, used: Flags) -> Ints:
    """Rows of used S picks that are no later than their station's first P."""
    picks = readings.picks
    times_s = picks.columns["time_s"]
    key = picks.event_of_pick * (readings.station.max(initial=0) + 1) + readings.station
    p_rows, s_rows = (np.flatnonzero(used & (readings.wave == wave)) for wave in (0, 1))
    keys, group = np.unique(key[s_rows], return_inverse=True)
    first_p_s = np.full(len(keys) + 1, np.inf)
    np.minimum.at(first_p_s, pd.Index(keys).get_indexer(key[p_rows]), times_s[p_rows])
    paired = np.isfinite(first_p_s[group])
    return s_rows[paired & (times_s[s_rows] <= first_p_s[group])]


def listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:_MOST_NAMES] + ["…"] * (len(distinct) > _MOST_NAMES))


def _rows(readings: Readings, rows: slice, use: Use) -> Ints:
    return np.flatnonzero(readings.use[rows] == use) + (rows.start or 0)


def _event_picks(readings: Readings, rows: Ints) -> list[str]:
    picks = readings.picks
    if len(picks.events) == 1:
        return [readings.pick_label(row) for row in rows]
    return [f"{readings.pick_label(r)} ({picks.events[picks.event_of_pick[r]]})" for r in rows]


def _first_of_each_station(readings: Readings, rows: Ints) -> Ints:
    columns = readings.picks.columns
    codes = np.column_stack([columns["station"].codes[rows], columns["network"].codes[rows]])
    return rows[np.sort(np.unique(codes, axis=0, return_index=True)[1])]


def _stations_of(readings: Readings, rows: Ints) -> str:
    # Every one is named: the analyst has to find their coordinates.
    return ", ".join(map(readings.station_label, _first_of_each_station(readings, rows)))


def _station_warnings(readings: Readings, rows: slice) -> list[Message]:
    messages = []
    if len(unknown := _rows(readings, rows, Use.UNKNOWN_STATION)):
        unknown = _first_of_each_station(readings, unknown)
        messages.append(
            Message(
                "Unknown stations, whose picks are not used for lack of coordinates: {stations}.",
                stations=_stations_of(readings, unknown),
            )
        )
        if pairs := [
            f"{readings.station_label(row)} ≠ {code}"
            for row in unknown
            if (code := readings.lookalike(row))
        ]:
            messages.append(
                Message(
                    "A pick's station code must match the list exactly, capitals too: {pairs}.",
                    pairs=listed(pairs),
                )
            )
    if len(ambiguous := _rows(readings, rows, Use.AMBIGUOUS_STATION)):
        messages.append(
            Message(
                "Ambiguous stations, listed at more than one place, whose picks are not used: "
                "{stations}. Keep only the right position of each.",
                stations=_stations_of(readings, ambiguous),
            )
        )
    return messages


def _s_before_p_message(readings: Readings, rows: Ints) -> Message:
    return Message(
        "S is read before P, which cannot be: {picks}. Check for swapped or misread picks.",
        picks=listed(_event_picks(readings, rows[: _MOST_NAMES + 1])),
    )


def _too_few(
    readings: Readings, event: int, count: int, early: Ints, settings: Settings
) -> Message:
    """With the causes and the easy cures. `early` are the event's S picks that precede their P."""
    needed = max(settings.unknowns, 1)
    message = too_few_picks(count, needed)
    offsets = readings.picks.offsets
    rows = slice(offsets[event], offsets[event + 1])
    causes = [_s_before_p_message(readings, early)] if len(early) else []
    if len(_rows(readings, rows, Use.OTHER_WAVE)) and settings.method != "published":
        wave = "S" if settings.phases == "P" else "P"
        causes.append(Message("The {wave} picks are not in use: choose P and S.", wave=wave))
    if len(off := _rows(readings, rows, Use.SWITCHED_OFF)):
        names = listed(map(readings.pick_label, off[: _MOST_NAMES + 1]))
        causes.append(Message("These picks are switched off: {picks}.", picks=names))
    if settings.fit_vp and 0 < count == needed - 1:
        causes.append(Message("Fitting Vp adds an unknown: with Vp fixed, these picks are enough."))
    causes += _station_warnings(readings, rows)
    if (far := len(_rows(readings, rows, Use.TOO_FAR))) == 1:
        causes.append(Message("1 pick lies beyond the greatest distance."))
    elif far:
        causes.append(Message("{count} picks lie beyond the greatest distance.", count=far))
    if np.any(readings.used[rows] & np.isfinite(readings.picks.columns["back_azimuth_deg"][rows])):
        causes.append(
            Message("Each back azimuth is counted as a pick. A fixed depth needs one less.")
        )
    for cause in causes:
        message = Message("{first} {second}", first=message, second=cause)
    return message
