"""What the picks say of each layer: its errors, whether it is known, and what it holds if not."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from hypodesk.catalog.arrays import Flags, Floats
from hypodesk.catalog.solutions import CONFIDENCE, INTERVAL_SIGMAS
from hypodesk.earth.layers import LayeredModel
from hypodesk.inversion.coupled import Fitted
from hypodesk.inversion.layer_unknowns import LayerUnknowns
from hypodesk.inversion.records import Layers
from hypodesk.inversion.results import variances
from hypodesk.messages import Message

_FEWEST_RAYS = 10
_LARGEST_ERROR = 0.5  # km/s
_SAME = 0.005  # km/s


class LayerReport:
    """It is made from the fit in which every layer was free. Holding a layer tells nothing of the
    others, so their errors stay those of that fit, widened by how far they have moved since."""

    def __init__(self, layers: LayerUnknowns, free: Fitted) -> None:
        self._layers, self._free, self._model = layers, free, layers.model(free.values[0])
        self._size = size = 2 * layers.count
        self._rays = _by_layer(np.asarray((free.jacobian[:, :size] != 0).sum(axis=0)))
        # A profile is read as a whole, so its bars hold jointly (Bonferroni).
        sigmas = ndtri(1 - (1 - CONFIDENCE) / 2 / max(int(np.count_nonzero(self._rays)), 1))
        self._errors = sigmas * _by_layer(np.sqrt(variances(free)[:size]))
        self._sampled = self._rays >= _FEWEST_RAYS

    def to_hold(self, fitted: Fitted) -> Flags:
        """As `LayerUnknowns.held`: all of an unknown layer, and the Vp/Vs of a half-known one."""
        known = self._known(fitted)
        return np.column_stack([~known.any(axis=1), ~known.all(axis=1)])

    def is_held(self, fitted: Fitted) -> bool:
        """Whether the velocities already are as `LayerUnknowns.held` asks."""
        values = fitted.values[0]
        return bool(np.abs(self._layers.as_held(values) - values).max() < _SAME)

    def of(self, fitted: Fitted) -> Layers:
        model, known = self._layers.model(fitted.values[0]), self._known(fitted)
        vpvs = vpvs_error = None
        if known[:, 1].any():
            (vpvs, _), (free_vpvs, slopes) = self._vpvs(fitted), self._vpvs(self._free)
            sigma = float(np.sqrt(variances(self._free, slopes)[0]))
            vpvs_error = INTERVAL_SIGMAS * sigma + abs(vpvs - free_vpvs)
        resolution = _by_layer(self._free.equations.resolution()[: self._size])
        resolution[self._layers.held[:, 1:] & ~known] = 0
        moho = model.moho_layer
        return Layers(
            errors=self._widened(fitted),
            resolution=resolution,
            rays=self._rays,
            known=known,
            vpvs=vpvs,
            vpvs_error=vpvs_error,
            moho_km=model.top_km[moho] if moho < len(known) and known[moho, 0] else None,
        )

    def notes(self, fitted: Fitted) -> Iterator[Message]:
        model, known = self._layers.model(fitted.values[0]), self._known(fitted)
        unknown, tops_km = known.sum(axis=1) == 0, np.array(model.top_km)
        if unknown.any():
            holding = ", ".join(
                f"{tops_km[i]:g} km (Vp {model.vp[i]:.2f} km/s)"
                for i in np.flatnonzero(unknown).tolist()
            )
            moved = _speeds(model) - _by_layer(self._layers.start)
            if np.abs(moved[unknown]).max() < _SAME:
                yield Message(
                    "These layers are not resolved, and keep their starting velocities: {layers}.",
                    layers=holding,
                )
            else:
                yield Message(
                    "These layers are not resolved, and hold only what the last iteration left in "
                    "them: {layers}. Do not publish them.",
                    layers=holding,
                )
        yield from self._reasons(fitted, unknown)
        for wave, name in enumerate(("Vp", "Vs")):
            if (loose := ~known[:, wave] & ~unknown).any() and self._rays[:, wave].any():
                yield Message(
                    "{wave} is not resolved in the layers at {tops} km, where it follows the "
                    "starting Vp/Vs.",
                    wave=name,
                    tops=", ".join(f"{km:g}" for km in tops_km[loose]),
                )
        if not self._rays[:, 1].any():
            yield Message("With no S picks, Vs keeps the starting Vp/Vs.")

    def _reasons(self, fitted: Fitted, unknown: Flags) -> Iterator[Message]:
        model, limited, loose = self._model, self._limited(fitted), []
        for layer in np.flatnonzero(unknown).tolist():
            if limited[layer]:
                yield Message(
                    "The layer at {top:g} km diverged to the limit of plausible velocities. Do not "
                    "use it: merge it with a neighbour, add station delays, or check the picks.",
                    top=model.top_km[layer],
                )
            elif not self._sampled[layer].any():
                yield Message(
                    "The layer at {top:g} km is unsampled. Rays through it: {rays}.",
                    top=model.top_km[layer],
                    rays=int(self._rays[layer].sum()),
                )
            elif self._layers.held[layer, 0]:
                vp, error = model.vp[layer], self._errors[layer, 0]
                loose.append(f"{model.top_km[layer]:g} km (Vp {vp:.1f} ± {error:.1f} km/s)")
        if loose:
            yield Message(
                "Left free, these traded off against their neighbours, the depths or the delays: "
                "{layers}. The rest was then fitted again without them.",
                layers=", ".join(loose),
            )

    def _known(self, fitted: Fitted) -> Flags:
        known = self._sampled & (self._widened(fitted) < _LARGEST_ERROR) & fitted.fits
        held = self._layers.held
        # The prior ties Vs to Vp, with smaller errors: it is no better known than a loose Vp.
        known[self._sampled[:, 0] & ~known[:, 0]] = False
        known[held[:, 1] & known[:, 0], 1] = False
        known[held[:, 0] | self._limited(fitted)] = False
        return known

    def _limited(self, fitted: Fitted) -> Flags:
        free, last = (self._layers.at_limits(each.values[0]) for each in (self._free, fitted))
        return free | last

    def _widened(self, fitted: Fitted) -> Floats:
        moved = _speeds(self._layers.model(fitted.values[0])) - _speeds(self._model)
        return self._errors + np.abs(moved)

    def _vpvs(self, fitted: Fitted) -> tuple[float, Floats]:
        """S time over P time along the S rays, and a row of its slopes by each unknown."""
        size, (vp, vs) = self._size, _speeds(self._layers.model(fitted.values[0])).T
        path_km = -np.asarray(fitted.jacobian[:, size // 2 : size].sum(axis=0)).ravel() * vs**2
        s_time, p_time = path_km @ (1 / vs), path_km @ (1 / vp)
        vpvs, slopes = float(s_time / p_time), np.zeros((1, fitted.jacobian.shape[1]))
        slopes[0, :size] = np.concatenate([vpvs / vp**2, -1 / vs**2]) * np.tile(path_km, 2)
        return vpvs, slopes / p_time


def _by_layer(values: np.ndarray) -> np.ndarray:
    return values.reshape(2, -1).T


def _speeds(model: LayeredModel) -> Floats:
    return np.transpose([model.vp, model.vs])
