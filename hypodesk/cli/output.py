"""Where a command's results, warnings and progress go."""

import io
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import click

from hypodesk.cli.base import option, printable
from hypodesk.cli.inputs import FILE
from hypodesk.formats.atomic import replacing_text, write_error
from hypodesk.formats.exporting import EXPORTS
from hypodesk.messages import Message, tr

if TYPE_CHECKING:
    from hypodesk.formats.dataset import Note

_FORMATS = {".txt": "text", ".csv": "csv", ".json": "json"}
_FORMATS |= {s: e.name for e in EXPORTS for s in e.suffixes if s not in _FORMATS}
PLAIN_FORMATS = ("text", "csv", "json")
ALL_FORMATS = tuple(dict.fromkeys(_FORMATS.values()))


output_option = option(
    "-o",
    "--output",
    type=FILE,
    metavar="FILE",
    callback=lambda _ctx, _option, path: None if path == Path("-") else path,
    about=Message("Write to this file, in the format of its extension."),
)


def format_option(formats: Sequence[str], default: str = "text") -> Callable[[Any], Any]:
    return option(
        "--format",
        "format_name",
        type=click.Choice(formats, case_sensitive=False),
        about=Message("The format of the results. Default: {default}.", default=default),
    )


def choose_format(format_name: str | None, output: Path | None, formats: Sequence[str]) -> str:
    """The one that was given, or else the one of `formats` that the output's extension names."""
    if format_name or output is None:
        return format_name or "text"
    endings = {suffix: name for suffix, name in _FORMATS.items() if name in formats}
    if output.suffix.lower() not in endings:
        raise click.UsageError(
            tr(
                'The format of "{path}" cannot be told from its name. End it in one of {endings}, '
                "or give --format.",
                path=str(output),
                endings=", ".join(endings),
            )
        )
    return endings[output.suffix.lower()]


def protect_inputs(output: Path | None, arguments: Mapping[str, Any]) -> None:
    """Refuse an output that is, under whatever name, a file among the other arguments."""
    if output is None or not output.is_file():
        return
    for value in arguments.values():
        for path in value if isinstance(value, tuple) else [value]:
            if not (isinstance(path, Path) and path.exists()):
                continue
            if path.samefile(output) or path.resolve() in output.resolve().parents:
                raise click.UsageError(
                    tr('"{path}" is an input, and will not be overwritten.', path=str(output))
                )


@contextmanager
def open_output(output: Path | None, *, for_people: bool) -> Iterator[TextIO]:
    """Standard output, or a file that takes its name only once it is complete."""
    try:
        if output is None:
            if isinstance(sys.stdout, io.TextIOWrapper):
                encoding = sys.stdout.encoding if for_people else "utf-8"
                sys.stdout.reconfigure(encoding=encoding, errors="replace")
            yield sys.stdout
            sys.stdout.flush()
        elif output.exists() and not output.is_file():  # a pipe or a device cannot be replaced
            with output.open("w", encoding="utf-8") as stream:
                yield stream
        else:
            with replacing_text(output) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise write_error(output or "-", error) from None


def write_lines(lines: Iterable[str], stream: TextIO) -> None:
    stream.writelines(printable(line) + "\n" for line in lines)


def show(lines: Iterable[str]) -> None:
    with open_output(None, for_people=True) as stream:
        write_lines(lines, stream)


class Warnings:
    """Standard error. Each thing is said once, and the many of one kind are counted."""

    MOST_OF_A_KIND = 20

    def __init__(self) -> None:
        self._said: set[str] = set()
        self._counts: Counter[str] = Counter()

    def say(self, message: Message) -> None:
        self.say_text(message.template, str(message))

    def say_text(self, kind: str, text: str) -> None:
        text = printable(text)
        if text in self._said:
            return
        self._said.add(text)
        self._counts[kind] += 1
        if self._counts[kind] <= self.MOST_OF_A_KIND:
            tell(tr("Warning: {text}", text=text))

    def say_all(self, messages: Iterable[Message]) -> None:
        for message in messages:
            self.say(message)

    def about_files(self, notes: Sequence["Note"]) -> None:
        """Every note is shown: a skipped row is lost data, and its line is how to mend it."""
        for note in notes:
            tell(tr("Warning: {text}", text=printable(str(note))))

    def finish(self) -> None:
        if more := sum(max(0, count - self.MOST_OF_A_KIND) for count in self._counts.values()):
            tell(tr("Warning: {count} more like those above were not shown.", count=more))


def tell(text: str) -> None:
    if sys.stderr.isatty():
        from tqdm import tqdm

        tqdm.write(text, file=sys.stderr)
    else:
        click.echo(text, err=True)


@contextmanager
def reading_progress() -> Iterator[Callable[[int], Any]]:
    """A function to call with each number of bytes read."""
    if not sys.stderr.isatty():
        yield lambda count: None
        return
    from tqdm import tqdm

    with tqdm(desc=tr("Reading"), unit="B", unit_scale=True, delay=0.5, leave=False) as bar:
        yield bar.update


@contextmanager
def progress(event_count: int) -> Iterator[Callable[[int], Any]]:
    """A function to call with each number of events done. It draws a bar only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda count: None
        return
    from tqdm import tqdm

    from hypodesk.compiler import kernels_are_cached

    if not kernels_are_cached():
        tell(tr("Compiling the travel-time code. This is done only once."))
    with tqdm(total=event_count, unit=tr(" events"), delay=0.5, leave=False) as bar:
        yield bar.update
