"""Which picks belong on which traces."""

from collections.abc import Sequence
from dataclasses import replace

from hypodesk.catalog.phases import DEPTH_PHASES, parse_phase
from hypodesk.catalog.picks import Pick
from hypodesk.waveforms.records import Trace

Site = tuple[str, str]  # network and station


def site_of(trace: Trace) -> Site:
    return trace.network, trace.station


def is_at(pick: Pick, site: Site) -> bool:
    """Networks must agree only where both are given."""
    network, code = pick.network, pick.station
    if not network and "." in code:
        network, code = code.split(".")[:2]
    return code == site[1] and (network == site[0] or not network or not site[0])


def at_one_station(picks: Sequence[Pick]) -> bool:
    return len({(pick.network, pick.station) for pick in picks if pick.used}) == 1


def wave_of(pick: Pick) -> str:
    """P or S for a direct or head wave, and otherwise nothing."""
    parsed = parse_phase(pick.phase)
    return parsed[0] if parsed and parsed[1] not in DEPTH_PHASES else ""


def pick_of(picks: Sequence[Pick], site: Site, wave: str) -> int | None:
    """The index of the station's first pick of that wave, preferring those in use."""
    own = [i for i, pick in enumerate(picks) if is_at(pick, site) and wave_of(pick) == wave]
    return min(own, key=lambda i: (not picks[i].used, picks[i].time_s), default=None)


def with_pick(picks: Sequence[Pick], site: Site, new: Pick) -> tuple[tuple[Pick, ...], int]:
    """Adds a pick, or moves the one that the station has of that wave. Also gives its index."""
    if (index := pick_of(picks, site, new.phase)) is not None:
        moved = replace(picks[index], time_s=new.time_s, channel=new.channel, automatic=False)
        return (*picks[:index], moved, *picks[index + 1 :]), index
    # Named as the station's other picks are, so that they pair up for S−P.
    if other := next((pick for pick in picks if is_at(pick, site)), None):
        new = replace(new, station=other.station, network=other.network)
    return (*picks, new), len(picks)
