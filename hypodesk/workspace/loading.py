"""Reading files or an example, before they are added to what is open. Call it from a worker."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from hypodesk.formats.choices import NeedsChoice
from hypodesk.formats.dataset import Dataset, merge
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.overlays import read_overlay
from hypodesk.formats.reading import FileReport, read_each
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.waveforms import archive
from hypodesk.workspace import waveform_opening
from hypodesk.workspace.examples import load_example
from hypodesk.workspace.setup import Setup

_LARGEST_OVERLAY_BYTES = 200_000_000


@dataclass(frozen=True)
class Loaded:
    dataset: Dataset
    errors: tuple[Message, ...] = ()  # other than those of `questions`
    setup: Setup | None = None  # an example brings its own
    files: tuple[FileReport, ...] = ()
    overlays: tuple[Path, ...] = ()  # GeoJSON that is not a catalogue
    example: str = ""  # its name
    for_tomography: bool = False
    service: str = ""  # the one that it was fetched from
    waveforms: archive.Scan | None = None

    @property
    def questions(self) -> list[Path]:
        """The tables that would open if the analyst said how to read them."""
        return [file.path for file in self.files if isinstance(file.error, NeedsChoice)]

    def solutions_only(self) -> "Loaded":
        """As a catalogue: a bulletin's own picks must not become events beside the open ones."""
        old = self.dataset
        new = Dataset(solutions=old.solutions, other_origins=old.other_origins, notes=old.notes)
        empty = tuple(
            Message("{file} holds no solutions.", file=file.path.name)
            for file in self.files
            if file.dataset is not None and not file.dataset.solutions
        )
        return replace(self, dataset=new, errors=self.errors + empty, waveforms=None)


def load_files(paths: Sequence[Path], options: ReadOptions | None = None) -> Loaded:
    """Files and folders. A file that cannot be read does not keep the others from opening."""
    files, overlays = [], []
    scan, paths = waveform_opening.set_apart(paths)
    for report in read_each(paths, options):
        if report.error is not None and _is_overlay(report.path):
            overlays.append(report.path)
            report = FileReport(report.path, tr("GeoJSON overlay"))
        files.append(report)
    errors = [f.error.message for f in files if f.error and not isinstance(f.error, NeedsChoice)]
    return Loaded(
        merge([(file.path, file.dataset) for file in files if file.dataset is not None]),
        (*errors, *scan.problems),
        files=tuple(files),
        overlays=tuple(overlays),
        waveforms=scan,
    )


def _is_overlay(path: Path) -> bool:
    try:
        if not path.is_file() or path.stat().st_size > _LARGEST_OVERLAY_BYTES:
            return False
        read_overlay(path)
    except (HypodeskError, OSError):  # the file keeps the error that reading it gave
        return False
    return True


def load_named_example(name: str) -> Loaded:
    example = load_example(name)
    setup = Setup(settings=example.settings).with_model(example.model)
    scan = archive.scan(example.waveforms()) if example.waveforms else None
    return Loaded(
        example.dataset,
        setup=setup,
        example=name,
        for_tomography=bool(example.grid),
        waveforms=scan,
    )
