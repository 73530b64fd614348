"""The report's tables of what went in, with the digits that reproduce the solution."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from hypodesk import __version__
from hypodesk.catalog.picks import BACK_AZIMUTH_ERROR_DEG, Pick
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import station_label
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.layers import LayeredModel
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.named import model_title
from hypodesk.gui.report.tables import Table
from hypodesk.location.results import Location
from hypodesk.location.settings import Settings
from hypodesk.messages import tr
from hypodesk.workspace.bulletin_text import by_distance, time_text
from hypodesk.workspace.methods import ELLIPSE_TITLES, METHOD_TITLES, PHASE_TITLES, norm_title
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.text_table import number_cell

_MOST_DECIMALS = 6


def recipe_tables(scene: Scene, location: Location) -> Iterator[Table]:
    yield _picks(location.solution, scene.settings)
    yield _stations(scene, location)
    yield _model(location.model, scene.settings.fit_vp)
    yield _delays(scene)
    yield _settings(scene.settings, location.solution)


def _decimals(values: Sequence[float], least: int) -> int:
    """The fewest that lose nothing."""
    for decimals in range(least, _MOST_DECIMALS):
        if all(abs(round(value, decimals) - value) < 5e-7 for value in values):
            return decimals
    return _MOST_DECIMALS


def _column(values: Sequence[float], least: int, sign: str = "") -> list[str]:
    decimals = _decimals(values, least)
    return [number_cell(value, decimals, sign) for value in values]


def _rounded(speeds: Sequence[float]) -> list[str]:
    return [number_cell(speed, 2) for speed in speeds]


def _exact(values: float | Sequence[float] | None, unit: str = "") -> str:
    if values is None:
        return "-"
    listed = values if isinstance(values, Sequence) else [values]
    return ", ".join(f"{value:z.10g}{unit}" for value in listed)


def _picks(solution: Solution, settings: Settings) -> Table:
    arrivals = by_distance(solution.arrivals)
    picks = [each.pick for each in arrivals]
    decimals = _decimals([pick.time_s for pick in picks], 2)
    columns = [
        [tr("Station"), *(station_label(pick.station, pick.network) for pick in picks)],
        [tr("Phase"), *(pick.phase for pick in picks)],
        [tr("Time (UTC)"), *(time_text(pick.time_s, decimals) for pick in picks)],
        [tr("Uncertainty"), *(_uncertainty(pick, settings) for pick in picks)],
    ]
    notes = []
    if any(pick.uncertainty_s is None for pick in picks):
        notes.append(tr("An uncertainty in brackets was not stated, and comes from Pick error."))
    if any(pick.weight != 1 for pick in picks):
        columns.append([tr("Given weight"), *_column([pick.weight for pick in picks], 2)])
        notes.append(
            tr("The given weight, from 0 to 1, divides Pick error. It is not the fit's weight.")
        )
    if any(pick.back_azimuth_deg is not None for pick in picks):
        columns.append([tr("Back az."), *map(_back_azimuth, picks)])
    columns.append([tr("Note"), *(str(each.remark or "") for each in arrivals)])
    sides = "<<<" + ">" * (len(columns) - 4) + "<"
    return Table(tr("Picks"), list(zip(*columns, strict=True)), sides, " ".join(notes))


def _uncertainty(pick: Pick, settings: Settings) -> str:
    if pick.uncertainty_s is None and pick.weight > 0:
        return f"({settings.pick_error_s / pick.weight:.3g} s)"
    return _exact(pick.uncertainty_s, " s")


def _back_azimuth(pick: Pick) -> str:
    if pick.back_azimuth_deg is None:
        return "-"
    return (
        f"{pick.back_azimuth_deg:g}° ± {pick.back_azimuth_error_deg or BACK_AZIMUTH_ERROR_DEG:g}°"
    )


def _stations(scene: Scene, location: Location) -> Table:
    fit = location.fit
    places = zip(scene.pick_stations, fit.distance_km, fit.azimuth_deg, strict=True)
    seen = {station: (km, azimuth) for station, km, azimuth in places if station}
    stations = sorted(seen, key=seen.__getitem__)
    columns = [
        [tr("Station"), *(station.label for station in stations)],
        [tr("Latitude"), *_column([station.latitude for station in stations], 4)],
        [tr("Longitude"), *_column([station.longitude for station in stations], 4)],
        [tr("Elevation (m)"), *_column([station.elevation_m for station in stations], 0)],
        [tr("Distance km"), *(number_cell(seen[station][0], 1) for station in stations)],
        [tr("Azimuth"), *(number_cell(seen[station][1], 0) for station in stations)],
    ]
    return Table(tr("Stations"), list(zip(*columns, strict=True)), "<>>>>>")


def _model(model: VelocityModel, fitted: bool) -> Table:
    title = (
        tr("Velocity model: {name}", name=model_title(model.name)) if model.name else tr("Model")
    )
    if isinstance(model, LayeredModel):
        return _layers(title, model, fitted)
    if not isinstance(model, BlockModel):
        return Table(title, [], "", tr("A whole-earth model, as ObsPy's TauP defines it."))
    table, grid = _layers(title, model.background), model.grid
    blocks = tr(
        "These layers are the background of a 3-D model, whose own file is needed too: {blocks} "
        "blocks of {size} km from {corner}, checksum {checksum}.",
        blocks=" × ".join(map(str, grid.blocks)),
        size=" × ".join(map(_exact, grid.block_km)),
        corner=_exact((grid.latitude, grid.longitude), "°"),
        checksum=model.to_json()["checksum"],
    )
    return table._replace(note=f"{table.note} {blocks}")


def _layers(title: str, model: LayeredModel, fitted: bool = False) -> Table:
    columns = [
        [tr("Depth km") if model.gradient else tr("Top (km)"), *_column(model.top_km, 1)],
        [tr("Vp km/s"), *(_rounded(model.vp) if fitted else _column(model.vp, 2))],
    ]
    notes = [tr("Spherical-earth model.") if model.spherical else tr("Flat-earth model.")]
    ratios = [vp / vs for vp, vs in zip(model.vp, model.vs, strict=True)]
    # Whichever of the two was given is the shorter, and reproduces the other.
    if fitted or _decimals(ratios, 2) < _decimals(model.vs, 2):
        columns += [[tr("Vs km/s"), *_rounded(model.vs)], [tr("Vp/Vs"), *_column(ratios, 2)]]
        notes.append(tr("Vp was fitted.") if fitted else tr("Vs is rounded: use Vp/Vs."))
    else:
        columns.append([tr("Vs km/s"), *_column(model.vs, 2)])
    if model.gradient:
        notes.append(tr("Velocity is linear between rows."))
    for name, depth_km in (("Conrad", model.conrad_km), ("Moho", model.moho_km)):
        if depth_km is not None:
            notes.append(f"{name}: {_exact(depth_km, ' km')}.")
    return Table(title, list(zip(*columns, strict=True)), ">" * len(columns), " ".join(notes))


def _delays(scene: Scene) -> Table:
    names = {pick.station for pick in scene.picks}
    names |= {station_label(pick.station, pick.network) for pick in scene.picks}
    names |= {station.label for station in scene.pick_stations if station}
    every = scene.scoring.delays if scene.scoring else {}
    delays = {key: delay_s for key, delay_s in sorted(every.items()) if key[0] in names}
    if not delays:
        return Table(tr("Station delays"), [], "", tr("No station delays were applied."))
    cells = _column(list(delays.values()), 2, "+")
    rows = [[*key, cell] for key, cell in zip(delays, cells, strict=True)]
    return Table(tr("Station delays"), [[tr("Station"), tr("Phase"), tr("Time s")], *rows], "<<>")


def _settings(settings: Settings, solution: Solution) -> Table:
    """Under their titles in the Settings dialog, in two columns."""
    answers, fixed_s = {True: tr("yes"), False: tr("no")}, settings.fix_time_s
    start = [
        _exact(value, unit)
        for value, unit in zip(solution.recipe.get("start") or (), ("°", "°", " km"), strict=False)
    ]
    named = [
        (tr("Method"), str(METHOD_TITLES[settings.method])),
        (tr("Norm"), norm_title(settings.norm)),
        (tr("Fit Vp"), answers[settings.fit_vp]),
        (tr("Most iterations"), str(settings.max_iterations)),
        (tr("Seed"), str(settings.seed)),
        (tr("Phases"), str(PHASE_TITLES[settings.phases])),
        (tr("Pick error"), _exact(settings.pick_error_s, " s")),
        (tr("Weight by distance"), answers[settings.distance_weighting]),
        (tr("Greatest distance"), _exact(settings.max_distance_km, " km")),
        (tr("Bad clocks"), ", ".join(settings.bad_clocks) or "-"),
        (tr("Model error"), _exact(100 * settings.model_error, "%")),
        (tr("Correlation length"), _exact(settings.model_correlation_km, " km")),
        (tr("Ellipse"), str(ELLIPSE_TITLES[settings.ellipse])),
        (tr("Least depth"), _exact(settings.min_depth_km, " km")),
        (tr("Greatest depth"), _exact(settings.max_depth_km, " km")),
        (tr("Fix depth"), _exact(settings.fix_depth_km, " km")),
        (tr("Depth prior"), _exact(settings.prior_depth_km, " km").replace(",", " ±")),
        (tr("Prior region"), _exact(settings.prior_region, "°")),
        (tr("Fix the epicentre"), _exact(settings.fix_epicentre, "°")),
        (
            tr("Fix the origin time"),
            time_text(fixed_s, _decimals([fixed_s], 2)) if fixed_s else "-",
        ),
        (tr("Start from"), ", ".join(start) or tr("automatic start")),
        (tr("Version"), f"hypodesk {solution.recipe.get('version', __version__)}"),
    ]
    half = len(named) // 2
    rows = [[*left, *right] for left, right in zip(named[:half], named[half:], strict=True)]
    defaults = asdict(Settings())
    chosen = (f"{k}={v!r}" for k, v in asdict(settings).items() if v != defaults[k])
    note = tr("In Python: {code}", code=f"hypodesk.Settings({', '.join(chosen)})")
    return Table(tr("Settings and version"), [[tr("Name"), tr("Value")] * 2, *rows], "<<<<", note)
