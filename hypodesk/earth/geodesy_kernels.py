"""WGS-84 distances and steps, for use inside other kernels."""

import math

from hypodesk.catalog.geodesy import ECCENTRICITY_SQUARED, EQUATORIAL_RADIUS_KM
from hypodesk.compiler import lean_inner_kernel

# Earth-centred x, y, z in km; then sine and cosine of latitude, and of longitude.
Frame = tuple[float, float, float, float, float, float, float]

_SECOND_ECCENTRICITY_SQUARED = ECCENTRICITY_SQUARED / (1 - ECCENTRICITY_SQUARED)


@lean_inner_kernel
def frame_at(latitude: float, longitude: float) -> Frame:
    phi, lam = math.radians(latitude), math.radians(longitude)
    sin_phi, cos_phi, sin_lam, cos_lam = math.sin(phi), math.cos(phi), math.sin(lam), math.cos(lam)
    radius_km = EQUATORIAL_RADIUS_KM / math.sqrt(1 - ECCENTRICITY_SQUARED * sin_phi**2)
    axial_km = radius_km * cos_phi
    polar_km = radius_km * (1 - ECCENTRICITY_SQUARED) * sin_phi
    return axial_km * cos_lam, axial_km * sin_lam, polar_km, sin_phi, cos_phi, sin_lam, cos_lam


@lean_inner_kernel
def geodesic(frame: Frame, x_km: float, y_km: float, z_km: float) -> tuple[float, float, float]:
    """Distance in km to a point on the ellipsoid, and the east and north parts of its direction.

    The chord is bent by the ellipsoid's curvature along it at the midpoint. That is within
    0.1 m of the geodesic out to 1,000 km, and needs no trigonometry there.
    """
    x0, y0, z0, sin_phi, cos_phi, sin_lam, cos_lam = frame
    dx, dy, dz = x_km - x0, y_km - y0, z_km - z0
    east = dy * cos_lam - dx * sin_lam
    north = dz * cos_phi - (dx * cos_lam + dy * sin_lam) * sin_phi
    level_squared = east * east + north * north
    if level_squared < 1e-18:
        return math.sqrt(dx * dx + dy * dy + dz * dz), 0.0, 0.0
    chord_squared = dx * dx + dy * dy + dz * dz
    polar_squared = ((z_km + z0) * (1 + _SECOND_ECCENTRICITY_SQUARED)) ** 2
    sin_middle_squared = polar_squared / ((x_km + x0) ** 2 + (y_km + y0) ** 2 + polar_squared)
    sine_squared = (
        (chord_squared + _SECOND_ECCENTRICITY_SQUARED * dz * dz) ** 2
        * (1 - ECCENTRICITY_SQUARED * sin_middle_squared)
        / (4 * EQUATORIAL_RADIUS_KM**2 * chord_squared)
    )
    if sine_squared < 0.007:
        bend = 1 + sine_squared * (1 / 6 + sine_squared * (3 / 40 + sine_squared * (5 / 112)))
    else:
        sine = min(1.0, math.sqrt(sine_squared))
        bend = math.asin(sine) / sine
    per_level = 1 / math.sqrt(level_squared)
    return math.sqrt(chord_squared) * bend, east * per_level, north * per_level


@lean_inner_kernel
def back_azimuth(frame: Frame, x_km: float, y_km: float, z_km: float) -> float:
    """In radians, at a point on the ellipsoid and toward the frame's origin."""
    dx, dy, dz = frame[0] - x_km, frame[1] - y_km, frame[2] - z_km
    axial_squared, polar = x_km**2 + y_km**2, z_km * (1 + _SECOND_ECCENTRICITY_SQUARED)
    north = dz * axial_squared - polar * (dx * x_km + dy * y_km)
    return math.atan2(dy * x_km - dx * y_km, north / math.sqrt(axial_squared + polar**2))


@lean_inner_kernel
def moved(
    latitude: float, longitude: float, east_km: float, north_km: float
) -> tuple[float, float]:
    """The point a short step away. It turns the vertical, so poles and 180° are not special."""
    phi = math.radians(latitude)
    sin_phi, cos_phi = math.sin(phi), math.cos(phi)
    flattened = 1 - ECCENTRICITY_SQUARED * sin_phi**2
    east = east_km * math.sqrt(flattened) / EQUATORIAL_RADIUS_KM
    north = north_km * flattened * math.sqrt(flattened)
    north /= EQUATORIAL_RADIUS_KM * (1 - ECCENTRICITY_SQUARED)
    outward = cos_phi - north * sin_phi
    polar = sin_phi + north * cos_phi
    longitude += math.degrees(math.atan2(east, outward))
    if abs(longitude) > 180:
        longitude -= math.copysign(360.0, longitude)
    return math.degrees(math.atan2(polar, math.sqrt(outward**2 + east**2))), longitude
