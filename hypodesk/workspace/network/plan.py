"""A plan is a set of differences from the project's stations, which it never changes."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.messages import HypodeskError, Message
from hypodesk.network.records import Detection, Survey
from hypodesk.network.sites import widened_box
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.changes import Contents, SetAttachment
from hypodesk.workspace.others import known_solution
from hypodesk.workspace.setup import Setup

ATTACHMENT = "network_plan"
_ROOM, _LEAST_ROOM_DEG = 0.25, 0.3  # around the stations and sources, for candidates

Place = tuple[float, float]  # latitude, longitude


class Member(NamedTuple):
    key: str
    station: Station  # where the plan has it
    present: Station | None  # where the project has it
    on: bool


@dataclass(frozen=True, kw_only=True)
class Found:
    """The last search for sites. `log_det` and `gains` are DETMAX's, from which every aim starts,
    and None where the network cannot locate."""

    chosen: tuple[int, ...]
    sites: tuple[Station, ...]
    log_det: float | None
    names: tuple[str, ...]  # of the stations that it started with, and then of the sites
    shares: tuple[float | None, ...]
    gains: tuple[float | None, ...]
    unknowns: int
    added: tuple[str, ...]  # the keys that it added to the plan
    switched_off: tuple[str, ...]  # and those that it switched off
    sources: tuple[Place, ...] = ()
    # Medians over the sources of the epicentre and depth errors; empty if most cannot be located.
    before_km: tuple[float, ...] = ()
    after_km: tuple[float, ...] = ()
    at_edge: tuple[str, ...] = ()  # the sites on the edge of the grid
    offshore: bool = False  # most sources lie at sea, where no site was allowed
    existing: tuple[Place, ...] = ()  # of the stations that it started with
    # As `before_km`, with 0, 1, ... N of the sites. Empty if the aim was the determinant.
    errors_km: tuple[tuple[float, ...], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Plan:
    depth_km: float = 20.0
    fix_depth: bool = False
    phases: str = "PS"
    p_error_s: float = 0.1
    s_error_s: float = 0.1
    model_error: float = 0.022
    magnitude: float | None = None
    detection: Detection = field(default_factory=Detection)
    moved: Mapping[str, Station] = field(default_factory=dict)
    added: tuple[Station, ...] = ()
    off: tuple[str, ...] = ()
    source: Place | None = None
    source_from_event: bool = False  # see `following`
    depth_from_event: bool = False
    aim: str = "both"  # or "epicentre", "depth", "determinant"
    target: str = "source"  # or "points", "fault", "area", "catalogue"
    points: tuple[tuple[float, ...], ...] = ()  # latitude, longitude, depth in km, weight
    outline: tuple[Place, ...] = ()
    choose: int = 1
    from_scratch: bool = False
    spacing_km: float = 20.0
    ocean_bottom: bool = False
    candidates: tuple[Station, ...] = ()  # from a file; without them, a grid
    region: Bounds | None = None  # of the grid, if the user has chosen it
    found: Found | None = None

    def following(self, event: Hypocentre | None) -> "Plan":
        """Until the analyst chooses them, the source and its depth are the current event's."""
        if self.source is not None and not self.source_from_event:
            return self
        if event is None:
            return replace(self, source=None, source_from_event=False)
        source = float(event.latitude), float(event.longitude)
        depth_km = self.depth_km
        if self.depth_from_event and math.isfinite(event.depth_km):
            depth_km = max(round(float(event.depth_km), 1), 0.0)
        return replace(self, source=source, source_from_event=True, depth_km=depth_km)

    def edited(self, **fields: Any) -> "Plan":
        """A source or a depth that is given no longer follows the event."""
        flags = {"source": "source_from_event", "depth_km": "depth_from_event"}
        chosen: dict[str, Any] = {flag: False for name, flag in flags.items() if name in fields}
        return replace(self, **(chosen | fields))

    def survey(self, setup: Setup) -> Survey:
        settings = replace(
            setup.settings,
            phases=self.phases,
            fit_vp=False,
            pick_error_s=self.p_error_s,
            model_error=self.model_error,
            fix_depth_km=self.depth_km if self.fix_depth else None,
        )
        return Survey(
            model=setup.model,
            settings=settings,
            s_error_s=self.s_error_s,
            magnitude=self.magnitude,
            detection=self.detection,
        )

    def members(self, stations: StationSet) -> list[Member]:
        # By name and place, since a code may stand twice and the list may be reordered.
        present = {f"{s.label} {s.latitude:.5f} {s.longitude:.5f}": s for s in stations}
        off = set(self.off)
        members = [Member(k, self.moved.get(k, s), s, k not in off) for k, s in present.items()]
        return members + [Member(s.label, s, None, s.label not in off) for s in self.added]

    def network(self, stations: StationSet) -> StationSet:
        return StationSet(member.station for member in self.members(stations) if member.on)

    def source_places(self) -> list[Place]:
        """Of the sources to design for, as far as they are drawn on the map."""
        drawn = {"source": [self.source] if self.source else [], "points": self.points}
        drawn |= {"fault": self.outline, "area": self.outline}
        return [(place[0], place[1]) for place in drawn.get(self.target, ())]

    def grid_region(self, stations: StationSet, sources: Iterable[Place] = ()) -> Bounds | None:
        """Unless the user has chosen it, around the present network and the sources."""
        if self.region is not None:
            return self.region
        places = [(s.latitude, s.longitude) for s in stations or self.without_found().added]
        places = places + self.source_places() or list(sources)
        return widened_box(places, _ROOM, _LEAST_ROOM_DEG) if places else None

    def placing(self, member: Member, station: Station) -> "Plan":
        if member.present is not None:
            return replace(self, moved={**self.moved, member.key: station})
        added = tuple(station if old.label == member.key else old for old in self.added)
        return replace(self, added=added)

    def switching(self, key: str, on: bool) -> "Plan":
        others = tuple(each for each in self.off if each != key)
        return replace(self, off=others if on else (*others, key))

    def adding(self, station: Station, stations: StationSet) -> "Plan":
        """Under a new code, if it has none or its own is taken."""
        taken = {each.code for each in (*stations, *self.added)}
        if not station.code or station.code in taken:
            code = next(code for n in count(1) if (code := f"NEW{n}") not in taken)
            station = replace(station, code=code)
        return replace(self, added=(*self.added, station))

    def reverting(self, keys: Iterable[str]) -> "Plan":
        """New stations go, and the project's return to their places."""
        keys = set(keys)
        return replace(
            self,
            moved={key: station for key, station in self.moved.items() if key not in keys},
            added=tuple(station for station in self.added if station.label not in keys),
            off=tuple(key for key in self.off if key not in keys),
        )

    def without_found(self) -> "Plan":
        if (found := self.found) is None:
            return self
        plan = self.reverting(found.added)
        off = tuple(key for key in plan.off if key not in found.switched_off)
        return replace(plan, off=off, found=None)


def keeping(plan: Plan) -> SetAttachment:
    return SetAttachment(ATTACHMENT, Attachment(_frozen(asdict(plan))))


def first_plan(contents: Contents) -> Plan:
    """Until a plan is kept, events are read as Locate reads them."""
    settings = contents.setup.settings
    return Plan(
        phases=settings.phases,
        p_error_s=settings.pick_error_s,
        s_error_s=settings.pick_error_s,
        model_error=settings.model_error,
        depth_from_event=True,
    )


def event_hypocentre(contents: Contents, event: str | None) -> Hypocentre | None:
    """Ours, or else an agency's."""
    if event is None:
        return None
    solutions = (known_solution(contents, event), *contents.agency_solutions.get(event, ()))
    places = (solution.hypocentre for solution in solutions if solution)
    return next((at for at in places if math.isfinite(at.latitude + at.longitude)), None)


def kept_plan(attachment: Attachment) -> Plan:
    try:
        values = _frozen(attachment.values)
        values["detection"] = Detection(**values["detection"])
        values["moved"] = {key: Station(**each) for key, each in values["moved"].items()}
        for name in ("added", "candidates"):
            values[name] = tuple(Station(**each) for each in values[name])
        if region := values.get("region"):
            values["region"] = Bounds(*region)
        if found := values["found"]:
            sites = tuple(Station(**each) for each in found["sites"])
            values["found"] = Found(**found | {"sites": sites})
        return Plan(**values)
    except (KeyError, TypeError, AttributeError):
        raise HypodeskError(
            Message("The project's network plan cannot be read. A new plan would replace it.")
        ) from None


def _frozen(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _frozen(each) for key, each in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
