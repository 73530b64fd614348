"""The kinds of value that a project can hold. A file can make nothing that is not listed here."""

from collections.abc import Collection, Iterable
from dataclasses import fields

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Arrival, Ellipse, Hypocentre, Solution
from hypodesk.catalog.stations import Station
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.global_model import GlobalModel
from hypodesk.earth.layers import LayeredModel
from hypodesk.location.settings import Settings
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.setup import Setup

# The names are those in files, so they outlive any renaming of a class.
DATACLASSES: dict[str, type] = {
    "Arrival": Arrival,
    "Attachment": Attachment,
    "BlockModel": BlockModel,  # not among the models, as its `to_json` leaves out the blocks
    "Ellipse": Ellipse,
    "Grid": Grid,
    "Hypocentre": Hypocentre,
    "Pick": Pick,
    "Settings": Settings,
    "Setup": Setup,
    "Solution": Solution,
    "Station": Station,
}
NAMES = {kind: name for name, kind in DATACLASSES.items()}
# By the "kind" in a model's `to_json`, whose other keys are the class's fields.
MODELS: dict[str, type] = {"global": GlobalModel, "layers": LayeredModel}


class UnknownError(Exception):
    """The file holds something that only a later release knows. The argument names it."""


def require_known(names: Iterable[str], known: Collection[str], owner: str) -> None:
    for name in names:
        if name not in known:
            raise UnknownError(f"{owner}.{name}")


def field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind))
