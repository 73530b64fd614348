"""Times are float seconds since 1970 UTC: exact to a microsecond today, and good for any year."""

from datetime import UTC, datetime, timedelta

from hypodesk.messages import HypodeskError, Message

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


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
    """ISO 8601 ending in Z, with one to six decimals."""
    text = round_time(time_s, decimals).replace(tzinfo=None).isoformat(timespec="microseconds")
    return text[: 20 + decimals] + "Z"


def parse_time(text: str) -> float:
    """Seconds since 1970 of an ISO 8601 time, UTC unless it says otherwise."""
    try:
        return from_datetime(datetime.fromisoformat(text.strip()))
    except ValueError:
        raise HypodeskError(
            Message('"{text}" is not a time. Write it like 2003-05-28T21:26:58.80.', text=text)
        ) from None
