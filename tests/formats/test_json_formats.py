import json

import pytest

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.times import parse_time
from hypodesk.formats import json_loader
from hypodesk.messages import HypodeskError

AT = Hypocentre(-12.5, -77.25, 40.0, parse_time("2021-01-01T02:00:07"))
PLACE = {"latitud": "-12.5", "longitud": -77.25, "profundidad": 40, "magnitud": "4"}
LOCAL = {"fecha_local": "31/12/2020", "hora_local": "21:00:07"}
UTC = {"fecha_utc": "2021-01-01T00:00:00.000Z", "hora_utc": "1970-01-01T02:00:07.000Z"}
FALSE_Z = {"fecha_local": "2020-12-31T00:00:00.000Z", "hora_local": "1970-01-01T21:00:07.000Z"}


def feature(time=AT.time_s * 1000, coordinates=(-77.25, -12.5, 40)):
    return {"properties": {"mag": 4, "time": time}, "geometry": {"coordinates": coordinates}}


@pytest.mark.parametrize(
    ("document", "agency", "local"),
    [
        ([PLACE | UTC | FALSE_Z], "IGP", False),
        ([PLACE | FALSE_Z], "IGP", True),
        ({"features": [{"properties": PLACE | LOCAL}]}, "IGP", True),
        ({"features": [{"attributes": PLACE | LOCAL}]}, "IGP", True),
        ({"features": [feature()]}, "USGS", False),
        (feature(), "USGS", False),
    ],
)
def test_each_form_gives_the_same_origin(read_text, document, agency, local):
    dataset = read_text(json.dumps(document, indent=1))
    assert [(s.hypocentre, s.agency, s.magnitude) for s in dataset.solutions] == [(AT, agency, 4)]
    assert any("UTC−5" in str(note) for note in dataset.notes) == local


def test_a_report_has_stations_too(read_text):
    position = {"pos": {"coordinates": [-77.25, -12.5]}}
    event = {"fec": "2021-01-01T02:00:07.000Z", "pro": 40} | position
    dataset = read_text(json.dumps({"event": event, "stats": [{"cod": "0042"} | position, 7]}))
    assert dataset.solutions[0].hypocentre == AT
    assert [(s.code, s.latitude) for s in dataset.stations] == [("0042", -12.5)]
    assert "Station 2" in str(dataset.notes[0])


@pytest.mark.parametrize(
    "bad",
    [
        None,
        [],
        feature(None),
        feature(1e300),
        feature(10**400),
        feature(0, [1, 99]),
        feature(0, "x"),
    ],
)
def test_a_bad_event_is_named_and_the_rest_load(read_text, bad):
    dataset = read_text(json.dumps({"features": [feature(), bad, feature(0)]}))
    assert [s.hypocentre.time_s for s in dataset.solutions] == [AT.time_s, 0]
    assert ["Skipped. Event 2" in str(note) for note in dataset.notes] == [True]


def test_limits(read_text, monkeypatch):
    start = json.dumps(feature())[:-1] + ', "x": '
    assert read_text(start + json.dumps('\\"' + "[" * 500) + "}").solutions
    for end, cause in (("[" * 101, "nested"), ("9" * 5000 + "}", "digits"), ("", "line 1")):
        with pytest.raises(HypodeskError, match=cause):
            read_text(start + end)
    monkeypatch.setattr(json_loader, "MAX_MB", 0)
    with pytest.raises(HypodeskError, match="larger than"):
        read_text(start + "1}")
