"""What the engines ask of any velocity model."""

from typing import Any, Protocol

from hypodesk.catalog.arrays import Floats


class VelocityModel(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def half_space_vp(self) -> float | None:
        """Vp in km/s if the model is uniform."""

    @property
    def interfaces_km(self) -> Floats:
        """Depths, ascending, at which travel times have a kink."""

    @property
    def arrays(self) -> Any:
        """The named tuple that the model's kernel takes (see `earth.ray_kernels`)."""

    def to_json(self) -> dict[str, Any]:
        """Enough to tell which model made a solution."""
