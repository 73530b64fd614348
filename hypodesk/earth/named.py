"""The velocity models that ship with the program. Listing them imports nothing heavy."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hypodesk.messages import HypodeskError, Message, tr

if TYPE_CHECKING:
    from hypodesk.earth.model import VelocityModel

_TITLES = {
    "colombia": Message("Colombia (Ojeda and Havskov 2001)"),
    "ak135": Message("ak135 (whole earth)"),
    "iasp91": Message("iasp91 (whole earth)"),
    "jb": Message("Jeffreys-Bullen (whole earth)"),
    "prem": Message("PREM (whole earth)"),
}


def model_titles() -> dict[str, Message]:
    return dict(_TITLES)


def named_model(name: str) -> VelocityModel:
    """A shipped model: "colombia", "ak135", "iasp91", "jb" or "prem", in any case."""
    from hypodesk.earth.global_model import GlobalModel

    key = name.lower()
    if key not in _TITLES:
        raise HypodeskError(
            Message(
                'There is no model "{name}". The models are: {names}.',
                name=name,
                names=", ".join(_TITLES),
            )
        )
    return _colombia() if key == "colombia" else GlobalModel(key)


def _colombia() -> VelocityModel:
    """Ojeda and Havskov (2001), as the Servicio Geológico Colombiano uses it in routine work."""
    from hypodesk.earth.layers import LayeredModel

    vp = (4.8, 6.6, 7.0, 8.0, 8.1, 8.2)
    vs = [speed / 1.78 for speed in vp]
    tops_km = (0.0, 4.0, 25.0, 32.0, 40.0, 100.0)
    return LayeredModel(tops_km, vp, vs, name="colombia", moho_km=32.0, conrad_km=25.0)


def model_title(name: str) -> str:
    """The names that hypodesk itself gives are kept in English, since files hold them."""
    if (start := name.removesuffix(" (inverted)")) != name:
        return tr("{model} (inverted)", model=model_title(start))
    ours = {"half-space": tr("Half-space"), "tomography": tr("Tomography")}
    return ours[name].lower() if name in ours else name
