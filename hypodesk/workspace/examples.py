"""The earthquakes that ship with the program. Listing them imports nothing heavy."""

from __future__ import annotations

from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from hypodesk.location.settings import PUBLISHED_VP, Settings
from hypodesk.messages import HypodeskError, Message

if TYPE_CHECKING:
    from hypodesk.earth.layers import LayeredModel
    from hypodesk.formats.dataset import Dataset


@dataclass(frozen=True)
class Example:
    name: str
    title: Message
    dataset: Dataset
    model: LayeredModel
    settings: Settings


@dataclass(frozen=True, kw_only=True)
class _Entry:
    title: Message
    files: tuple[str, ...]
    half_space_vp: float
    settings: Settings


_EXAMPLES = {
    "lima-2003": _Entry(
        title=Message("Lima, 28 May 2003 (Mw 5.6)"),
        files=("sismo.txt", "estacion.txt", "solutions.csv"),
        half_space_vp=PUBLISHED_VP,
        settings=Settings(norm="l2", phases="P", fit_vp=True),
    ),
}


def example_titles() -> dict[str, Message]:
    return {name: entry.title for name, entry in _EXAMPLES.items()}


def load_example(name: str) -> Example:
    """The example's files, read as any others are, with the model and settings that suit it."""
    from hypodesk.earth.layers import half_space
    from hypodesk.formats.dataset import merge
    from hypodesk.formats.options import ReadOptions
    from hypodesk.formats.reading import read_source
    from hypodesk.formats.source import Source

    if name not in _EXAMPLES:
        raise HypodeskError(
            Message(
                'There is no example "{name}". The examples are: {names}.',
                name=name,
                names=", ".join(_EXAMPLES),
            )
        )
    entry = _EXAMPLES[name]
    folder = files("hypodesk.resources") / "examples" / name
    sources = [Source(Path(file), (folder / file).read_bytes()) for file in entry.files]
    dataset = merge([(source.path, read_source(source, ReadOptions())) for source in sources])
    return Example(name, entry.title, dataset, half_space(entry.half_space_vp), entry.settings)
