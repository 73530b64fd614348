"""The 90% regions of a solution, from the covariance that another locator states."""

import math
from dataclasses import replace

from hypodesk.catalog.solutions import ELLIPSE_SIGMAS, INTERVAL_SIGMAS, Ellipse, Solution


def with_errors(solution: Solution, nn: float, ee: float, ne: float, zz: float) -> Solution | None:
    """Variances are in km². None if they are not those of any distribution."""
    mean, spread = (nn + ee) / 2, math.hypot((nn - ee) / 2, ne)
    if not (mean > spread and zz >= 0):
        return None
    major_km, minor_km = (ELLIPSE_SIGMAS * math.sqrt(mean + d) for d in (spread, -spread))
    azimuth_deg = math.degrees(math.atan2(2 * ne, nn - ee)) / 2 % 180
    depth_km, reach_km = solution.hypocentre.depth_km, INTERVAL_SIGMAS * math.sqrt(zz)
    solution = replace(solution, ellipse=Ellipse(major_km, minor_km, azimuth_deg))
    if not reach_km > 0 or math.isnan(depth_km):
        return solution
    return replace(solution, depth_low_km=depth_km - reach_km, depth_high_km=depth_km + reach_km)
