"""What every panel of the tab shows: the catalogue, the rows that pass, and those selected."""

from dataclasses import dataclass

from hypodesk.catalog.arrays import Flags, Ints
from hypodesk.gui.catalogue.cloud import DepthScale
from hypodesk.workspace.catalogue import Catalogue


@dataclass(frozen=True, eq=False)
class Listing:
    catalogue: Catalogue
    rows: Ints  # those that pass the filter, in the catalogue's order
    chosen: Flags  # for each row of the catalogue
    depths: DepthScale
