"""Reading one file of seismograms with ObsPy's decoders.

`obspy.read` is never called: it takes a name for a pattern or a URL, unpacks archives, and
unpickles. Each decoder is called directly, and only those listed here.
"""

import re
import warnings
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from threading import Lock
from typing import Any

from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.os_errors import os_reason

HEAD_BYTES = 4096
# Left out: PICKLE runs code, CSS, NNSA_KB_CORE and Q open other files, and the rest carry no
# station code or have no signature to know them by.
_BINARY = ("MSEED", "SAC", "SEISAN", "KINEMETRICS_EVT", "REFTEK130", "Y", "AH", "DMX", "GCF")
_TEXT = {
    "MSEED": rb"\d{6}V 0(?:10|08|11)",  # full SEED opens with text
    "GSE2": rb"WID2",
    "GSE1": rb"WID1|XW01",
    "SLIST": rb"TIMESERIES ",
    "TSPAIR": rb"TIMESERIES ",
    "SH_ASC": rb"DELTA:",
    "KNET": rb"Origin Time {2}",
    "PDAS": rb"DATASET",
    "SACXY": rb"(?: *[-+.\deE]+(?: +[-+.\deE]+){4} *\r?\n){14} *-?\d+(?: +-?\d+){4} *\r?\n",
}
# Archives, workbooks, projects, netCDF, pictures and UTF-16 text.
_FOREIGN = re.compile(
    rb"PK\x03\x04|\x1f\x8b\x08|BZh|\xd0\xcf\x11\xe0|SQLite format|CDF[\x01\x02\x05]|\x89HDF|"
    rb"\x89PNG|%PDF|(?:\xff\xfe|\xfe\xff)?\x00?(?:[\t-~]\x00){8}"
)
_decoding = Lock()  # neither libmseed nor the catching of warnings may run twice at once


def head_of(path: Path) -> bytes:
    try:
        if not path.is_file():  # a pipe would block for ever
            raise HypodeskError(
                Message(
                    'The file "{path}" is missing. Open it from where it is now.', path=str(path)
                )
            )
        with path.open("rb") as file:
            return file.read(HEAD_BYTES)
    except OSError as error:
        raise unreadable(path, os_reason(error)) from None


def unreadable(path: Path | str, reason: Message | str) -> HypodeskError:
    return HypodeskError(
        Message('The file "{path}" cannot be read: {reason}.', path=str(path), reason=reason)
    )


def format_of(path: Path) -> str | None:
    """ObsPy's name for the file's format. Ordinary text is told without importing ObsPy."""
    head = head_of(path)
    names = [name for name, opening in _TEXT.items() if re.match(opening, head)]
    if b"\0" in head and not _FOREIGN.match(head):
        names += _BINARY
    with _decoding:
        return next((name for name in names if _is(name, path)), None)


def decode(path: Path, **options: Any) -> tuple[list[Any], list[Message]]:
    """The file's ObsPy traces that are time series, and what was amiss."""
    name = format_of(path)
    if name is None:
        raise unreadable(path, Message("it is damaged, or holds no seismograms"))
    with _decoding, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            if name.startswith("GSE"):
                _check_gse(path.read_bytes())
            stream = _plugin(name, "readFormat")(str(path.absolute()), **options)
        except Exception as error:  # noqa: BLE001 - the decoders raise bare Exception
            detail = " ".join(str(error).split())[:200] or type(error).__name__
            raise unreadable(path, Message("it is damaged ({detail})", detail=detail)) from None
    faults = [str(w.message) for w in caught if w.category.__name__ == "InternalMSEEDWarning"]
    problems = [
        Message(
            'The file "{path}" is damaged, and only part of it may have been read ({detail}).',
            path=str(path),
            detail=" ".join(fault.split())[:200],
        )
        for fault in faults[:1]
    ]
    series = [t for t in stream if t.stats.npts and 0 < t.stats.sampling_rate < 1e6]
    return [trace for trace in series if trace.data.dtype.kind in "iuf"], problems


def _check_gse(content: bytes) -> None:
    """ObsPy copies each compressed line into 83 bytes unchecked: a longer one ends the process."""
    _, *parts = re.split(rb"(?m)^(WID[12].*\n)", content)
    for header, block in zip(parts[::2], parts[1::2], strict=True):
        if re.search(rb"CMP?6", header):
            data = re.match(rb"(?:.*\n){0,3}?DAT[12].*\n(?s:.*?)\nCHK[12] .*", block)
            if not data or max(map(len, data[0].split(b"\n"))) > 81:
                raise ValueError(tr("its compressed lines are cut short or run together"))


def _is(name: str, path: Path) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        recognises = _plugin(name, "isFormat")
        try:
            return bool(recognises(str(path.absolute())))
        except Exception:  # noqa: BLE001 - a detector that chokes has not recognised the file
            return False


@cache
def _plugin(name: str, job: str) -> Any:
    points = distribution("obspy").entry_points
    return points.select(group=f"obspy.plugin.waveform.{name}")[job].load()
