"""What every command shares: translated help, and errors as sentences with an exit status."""

import os
import re
from collections.abc import Callable
from typing import Any

import click

from hypodesk.messages import HypodeskError, Message, tr

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Without the control characters by which a file's text could command a terminal."""
    return _CONTROLS.sub("?", text)


class Option(click.Option):
    """An option whose help is translated when it is shown."""

    def __init__(self, *args: Any, about: Message, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._about = about

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        self.help = str(self._about)
        return super().get_help_record(ctx)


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

    def get_short_help_str(self, limit: int = 45) -> str:
        self.help = str(self._about)
        return super().get_short_help_str(limit)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except HypodeskError as error:
            raise click.ClickException(printable(str(error))) from None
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
