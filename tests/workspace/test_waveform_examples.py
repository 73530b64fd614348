import pytest

from hypodesk.waveforms.archive import event_window, load, scan
from hypodesk.waveforms.pickers import suggest
from hypodesk.workspace.examples import load_example
from support.command import locate_csv


@pytest.mark.parametrize(
    ("name", "label", "misread"),
    [("single-station", "BayernNetz", []), ("waveforms-synthetic", "synthetic", [("SYN04", "P")])],
)
def test_the_picks_lie_on_the_onsets(name, label, misread, tmp_path, monkeypatch):
    monkeypatch.setattr("hypodesk.workspace.waveform_examples.cache_folder", lambda: tmp_path / "k")
    example = load_example(name)
    assert label in str(example.dataset.notes[0].message)
    written = [path.stat().st_mtime_ns for path in example.waveforms()]
    assert [path.stat().st_mtime_ns for path in example.waveforms()] == written
    picks = example.dataset.picks.picks(0)
    traces, problems = load(scan(example.waveforms()).spans, *event_window(picks))
    assert not problems and not any(trace.remarks for trace in traces)
    onsets_s = {
        (pick.station, pick.phase): pick.time_s
        for station in example.dataset.stations
        for pick in suggest([trace for trace in traces if trace.station == station.code])
    }
    errors_s = {(p.station, p.phase): p.time_s - onsets_s[p.station, p.phase] for p in picks}
    assert [key for key, error_s in errors_s.items() if abs(error_s) > 0.15] == misread


def test_the_synthetic_event_locates_near_its_truth():
    (row,) = locate_csv("--example", "waveforms-synthetic")
    assert float(row["compare_distance_km"]) < 2
