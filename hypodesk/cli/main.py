"""The `hypodesk` command: a subcommand, or else the workstation."""

import io
import os
import sys
from difflib import get_close_matches
from pathlib import Path

import click

from hypodesk import __version__
from hypodesk.cli.appraise import appraise
from hypodesk.cli.base import Command, Option
from hypodesk.cli.click_words import translate_click
from hypodesk.cli.convert import convert
from hypodesk.cli.crust import crust
from hypodesk.cli.inputs import example_option, files_argument
from hypodesk.cli.joint import joint
from hypodesk.cli.locate import locate
from hypodesk.cli.network import network
from hypodesk.cli.report import report
from hypodesk.cli.single_station import single_station
from hypodesk.cli.tomography import tomography
from hypodesk.language import LANGUAGES, SYSTEM, VARIABLE, use_language
from hypodesk.messages import HypodeskError, Message, tr

_ABOUT = Message(
    "Locate earthquakes.\n\nWithout a command, it opens the workstation on the FILEs, or on an "
    "example: hypodesk --example lima-2003"
)
_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_HELP_OPTIONS = ["-h", "--help"]


@click.command(cls=Command, about=_ABOUT)
@files_argument("files", metavar="[FILE]...")
@example_option
def workstation(files: tuple[Path, ...], example: str | None) -> None:
    for path in files:
        if not path.exists():
            raise HypodeskError(Message('There is no file "{path}".', path=str(path)))
    if sys.platform == "linux" and not any(map(os.environ.get, _DISPLAY_VARIABLES)):
        # Qt would abort the process.
        raise HypodeskError(
            Message('There is no display for the window. "hypodesk locate" works without one.')
        )
    from hypodesk.gui.app import run

    raise click.exceptions.Exit(run(files, example))


def _take_language(ctx: click.Context, args: list[str]) -> list[str]:
    """--language may stand anywhere, and must act before any help or error is worded."""
    rest, choice = list(args), SYSTEM
    for place, word in enumerate(args):
        flag, joined, value = word.partition("=")
        if flag == "--language":
            choice = value if joined else "".join(args[place + 1 : place + 2])
            del rest[place : place + (1 if joined else 2)]
            if choice not in LANGUAGES:
                use_language(SYSTEM)
                raise click.UsageError(tr("Give --language en or --language es."), ctx)
            break
    use_language(choice)
    ctx.meta["language"] = None if choice == SYSTEM else choice
    return rest


class _Program(Command, click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")  # a Windows pipe lacks some signs
        translate_click()
        args = _take_language(ctx, args)
        first = args[0] if args else ""
        if first in (*self.commands, *_HELP_OPTIONS, "--version"):
            return super().parse_args(ctx, args)
        if first[:1].isalpha() and first.replace("-", "").isalnum() and not Path(first).exists():
            raise click.UsageError(self._not_a_command(first), ctx)
        with workstation.make_context(ctx.info_name, args, help_option_names=_HELP_OPTIONS) as own:
            if ctx.meta["language"]:
                os.environ[VARIABLE] = ctx.meta["language"]  # ahead of the window's own choice
            workstation.invoke(own)
        raise click.exceptions.Exit

    def _not_a_command(self, word: str) -> str:
        if close := get_close_matches(word, self.commands, n=1):
            return tr(
                'There is no command or file "{word}". Did you mean "{command}"?',
                word=word,
                command=close[0],
            )
        return tr(
            'There is no command or file "{word}". The commands are: {commands}.',
            word=word,
            commands=", ".join(self.commands),
        )


main = _Program(
    "hypodesk",
    about=_ABOUT,
    commands=[locate, appraise, joint, crust, tomography, network, single_station, report, convert],
    options_metavar="",
    subcommand_metavar="[--language en|es] [FILE]... [--example NAME] | COMMAND [ARGS]...",
    context_settings={"help_option_names": _HELP_OPTIONS, "max_content_width": 100},
)
click.version_option(
    __version__, prog_name="hypodesk", cls=Option, about=Message("Show the version and exit.")
)(main)
