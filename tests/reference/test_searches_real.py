"""On real picks, each direct search ends where Geiger's method does."""

from dataclasses import replace

import pytest

from hypodesk import Settings, locate, read
from hypodesk.location.steps import separation_km


@pytest.mark.parametrize(("name", "every"), [("calaveras", 80), ("alaska-2018", 3)])
def test_searches_reach_geigers_minimum(shared, name, every):
    data = read([shared / f"data/{name}/{table}.csv" for table in ("picks", "stations", "model")])
    settings = Settings(norm="l2")
    for event in range(0, len(data.picks.events), every):
        given = data.picks.picks(event), data.stations, data.models[0]
        geiger = locate(*given, settings).fit
        for method in ("grid", "multistart", "annealing", "genetic"):
            location = locate(*given, replace(settings, method=method))
            unpolished = [i for i in location.iterations if i.population is not None][-1].fit
            assert unpolished.rms_s == pytest.approx(geiger.rms_s, abs=1e-3)
            assert separation_km(location.fit.hypocentre, geiger.hypocentre) < 0.1
