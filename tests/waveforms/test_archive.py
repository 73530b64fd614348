import gzip
import pickle
import zipfile
from importlib.resources import files

import numpy as np
import obspy
import pytest
from obspy.core.inventory import Channel, InstrumentSensitivity, Network, Response, Station

from hypodesk.catalog.picks import Pick
from hypodesk.waveforms.archive import event_window, load, scan
from hypodesk.waveforms.processing import three_components
from hypodesk.waveforms.samples import CLIPPED, DEAD

T0 = 1_600_000_000.0
NOISE = np.random.default_rng(1).integers(-999, 999, 3000)


def write(path, data=NOISE, after_s=0.0, rate=100.0, kind="MSEED", channel="HHZ", **more):
    header = {"network": "XX", "station": "ABC", "channel": channel, "sampling_rate": rate}
    header |= {"starttime": obspy.UTCDateTime(T0 + after_s), **more}
    obspy.Trace(np.array(data, np.int32), header).write(str(path), kind)
    return path


def read(*paths):
    found = scan(paths)
    traces, problems = load(found.spans, -np.inf, np.inf)
    return traces, " ".join(map(str, found.problems + problems))


@pytest.mark.parametrize(
    "kind", ["MSEED", "SAC", "SACXY", "GSE2", "SLIST", "TSPAIR", "SH_ASC", "AH"]
)
def test_formats_are_known_by_content(tmp_path, kind):
    path = write(tmp_path / "record.txt", kind=kind)
    assert scan([path]).spans
    (trace,), problems = load(scan([path]).spans, T0 + 1, T0 + 2)
    assert (trace.station, problems) == ("ABC", ())
    assert trace.start_s - T0 == pytest.approx(1, abs=1e-4)
    assert trace.samples[:100].tolist() == NOISE[100:200].tolist()


def test_tables_are_not_waveforms(tmp_path):
    for encoding in ("utf-8", "utf-16", "utf-16-le"):
        (tmp_path / encoding).write_text("000001D,P,12.5\n" * 200, encoding)
    tables = [*tmp_path.iterdir(), *(files("hypodesk.resources") / "examples").glob("*/*")]
    assert set(scan(tables).other_files) == set(tables)


def test_a_name_is_not_a_pattern(tmp_path):
    write(tmp_path / "a1", channel="HHN")
    (trace,), _ = read(write(tmp_path / "a[1]"))
    assert trace.channel == "HHZ"
    traces, problems = read(tmp_path / "a*")
    assert not traces and "missing" in problems


def test_pickles_and_archives_stay_shut(tmp_path, monkeypatch):
    content = write(tmp_path / "a").read_bytes()
    (tmp_path / "a").write_bytes(pickle.dumps(obspy.read(), protocol=2))
    (tmp_path / "b.gz").write_bytes(gzip.compress(content))
    with zipfile.ZipFile(tmp_path / "c.zip", "w") as archive:
        archive.writestr("a.mseed", content)
    opened = []
    monkeypatch.setattr(pickle, "load", lambda *args, **_: opened.append(args))
    found = scan([tmp_path])
    assert (found.spans, len(found.other_files), opened) == ((), 3, [])


def test_gaps_overlaps_and_a_change_of_rate(tmp_path):
    write(tmp_path / "a", NOISE[:1000])
    write(tmp_path / "b", NOISE[900:1500], 9)
    assert read(tmp_path)[0][0].remarks == ()
    write(tmp_path / "c", NOISE[:100] + 5000, 14)
    write(tmp_path / "d", NOISE[:500], 17, rate=50)
    (trace,), _ = read(tmp_path)
    assert trace.samples[:1500].tolist() == NOISE[:1500].tolist()
    assert np.flatnonzero(np.isnan(trace.samples)).tolist() == list(range(1500, 1700))
    assert trace.samples[1700::2] == pytest.approx(NOISE[:500], abs=0.1)
    said = " ".join(map(str, trace.remarks))
    assert all(words in said for words in ("2 s are missing", "disagree for 1 s", "rate changes"))


@pytest.mark.parametrize(
    ("data", "remarks"),
    [
        (np.full(500, 7), (DEAD,)),
        (np.clip(9000 * np.sin(np.arange(500) / 5), -5000, 5000), (CLIPPED,)),
        (np.rint(900 * np.sin(np.arange(3000) / 200)), ()),
    ],
)
def test_dead_and_clipped(tmp_path, data, remarks):
    assert read(write(tmp_path / "a", data))[0][0].remarks == remarks


@pytest.mark.parametrize("kind", ["MSEED", "SAC"])
@pytest.mark.parametrize("length", [0, 40, 700, 5000])
def test_a_file_cut_short_is_named_and_spoils_no_other(tmp_path, kind, length):
    path = write(tmp_path / f"cut.{kind}", kind=kind)
    path.write_bytes(path.read_bytes()[:length])
    write(tmp_path / "good", channel="HHN")
    traces, problems = read(tmp_path)
    assert path.name in problems and "damaged" in problems
    assert traces[0].channel == "HHN"


def test_gse_lines_run_together_are_refused(tmp_path):
    path = write(tmp_path / "a", kind="GSE2")
    lines = path.read_bytes().split(b"\n")
    path.write_bytes(b"\n".join([*lines[:4], b"".join(lines[4:30]), *lines[30:]]))
    traces, problems = read(path)
    assert not traces and "damaged" in problems


def test_a_file_that_has_gone(tmp_path):
    spans = scan([write(tmp_path / "a")]).spans
    (tmp_path / "a").unlink()
    traces, (problem,) = load(spans, T0, T0 + 9)
    assert not traces and "missing" in str(problem)


def test_orientation_and_gain_are_those_of_the_records_date(tmp_path):
    up, north, east = ground = NOISE.reshape(3, -1)
    mounted = {"HHZ": (0, 90, 2, -up), "HH1": (90, 0, 2, east), "HH2": (180, 0, 8, -north)}
    channels = []
    for code, (azimuth, dip, gain, motion) in mounted.items():
        write(tmp_path / code, gain * motion, channel=code)
        change = obspy.UTCDateTime(T0 + 999)
        response = Response(instrument_sensitivity=InstrumentSensitivity(gain, 1, "M/S", "COUNTS"))
        channels += [
            Channel(code, "", 0, 0, 0, 0, azimuth, dip, end_date=change, response=response),
            Channel(code, "", 0, 0, 0, 0, azimuth + 40, dip, start_date=change),
        ]
    xml = tmp_path / "stations.xml"
    network = Network("XX", [Station("ABC", 0, 0, 0, channels)])
    obspy.Inventory([network]).write(str(xml), "STATIONXML")
    turned = three_components(read(tmp_path)[0], dict(scan([tmp_path]).orientations))
    assert np.array([trace.samples for trace in turned]) == pytest.approx(2 * ground)
    assert "gains" in str(turned[0].remarks[0])
    xml.write_bytes(xml.read_bytes()[:900])
    assert "damaged" in read(tmp_path)[1]


def test_sac_counts_inclination_from_up(tmp_path):
    path = write(tmp_path / "a", kind="SAC", channel="HH1", sac={"cmpaz": 30, "cmpinc": 90})
    assert scan([path]).orientations == {("XX", "ABC", "", "HH1"): (30, 0)}


def test_a_pick_of_the_wrong_day_does_not_stretch_the_window():
    picks = [Pick("A", "P", T0 + after_s) for after_s in (0, 10, 86400)]
    assert event_window(picks) == (T0 - 30, T0 + 80)
