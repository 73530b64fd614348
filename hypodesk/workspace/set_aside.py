"""Telling the picks that a run left out from those that the analyst switched off."""

from typing import TYPE_CHECKING

from hypodesk.messages import Message, tr

if TYPE_CHECKING:
    from hypodesk.location.readings import Use


def why_set_aside(remark: Message | None) -> "Use | None":
    """From a fit's or an arrival's remark, which is all that a project keeps."""
    if remark is None:
        return None
    from hypodesk.location.readings import REMARKS, Use  # loaded by whatever made the remark

    return next((use for use in (Use.OUTLIER, Use.TOO_FAR) if REMARKS[use] == remark), None)


def set_aside_title(use: "Use") -> str:
    return tr("Outlier") if use.name == "OUTLIER" else tr("Too far")
