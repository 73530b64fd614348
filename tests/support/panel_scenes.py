"""Scenes made with straight rays and no engine, and a stand-in for the controller."""

from dataclasses import replace

import numpy as np

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Ellipse, Hypocentre, Solution
from hypodesk.catalog.stations import Station
from hypodesk.catalog.times import parse_time
from hypodesk.earth.layers import half_space
from hypodesk.gui.intents import Intents
from hypodesk.location import results
from hypodesk.location.recipes import recipe_of
from hypodesk.location.settings import Settings
from hypodesk.messages import Message
from hypodesk.workspace.scene import Scene

ORIGIN_S = parse_time("2003-05-28T21:26:50")
TRUE = Hypocentre(-12.5, -77.2, 40.0, ORIGIN_S)
SPEEDS = {"P": 7.0, "S": 4.0}
KM_PER_DEGREE = 111.0


def offsets_km(code):
    """Stations spiral out from the true epicentre; S00 is 30 km north of it."""
    n = int(code[1:])
    return (30 + 11 * n) * np.sin(2.4 * n), (30 + 11 * n) * np.cos(2.4 * n)


def make_picks(count):
    """P and S at each station; pick 3 is 1.5 s late."""
    picks = []
    for i in range(count):
        code, phase = f"S{i // 2:02d}", "PS"[i % 2]
        time_s = ORIGIN_S + np.hypot(np.hypot(*offsets_km(code)), 40) / SPEEDS[phase]
        picks.append(Pick(code, phase, round(time_s + 1.5 * (i == 3) + 0.2 * np.sin(5 * i), 2)))
    return tuple(picks)


def is_known(pick):
    return pick.station[1:].isdigit()


def make_fit(picks, at):
    known = np.array([is_known(p) for p in picks])
    east, north = np.array(
        [offsets_km(p.station) if is_known(p) else [np.nan] * 2 for p in picks]
    ).T
    east = east - (at.longitude - TRUE.longitude) * KM_PER_DEGREE
    north = north - (at.latitude - TRUE.latitude) * KM_PER_DEGREE
    distance, speed = np.hypot(east, north), np.array([SPEEDS[p.phase[0]] for p in picks])
    ray = np.hypot(distance, at.depth_km)
    residual = np.array([p.time_s - at.time_s for p in picks]) - ray / speed
    used = known & [p.used for p in picks]
    slopes = np.array([-east, -north, np.full(len(picks), at.depth_km)]) / ray / speed
    return results.Fit(
        hypocentre=at,
        rms_s=float(np.sqrt(np.sum(residual[used] ** 2) / max(used.sum(), 1))),
        residual_s=residual,
        weight=10.0 * used,
        travel_time_s=ray / speed,
        distance_km=distance,
        azimuth_deg=np.degrees(np.arctan2(east, north)) % 360,
        takeoff_deg=180 - np.degrees(np.arctan2(distance, at.depth_km)),
        importance=used * 4 / len(picks),
        derivatives=np.vstack([slopes, np.ones(len(picks))]).T,
        branch=tuple(p.phase + "g" if is_known(p) else "" for p in picks),
        remarks=tuple(None if u else Message("it was left out") for u in used),
    )


def make_eigen(fit):
    normal = fit.derivatives[fit.used].T @ fit.derivatives[fit.used]
    values, vectors = np.linalg.eigh(normal)
    covariance = np.linalg.inv(normal)
    sigma = np.sqrt(np.diag(covariance))
    return results.Eigen(
        values=values,
        vectors=vectors,
        correlation=covariance / np.outer(sigma, sigma),
        best=Message("origin time"),
        worst=Message("depth"),
    )


def located_scene(count=12):
    picks = make_picks(count)
    iterations = []
    for n, off in enumerate((0.5, 0.2, 0.05, 0.01, 0.0)):
        fit = make_fit(picks, replace(TRUE, latitude=TRUE.latitude + off, depth_km=40 - 40 * off))
        step = results.Iteration(number=n, fit=fit, eigen=make_eigen(fit), step_km=111 * off)
        iterations.append(step)
    solution = Solution(
        hypocentre=TRUE,
        rms_s=fit.rms_s,
        n_phases=count,
        gap_deg=201.0,
        secondary_gap_deg=243.0,
        nearest_station_km=30.0,
        ellipse=Ellipse(12.3, 5.1, 45.0),
        depth_low_km=28.5,
        depth_high_km=51.0,
        time_error_s=0.82,
        quality="C",
        recipe=recipe_of(Settings(fit_vp=True), half_space(7.0), {}),
        notes=(Message("Depth is poorly constrained: the nearest station is <b>30</b> km away."),),
    )
    points = tuple(
        results.WadatiPoint(
            station=p.station,
            p_pick=2 * i,
            s_pick=2 * i + 1,
            p_time_s=p.time_s,
            s_minus_p_s=s.time_s - p.time_s,
            outlier=i == 1,
        )
        for i, (p, s) in enumerate(zip(picks[::2], picks[1::2], strict=True))
    )
    wadati = results.Wadati(points=points, vpvs=1.75, vpvs_error=0.012, origin_time_s=ORIGIN_S)
    others = (
        Solution(hypocentre=replace(TRUE, latitude=-12.7), agency="IGP"),
        Solution(hypocentre=replace(TRUE, longitude=-77.15, depth_km=43.0), agency="NEIC"),
        Solution(hypocentre=replace(TRUE, depth_km=30.0), agency="hypodesk"),
    )
    comparisons = tuple(
        results.Comparison(
            other=other,
            distance_km=distance_km,
            bearing_deg=180.0,
            depth_difference_km=other.hypocentre.depth_km - 40,
            time_difference_s=0.0,
            in_ellipse=distance_km < 6,
            in_depth_interval=True,
            fit=make_fit(picks, other.hypocentre),
        )
        for other, distance_km in zip(others, (22.2, 5.5, 0.0), strict=True)
    )
    depths, vps, km = np.linspace(0, 120, 61), np.linspace(6, 8.5, 26), np.linspace(0, 600, 120)
    return Scene(
        event="one",
        picks=picks,
        settings=Settings(fit_vp=True),
        trial=TRUE,
        fit=fit,
        eigen=step.eigen,
        iterations=tuple(iterations),
        step=4,
        location=results.Location(
            solution=solution, iterations=tuple(iterations), wadati=wadati, model=half_space(7.0)
        ),
        history=(others[-1], solution),
        others=others,
        comparisons=comparisons,
        wadati=wadati,
        depth_curve=results.Curve(depths, np.hypot(0.4, (depths - 40) / 60)),
        vp_curve=results.Curve(vps, np.hypot(0.4, 2 * (vps - 7))),
        travel_time_curves={w: (km, np.hypot(km, 40) / v) for w, v in SPEEDS.items()},
    )


def dragged(scene, **position):
    trial = replace(TRUE, **position)
    fit = make_fit(scene.picks, trial)
    return replace(scene, trial=trial, fit=fit, eigen=make_eigen(fit), step=None)


class Desk:
    """Shows panels a scene, answers their edits and selections, and records what they ask."""

    def __init__(self, scene):
        self.intents, self.scene, self.panels = Intents(), scene, []
        self.problems, self.trials, self.steps = [], [], []
        self.intents.problem_reported.connect(self.problems.append)
        self.intents.trial_placed.connect(self.trials.append)
        self.intents.step_chosen.connect(self.steps.append)
        self.intents.picks_selected.connect(lambda keys: self.change(selected_picks=keys))
        self.intents.picks_edited.connect(lambda picks, _: self.edit(picks))

    def open(self, qtbot, kind, width=800):
        panel = kind(self.intents)
        qtbot.addWidget(panel)
        self.panels.append(panel)
        panel.resize(width, 300)
        panel.show_scene(self.scene)
        with qtbot.waitActive(panel):
            panel.show()
            panel.activateWindow()
        return panel

    def show(self, scene):
        self.scene = scene
        for panel in self.panels:
            panel.show_scene(scene)

    def change(self, **fields):
        self.show(replace(self.scene, **fields))

    def edit(self, picks):
        same_rows = len(picks) == len(self.scene.picks)
        self.change(
            picks=picks,
            pick_stations=tuple(Station(p.station, 0, 0) if is_known(p) else None for p in picks),
            fit=make_fit(picks, TRUE) if picks else None,
            location=None,
            selected_picks=self.scene.selected_picks if same_rows else frozenset(),
        )


def cell_centre(sheet, row, column):
    return sheet.visualRect(sheet.model().index(row, column)).center()


def cell_text(sheet, row, column):
    return sheet.model().index(row, column).data()
