"""A single-station location in words, and as the fields of a table."""

import math
from typing import Any

from hypodesk.catalog.times import format_time
from hypodesk.messages import tr
from hypodesk.waveforms.single_station import SingleStation

_VAGUE_DEG = 30.0  # past this error, naming a point of the compass would mislead


def headline(found: SingleStation) -> str:
    """Empty without a distance."""
    if not math.isfinite(found.epicentral_distance_km):
        return ""
    if found.polarization.back_azimuth_error_deg > _VAGUE_DEG:
        return tr(
            "The epicentre is about {km:.0f} km from {station}, in a poorly known direction.",
            km=found.epicentral_distance_km,
            station=found.station,
        )
    return tr(
        "The epicentre is about {km:.0f} km {direction} of {station}.",
        km=found.epicentral_distance_km,
        direction=tr("N NE E SE S SW W NW").split()[round(found.back_azimuth_deg / 45) % 8],
        station=found.station,
    )


def summary(found: SingleStation) -> list[str]:
    wave, at = found.polarization, found.hypocentre
    lines = [
        tr("Back azimuth {angle:.1f}° ± {error:.0f}° (1σ); SVD {svd:.1f}°",
           angle=wave.back_azimuth_deg, error=wave.back_azimuth_error_deg,
           svd=wave.svd_back_azimuth_deg),
        tr("Apparent incidence {angle:.1f}°; SVD {svd:.1f}°",
           angle=wave.incidence_deg, svd=wave.svd_incidence_deg),
        tr("Rectilinearity {value:.2f}", value=wave.rectilinearity),
        tr("First motion up: the ground moved away from the source")
        if wave.first_motion == "up" else
        tr("First motion down: the ground moved toward the source"),
    ]  # fmt: skip
    if math.isfinite(at.time_s):
        near_km, far_km = found.distance_range_km
        lines += [
            tr("Hypocentral distance {km:.1f} km", km=found.hypocentral_distance_km),
            tr("Epicentral {km:.1f} km ({near:.1f} to {far:.1f}, 90%)",
               km=found.epicentral_distance_km, near=near_km, far=far_km),
            tr("Origin {time}", time=format_time(at.time_s, 2)),
        ]  # fmt: skip
    if math.isfinite(at.latitude):
        lines.append(
            tr("{latitude:.3f}°, {longitude:.3f}°, if {depth:.1f} km deep",
               latitude=at.latitude, longitude=at.longitude, depth=at.depth_km)
        )  # fmt: skip
    return lines


def fields(found: SingleStation) -> dict[str, Any]:
    """None stands for what is not known."""
    wave, at = found.polarization, found.hypocentre

    def rounded(value: float, decimals: int = 3) -> float | None:
        return round(float(value), decimals) if math.isfinite(value) else None

    return {
        "station": found.station,
        "back_azimuth_deg": rounded(wave.back_azimuth_deg),
        "incidence_deg": rounded(wave.incidence_deg),
        "hypocentral_distance_km": rounded(found.hypocentral_distance_km),
        "time": format_time(at.time_s) if math.isfinite(at.time_s) else None,
        "latitude": rounded(at.latitude, 6),
        "longitude": rounded(at.longitude, 6),
        "assumed_depth_km": rounded(at.depth_km),
        "epicentral_distance_km": rounded(found.epicentral_distance_km),
        "epicentral_low_km": rounded(found.distance_range_km[0]),
        "epicentral_high_km": rounded(found.distance_range_km[1]),
        "back_azimuth_error_deg": rounded(wave.back_azimuth_error_deg),
        "svd_back_azimuth_deg": rounded(wave.svd_back_azimuth_deg),
        "svd_incidence_deg": rounded(wave.svd_incidence_deg),
        "rectilinearity": rounded(wave.rectilinearity),
        "planarity": rounded(wave.planarity),
        "first_motion": wave.first_motion,
        "window_start_s": rounded(found.window_s[0]),
        "window_end_s": rounded(found.window_s[1]),
        "notes": [note.english() for note in found.notes],
    }
