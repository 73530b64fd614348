"""What every command shares: translated help, and errors as sentences with an exit status."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from hypodesk.cli.click_words import placeholders
from hypodesk.messages import HypodeskError, Message, tr

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Without the control characters by which a file's text could command a terminal."""
    return _CONTROLS.sub("?", text)


@contextmanager
def as_wrong_usage() -> Iterator[None]:
    """For checks on the options' values, whose failure has the exit status 2."""
    try:
        yield
    except HypodeskError as error:
        raise click.UsageError(str(error)) from None


def _with_its_flag(error: HypodeskError) -> str:
    """A question about a file, and how a command answers it."""
    from hypodesk.formats.choices import NeedsChoice

    if not isinstance(error, NeedsChoice):
        return str(error)
    flags = {
        "date_order": f"--date-order {'|'.join(error.choices)}",
        "time_zone": "--time-zone Lima",
        "columns": placeholders(f"--column {error.column or 'TABLE.NAME'}=HEADING"),
    }
    return f"{error} ({flags[error.option]})"


class Argument(click.Argument):
    def make_metavar(self, ctx: click.Context) -> str:
        return placeholders(super().make_metavar(ctx))


class Option(click.Option):
    """An option whose help is translated when it is shown."""

    def __init__(self, *args: Any, about: Message, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._about = about

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        self.help = str(self._about)
        return super().get_help_record(ctx)

    def make_metavar(self, ctx: click.Context) -> str:
        return placeholders(super().make_metavar(ctx))


def option(*names: str, about: Message, **kwargs: Any) -> Callable[[Any], Any]:
    return click.option(*names, cls=Option, about=about, **kwargs)


class Command(click.Command):
    """A command whose help is translated when it is shown, and which ends in no traceback."""

    def __init__(self, *args: Any, about: Message, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._about = about

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.help = str(self._about)
        super().format_help_text(ctx, formatter)

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return [placeholders(piece) for piece in super().collect_usage_pieces(ctx)]

    def get_help_option(self, ctx: click.Context) -> click.Option | None:
        if found := super().get_help_option(ctx):
            found.help = tr("Show this message and exit.")
        return found

    def get_short_help_str(self, limit: int = 45) -> str:
        """The first sentence, whole: click would cut the longer Spanish ones short."""
        return str(self._about).partition("\n")[0]

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except HypodeskError as error:
            raise click.ClickException(printable(_with_its_flag(error))) from None
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("HYPODESK_TRACEBACK"):
                raise
            raise click.ClickException(
                tr(
                    "hypodesk failed unexpectedly ({error}). To report it, run the command again "
                    "with HYPODESK_TRACEBACK=1.",
                    error=printable(f"{type(error).__name__}: {error}"),
                )
            ) from None
