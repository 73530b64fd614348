import json

import pytest

from hypodesk.agencies import download, fetching
from hypodesk.agencies.fetching import Query, fetch, fetch_picks, query_around
from hypodesk.agencies.services import custom_service
from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.catalog.times import parse_time
from hypodesk.messages import HypodeskError
from support.agency_server import QUERY_PATH, AgencyServer, finish, offline_service, quake

NEW_YEAR = parse_time("2021-01-01T00:00:00")
DAY = Query(NEW_YEAR, NEW_YEAR + 86_400)
PICKED = b"""<quakeml><event publicID="x/e1"><pick><time><value>2021-01-01T00:00:09Z</value></time>
<waveformID stationCode="ALTO"/><phaseHint>P</phaseHint></pick></event></quakeml>"""


@pytest.fixture
def server():
    with AgencyServer() as server:
        yield server


def names(service, query=DAY, **limits):
    return [solution.event for solution in finish(fetch(service, query, **limits)).solutions]


@pytest.mark.parametrize("paging", ["from 1", "from 0", "refused", "no offset"])
@pytest.mark.parametrize("total", [0, 4, 5, 9, 13])
def test_every_event_comes_once_however_the_service_pages(server, monkeypatch, paging, total):
    monkeypatch.setattr(fetching, "PAGE_EVENTS", 5)
    server.solutions = [quake(f"e{n}", NEW_YEAR + n) for n in range(total)]
    server.paging = paging
    assert names(server.service()) == [f"e{n}" for n in range(total)]


def test_pages_stay_under_the_limit_of_the_service_and_report_progress(server, monkeypatch):
    monkeypatch.setattr(fetching, "PAGE_EVENTS", 5)
    server.solutions, server.most = [quake(f"e{n}", NEW_YEAR + n) for n in range(11)], 5
    assert list(fetch(server.service(), DAY)) == [5, 9, 11]
    server.paging = "refused"
    with pytest.raises(HypodeskError, match=r"HTTP 400.*11 events exceed"):
        names(server.service())


def test_a_box_across_180_degrees_and_a_least_magnitude(server):
    places = {"west": 179.0, "east": -179.0, "far": 0.0}
    server.solutions = [quake(name, NEW_YEAR, longitude=x) for name, x in places.items()]
    server.solutions.append(quake("small", NEW_YEAR, longitude=179.0, magnitude=2.0))
    query = Query(NEW_YEAR, NEW_YEAR + 1, Bounds(-20, 0, 175, 185), 3.0)
    found = finish(fetch(server.service(name="EMSC"), query)).solutions
    assert [(s.event, s.agency, s.hypocentre.depth_km) for s in found] == [
        ("west", "EMSC", 30),
        ("east", "EMSC", 30),
    ]


def test_igp_lists_by_year_and_has_nothing_for_some(server):
    server.solutions = [quake("before", NEW_YEAR - 9), quake("eve in Peru", NEW_YEAR + 60)]
    dataset = finish(fetch(server.service("igp"), DAY))
    assert [s.hypocentre.time_s for s in dataset.solutions] == [NEW_YEAR + 60]
    assert [str(note) for note in dataset.notes] == ["Test: It lists nothing for 2021."]


@pytest.mark.parametrize(
    "body", [b'{"metadata":{"generated":1},"features":[]}', b"time,latitude,longitude,depth\n"]
)
def test_an_empty_list_is_no_events(server, body):
    server.replies[QUERY_PATH] = 200, body
    assert names(server.service()) == []


def raw(content):
    return lambda handler: handler.wfile.write(content)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((404, b"<html>no</html>"), "HTTP 404.*Check its address"),
        ((413, b""), "shorter time"),
        ((429, b""), "busy"),
        ((503, b""), "busy"),
        ((200, b"<!doctype html><HTML>Sign in</HTML>"), "web page"),
        ((200, b"nonsense"), "Test"),
        (raw(b"HTTP/1.0 200 OK\r\nContent-Length: 99\r\n\r\n<quakeml>"), "broke off"),
        (raw(b"not HTTP\r\n"), "broke off"),
        (raw(b"HTTP/1.0 200 OK\r\nContent-Length: 999999999\r\n\r\n"), "larger than 1 MB"),
        (raw(b"HTTP/1.0 200 OK\r\n\r\n" + b" " * 1_100_000), "larger than 1 MB"),
        (raw(b"HTTP/1.0 302 Found\r\nLocation: " + QUERY_PATH.encode() + b"\r\n\r\n"), "HTTP 302"),
    ],
)
def test_a_bad_reply_is_explained(server, monkeypatch, reply, cause):
    monkeypatch.setattr(download, "MAX_REPLY_MB", 1)
    server.replies[QUERY_PATH] = reply
    with pytest.raises(HypodeskError, match=cause):
        names(server.service())


def test_a_redirection_to_a_file_is_not_followed(server, tmp_path):
    (tmp_path / "mine.xml").write_bytes(PICKED)
    address = (tmp_path / "mine.xml").as_uri()
    server.replies[QUERY_PATH] = raw(f"HTTP/1.0 302 Found\r\nLocation: {address}\r\n\r\n".encode())
    with pytest.raises(HypodeskError, match="HTTP 302"):
        names(server.service())


def test_offline():
    with offline_service() as service, pytest.raises(HypodeskError, match="may be offline"):
        names(service)


def test_silence_times_out(server):
    server.replies[QUERY_PATH] = server.stall
    with pytest.raises(HypodeskError, match=r"did not answer within 0\.1 s"):
        names(server.service(), timeout_s=0.1)


@pytest.mark.parametrize("start", [b"HTTP/1.0 200 OK\r\nSlow: ", b"HTTP/1.0 200 OK\r\n\r\n"])
def test_a_trickle_meets_the_overall_time_out(server, start):
    def trickle(handler):
        handler.wfile.write(start)
        while not server.closing.wait(0.01):
            handler.wfile.write(b" ")

    server.replies[QUERY_PATH] = trickle
    with pytest.raises(HypodeskError, match=r"had not finished after 0\.2 s"):
        names(server.service(), overall_s=0.2)


def detail(link):
    product = {"contents": {"quakeml.xml": {"url": link}}}
    return 200, json.dumps({"properties": {"products": {"phase-data": [product]}}}).encode()


def test_usgs_picks_come_from_the_phase_data_product(server):
    server.replies = {QUERY_PATH: detail(f"{server.address}/p.xml"), "/p.xml": (200, PICKED)}
    assert fetch_picks(server.service("usgs"), "e1").picks.picks(0)[0].station == "ALTO"
    with AgencyServer() as elsewhere:
        server.replies[QUERY_PATH] = detail(f"{elsewhere.address}/p.xml")
        with pytest.raises(HypodeskError, match="no picks for e1"):
            fetch_picks(server.service("usgs"), "e1")
        assert elsewhere.requests == []


def test_other_services_give_picks_as_arrivals_and_a_deleted_event_is_named(server):
    server.replies[QUERY_PATH] = 200, PICKED
    assert fetch_picks(server.service(), "a&b").picks.pick_count == 1
    assert server.requests == [(QUERY_PATH, {"eventid": "a&b", "includearrivals": "true"})]
    server.replies[QUERY_PATH] = 409, b"Conflict"
    with pytest.raises(HypodeskError, match="has deleted"):
        fetch_picks(server.service("usgs"), "e1")


@pytest.mark.parametrize("tail", ["", "/", "/fdsnws", "/fdsnws/event/1/", QUERY_PATH])
def test_a_custom_address_is_completed_and_keeps_its_parameters(server, tail):
    server.solutions = [quake("a", NEW_YEAR)]
    assert names(custom_service(f" {server.address}{tail}?catalog=x ")) == ["a"]
    assert server.requests[0][1]["catalog"] == "x"


@pytest.mark.parametrize(
    "address", ["", "a.test", "ftp://a.test", "http://", "http://a.test:x", "http://u:p@a.test"]
)
def test_other_addresses_are_refused(address):
    with pytest.raises(HypodeskError, match="not the address of a service"):
        custom_service(address)


def test_the_query_surrounds_the_picks_and_only_their_stations():
    picks = PickTable.from_events({"e": [Pick("A", "P", 1000.0), Pick("B", "P", 1010.0)]})
    stations = StationSet([Station("A", -17, 179), Station("B", -18, -179), Station("C", 50, 0)])
    query = query_around(picks, stations)
    assert query.admits(quake("near", 950.0, -20, -175))
    assert not query.admits(quake("by C", 950.0, 50, 0))
    assert not query.admits(quake("later", 1100.0, -20, -175))
    assert query_around(picks, StationSet()).bounds is None
    with pytest.raises(HypodeskError, match="Open some picks"):
        query_around(PickTable.from_events({}), stations)
