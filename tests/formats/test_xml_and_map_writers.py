import io
import json
import math
import random
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from lxml import etree

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Arrival, Ellipse, Hypocentre, Solution
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.formats import geojson_writer, kml_writer, quakeml_writer
from hypodesk.formats.bulletin import Bulletin

NAMES = ["0042", "ANDE1", "Ñaña 1", '<b>"&', "a/b#c#d", "]]>", "LONGSTATION1"]
PICKS = [Pick("A", "P", 1e9 + 5, uncertainty_s=0.05), Pick("B", "S", 1e9 + 9, used=False)]


def arrival(pick, weight):
    rest = dict.fromkeys(("azimuth_deg", "takeoff_deg", "travel_time_s", "importance"), 1.0)
    known = {"residual_s": 0.25, "distance_km": 111.195} | rest
    figures = known if weight else dict.fromkeys(known, math.nan)
    return Arrival(pick=pick, weight=weight, branch="P", **figures)


SOLUTION = Solution(
    hypocentre=Hypocentre(-0.25, -172.345, 35.0, 1e9),
    event="e",
    agency="hypodesk",
    magnitude=4.5,
    rms_s=0.25,
    n_phases=1,
    gap_deg=120.0,
    secondary_gap_deg=240.0,
    ellipse=Ellipse(4.292, 2.146, 30.0),
    depth_low_km=33.0,
    depth_high_km=37.0,
    time_error_s=0.5,
    quality="B",
    arrivals=(arrival(PICKS[0], 20.0), arrival(PICKS[1], 0.0)),
)


def written(writer, events, solutions, stations=()):
    stream = io.StringIO()
    bulletin = Bulletin(PickTable.from_events(events), solutions, StationSet(stations))
    warnings = writer.write(bulletin, stream)
    return stream.getvalue().encode(), " ".join(map(str, warnings))


def assert_valid(content):
    folder = Path(find_spec("obspy").origin).parent / "io/quakeml/data"
    document = etree.fromstring(content)
    etree.XMLSchema(file=str(folder / "QuakeML-1.2.xsd")).assertValid(document)
    etree.RelaxNG(file=str(folder / "QuakeML-1.2.rng")).assertValid(document)


def test_quakeml_is_valid_in_metres_and_reads_back(read_text):
    theirs = Solution(hypocentre=Hypocentre(1, 2, math.nan, 1e9), event="e", agency="IGP")
    timeless = Solution(hypocentre=Hypocentre(1, 2, 3))
    content, warnings = written(quakeml_writer, {"e": PICKS}, {"e": [SOLUTION, theirs, timeless]})
    assert_valid(content)
    assert b"<value>35000</value><uncertainty>2000</uncertainty>" in content
    assert "no origin time were left out: 1" in warnings
    dataset = read_text(content)
    assert dataset.solutions == (replace(SOLUTION, arrivals=()),)
    assert [(s.agency, s.magnitude) for s in dataset.other_origins] == [("IGP", None)]


def test_obspy_reads_our_quakeml():
    from obspy import read_events

    content, _ = written(quakeml_writer, {"e": PICKS}, {"e": [SOLUTION]})
    (event,) = read_events(io.BytesIO(content), format="QUAKEML")
    origin = event.preferred_origin()
    errors, first = origin.origin_uncertainty, origin.arrivals[0]
    assert (errors.max_horizontal_uncertainty, errors.confidence_level) == (4292, 90)
    assert (errors.azimuth_max_horizontal_uncertainty, origin.quality.azimuthal_gap) == (30, 120)
    assert [a.time_weight for a in origin.arrivals] == [1, 0]
    assert first.distance == pytest.approx(1, abs=1e-5)
    assert first.pick_id == event.picks[0].resource_id
    assert event.preferred_magnitude().mag == 4.5


@pytest.mark.parametrize("seed", range(5))
def test_quakeml_returns_every_pick(read_text, seed):
    rng = random.Random(seed)

    def pick():
        return Pick(
            rng.choice(NAMES),
            rng.choice(["P", "Sg", "pP", "Lg"]),
            rng.randrange(-(10**10), 10**10) + rng.randrange(64) / 64,
            uncertainty_s=rng.choice([None, 0.125]),
            weight=rng.choice([0, 1, rng.random()]),
            network=rng.choice(["", "PE"]),
            channel=rng.choice(["", "HHZ"]),
            onset=rng.choice(["", "impulsive"]),
            polarity=rng.choice(["", "up", "down"]),
            used=rng.random() < 0.8,
            automatic=rng.random() < 0.5,
        )

    events = {name: tuple(pick() for _ in range(rng.randrange(1, 9))) for name in [*NAMES, "a\nb"]}
    solved = replace(SOLUTION, arrivals=(arrival(events["0042"][0], 0.0),))
    content, warnings = written(quakeml_writer, events, {"0042": [solved]})
    assert_valid(content)
    table = read_text(content).picks
    assert {name: table.picks(i) for i, name in enumerate(table.events)} == events
    assert ("LONGSTATION1" in warnings) == (b'LONGSTATION1"><time' in content)


def area(ring):
    x, y = (np.array(ring) - ring[0]).T
    return (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def mapped(longitude):
    solution = replace(SOLUTION, hypocentre=Hypocentre(-0.25, longitude, 35.0))
    events = {"e": [], "unlocated": []}
    content, warnings = written(geojson_writer, events, {"e": [solution]}, [Station("A", 1, 350)])
    assert "no solution were left out: 1" in warnings
    return json.loads(content)["features"]


def test_geojson_has_the_epicentre_its_ellipse_and_the_stations():
    epicentre, ellipse, station = mapped(-77.0)
    assert epicentre["geometry"]["coordinates"] == [-77, -0.25]
    assert station["geometry"]["coordinates"] == [-10, 1]
    assert ellipse["properties"]["confidence_percent"] == 90
    (ring,) = ellipse["geometry"]["coordinates"]
    assert ring[0] == ring[-1]
    rays = [Geodesic.WGS84.Inverse(-0.25, -77, y, x) for x, y in ring]
    far = max(rays, key=lambda ray: ray["s12"])
    assert (far["s12"], far["azi1"] % 180) == pytest.approx((4292, 30), abs=0.2)
    assert min(ray["s12"] for ray in rays) == pytest.approx(2146, abs=0.2)


@pytest.mark.parametrize("longitude", [179.99, 180.0, -179.99])
def test_an_ellipse_across_180_degrees_is_cut_in_two(longitude):
    whole = area(mapped(0.0)[1]["geometry"]["coordinates"][0])
    rings = [ring for (ring,) in mapped(longitude)[1]["geometry"]["coordinates"]]
    assert [area(ring) > 0 for ring in rings] == [True, True]
    assert sum(map(area, rings)) == pytest.approx(whole, rel=1e-3)
    assert max(abs(x) for ring in rings for x, _ in ring) == 180


def test_kml_keeps_names_as_text():
    name = "<b>a&b\x01"
    content, warnings = written(kml_writer, {name: []}, {name: [SOLUTION]}, [Station("=A", 1, 2)])
    marks = etree.fromstring(content).findall(".//{*}Placemark")
    assert [mark.findtext("{*}name") for mark in marks] == ["‹b›a&b\ufffd"] * 2 + ["=A"]
    assert marks[0].findtext(".//{*}coordinates") == "-172.345000,-0.250000"
    assert len(marks[1].findtext(".//{*}coordinates").split()) == 73
    assert "HTML" in warnings
