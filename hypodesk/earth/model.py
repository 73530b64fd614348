"""What the engines ask of any velocity model."""

from typing import Any, Protocol

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.phases import Branch


class VelocityModel(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def half_space_vp(self) -> float | None:
        """Vp in km/s if the model is uniform."""

    @property
    def branches(self) -> frozenset[Branch]:
        """The paths that it can trace."""

    @property
    def reach_km(self) -> float:
        """How far from the stations an epicentre can be believed."""

    @property
    def interfaces_km(self) -> Floats:
        """Depths, ascending, at which travel times have a kink."""

    @property
    def arrays(self) -> Any:
        """The named tuple that the model's kernel takes (see `earth.ray_kernels`)."""

    def to_json(self) -> dict[str, Any]:
        """Enough to tell which model made a solution."""
