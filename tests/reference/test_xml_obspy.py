import pytest

from hypodesk.formats.reading import read


@pytest.mark.filterwarnings("ignore")  # ObsPy's remarks on the files
@pytest.mark.parametrize("folder", ["quakeml", "seiscomp"])
def test_events_agree_with_obspy(shared, folder):
    from obspy import read_events

    paths = sorted((shared / "formats" / folder).iterdir())
    assert paths
    for path in paths:
        ours, theirs = read(path), read_events(str(path))
        assert len(ours.solutions) == len(theirs)
        for index, (solution, event) in enumerate(zip(ours.solutions, theirs, strict=True)):
            origin, at = event.preferred_origin() or event.origins[0], solution.hypocentre
            assert (at.latitude, at.longitude, at.depth_km * 1000, at.time_s) == pytest.approx(
                (origin.latitude, origin.longitude, origin.depth, origin.time.timestamp), abs=1e-5
            )
            picks = [(p.station, round(p.time_s, 6)) for p in ours.picks.picks(index)]
            expected = [(p.waveform_id.station_code, p.time.timestamp) for p in event.picks]
            assert sorted(picks) == sorted((code, round(time_s, 6)) for code, time_s in expected)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["sgc_inv.xml", "apollo_bay_ABM1Y.xml"])
def test_stations_agree_with_obspy(shared, name):
    from obspy import read_inventory

    path = shared / "formats/stationxml" / name
    assert {(s.label, s.latitude, s.longitude, s.elevation_m) for s in read(path).stations} == {
        (f"{network.code}.{s.code}", s.latitude, s.longitude, s.elevation)
        for network in read_inventory(str(path))
        for s in network
    }
