"""Times are float seconds since 1970 UTC: exact to a microsecond today, and good for any year."""

import re
from datetime import UTC, datetime, timedelta

from hypodesk.messages import HypodeskError, Message

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# Bulletins write hour 24, and seconds below 0 or from 60 on, rather than change the day or minute.
_CARRYING = re.compile(r"(.+\d[T ])([01]\d|2[0-4]):(\d\d):(-\d\d?|\d\d)([.,]\d+)?(Z|[+-].+)?")


def to_datetime(time_s: float) -> datetime:
    # datetime.fromtimestamp refuses dates before 1970 on Windows.
    return _EPOCH + timedelta(seconds=time_s)


def from_datetime(moment: datetime) -> float:
    """Seconds since 1970; a moment without a time zone is UTC."""
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH).total_seconds()


def from_fields(
    year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: float = 0.0
) -> float:
    """Hour 24 and seconds outside 0 to 60 carry over, as bulletins use them."""
    return from_datetime(datetime(year, month, day)) + hour * 3600 + minute * 60 + second


def round_time(time_s: float, decimals: int) -> datetime:
    """Rounded before it is split into fields, so that 59.9996 s never prints as 60.000."""
    whole, fraction = divmod(time_s, 1.0)
    return _EPOCH + timedelta(seconds=whole, microseconds=round(round(fraction, decimals) * 1e6))


def format_time(time_s: float, decimals: int = 3) -> str:
    """ISO 8601 ending in Z, with up to six decimals."""
    try:
        moment = round_time(time_s, decimals)
    except (ValueError, OverflowError):
        raise HypodeskError(
            Message("{value} is not a time in seconds since 1970.", value=time_s)
        ) from None
    text = moment.replace(tzinfo=None).isoformat(timespec="microseconds")
    return text[: 20 + decimals].removesuffix(".") + "Z"


def parse_time(text: str) -> float:
    """Seconds since 1970 of an ISO 8601 time, UTC unless it says otherwise."""
    try:
        return from_datetime(_moment(text.strip()))
    except (ValueError, OverflowError):
        raise HypodeskError(
            Message('"{text}" is not a time. Write it like 2003-05-28T21:26:58.80.', text=text)
        ) from None


def _moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        if not (parts := _CARRYING.fullmatch(text)):
            raise
    day, hour, minute, whole, fraction, zone = parts.groups("")
    later = timedelta(hours=int(hour), seconds=float(whole + fraction.replace(",", ".")))
    return datetime.fromisoformat(f"{day}00:{minute}{zone}") + later
