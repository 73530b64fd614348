"""Real catalogues, from their files to the command line's output."""

import numpy as np
import pandas as pd
import pytest

from hypodesk.formats.reading import read
from support.command import locate_csv


def test_colombia_agrees_with_sgc(shared):
    folder = shared / "data" / "colombia-2018"
    files = ("--stations", folder / "stations.csv", "--model", folder / "model.csv")
    options = ("--norm", "l2", "--model-error", 0, "--compare", folder / "sgc.csv")
    rows = locate_csv(folder / "picks.csv", *files, *options)
    assert len(rows) == 443
    for name in ("compare_distance_km", "compare_depth_difference_km"):
        assert np.median([abs(float(row[name] or "inf")) for row in rows]) < 0.6


@pytest.mark.parametrize("name", ["alaska-2018", "antofagasta-1964", "calaveras", "colombia-2018"])
def test_picks_are_read_as_pandas_reads_them(shared, name):
    path = shared / "data" / name / "picks.csv"
    dataset, frame = read(path), pd.read_csv(path, dtype=str, keep_default_na=False)
    since_1970 = pd.to_datetime(frame["time"], format="ISO8601") - pd.Timestamp(0, tz="UTC")
    assert dataset.notes == ()
    assert list(dataset.picks.columns["station"]) == list(frame["station"])
    np.testing.assert_allclose(
        dataset.picks.columns["time_s"], since_1970.dt.total_seconds(), atol=1e-6, rtol=0
    )


def test_igp_catalogue_reads_alike_however_it_was_saved(shared):
    def places(name):
        return [s.hypocentre for s in read(shared / "formats" / "igp" / name).solutions[:100]]

    expected = places("Catalogo1960_2021_comma.csv")
    assert len(expected) == 100
    assert places("Catalogo1960_2021.xlsx") == expected
    assert places("Catalogo1960_2023_decimal_comma.csv") == expected
    assert places("IGP_datos_sismicos.csv") == expected
