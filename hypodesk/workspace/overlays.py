"""Map overlays as attachments, so that a project needs none of their files."""

from pathlib import Path

import numpy as np

from hypodesk.formats.overlays import Overlay, Shape
from hypodesk.workspace.attachments import Attachment

OVERLAY_PREFIX = "overlay:"


def attachment_name(overlay: Overlay) -> str:
    return OVERLAY_PREFIX + overlay.path.as_posix()


def to_attachment(overlay: Overlay) -> Attachment:
    shapes = overlay.shapes
    return Attachment(
        {"path": overlay.path.as_posix(), "names": [shape.name for shape in shapes]},
        {
            "latitudes": np.concatenate([shape.latitudes for shape in shapes]),
            "longitudes": np.concatenate([shape.longitudes for shape in shapes]),
            "ends": np.cumsum([len(shape.latitudes) for shape in shapes]),
            "boxes": overlay.boxes,
        },
    )


def from_attachment(attachment: Attachment) -> Overlay:
    arrays, values = attachment.arrays, attachment.values
    runs = (np.split(arrays[name], arrays["ends"][:-1]) for name in ("latitudes", "longitudes"))
    shapes = tuple(Shape(*parts) for parts in zip(*runs, values["names"], strict=True))
    return Overlay(Path(values["path"]), shapes, arrays["boxes"])
