"""The model and settings in force, and the rules that keep the two consistent."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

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
    # These belong to one event each, so `settings` never holds them.
    fixed_epicentres: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    fixed_times_s: Mapping[str, float] = field(default_factory=dict)

    @property
    def model(self) -> VelocityModel:
        return self.chosen or self.uniform

    @property
    def vpvs(self) -> float:
        return self.uniform.vp[0] / self.uniform.vs[0]

    def settings_for(self, event: str | None) -> Settings:
        if event is None or not (event in self.fixed_epicentres or event in self.fixed_times_s):
            return self.settings
        epicentre, time_s = self.fixed_epicentres.get(event), self.fixed_times_s.get(event)
        return replace(self.settings, fix_epicentre=epicentre, fix_time_s=time_s)

    def with_settings(self, event: str | None, **changes: Any) -> "Setup":
        """A fixed epicentre or origin time goes to this event alone, and the rest to all."""
        base = self.with_method(changes.get("method", self.settings.method))
        settings = replace(base.settings_for(event), **changes)
        epicentres = {name: at for name, at in self.fixed_epicentres.items() if name != event}
        times_s = {name: at for name, at in self.fixed_times_s.items() if name != event}
        if event is not None and settings.fix_epicentre is not None:
            epicentres[event] = tuple(settings.fix_epicentre)
        if event is not None and settings.fix_time_s is not None:
            times_s[event] = settings.fix_time_s
        settings = replace(settings, fix_epicentre=None, fix_time_s=None)
        return replace(base, settings=settings, fixed_epicentres=epicentres, fixed_times_s=times_s)

    def with_fixes_of(self, other: "Setup") -> "Setup":
        epicentres, times_s = other.fixed_epicentres, other.fixed_times_s
        return replace(self, fixed_epicentres=epicentres, fixed_times_s=times_s)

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
            return Setup(uniform, None, replace(settings, fit_vp=False), self).with_fixes_of(self)
        before = (self.before_published or self).with_fixes_of(self)
        return replace(before, settings=replace(settings, fit_vp=before.settings.fit_vp))
