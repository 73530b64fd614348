import pytest

from hypodesk.gui.workers import workers_are_running
from support.agency_server import QUERY_PATH, AgencyServer, offline_service, quake
from support.analyst import wait_until
from support.data_dialogs import command, drop, go, open_dialog
from support.ring_network import CENTRE, ORIGIN_S, write_ring


@pytest.fixture
def ring(analyst, tmp_path):
    drop(analyst, *write_ring(tmp_path))
    return analyst


@pytest.fixture
def server():
    quakes = [quake(f"q{n}", ORIGIN_S + 3600 * n, *CENTRE) for n in range(3)]
    with AgencyServer(quakes) as server:
        yield server


def aim_at(analyst, address):
    command(analyst, "fetch_solutions")
    dialog = open_dialog(analyst)
    analyst.choose("fetch_service", "Another (FDSN)")
    analyst.find("fetch_address").setText(address)
    return dialog


@pytest.mark.parametrize(
    ("scope", "matched"),
    [("The current event", {"first": "q0"}), ("All (2)", {"first": "q0", "second": "q1"})],
)
def test_solutions_are_fetched_only_on_request(ring, server, scope, matched):
    aim_at(ring, server.address)
    ring.choose("fetch_events", scope)
    open_dialog(ring)
    assert server.requests == []
    go(ring)
    contents = ring.workspace.contents
    assert {event: s.event for event, (s,) in contents.agency_solutions.items()} == matched
    assert contents.unmatched == ()


def test_a_span_with_nothing_in_it_says_so(ring, server):
    dialog = aim_at(ring, server.address)
    ring.find("fetch_end").setText("2001-01-02")
    go(ring)
    assert "after its start" in dialog.status.text() and server.requests == []
    ring.find("fetch_start").setText("2001-01-01")
    go(ring)
    assert "has no solutions" in dialog.status.text()


def test_offline_is_a_sentence_and_can_be_tried_again(ring):
    with offline_service() as service:
        dialog = aim_at(ring, service.address)
        go(ring)
    assert "127.0.0.1" in dialog.status.text() and "Asking" not in dialog.status.text()
    assert dialog.go.isEnabled() and not ring.find("fetch_progress").isVisible()


def test_cancel_does_not_wait_for_a_stalled_service(ring, server):
    server.replies[QUERY_PATH] = server.stall
    dialog = aim_at(ring, server.address)
    dialog.go.click()
    wait_until(lambda: server.requests)
    assert ring.find("fetch_progress").isVisible()
    ring.click("fetch_cancel")
    assert not dialog.isVisible()
    server.closing.set()
    wait_until(lambda: not workers_are_running())
    assert not ring.workspace.contents.agency_solutions


def test_one_events_picks_are_fetched_by_its_id_into_an_empty_window(analyst, server):
    server.replies[QUERY_PATH] = (
        200,
        b"""<quakeml><event publicID="x/e1"><pick><time><value>2021-01-01T00:00:09Z</value></time>
        <waveformID stationCode="ALTO"/><phaseHint>P</phaseHint></pick></event></quakeml>""",
    )
    assert not aim_at(analyst, server.address).go.isEnabled()
    analyst.find("fetch_name").setText("e1")
    go(analyst)
    assert [pick.station for pick in analyst.workspace.contents.events.picks("e1")] == ["ALTO"]
