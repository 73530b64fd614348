"""Who can be asked for solutions."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from hypodesk.messages import HypodeskError, Message

_FDSN_PATH = "/fdsnws/event/1"


@dataclass(frozen=True, slots=True)
class Service:
    """`kind` is "fdsn", "usgs" (an FDSN service that keeps its picks elsewhere) or "igp"."""

    name: str
    address: str
    kind: str


SERVICES = (
    Service("IGP", "https://ultimosismo.igp.gob.pe/api/ultimo-sismo/ajaxb", "igp"),
    Service("USGS", f"https://earthquake.usgs.gov{_FDSN_PATH}/query", "usgs"),
    Service("ISC", f"https://www.isc.ac.uk{_FDSN_PATH}/query", "fdsn"),
    Service("EMSC", f"https://www.seismicportal.eu{_FDSN_PATH}/query", "fdsn"),
)


def custom_service(address: str) -> Service:
    """An FDSN event service, from its site's address or any longer form of it.

    Parameters in the address, such as ?catalog=x, go with every request.
    """
    address = address.strip()
    problem = Message(
        '"{address}" is not the address of a service. Write it like https://example.org, '
        "without spaces, accents or a password.",
        address=address,
    )
    try:
        parts = urlsplit(address)
        host = parts.hostname if parts.port != 0 else None
    except ValueError:
        raise HypodeskError(problem) from None
    plain = all(" " < letter < "\x7f" for letter in address) and "@" not in parts.netloc
    if parts.scheme not in ("http", "https") or not host or not plain:
        raise HypodeskError(problem)
    path = parts.path.rstrip("/")
    if not path.endswith("/query"):
        path = f"{path.partition('/fdsnws')[0]}{_FDSN_PATH}/query"
    return Service(host, parts._replace(path=path, fragment="").geturl(), "fdsn")
