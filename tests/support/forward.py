"""A slow, plain forward model that shares no code with the product's kernels."""

import math
from itertools import pairwise

from geographiclib.geodesic import Geodesic
from scipy.optimize import brentq


def distance_km(a, b):
    return Geodesic.WGS84.Inverse(a[0], a[1], b[0], b[1])["s12"] / 1000


def offset(origin, east_km, north_km):
    azimuth = math.degrees(math.atan2(east_km, north_km))
    end = Geodesic.WGS84.Direct(*origin[:2], azimuth, 1000 * math.hypot(east_km, north_km))
    return end["lat2"], end["lon2"]


def east_north_km(origin, point):
    line = Geodesic.WGS84.Inverse(*origin[:2], *point[:2])
    azimuth = math.radians(line["azi1"])
    return line["s12"] / 1000 * math.sin(azimuth), line["s12"] / 1000 * math.cos(azimuth)


def _crossed(tops, speeds, upper, lower):
    """(thickness, speed) of each layer between two depths."""
    edges = pairwise([-math.inf, *tops[1:], math.inf])
    pieces = [(min(b, lower) - max(a, upper), v) for (a, b), v in zip(edges, speeds, strict=True)]
    return [(h, v) for h, v in pieces if h > 0]


def _along(pieces, p):
    """Distance and time of the ray with parameter p, by Snell's law."""
    angles = [(h, v, math.asin(p * v)) for h, v in pieces]
    return (
        sum(h * math.tan(angle) for h, _, angle in angles),
        sum(h / math.cos(angle) / v for h, v, angle in angles),
    )


def direct_time(tops, speeds, distance, source_km, station_km):
    pieces = _crossed(tops, speeds, *sorted((source_km, station_km)))
    if not pieces:
        return distance / speeds[sum(top < source_km for top in tops[1:])]
    p = grazing = (1 - 1e-14) / max(v for _, v in pieces)
    if _along(pieces, grazing)[0] > distance:
        p = brentq(lambda p: _along(pieces, p)[0] - distance, 0, grazing, xtol=1e-17)
    reach, time = _along(pieces, p)
    return time + p * (distance - reach)


def head_time(tops, speeds, distance, source_km, station_km, layer):
    top, speed = tops[layer], speeds[layer]
    pieces = _crossed(tops, speeds, source_km, top) + _crossed(tops, speeds, station_km, top)
    if top < max(source_km, station_km) or any(v >= speed for _, v in pieces):
        return math.inf
    reach, time = _along(pieces, 1 / speed)
    return time + (distance - reach) / speed if distance >= reach else math.inf


def first_arrival(tops, speeds, *geometry):
    heads = [head_time(tops, speeds, *geometry, layer) for layer in range(1, len(tops))]
    return min([direct_time(tops, speeds, *geometry), *heads])


def travel_time(model, source, station, wave="P"):
    """From a (latitude, longitude, depth) to a Station, in a LayeredModel's figures."""
    distance = distance_km(source, (station.latitude, station.longitude))
    speeds = model.vp if wave == "P" else model.vs
    return first_arrival(model.top_km, speeds, distance, source[2], -station.elevation_m / 1000)
