import io
import random
from dataclasses import astuple

import pytest

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Ellipse, Hypocentre, Solution
from hypodesk.catalog.times import parse_time
from hypodesk.formats import hypodd_writer, nonlinloc_writer
from hypodesk.formats.bulletin import Bulletin

WRITERS = [hypodd_writer, nonlinloc_writer]
START_S = parse_time("2020-12-31T23:59:59.9996")
ORIGIN = Solution(hypocentre=Hypocentre(-0.25, -172.345, 612.3, START_S), ellipse=Ellipse(4, 2, 30))


def export(writer, events, solutions):
    stream = io.StringIO()
    warnings = writer.write(Bulletin(PickTable.from_events(events), solutions), stream)
    return stream.getvalue(), " ".join(map(str, warnings))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("writer", WRITERS)
def test_what_is_written_reads_back(read_text, writer, seed):
    rng, events, solutions = random.Random(seed), {}, {}
    for name in map(str, rng.sample(range(10**6), 5)):
        time_s = rng.randrange(-(10**7), 10**7) * 60 + rng.choice([0, 5.06, 59.99996])
        at = Hypocentre(rng.uniform(-90, 90), rng.uniform(-180, 180), rng.uniform(-3, 700), time_s)
        solutions[name] = [Solution(hypocentre=at)]
        events[name] = [
            Pick(
                rng.choice(["ANDE1", "ANDE2", "0042", "Ñaña"]),
                rng.choice("PS"),
                time_s + rng.choice([0, rng.uniform(0, 200)]),
                weight=rng.choice([0, 0.25, 1]),
                used=rng.random() < 0.8,
            )
            for _ in range(rng.randrange(1, 9))
        ]
    data = read_text(export(writer, events, solutions)[0])
    assert data.picks.events == list(events)
    for index, picks in enumerate(events.values()):
        for old, new in zip(picks, data.picks.picks(index), strict=True):
            assert (new.station, new.phase) == (old.station, old.phase)
            assert abs(new.time_s - old.time_s) < 6e-5
            pull = new.weight * 0.1 / (new.uncertainty_s or 0.1)
            assert pull == pytest.approx(old.weight * old.used)
    for new in data.solutions:
        old = solutions[new.event][0]
        assert astuple(new.hypocentre) == pytest.approx(astuple(old.hypocentre), abs=1e-3, rel=0)


@pytest.mark.parametrize("writer", WRITERS)
def test_awkward_codes_stay_distinct_and_break_no_line(read_text, writer):
    codes = [("A B", ""), ("A_B", ""), ("#X\nY", ""), ("ALTO", "XA"), ("ALTO", "XB"), ("L" * 9, "")]
    picks = [Pick(code, "P", START_S + 1, network=network) for code, network in codes]
    text, warnings = export(writer, {"a\nb": picks}, {"a\nb": [ORIGIN]})
    stations = [pick.station for pick in read_text(text).picks.picks(0)]
    assert stations == ["A_B_", "A_B", "_X_Y", "XA.ALTO", "XB.ALTO", "L" * 9]
    assert "XA.ALTO" in warnings and "L" * 9 in warnings


def test_hypodd_says_what_it_cannot_hold():
    picks = [Pick("ALTO", phase, START_S + 8, uncertainty_s=0.2) for phase in ("Pn", "Lg")]
    events = {"lima": picks, "1": picks, "lost": picks}
    text, warnings = export(hypodd_writer, events, {"lima": [ORIGIN], "1": [ORIGIN]})
    header = "# 2021 1 1 0 0 0.000 -0.250000 -172.345000 612.300 0.000 4.000 0.000 0.000 2"
    assert " ".join(text.split()).startswith(f"{header} ALTO 7.9996 1.000 P #")
    for loss in ("lost", "lima → 2", "Lg", "Pn", "uncertainties", "90%"):
        assert loss in warnings


def test_nonlinloc_keeps_every_detail(read_text):
    details = {"channel": "HHZ", "onset": "emergent", "polarity": "down", "uncertainty_s": 0.025}
    pick = Pick("ALTO", "PKiKP", parse_time("2020-01-01T10:15:00"), **details)
    text, warnings = export(nonlinloc_writer, {"a": [pick], "empty": []}, {})
    assert read_text(text).picks.picks(0) == (pick,)
    assert "empty" in warnings
