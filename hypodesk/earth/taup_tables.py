"""Tables of travel times, from the rays that ObsPy's TauP samples at each source depth."""

import math
from importlib.resources import files
from itertools import pairwise
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.earth.shell_kernels import RADIUS_KM
from hypodesk.earth.table_kernels import FAR_CELLS, FAR_STEP_KM, NEAR_CELLS, NEAR_STEP_KM

_DEEPEST_KM = 800.0
_DEPTH_STEP_KM = 2.5
_OFF_INTERFACE_KM = 0.002
_PIECES = 6  # into which the gap between two of TauP's rays is cut
_STEPS_KM = [0.0] + [NEAR_STEP_KM] * NEAR_CELLS + [FAR_STEP_KM] * FAR_CELLS
_DISTANCES_KM = np.cumsum(_STEPS_KM)


def build_tables(name: str) -> dict[str, Any]:
    """What `TableArrays` is made from. The crust is rows of top, Vp and Vs."""
    from obspy.taup.tau_model import TauModel

    # Given a bare name, TauP would prefer a file so named in the working folder.
    earth = TauModel.from_file(str(files("obspy.taup") / "data" / f"{name}.npz"), cache=False)
    velocities = earth.s_mod.v_mod
    jumps_km = [z for z in velocities.get_discontinuity_depths() if z < _DEEPEST_KM]
    depths_km, levels = [], []
    for top_km, bottom_km in pairwise([*jumps_km, _DEEPEST_KM]):
        count = math.ceil((bottom_km - top_km) / _DEPTH_STEP_KM)
        for depth_km in np.linspace(top_km, bottom_km, count + 1):
            inside_km = np.clip(depth_km, top_km + _OFF_INTERFACE_KM, bottom_km - _OFF_INTERFACE_KM)
            depths_km.append(depth_km)
            levels.append(_level(earth, float(inside_km)))
    crust = velocities.layers[velocities.layers["top_depth"] < earth.moho_depth]
    return {
        "nodes": np.stack(levels, axis=1),
        "depth_km": np.array(depths_km),
        "moho_km": np.array(earth.moho_depth),
        "crust": np.array([crust[c] for c in ("top_depth", "top_p_velocity", "top_s_velocity")]),
        **_mantle_shells(earth),
    }


def _mantle_shells(earth: Any) -> dict[str, Floats]:
    """For `bounce_arrays`: TauP's layers of slowness down to the core, cut alike for P and S."""
    waves = [
        layers[
            (layers["top_depth"] < layers["bot_depth"]) & (layers["top_depth"] < earth.cmb_depth)
        ]
        for layers in (earth.s_mod.p_layers, earth.s_mod.s_layers)
    ]
    tops_km = np.union1d(*(layers["top_depth"] for layers in waves))
    radius_km = RADIUS_KM - np.append(tops_km, earth.cmb_depth)
    shells = np.empty((2, len(tops_km), 3))
    for rows, layers in zip(shells, waves, strict=True):
        own = layers[np.searchsorted(layers["top_depth"], tops_km, side="right") - 1]
        top_km, bottom_km = RADIUS_KM - own["top_depth"], RADIUS_KM - own["bot_depth"]
        power = np.log(own["top_p"] / own["bot_p"]) / np.log(top_km / bottom_km)
        rows[:, 0] = own["top_p"] * (radius_km[:-1] / top_km) ** power
        rows[:, 1] = own["top_p"] * (radius_km[1:] / top_km) ** power
        rows[:, 2] = power
    p = earth.ray_params
    turning = (shells[0, -1, 1] <= p) & (p <= shells[0, 0, 0])
    return {"radius_km": radius_km, "shells": shells, "ray_parameters": p[turning]}


def _level(earth: Any, depth_km: float) -> Floats:
    """The nodes of mantle P, mantle S, pP and sP for one source depth."""
    from obspy.taup.seismic_phase import SeismicPhase

    split = earth.depth_correct(depth_km)

    def grazing(at_km: float, wave: str) -> float:
        speed = earth.s_mod.v_mod.evaluate_below(at_km, wave).item()
        return float((RADIUS_KM - at_km) / speed / RADIUS_KM)

    def rays(name: str, flattest: float = math.inf) -> Floats:
        phase = SeismicPhase(name, split)
        p = phase.ray_param / RADIUS_KM
        keep = p <= flattest * (1 + 1e-9)
        distance_km, time_s, p = _refine(phase.dist[keep] * RADIUS_KM, phase.time[keep], p[keep])
        vertical = np.sqrt(np.maximum(grazing(depth_km, name[0]) ** 2 - p**2, 0))
        vertical *= (1 if name[0].islower() else -1) * RADIUS_KM / (RADIUS_KM - depth_km)
        return np.array([distance_km, time_s, p, vertical])

    if depth_km < earth.moho_depth:
        curves = [rays(wave, grazing(earth.moho_depth, wave)) for wave in "PS"]
    else:
        curves = [np.hstack([rays(wave.lower())[:, ::-1], rays(wave)]) for wave in "PS"]
    curves += [rays("pP"), rays("sP")]
    return np.array([_earliest(curve) for curve in curves], dtype=np.float32)


def _refine(distance_km: Floats, time_s: Floats, p: Floats) -> tuple[Floats, Floats, Floats]:
    """More rays between each two, in order of falling ray parameter.

    Distance is taken as a quadratic in the root of the fall, as it is just under a grazing ray.
    It meets both rays' distances, and its integral is the change in their delay times.
    """
    delay_s = time_s - p * distance_km
    gaps = np.flatnonzero(np.diff(p) < 0)[:, None]
    fall, start_km = p[gaps] - p[gaps + 1], distance_km[gaps]
    span_km = distance_km[gaps + 1] - start_km
    mean_km = (delay_s[gaps + 1] - delay_s[gaps]) / fall - start_km
    linear_km = np.where(fall > 1e-8, 6 * mean_km - 3 * span_km, span_km)
    square_km = span_km - linear_km
    root = np.arange(_PIECES) / _PIECES
    fine_km = start_km + root * (linear_km + root * square_km)
    # TauP finds no arrival beyond a gap's two rays, so neither may a branch begin there.
    fine_km = np.clip(fine_km, start_km + np.minimum(span_km, 0), start_km + np.maximum(span_km, 0))
    fine_p = p[gaps] - fall * root**2
    average_km = start_km + root * (2 / 3 * linear_km + root * square_km / 2)
    fine_s = delay_s[gaps] + fall * root**2 * average_km + fine_p * fine_km
    return (
        np.append(fine_km, distance_km[-1]),
        np.append(fine_s, time_s[-1]),
        np.append(fine_p, p[-1]),
    )


def _earliest(curve: Floats) -> Floats:
    """Time and both derivatives at each node, from a curve that may fold back on itself.

    Beyond its ends the curve goes on straight: past the last ray, that is the diffracted wave.
    """
    distance_km, time_s, p, vertical = curve
    reached = np.searchsorted(_DISTANCES_KM, distance_km)
    counts = np.abs(np.diff(reached))
    ray = np.repeat(np.arange(len(counts)), counts)
    node = np.minimum(reached[:-1], reached[1:])[ray]
    node += np.arange(len(ray)) - (np.cumsum(counts) - counts)[ray]
    span_km = np.diff(distance_km)[ray]
    share = (_DISTANCES_KM[node] - distance_km[ray]) / span_km
    bend = np.diff(p)[ray]
    times_s = time_s[ray] + share * (np.diff(time_s)[ray] - 0.5 * (1 - share) * bend * span_km)
    values = [times_s, p[ray] + share * bend, vertical[ray] + share * np.diff(vertical)[ray]]

    nearest = np.argmin(distance_km)
    end = np.where(distance_km[nearest] >= _DISTANCES_KM, nearest, len(p) - 1)
    straight_s = time_s[end] + p[end] * (_DISTANCES_KM - distance_km[end])
    nodes = np.column_stack([straight_s, p[end], vertical[end]])
    least_s = np.full(len(nodes), np.inf)
    np.minimum.at(least_s, node, times_s)
    wins = times_s == least_s[node]
    nodes[node[wins]] = np.column_stack(values)[wins]
    return nodes
