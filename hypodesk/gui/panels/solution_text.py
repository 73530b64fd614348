"""What the Solution panel says of a solution, or of a trial where `solution` is None."""

from typing import Any

from hypodesk.catalog.solutions import Solution
from hypodesk.gui.panels.base import dotted, number, whole_degrees
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.workspace.methods import ELLIPSE_TITLES
from hypodesk.workspace.others import method_of, model_of, serial_name
from hypodesk.workspace.recall import Recalled
from hypodesk.workspace.scene import Scene


def _setting(scene: Scene, solution: Solution | None, name: str) -> Any:
    """As it was when the solution was made: a stored one may have had other settings."""
    stored = solution.recipe.get("settings", {}) if solution else {}
    return stored.get(name, getattr(scene.settings, name))


def is_outdated(scene: Scene) -> bool:
    return isinstance(scene.location, Recalled) and scene.location.outdated


def method(scene: Scene, solution: Solution | None) -> str:
    return dotted(serial_name(scene.history, solution), method_of(solution)) if solution else ""


def posterior(scene: Scene, solution: Solution | None) -> str:
    if solution is None or scene.location is None or scene.location.posterior is None:
        return ""
    at = scene.location.posterior.maximum
    return tr(
        "Above: the mean. Maximum: {latitude:.4f}°, {longitude:.4f}°, {depth:.1f} km",
        latitude=at.latitude,
        longitude=at.longitude,
        depth=at.depth_km,
    )


def is_unusable(solution: Solution) -> bool:
    from hypodesk.location.region_notes import unusable  # loaded by whatever made the solution

    return any(unusable(solution))


def state(scene: Scene, solution: Solution | None) -> tuple[str, str]:
    theme = colours()
    if solution is not None and is_outdated(scene):
        return dotted(tr("Outdated"), solution.quality), theme.late
    if solution is not None and is_unusable(solution):
        return tr("Not usable"), theme.late
    if solution is not None:
        colour = theme.solution if solution.quality in ("A", "B") else theme.warning
        return tr("Quality {grade}", grade=solution.quality or "–"), colour
    if scene.step is not None:
        return tr("Step {number}", number=scene.step), theme.accent
    return (tr("Trial") if scene.trial else ""), theme.muted


def _with_unit(value: float | None, spec: str, unit: str) -> str:
    text = number(value, spec)
    return text + unit if text else "–"


def figures(scene: Scene, solution: Solution | None) -> list[tuple[str, str]]:
    fit = scene.fit
    rms_s = count = nearest_km = None
    gaps = "–"
    if solution is not None:
        rms_s, count, nearest_km = solution.rms_s, solution.n_phases, solution.nearest_station_km
        both = (solution.gap_deg, solution.secondary_gap_deg)
        gaps = " / ".join(_with_unit(gap, ".0f", "°") for gap in both)
    elif fit is not None and fit.used.any():
        rms_s, count, nearest_km = fit.rms_s, int(fit.used.sum()), fit.distance_km[fit.used].min()
    items = [
        (tr("RMS"), _with_unit(rms_s, ".3f", " s")),
        (tr("Phases"), _with_unit(count, "d", f" / {len(scene.picks)}")),
        (tr("Gap / secondary"), gaps),
        (tr("Nearest"), _with_unit(nearest_km, ".1f", " km")),
    ]
    fitted = _setting(scene, solution, "fit_vp")
    if solution is not None and (model := model_of(solution, scene.picks)):
        items.append((tr("Model (Vp fitted)") if fitted else tr("Model"), model))
    elif fitted:
        vp = scene.location.model.half_space_vp if scene.location else None
        items.append((tr("Fitted Vp"), _with_unit(vp, ".2f", " km/s")))
    return items


def errors(scene: Scene, solution: Solution | None) -> list[tuple[str, str]]:
    ellipse = depth = time = "–"
    if solution is not None:
        if axes := solution.ellipse:
            spec = ".2f" if axes.minor_km < 1 else ".1f"
            azimuth_deg = whole_degrees(axes.azimuth_deg, 180)
            ellipse = f"{axes.major_km:{spec}} × {axes.minor_km:{spec}} km, {azimuth_deg:.0f}°"
        low, high = solution.depth_low_km, solution.depth_high_km
        if low is not None and high is not None:
            depth = tr("{low:.1f} to {high:.1f} km", low=low, high=high)
        if error := number(solution.time_error_s, ".2f"):
            time = f"± {error} s"
    ellipse, depth, time = (
        text if _setting(scene, solution, name) is None else fixed
        for text, name, fixed in (
            (ellipse, "fix_epicentre", tr("Epicentre held")),
            (depth, "fix_depth_km", tr("Depth held")),
            (time, "fix_time_s", tr("Time held")),
        )
    )
    title, kind = tr("90% ellipse (semi-axes)"), _setting(scene, solution, "ellipse")
    if kind != "model":
        title = tr("90% ellipse ({kind})", kind=ELLIPSE_TITLES.get(kind, kind))
    gt5 = {True: tr("Met"), False: tr("Not met"), None: "–"}[solution.gt5 if solution else None]
    return [(title, ellipse), (tr("90% depth"), depth), (tr("90% time"), time), ("GT5", gt5)]
