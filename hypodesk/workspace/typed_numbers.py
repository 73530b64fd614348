"""Numbers as people type them: with a decimal point or comma, and either minus sign."""

import math

from hypodesk.messages import HypodeskError, Message


def number_in(text: str) -> float | None:
    """None unless the text is a finite number."""
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def typed_number(text: str, field: Message | str, least: float, most: float) -> float:
    value = number_in(text)
    if value is None or not least <= value <= most:
        raise HypodeskError(
            Message(
                '{field} must be a number from {least:g} to {most:g}, not "{text}".',
                field=field,
                least=least,
                most=most,
                text=text,
            )
        )
    return value
