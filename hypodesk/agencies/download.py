"""Requests to one service, within limits of time and size."""

import ssl
import threading
import time
from concurrent.futures import Future
from http import HTTPStatus
from http.client import HTTPException, IncompleteRead
from typing import NamedTuple
from urllib import request
from urllib.error import HTTPError, URLError

from hypodesk import __version__
from hypodesk.messages import HypodeskError, Message

MAX_REPLY_MB = 100
_QUOTED_CHARACTERS = 300


class Reply(NamedTuple):
    status: int
    body: bytes


class Downloader:
    """`timeout_s` is the longest silence, and `overall_s` the time for all requests together."""

    def __init__(self, name: str, timeout_s: float, overall_s: float) -> None:
        self._name = name
        self._timeout_s = timeout_s
        self._overall_s = overall_s
        self._deadline = time.monotonic() + overall_s

    def get(self, address: str) -> Reply:
        """The reply, whatever its status."""
        # No socket time-out covers looking up a name, or headers that trickle in.
        outcome: Future[Reply] = Future()
        left_s = self._time_left_s()
        threading.Thread(target=self._run, args=(address, outcome), daemon=True).start()
        try:
            error = outcome.exception(left_s)
        except TimeoutError:
            raise self._overdue() from None
        if isinstance(error, OSError | HTTPException | ValueError):
            raise HypodeskError(self._explain(error)) from None
        return outcome.result()

    def refusal(self, reply: Reply) -> HypodeskError:
        """The error for a status that the caller has no use for."""
        if reply.status == HTTPStatus.CONFLICT:
            return HypodeskError(Message("{name} has deleted that event.", name=self._name))
        if reply.status == HTTPStatus.TOO_MANY_REQUESTS or reply.status >= 500:
            problem = Message("It is busy or out of order. Try again later.")
        elif reply.status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
            problem = Message("Ask for a shorter time or a higher magnitude.")
        else:
            words = " ".join(reply.body[:4096].decode(errors="replace").split())
            problem = Message("Check its address.")
            if words and "<" not in words and words.isprintable():
                problem = Message('It says: "{text}"', text=words[:_QUOTED_CHARACTERS])
        return HypodeskError(
            Message(
                "{name} refused the request (HTTP {status}). {problem}",
                name=self._name,
                status=reply.status,
                problem=problem,
            )
        )

    def _run(self, address: str, outcome: "Future[Reply]") -> None:
        try:
            outcome.set_result(self._receive(address))
        except Exception as error:  # noqa: BLE001 (raised again in the thread that waits)
            outcome.set_exception(error)

    def _receive(self, address: str) -> Reply:
        try:
            response = _opener().open(address, timeout=self._timeout_s)
        except HTTPError as error:
            response = error
        with response:
            limit, body = MAX_REPLY_MB * 1_000_000, bytearray()
            while len(body) + (response.length or 0) <= limit:
                self._time_left_s()
                if not (chunk := response.read1(65_536)):
                    if response.length:
                        raise IncompleteRead(b"")
                    return Reply(response.status, bytes(body))
                body += chunk
        raise HypodeskError(
            Message(
                "The reply of {name} is larger than {limit} MB. Ask for less.",
                name=self._name,
                limit=MAX_REPLY_MB,
            )
        )

    def _time_left_s(self) -> float:
        if (left_s := self._deadline - time.monotonic()) <= 0:
            raise self._overdue()
        return left_s

    def _overdue(self) -> HypodeskError:
        return HypodeskError(
            Message(
                "{name} had not finished after {seconds:g} s. Ask for less, or try again later.",
                name=self._name,
                seconds=self._overall_s,
            )
        )

    def _explain(self, error: Exception) -> Message:
        cause = error.reason if isinstance(error, URLError) else error
        if isinstance(cause, TimeoutError):
            return Message(
                "{name} did not answer within {seconds:g} s. Check the connection, or try later.",
                name=self._name,
                seconds=self._timeout_s,
            )
        if isinstance(cause, ssl.SSLError):
            return Message(
                "No secure connection to {name} could be made. Check its address and this "
                "computer's date.",
                name=self._name,
            )
        if isinstance(cause, HTTPException | ConnectionResetError):
            return Message("The reply of {name} broke off. Try again.", name=self._name)
        return Message(
            "{name} cannot be reached: this computer may be offline. Check the connection, or "
            "open a catalogue file instead.",
            name=self._name,
        )


def _opener() -> request.OpenerDirector:
    """Speaks HTTP and HTTPS alone, so that no redirection can lead to a file or to FTP."""
    opener = request.OpenerDirector()
    opener.addheaders = [("User-Agent", f"hypodesk/{__version__}")]
    for handler in (
        request.ProxyHandler(),
        request.UnknownHandler(),
        request.HTTPHandler(),
        request.HTTPSHandler(),
        request.HTTPDefaultErrorHandler(),
        request.HTTPRedirectHandler(),
        request.HTTPErrorProcessor(),
    ):
        opener.add_handler(handler)
    return opener
