"""Another solution, seen from ours and scored against our picks."""

import math

from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.solutions import Solution
from hypodesk.location.problem import Problem
from hypodesk.location.results import Comparison


def compare(problem: Problem, ours: Solution, other: Solution) -> Comparison:
    here, there = ours.hypocentre, other.hypocentre
    distance_km = bearing_deg = math.nan
    in_ellipse = in_depth = fit = None
    roams, _, sinks, _ = problem.settings.free  # what is held fixed has no region to lie in
    has_depth = math.isfinite(there.depth_km)
    if math.isfinite(there.latitude + there.longitude):
        distance_km, bearing_deg = map(
            float, distance_azimuth(here.latitude, here.longitude, there.latitude, there.longitude)
        )
        if ours.ellipse and roams:
            bearing = math.radians(bearing_deg)
            in_ellipse = ours.ellipse.contains(
                distance_km * math.sin(bearing), distance_km * math.cos(bearing)
            )
        fit = problem.fit(there) if has_depth else None
    if sinks and has_depth and ours.depth_low_km is not None and ours.depth_high_km is not None:
        in_depth = ours.depth_low_km <= there.depth_km <= ours.depth_high_km
    return Comparison(
        other=other,
        distance_km=distance_km,
        bearing_deg=bearing_deg,
        depth_difference_km=there.depth_km - here.depth_km,
        time_difference_s=there.time_s - here.time_s,
        in_ellipse=in_ellipse,
        in_depth_interval=in_depth,
        fit=fit,
    )
