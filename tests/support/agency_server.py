"""An agency of our own on loopback, which behaves as the real ones are reported to.

with AgencyServer([quake("a", time_s)]) as server:
    fetch(server.service("fdsn"), query)
"""

import json
import os
import socket
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from unittest import mock
from urllib.parse import parse_qsl, urlsplit

from hypodesk.agencies.services import Service
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.times import format_time, parse_time

QUERY_PATH = "/fdsnws/event/1/query"
IGP_PATH = "/api/ultimo-sismo/ajaxb"


def quake(name, time_s, latitude=-12.0, longitude=-77.0, depth_km=30.0, magnitude=4.5):
    at = Hypocentre(latitude, longitude, depth_km, time_s)
    return Solution(hypocentre=at, event=name, magnitude=magnitude)


def _no_proxy():
    return mock.patch.dict(os.environ, no_proxy="*")


@contextmanager
def offline_service():
    """A service on a port that is ours, and on which nothing listens."""
    with socket.socket() as unheard, _no_proxy():
        unheard.bind(("127.0.0.1", 0))
        yield Service("Test", f"http://127.0.0.1:{unheard.getsockname()[1]}{QUERY_PATH}", "fdsn")


class AgencyServer:
    """`replies` overrides a path with (status, bytes), or with a function of the request handler.

    `paging` is "from 1", "from 0", "refused" or "no offset". `requests` logs (path, parameters).
    """

    def __init__(self, solutions=(), paging="from 1", most=20_000):
        self.solutions, self.paging, self.most = list(solutions), paging, most
        self.replies, self.requests = {}, []
        self.closing = threading.Event()
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.agency = self
        self.address = f"http://127.0.0.1:{self._http.server_port}"
        self._thread = threading.Thread(target=self._http.serve_forever, args=(0.01,))
        self._environment = _no_proxy()

    def __enter__(self):
        self._environment.start()
        self._thread.start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self._http.shutdown()
        self._http.server_close()
        self._thread.join()
        self._environment.stop()

    def service(self, kind="fdsn", name="Test"):
        return Service(name, self.address + (IGP_PATH if kind == "igp" else QUERY_PATH), kind)

    def stall(self, handler):
        """A reply that never comes."""
        self.closing.wait()

    def answer(self, path, asked):
        if path.startswith(f"{IGP_PATH}/"):
            year = path.rpartition("/")[2]
            rows = [row for row in map(_igp_row, self.solutions) if row["fecha_local"][:4] == year]
            return (200, json.dumps(rows).encode()) if rows else (404, b"Not found")
        if path != QUERY_PATH:
            return 404, b"<html>Not found</html>"
        if self.paging == "refused" and "limit" in asked:
            return 400, b"Error 400: limit is not supported"
        found = [solution for solution in self.solutions if _matches(solution, asked)]
        if "offset" in asked and self.paging != "no offset":
            found = found[int(asked["offset"]) - (self.paging == "from 1") :]
        found = found[: int(asked.get("limit", len(found)))]
        if len(found) > self.most:
            return 400, f"Error 400: {len(found)} events exceed the limit".encode()
        events = "".join(map(_quakeml_event, found))
        document = f"<quakeml><eventParameters>{events}</eventParameters></quakeml>"
        return (200, document.encode()) if found else (204, b"")


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        agency, parts = self.server.agency, urlsplit(self.path)
        asked = dict(parse_qsl(parts.query))
        agency.requests.append((parts.path, asked))
        reply = agency.replies.get(parts.path) or agency.answer(parts.path, asked)
        with suppress(ConnectionError):  # the client may have given up
            if callable(reply):
                reply(self)
                return
            self.send_response(reply[0])
            self.send_header("Content-Length", str(len(reply[1])))
            self.end_headers()
            self.wfile.write(reply[1])

    def log_message(self, *_):
        pass


def _matches(solution, asked):
    at = solution.hypocentre
    if "starttime" not in asked:  # only recent days are searched
        return False
    figures = {"latitude": at.latitude, "longitude": at.longitude, "magnitude": solution.magnitude}
    return parse_time(asked["starttime"]) <= at.time_s <= parse_time(asked["endtime"]) and all(
        float(asked.get(f"min{name}", value)) <= value <= float(asked.get(f"max{name}", value))
        for name, value in figures.items()
    )


def _quakeml_event(solution):
    at = solution.hypocentre
    values = format_time(at.time_s), at.latitude, at.longitude, at.depth_km * 1000
    origin = "".join(
        f"<{name}><value>{value}</value></{name}>"
        for name, value in zip(("time", "latitude", "longitude", "depth"), values, strict=True)
    )
    return (
        f'<event publicID="quakeml:test/query?eventid={solution.event}&amp;format=quakeml">'
        f"<origin>{origin}</origin>"
        f"<magnitude><mag><value>{solution.magnitude}</value></mag></magnitude></event>"
    )


def _igp_row(solution):
    at = solution.hypocentre
    row = {"codigo": solution.event, "profundidad": at.depth_km}
    row |= {"latitud": str(at.latitude), "longitud": str(at.longitude)}
    for zone, hours in (("utc", 0), ("local", -5)):
        date, clock = format_time(at.time_s + hours * 3600).split("T")
        row |= {f"fecha_{zone}": f"{date}T00:00:00.000Z", f"hora_{zone}": f"1970-01-01T{clock}"}
    return row | {"magnitud": str(solution.magnitude)}


def finish(fetching):
    """Runs a fetch to its end, and gives its dataset."""
    while True:
        try:
            next(fetching)
        except StopIteration as end:
            return end.value
