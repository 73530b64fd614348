"""The earthquakes that ship with the program. Listing them imports nothing heavy."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hypodesk.location.settings import PUBLISHED_VP, Settings
from hypodesk.messages import HypodeskError, Message

if TYPE_CHECKING:
    from hypodesk.catalog.dipping_plane import DippingPlane
    from hypodesk.catalog.solutions import Hypocentre
    from hypodesk.earth.layers import LayeredModel
    from hypodesk.formats.dataset import Dataset


@dataclass(frozen=True)
class Example:
    """`grid` is for tomography: the `latitude` and `longitude` of its south-west corner,
    `block_km` and `blocks` (each east, north, down), and `rays`. `waveforms` puts the
    seismograms' files in the user's cache folder and names them.
    """

    name: str
    title: Message
    dataset: Dataset
    model: LayeredModel
    settings: Settings
    starts: Mapping[str, Hypocentre] = field(default_factory=dict)
    grid: dict[str, Any] | None = None
    moho: DippingPlane | None = None
    waveforms: Callable[[], tuple[Path, ...]] | None = None


def example_titles() -> dict[str, Message]:
    return {name: title for name, (title, _) in _EXAMPLES.items()}


def load_example(name: str) -> Example:
    """The example's data, with the model and settings that suit it."""
    if name not in _EXAMPLES:
        raise HypodeskError(
            Message(
                'There is no example "{name}". The examples are: {names}.',
                name=name,
                names=", ".join(_EXAMPLES),
            )
        )
    title, load = _EXAMPLES[name]
    return load(name, title)


def _lima(name: str, title: Message) -> Example:
    from hypodesk.earth.layers import half_space

    dataset = _read(name, "sismo.txt", "estacion.txt", "solutions.csv")
    settings = Settings(norm="l2", phases="P", fit_vp=True)
    return Example(name, title, dataset, half_space(PUBLISHED_VP), settings)


def _antofagasta(name: str, title: Message) -> Example:
    from hypodesk.catalog.dipping_plane import DippingPlane
    from hypodesk.earth.layers import half_space

    dataset = _read(name, "picks.csv", "stations.csv", "solutions.csv")
    return Example(
        name,
        title,
        dataset,
        half_space(5.6),
        Settings(phases="P"),
        starts={solution.event: solution.hypocentre for solution in dataset.solutions},
        grid={
            "latitude": -24.0,
            "longitude": -70.8,
            "block_km": (78.0, 322.0, 38.0),
            "blocks": (3, 1, 3),
            "rays": "straight",
        },
        moho=DippingPlane(
            name="Olea 1967",
            latitude=-22.5,
            longitude=-70.0,
            known_depth_km=37.0,
            strike_deg=355.0,
            dip_deg=9.0,
        ),
    )


def _mendoza(name: str, title: Message) -> Example:
    from hypodesk.workspace.synthetic_catalogue import SMOOTH_MODEL, synthetic_catalogue

    return Example(name, title, synthetic_catalogue(name), SMOOTH_MODEL, Settings())


def _single_station(name: str, title: Message) -> Example:
    from hypodesk.workspace.waveform_examples import MODEL, real_dataset, real_files

    return Example(name, title, real_dataset(name), MODEL, Settings(), waveforms=real_files)


def _waveforms(name: str, title: Message) -> Example:
    from hypodesk.workspace.waveform_examples import MODEL, synthetic_dataset, synthetic_files

    dataset = synthetic_dataset(name)
    return Example(name, title, dataset, MODEL, Settings(), waveforms=synthetic_files)


def _read(name: str, *file_names: str) -> Dataset:
    """An example's files, read as any others are."""
    from hypodesk.formats.dataset import merge
    from hypodesk.formats.options import ReadOptions
    from hypodesk.formats.reading import read_source
    from hypodesk.formats.source import Source

    folder = files("hypodesk.resources") / "examples" / name
    sources = [Source(Path(file), (folder / file).read_bytes()) for file in file_names]
    return merge([(source.path, read_source(source, ReadOptions())) for source in sources])


_EXAMPLES = {
    "lima-2003": (Message("Lima, 28 May 2003 (Mw 5.6)"), _lima),
    "antofagasta-1964": (Message("Antofagasta, 1964 (19 events, for tomography)"), _antofagasta),
    "mendoza-synthetic": (Message("Synthetic Venezuelan Andes (for a layered crust)"), _mendoza),
    "single-station": (Message("One station in Bavaria, 2009 (a real record)"), _single_station),
    "waveforms-synthetic": (Message("Synthetic seismograms (with a pick to mend)"), _waveforms),
}
