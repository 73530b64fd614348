"""Writing a bulletin in any format that hypodesk exports."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from hypodesk.formats.atomic import replacing_text
from hypodesk.messages import HypodeskError, Message

if TYPE_CHECKING:
    from hypodesk.formats.bulletin import Bulletin


@dataclass(frozen=True)
class Export:
    name: str
    title: Message
    suffixes: tuple[str, ...]
    writer: str  # module and function, imported on use so that the command line starts quickly

    def write(self, bulletin: "Bulletin", stream: TextIO) -> list[Message]:
        """Gives warnings about what the format could not hold."""
        module, _, function = self.writer.partition(":")
        write = getattr(import_module(f"hypodesk.formats.{module}"), function or "write")
        return write(bulletin, stream) or []


EXPORTS = (
    Export("quakeml", Message("QuakeML"), (".xml", ".quakeml", ".qml"), "quakeml_writer"),
    Export("nordic", Message("Nordic (SEISAN)"), (".nordic", ".nor", ".out"), "nordic_writer"),
    Export("hypodd", Message("hypoDD phases"), (".pha",), "hypodd_writer"),
    Export("nonlinloc", Message("NonLinLoc observations"), (".obs",), "nonlinloc_writer"),
    Export("csv", Message("CSV table of solutions"), (".csv",), "table_writers:write_preferred"),
    Export("picks", Message("CSV table of picks"), (".csv",), "table_writers:write_bulletin_picks"),
    Export("geojson", Message("GeoJSON"), (".geojson",), "geojson_writer"),
    Export("kml", Message("KML"), (".kml",), "kml_writer"),
)


def find_export(path: Path, name: str | None = None) -> Export:
    """The format of that name, or else the one that the file's extension stands for."""
    for choice in EXPORTS:
        if choice.name == name if name else path.suffix.lower() in choice.suffixes:
            return choice
    raise HypodeskError(
        Message(
            'There is no export format for "{given}". The formats are: {formats}.',
            given=name or path.name,
            formats=", ".join(f"{choice.name} ({choice.suffixes[0]})" for choice in EXPORTS),
        )
    )


def export(bulletin: "Bulletin", path: Path, name: str | None = None) -> list[Message]:
    """Write the file whole or not at all, and give warnings about what it could not hold."""
    choice = find_export(path, name)
    with replacing_text(path) as stream:
        return choice.write(bulletin, stream)
