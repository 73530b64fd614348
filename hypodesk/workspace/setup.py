"""The model and settings in force, and the rules that keep the two consistent."""

from dataclasses import dataclass, field, replace

from hypodesk.earth.layers import DEFAULT_VPVS, LayeredModel, half_space
from hypodesk.earth.model import VelocityModel
from hypodesk.location.settings import PUBLISHED_VP, Settings

_CRUSTAL_VP = 6.0


@dataclass(frozen=True)
class Setup:
    # The half-space is remembered while another model is in use.
    uniform: LayeredModel = field(default_factory=lambda: half_space(_CRUSTAL_VP, DEFAULT_VPVS))
    chosen: VelocityModel | None = None  # None for the half-space
    settings: Settings = field(default_factory=Settings)
    before_published: "Setup | None" = None

    @property
    def model(self) -> VelocityModel:
        return self.chosen or self.uniform

    @property
    def vpvs(self) -> float:
        return self.uniform.vp[0] / self.uniform.vs[0]

    def with_model(self, model: VelocityModel) -> "Setup":
        if isinstance(model, LayeredModel) and model.half_space_vp is not None:
            return replace(self, uniform=model, chosen=None)
        # Only a half-space has one Vp to fit, and only it can be used as published.
        base = self.with_method("geiger") if self.settings.method == "published" else self
        return replace(base, chosen=model, settings=replace(base.settings, fit_vp=False))

    def with_method(self, method: str) -> "Setup":
        """The paper's method brings the paper's Vp, and leaving it restores what was there."""
        if method == self.settings.method:
            return self
        settings = replace(self.settings, method=method)
        if method == "published":
            uniform = half_space(PUBLISHED_VP, self.vpvs)
            return Setup(uniform, None, replace(settings, fit_vp=False), self)
        before = self.before_published or self
        return replace(before, settings=replace(settings, fit_vp=before.settings.fit_vp))
