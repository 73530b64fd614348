"""Plain sentences on whatever is weak in a solution."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import to_local
from hypodesk.catalog.solutions import ELLIPSE_SIGMAS, Hypocentre, Solution
from hypodesk.location.descent_kernels import DEPTH, MISFIT, SQUARES
from hypodesk.location.geometry import layout
from hypodesk.location.misplaced import accused, find_strays, once_each, sign_warnings
from hypodesk.location.problem import Problem
from hypodesk.location.readings import Use
from hypodesk.location.region_notes import (
    depth_beyond_s_minus_p,
    equal_weights,
    flattering_grade,
    other_depths,
    unusable,
)
from hypodesk.location.results import Fit, Location, Posterior
from hypodesk.location.screening import impossible_pairs, in_line, unused_picks
from hypodesk.location.search import VP_RANGE, rivals
from hypodesk.location.steps import separation_km
from hypodesk.location.swapped import swap_warnings
from hypodesk.location.uncertainty import errors
from hypodesk.messages import Message

_LOOSE_DEPTH_KM = 10.0
_NOTABLE_WIDENING = 1.25


def diagnose(problem: Problem, location: Location) -> tuple[Message, ...]:
    """What the analyst can mend comes first, since a window shows only a few lines."""
    solution, fit = location.solution, location.fit
    whole = problem.changed(set_aside=None) if problem.set_aside else problem
    place = _place(fit.hypocentre)
    outlier = problem.readings.use[whole.readings.used] == Use.OUTLIER
    faults = once_each(
        [
            *(stray.message for stray in find_strays(whole.batch, problem.settings)),
            *sign_warnings(whole.batch, problem.batch.score(place), outlier),
        ]
    )
    useless = list(unusable(solution))
    linearized = problem.settings.method not in ("posterior", "published") and not useless
    pick_scale = _pick_scale(problem, location)
    return (
        *faults,
        *impossible_pairs(problem.readings),
        *useless,
        *(() if faults else swap_warnings(problem.batch, place, whole.batch)),
        *depth_beyond_s_minus_p(problem),
        *_outliers(problem, fit, [accused(fault) for fault in faults]),
        *_method(problem, fit, location.better),
        *_posterior(problem, location.posterior),
        *_residuals(problem, solution, fit, pick_scale),
        *unused_picks(problem.readings),
        *(other_depths(problem, solution, pick_scale) if linearized else ()),
        *flattering_grade(solution),
        *_depth(problem, solution),
        *_network(problem, solution),
        *(equal_weights(problem, solution, pick_scale) if linearized else ()),
    )


def _pick_scale(problem: Problem, location: Location) -> float:
    """By how much the regions widened the picks' errors. A posterior judges by its best fit."""
    at, fit, settings = location.fit.hypocentre, location.fit, problem.settings
    if location.posterior:
        at, settings = location.posterior.maximum, replace(settings, ellipse="model")
        fit = problem.fit(at)
    state = problem.batch.score(_place(at))
    state[0, SQUARES] = np.sum((fit.weight * fit.residual_s)[fit.used] ** 2)
    table = problem.table(at)[problem.readings.used]
    return float(errors(problem.batch, state, table, settings).pick_scale[0])


def _place(at: Hypocentre) -> Floats:
    return np.array([[at.latitude, at.longitude, at.depth_km]])


def _outliers(problem: Problem, fit: Fit, misplaced: list[str | None]) -> Iterator[Message]:
    rows = np.flatnonzero(problem.readings.use == Use.OUTLIER).tolist()
    labels = [problem.stations[problem.readings.station[row]].label for row in rows]
    for label in misplaced:
        if label in labels:
            yield Message("The picks of {station} were set aside.", station=label)
    for row in (row for row, label in zip(rows, labels, strict=True) if label not in misplaced):
        values = {"pick": problem.readings.pick_label(row), "off": abs(float(fit.residual_s[row]))}
        if fit.residual_s[row] < 0:
            yield Message("{pick} is {off:.1f} s early and was set aside as an outlier.", **values)
        else:
            yield Message("{pick} is {off:.1f} s late and was set aside as an outlier.", **values)


def _posterior(problem: Problem, posterior: Posterior | None) -> Iterator[Message]:
    if posterior is None:
        return
    if len(posterior.peaks) > 1:
        (first, share), (second, other) = posterior.peaks[:2]
        yield Message(
            "The posterior has separate peaks: {share:.0%} at a depth of {depth:.0f} km, and "
            "{other:.0%} {apart:.0f} km from there, at a depth of {other_depth:.0f} km. The mean "
            "lies between them.",
            share=share,
            depth=first.depth_km,
            other=other,
            apart=separation_km(first, second),
            other_depth=second.depth_km,
        )
    if problem.settings.power != 2:
        yield Message("The posterior's likelihood is Gaussian, so the norm was taken as robust.")


def _method(problem: Problem, fit: Fit, better: Hypocentre | None) -> Iterator[Message]:
    if better:
        yield Message(
            "A better minimum exists at {latitude:.3f}°, {longitude:.3f}°, {depth:.1f} km, with "
            "an RMS of {rms:.3f} s.",
            latitude=better.latitude,
            longitude=better.longitude,
            depth=better.depth_km,
            rms=problem.fit(better).rms_s,
        )
    if problem.is_published:
        count = int(fit.used.sum())
        yield Message(
            "As published: the paper's simplified geometry, for teaching and checking. Dividing "
            "by N − 1, as the paper does, the RMS is {rms:.3f} s.",
            rms=fit.rms_s * math.sqrt(count / (count - 1)),
        )
    if problem.settings.method == "circles":
        yield Message(
            "The circles rest on the Wadati line, whose error the uncertainties leave out. Take "
            "this as a first estimate."
        )
    if problem.settings.prior_region and problem.settings.method in ("geiger", "published"):
        yield Message("The prior region bounds the posterior and the searches, not this method.")
    vp = problem.model.half_space_vp
    if problem.settings.fit_vp and vp in VP_RANGE:
        yield Message("The picks do not fix Vp: it ran to the limit of {vp:g} km/s.", vp=vp)


def _depth(problem: Problem, solution: Solution) -> Iterator[Message]:
    if problem.settings.fix_depth_km is not None:
        yield Message("Depth is fixed, and the ellipse holds only if that depth is right.")
        return
    depth_km, nearest_km = solution.hypocentre.depth_km, solution.nearest_station_km or 0.0
    top_km, bottom_km = problem.batch.bounds_km[0]
    if not top_km + 0.005 < depth_km < bottom_km - 0.005 and not problem.is_published:
        yield Message(
            "Depth stopped at its bound of {depth:.1f} km; the picks did not choose it.",
            depth=depth_km,
        )
    span_km = (solution.depth_high_km or 0.0) - (solution.depth_low_km or 0.0)
    loose = span_km > max(_LOOSE_DEPTH_KM, 0.3 * depth_km)
    if nearest_km > max(depth_km, 5.0) and (loose or nearest_km > max(2 * depth_km, 30.0)):
        yield Message(
            "Depth is poorly constrained: the nearest station is {distance:.0f} km away.",
            distance=nearest_km,
        )
    elif loose:
        yield Message(
            "Depth is poorly constrained: its 90% interval spans {span:.0f} km.", span=span_km
        )
    if loose and not np.any(problem.batch.rays.wave == 1):
        yield Message("With no S pick in use, depth trades against origin time.")
    if loose and problem.settings.fit_vp:
        yield Message("Depth trades against the fitted Vp; the uncertainties allow for it.")


def _network(problem: Problem, solution: Solution) -> Iterator[Message]:
    batch, roams = problem.batch, problem.settings.fix_epicentre is None
    if roams and not batch.bearing_counts[0] and in_line(layout(batch.rays, batch.data.offsets))[0]:
        yield Message("The stations lie in a line, so the event may be on either side of it.")
    elif problem.settings.method not in ("posterior", "published"):
        yield from _rival(problem, solution)
    if (solution.gap_deg or 0) > 180:
        yield Message(
            "The event lies outside the network: the gap is {gap:.0f}°.", gap=solution.gap_deg
        )
    if problem.spare == 0:
        yield Message(
            "There are only as many picks as unknowns, so a misread pick cannot show, and another "
            "hypocentre may fit as well."
        )


def _rival(problem: Problem, solution: Solution) -> Iterator[Message]:
    """Another minimum, outside the ellipse, that the picks cannot rule out."""
    at, batch = solution.hypocentre, problem.batch
    ours = batch.score(_place(at))
    scale = max(1.0, ours[0, SQUARES] / max(problem.spare, 1))
    for other in rivals(batch, ours, problem.settings.max_iterations)[1]:
        east_km, north_km = to_local(at.latitude, at.longitude, *other[:2])
        apart_km = math.hypot(east_km, north_km)
        close = abs(other[MISFIT] - ours[0, MISFIT]) < ELLIPSE_SIGMAS**2 * scale
        if close and solution.ellipse and not solution.ellipse.contains(east_km / 2, north_km / 2):
            yield Message(
                "Another hypocentre fits nearly as well, {apart:.0f} km away and {depth:.0f} km "
                "deep. The ellipse does not include it; the posterior does.",
                apart=apart_km,
                depth=float(other[DEPTH]),
            )


def _residuals(
    problem: Problem, solution: Solution, fit: Fit, pick_scale: float
) -> Iterator[Message]:
    settings, spare = problem.settings, problem.spare
    scaled = np.where(fit.used, fit.residual_s / problem.readings.sigma_s, 0)
    row = int(np.argmax(np.abs(scaled)))
    worst = {"pick": problem.readings.pick_label(row), "residual": float(fit.residual_s[row])}
    ratio = math.sqrt(np.sum(scaled**2) / spare) if spare > 0 else 0.0
    model_widened = (solution.model_error or 0) > _NOTABLE_WIDENING * settings.model_error > 0
    if settings.ellipse != "model" and settings.method != "posterior":
        yield Message(
            "This classical ellipse leaves out model error, and is usually too small. It is for "
            "comparing with other programs."
        )
    elif not settings.model_error and ratio > 2:
        yield Message(
            "Residuals are {ratio:.1f} times the picks' uncertainties, so the errors shown are too "
            "small. The worst is {pick}, at {residual:+.2f} s.",
            ratio=ratio,
            **worst,
        )
    elif pick_scale > _NOTABLE_WIDENING and model_widened:
        yield Message(
            "The residuals call for {scale:.1f} times the picks' uncertainties and a model error "
            "of {error:.1%}, so the errors were widened. The worst is {pick}, at "
            "{residual:+.2f} s.",
            scale=pick_scale,
            error=solution.model_error,
            **worst,
        )
    elif pick_scale > _NOTABLE_WIDENING:
        yield Message(
            "The residuals call for {scale:.1f} times the picks' uncertainties, so the errors were "
            "widened. The worst is {pick}, at {residual:+.2f} s.",
            scale=pick_scale,
            **worst,
        )
    elif model_widened:
        yield Message(
            "The residuals call for a model error of {error:.1%}, so the uncertainties were "
            "widened. The worst is {pick}, at {residual:+.2f} s.",
            error=solution.model_error,
            **worst,
        )
