"""The cost of one ray in each kind of model, and of building a global table."""

import time
from dataclasses import replace

import numpy as np

from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth.named import named_model
from hypodesk.earth.taup_tables import build_tables
from hypodesk.earth.tracing import rays_to, trace_every


def run() -> list[tuple[str, float, str]]:
    flat, whole = named_model("colombia"), named_model("ak135")
    results = []
    for what, model, reach_km in [
        ("six flat layers", flat, 500),
        ("six shells", replace(flat, spherical=True), 500),
        ("ak135, regional", whole, 500),
        ("ak135, distant", whole, 10_000),
    ]:
        rays = rays_to(StationSet(_stations(reach_km)), np.arange(100) // 2, np.arange(100) % 2)
        sources = np.column_stack([np.zeros((2000, 2)), np.linspace(0, 150, 2000)])
        trace_every(model, rays, sources)
        start = time.process_time()
        trace_every(model, rays, sources)
        results.append((f"A ray in {what}", (time.process_time() - start) / 2e5 * 1e9, "ns"))
    start = time.process_time()
    build_tables("ak135")
    return [*results, ("Building the ak135 table", time.process_time() - start, "s")]


def _stations(reach_km: float) -> list[Station]:
    longitudes = np.linspace(0.02, reach_km / 111, 50)
    return [Station(f"S{i}", 0.0, float(x), 2000.0) for i, x in enumerate(longitudes)]
