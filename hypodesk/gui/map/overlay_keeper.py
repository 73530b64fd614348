"""Keeps the map's overlays in the project: adding or removing one is an edit like any other."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from hypodesk.formats.overlays import Overlay, read_overlay
from hypodesk.gui.workers import Lane
from hypodesk.messages import tr
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.changes import Change, SetAttachment, SetContents
from hypodesk.workspace.overlays import (
    OVERLAY_PREFIX,
    attachment_name,
    from_attachment,
    to_attachment,
)
from hypodesk.workspace.workspace import Workspace


class OverlayKeeper(QObject):
    changed = Signal(object)  # the list of Overlay to show
    failed = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._kept: list[Attachment] = []
        self._unpacker = Lane(self)
        self._readers: list[Lane] = []
        workspace.subscribe(self._follow)
        self._follow(())

    def add(self, path: str | Path) -> None:
        """Read a GeoJSON file in a worker and keep it, or report why not."""
        # A lane for each, since several files may be dropped at once.
        self._readers.append(reader := Lane(self))
        reader.submit(partial(_read, path), self._keep, lambda error: self.failed.emit(str(error)))

    def remove(self, overlay: Overlay) -> None:
        self._workspace.edit(tr("Remove an overlay"), SetAttachment(attachment_name(overlay), None))

    def shut_down(self) -> None:
        for lane in (self._unpacker, *self._readers):
            lane.shut_down()

    def _keep(self, change: SetAttachment) -> None:
        self._workspace.edit(tr("Add an overlay"), change, handiwork=False)

    def _follow(self, changes: Sequence[Change]) -> None:
        if any(isinstance(change, SetContents) for change in changes):
            for reader in self._readers:
                reader.cancel()
            self._kept = []
            self._unpacker.cancel()
            self.changed.emit([])
        attachments = self._workspace.contents.attachments
        kept = [each for name, each in attachments.items() if name.startswith(OVERLAY_PREFIX)]
        if kept != self._kept:
            self._kept = kept
            self._unpacker.submit(lambda: list(map(from_attachment, kept)), self.changed.emit)


def _read(path: str | Path) -> SetAttachment:
    overlay = read_overlay(path)
    return SetAttachment(attachment_name(overlay), to_attachment(overlay))
