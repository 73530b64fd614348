"""ObsPy reads the same picks and origins from real files, and from those that we write."""

import warnings

import pytest

from hypodesk.formats.reading import read
from support.nordic_bulletins import as_nordic, random_bulletin


def obspy_events(path, kind):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from obspy import read_events

        return read_events(str(path), kind)


def assert_same(event, picks, place):
    theirs = [p for p in event.picks if (p.phase_hint or " ")[0] in "PS"]
    ours = [p for p in picks if p.phase[0] in "PS"]
    assert ours
    names = [(p.waveform_id.station_code, p.phase_hint) for p in theirs]
    assert [(p.station, p.phase) for p in ours] == names
    assert [p.time_s for p in ours] == pytest.approx([p.time.timestamp for p in theirs], abs=1e-4)
    origin = event.preferred_origin()
    assert (place.latitude, place.longitude, place.depth_km, place.time_s) == pytest.approx(
        (origin.latitude, origin.longitude, origin.depth / 1000, origin.time.timestamp), abs=1e-3
    )


@pytest.mark.parametrize(
    "name",
    [
        "nordic/01-0411-15L.S201309",
        "nordic/03-1955-35D.S199606",
        "nordic/25-0337-32L.S199606",
        "nordic/sfile_over_day",
        "nordic/sfile_high_precision_picks",
        "nordic2/03-0345-23L.S202101",
        "nordic2/13-1407-10D.S202102",
        "isf/isc_19670130012028.isf",
    ],
)
def test_real_files(shared, name):
    path = shared / "formats" / name
    (event,) = obspy_events(path, "IMS10BULLETIN" if name.startswith("isf") else "NORDIC")
    dataset = read(path)
    assert_same(event, dataset.picks.picks(0), dataset.solutions[0].hypocentre)


@pytest.mark.parametrize("wide", [False, True])
def test_our_export(tmp_path, wide):
    bulletin = random_bulletin(1, wide, events=25)
    path = tmp_path / "select.out"
    path.write_text(as_nordic(bulletin)[0])
    events = obspy_events(path, None)
    for event, (_, picks, (origin,)) in zip(events, bulletin.events(), strict=True):
        assert_same(event, picks, origin.hypocentre)
        ellipse = event.origins[0].origin_uncertainty
        assert (
            ellipse.max_horizontal_uncertainty / 1000,
            ellipse.azimuth_max_horizontal_uncertainty % 180,
        ) == pytest.approx((origin.ellipse.major_km, origin.ellipse.azimuth_deg), abs=0.05)
