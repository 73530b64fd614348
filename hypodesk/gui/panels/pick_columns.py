"""The residual table's columns."""

import math
from collections.abc import Callable, Mapping

from hypodesk.catalog.picks import BACK_AZIMUTH_ERROR_DEG, Pick
from hypodesk.catalog.stations import station_label
from hypodesk.catalog.times import format_time
from hypodesk.gui.map.sites import is_wanted
from hypodesk.gui.panels.base import clock, whole_degrees
from hypodesk.gui.panels.pick_sheet import BACK_AZIMUTH_COLUMNS, NEW
from hypodesk.gui.panels.sheet_model import Column
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.set_aside import why_set_aside

# What `pasted_picks` calls the columns that are the pick's own.
FIELDS = dict(enumerate(("used", "station", "phase", "time", "uncertainty")))
FIELDS |= dict(zip(BACK_AZIMUTH_COLUMNS, ("back_azimuth", "back_azimuth_error"), strict=False))


def remark(scene: Scene, key: int) -> str:
    """Why a pick is not used, or anything else that is amiss with it."""
    if key == NEW:
        return ""
    if scene.fit is not None and scene.fit.remarks[key] is not None:
        text = str(scene.fit.remarks[key])
        return text[:1].upper() + text[1:]
    if has_bad_clock(scene, key):
        return tr("Bad clock: only S−P counts")
    return tr("This station is not in the station list.") if is_unknown(scene, key) else ""


def has_bad_clock(scene: Scene, key: int) -> bool:
    names, pick = scene.settings.bad_clocks, scene.picks[key]
    return bool(names) and not clock_names(scene, pick).isdisjoint(names)


def clock_names(scene: Scene, pick: Pick) -> set[str]:
    """What the settings may call a pick's station."""
    station = scene.stations.find(pick.station, pick.network)
    label = station.label if station else station_label(pick.station, pick.network)
    return {pick.station, label}


def set_aside_colour(scene: Scene, key: int) -> str | None:
    """For a pick that is switched on, but that the run left out."""
    if scene.fit is None or key == NEW or (use := why_set_aside(scene.fit.remarks[key])) is None:
        return None
    return colours().late if use.name == "OUTLIER" else colours().agencies[0]


def is_unknown(scene: Scene, key: int) -> bool:
    return 0 <= key < len(scene.pick_stations) and scene.pick_stations[key] is None


def is_in_use(scene: Scene, key: int) -> bool:
    if key == NEW:
        return False
    if scene.fit is not None:
        return bool(scene.fit.weight[key] > 0)
    return is_wanted(scene.picks[key], scene) and not is_unknown(scene, key)


def pick_columns(
    scene: Callable[[], Scene], draft: Mapping[str, str], scale_s: Callable[[], float]
) -> list[Column]:
    """`draft` holds what has been typed of a new pick, and `scale_s` is a full residual bar."""

    def own(field: str, text: Callable[[Pick], str]) -> Callable[[int], str]:
        return lambda key: draft.get(field, "") if key == NEW else text(scene().picks[key])

    def fitted(field: str, missing: object = math.nan) -> Callable[[int], object]:
        def value(key: int) -> object:
            fit = scene().fit
            values = None if fit is None or key == NEW else getattr(fit, field)
            return missing if values is None else values[key]

        return value

    def bar(key: int) -> float:
        fit = scene().fit
        return math.nan if fit is None or key == NEW else fit.residual_s[key] / scale_s()

    def azimuth_deg(key: int) -> float:
        fit = scene().fit
        return math.nan if fit is None or key == NEW else whole_degrees(fit.azimuth_deg[key])

    def applied_uncertainty(pick: Pick) -> str:
        if pick.uncertainty_s is None and pick.weight > 0:
            return f"({scene().settings.pick_error_s / pick.weight:.3g})"
        return _uncertainty(pick)

    def used(key: int) -> bool:
        return key != NEW and scene().picks[key].used

    return [
        Column(tr("Used"), "", used, "d", sample="00"),
        Column(tr("Station"), "", own("station", lambda p: station_label(p.station, p.network)),
               sample="WW.WWW", editable=True),
        Column(tr("Phase"), "", own("phase", lambda p: p.phase), sample="Pg", editable=True),
        Column(tr("Time"), "UTC", own("time", lambda p: clock(p.time_s)), sample="00:00:00.00",
               copied=own("time", _exact_time), editable=True,
               tip=tr("Type 2003-05-28 21:26:58.80, or 21:26:58.80, or seconds: 66.3 counts from "
                      "the minute of the earliest pick. In an existing pick, 3.4 keeps its minute "
                      "and +0.2 shifts it.")),
        Column(tr("Uncertainty"), "s", own("uncertainty", applied_uncertainty), sample="0.000",
               copied=own("uncertainty", _uncertainty), editable=True,
               tip=tr("In brackets where the pick states none, and the settings' error applies.")),
        Column(tr("Residual"), "s", fitted("residual_s"), "+.2f", sample="+00.00", bar=bar,
               tip=tr("Observed minus computed: red is late and blue is early. Sorts by size.")),
        Column(tr("Weight"), "1/s", fitted("weight"), ".1f", sample="000.0"),
        Column(tr("Distance"), "km", fitted("distance_km"), ".1f", sample="0000.0"),
        Column(tr("Azimuth"), "°", azimuth_deg, ".0f", sample="000",
               tip=tr("From the epicentre to the station.")),
        Column(tr("Take-off"), "°", fitted("takeoff_deg"), ".0f", sample="000",
               tip=tr("The ray's angle at the source, from straight down.")),
        Column(tr("Branch"), "", fitted("branch", ""), sample="direct"),
        Column(tr("Importance"), "", fitted("importance"), ".2f", sample="0.00",
               tip=tr("How much the solution rests on this pick, from 0 to 1.")),
        Column(tr("Note"), "", lambda key: remark(scene(), key), sample="0" * 32),
        Column(tr("Back az."), "°", own("back_azimuth", lambda p: _angle(p.back_azimuth_deg)),
               sample="000.0", editable=True,
               tip=tr("From the station toward the source. Clear the cell to remove it.")),
        Column(tr("Az. error"), "°", own("back_azimuth_error", _applied_angle_error),
               copied=own("back_azimuth_error", lambda p: _angle(p.back_azimuth_error_deg)),
               sample="(00)", editable=True, tip=tr("The back azimuth's standard error.")),
        Column(tr("Az. residual"), "°", fitted("back_azimuth_residual_deg"), "+.1f",
               sample="+000.0", tip=tr("The observed back azimuth minus the computed one.")),
    ]  # fmt: skip


def _angle(angle_deg: float | None) -> str:
    return "" if angle_deg is None else f"{angle_deg:.5g}"


def _applied_angle_error(pick: Pick) -> str:
    if pick.back_azimuth_deg is not None and pick.back_azimuth_error_deg is None:
        return f"({BACK_AZIMUTH_ERROR_DEG:g})"
    return _angle(pick.back_azimuth_error_deg)


def _exact_time(pick: Pick) -> str:
    whole, fraction = format_time(pick.time_s, 6)[:-1].split(".")
    # With the T, a spreadsheet keeps it as text rather than rounding it to the second.
    return f"{whole}.{fraction.rstrip('0'):0<2}"


def _uncertainty(pick: Pick) -> str:
    return "" if pick.uncertainty_s is None else f"{pick.uncertainty_s:.4g}"
