import io

import numpy as np
import pandas as pd

from hypodesk.formats.writing import cell, write_frames


def test_columns_are_written_as_their_cells_would_be():
    rng = np.random.default_rng(0)
    awkward = [np.nan, np.inf, -0.0, -4e-4, -6e-4, -1e-7, 59.9996, 0.0005, 0.0625, -4e10]
    values = np.concatenate([awkward, rng.normal(0, 1e9, 2000).round(4), rng.normal(0, 0.01, 500)])
    names = ["time_s", "latitude", "depth_km", "gap_deg", "n_phases"]
    stream = io.StringIO()
    write_frames([pd.DataFrame(dict.fromkeys(names, values))], stream)
    expected = [",".join(cell(name, value) for name in names) for value in values.tolist()]
    assert stream.getvalue().splitlines()[1:] == expected
