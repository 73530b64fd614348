"""Recorded replies of the agencies, replayed on loopback."""

import pytest

from hypodesk.agencies.fetching import Query, fetch, fetch_picks
from hypodesk.catalog.times import parse_time
from support.agency_server import IGP_PATH, QUERY_PATH, AgencyServer, finish


@pytest.mark.parametrize(
    ("file", "kind", "year", "count"),
    [
        ("igp/ultimosismo_ajaxb_2026.json", "igp", 2026, 4),
        ("usgs/comcat_2026-07-19.geojson", "usgs", 2026, 5),
        ("usgs/comcat_empty.geojson", "usgs", 2009, 0),
        ("usgs/comcat_peru.csv", "usgs", 2003, None),
        ("quakeml/apollo_bay_seisbench.xml", "fdsn", 2023, 15),
    ],
)
def test_a_year_of_solutions(shared, file, kind, year, count):
    body = (shared / "formats" / file).read_bytes()
    query = Query(parse_time(f"{year}-01-01"), parse_time(f"{year + 1}-01-01"))
    with AgencyServer() as server:
        server.replies = dict.fromkeys([QUERY_PATH, f"{IGP_PATH}/{year}"], (200, body))
        solutions = finish(fetch(server.service(kind, "Agency"), query)).solutions
    assert len(solutions) == (body.count(f"\n{year}-".encode()) if count is None else count)
    assert all(solution.agency == "Agency" for solution in solutions)


def test_the_picks_of_a_usgs_event(shared):
    detail = (shared / "formats/usgs/comcat_detail_us1000778i.geojson").read_bytes()
    picks = (shared / "formats/quakeml/usgs_us1000778i_phase-data.xml").read_bytes()
    with AgencyServer() as server:
        detail = detail.replace(b"https://earthquake.usgs.gov", server.address.encode())
        product = "/product/phase-data/us1000778i/us/1486609341040/quakeml.xml"
        server.replies = {QUERY_PATH: (200, detail), product: (200, picks)}
        assert fetch_picks(server.service("usgs"), "us1000778i").picks.pick_count == 174
