"""HYPO71's quality grades, and the GT5 test."""

import numpy as np
from numpy.typing import NDArray

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.location.geometry import Coverage

GT5_REACH_KM = 250.0


def meets_gt5(near: Coverage) -> Flags:
    """Bondár et al. (2004), given the coverage of the stations within `GT5_REACH_KM`."""
    surrounded = (near.gap_deg < 110) & (near.secondary_gap_deg < 160)
    return surrounded & (near.stations >= 10) & (near.nearest_km <= 30)


def grades(
    rms_s: Floats,
    erh_km: Floats,
    erz_km: Floats,
    phases: Ints,
    gap_deg: Floats,
    nearest_km: Floats,
    depth_km: Floats,
) -> NDArray[np.str_]:
    """A to D. ERH and ERZ are 1σ errors scaled by the residuals, without model error."""
    solution = np.select(
        [
            (rms_s < 0.15) & (erh_km <= 1) & (erz_km <= 2),
            (rms_s < 0.30) & (erh_km <= 2.5) & (erz_km <= 5),
            (rms_s < 0.50) & (erh_km <= 5),
        ],
        [1, 2, 3],
        4,
    )
    stations = np.select(
        [
            phases < 6,
            (gap_deg <= 90) & (nearest_km <= np.maximum(depth_km, 5)),
            (gap_deg <= 135) & (nearest_km <= np.maximum(2 * depth_km, 10)),
            (gap_deg <= 180) & (nearest_km <= 50),
        ],
        [4, 1, 2, 3],
        4,
    )
    return np.array(list("ABCD"))[(solution + stations + 1) // 2 - 1]
