"""What click says itself, and the placeholders of help, in the user's language."""

import re

from click import core, decorators, exceptions, formatting, parser, types

from hypodesk.messages import Message

# Each is click's own sentence to the letter. Its fields are handed back for click to fill.
_SENTENCES = (
    Message("Usage:"),
    Message("Options"),
    Message("Commands"),
    Message("required"),
    Message("Aborted!"),
    Message("Error: {message}", message="{message}"),
    Message("Try '{command} {option}' for help.", command="{command}", option="{option}"),
    Message("Missing argument"),
    Message("Missing option"),
    Message("Missing command."),
    Message("No such command {name}.", name="{name!r}"),
    Message("No such option {name}.", name="{name!r}"),
    Message("Did you mean {word}?", word="{possibility}"),
    Message("(Did you mean one of: {words}?)", words="{possibilities}"),
    Message("Got unexpected extra argument ({words})", words="{args}"),
    Message("Got unexpected extra arguments ({words})", words="{args}"),
    Message("Option {name} does not take a value.", name="{name!r}"),
    Message("Option {name} requires an argument.", name="{name!r}"),
    Message("Option {name} requires {count} arguments.", name="{name!r}", count="{nargs}"),
    Message("Invalid value for {name}: {message}", name="{param_hint}", message="{message}"),
    Message("Choose from:\n\t{choices}", choices="{choices}"),
    Message("{value} is not one of {choices}.", value="{value!r}", choices="{choices}"),
    Message("{value} is not in the range {range}.", value="{value}", range="{range}"),
)
_BY_ENGLISH = {sentence.english(): sentence for sentence in _SENTENCES} | {
    # click would name a type of Python's, such as "float range".
    "{value!r} is not a valid {number_type}.": Message(
        "{value} is not a number of the right kind. Decimals take a point, and counts are whole.",
        value="{value!r}",
    ),
}
_PLACEHOLDERS = Message(
    "OPTIONS COMMAND ARGS FILE FILES DIR PICKS WAVEFORM NAME CODE STATION ADDRESS TIME ZONE TABLE "
    "HEADING RATIO FRACTION WEIGHT MEAN SD ROWS COLUMNS SOUTH NORTH WEST EAST DOWN START END LOW "
    "HIGH"
)


def translate_click() -> None:
    """click asks gettext for compiled catalogues in the system's language, not for ours."""
    for module in (core, decorators, exceptions, formatting, parser, types):
        vars(module).update(_=_translated, ngettext=_translated_plural)


def placeholders(text: str) -> str:
    words = dict(zip(_PLACEHOLDERS.english().split(), str(_PLACEHOLDERS).split(), strict=True))
    return re.sub(r"[A-Z]+", lambda word: words.get(word[0], word[0]), text)


def _translated(text: str) -> str:
    return str(_BY_ENGLISH.get(text, text))


def _translated_plural(one: str, several: str, count: int) -> str:
    return _translated(one if count == 1 else several)
