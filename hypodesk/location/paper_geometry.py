"""The three simplifications behind the numbers of Jiménez and Olcese (2017).

The paper does not state them, but its tables reproduce only with all three: a degree is 111.19 km
in both directions; a station's altitude is entered on the depth axis; and the derivatives divide
by the observed travel time.
"""

from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import StationSet
from hypodesk.earth import ray_kernels as ray
from hypodesk.earth.model import VelocityModel
from hypodesk.location.readings import Readings, Use
from hypodesk.location.settings import Settings

KM_PER_DEGREE = 111.19


def paper_weights(readings: Readings, settings: Settings) -> Readings:
    """P only, all weighted alike."""
    use = np.where(readings.used & (readings.wave == 1), Use.OTHER_WAVE, readings.use)
    sigma_s = np.full(len(use), settings.pick_error_s)
    return replace(readings, use=use, weight=(use == Use.USED) / sigma_s, sigma_s=sigma_s)


def paper_table(
    readings: Readings, rows: Ints, stations: StationSet, model: VelocityModel, at: Hypocentre
) -> Floats:
    """The paper's counterpart of a table of traced rays."""
    latitude, longitude, depth_km = stations.positions[readings.station[rows]].T
    east_km = ((longitude - at.longitude + 180) % 360 - 180) * KM_PER_DEGREE
    north_km = (latitude - at.latitude) * KM_PER_DEGREE
    offsets_km = np.column_stack([east_km, north_km, -depth_km - at.depth_km])
    velocity = model.arrays.velocity[readings.wave[rows], 0]
    table = np.zeros((len(rows), ray.COLUMNS))
    table[:, ray.TIME] = np.linalg.norm(offsets_km, axis=1) / velocity
    observed_s = readings.picks.columns["time_s"][rows] - readings.delay_s[rows] - at.time_s
    observed_s = np.where(np.abs(observed_s) > 1e-6, observed_s, table[:, ray.TIME] + 1e-6)
    table[:, ray.BY_EAST : ray.BY_DOWN + 1] = -offsets_km / (velocity**2 * observed_s)[:, None]
    table[:, ray.DISTANCE] = np.hypot(east_km, north_km)
    level_km = np.maximum(table[:, ray.DISTANCE], 1e-12)
    table[:, ray.TO_EAST], table[:, ray.TO_NORTH] = east_km / level_km, north_km / level_km
    return table
