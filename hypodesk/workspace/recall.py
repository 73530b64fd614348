"""Putting a stored solution back on show. It computes: call it from a worker."""

from dataclasses import dataclass, replace

import numpy as np

from hypodesk.catalog.solutions import Solution
from hypodesk.earth.model import VelocityModel
from hypodesk.location.recipes import settings_of
from hypodesk.location.results import Iteration, Location
from hypodesk.location.settings import Settings
from hypodesk.messages import Message
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.project.decoding import model_from_json
from hypodesk.workspace.set_aside import why_set_aside

_SAME_S = 1e-4
_SAME_RMS_S = 1e-3


@dataclass(frozen=True, eq=False, kw_only=True)
class Recalled(Location):
    """The solution is as it was stored. Its one iteration scores it against today's inputs."""

    outdated: bool  # whether those differ from the ones that made it
    notes: tuple[Message, ...]  # the solution's, or for a catalogue's, which has none, fresh ones


def recall(inputs: Inputs, solution: Solution) -> Recalled:
    settings = settings_of(solution.recipe)
    model: VelocityModel = inputs.model
    if settings.fit_vp and inputs.settings.fit_vp:
        model = model_from_json(solution.recipe["model"])
    given, at = inputs.given_problem, solution.hypocentre
    from hypodesk.location.eigen import eigen_analysis

    set_aside = _set_aside(inputs, solution, settings)
    problem = given.changed(model=model, set_aside=set_aside, weighed_at=at)
    fit = problem.fit_at(at, problem.table(at))
    arrivals = tuple(solution.arrivals)
    residuals_s = [arrival.residual_s for arrival in arrivals]
    if arrivals:
        same = tuple(arrival.pick for arrival in arrivals) == inputs.picks and np.allclose(
            residuals_s, fit.residual_s, rtol=0, atol=_SAME_S, equal_nan=True
        )
    else:  # a catalogue's solutions keep no residuals, so their RMS must vouch for them
        same = solution.rms_s is None or abs(solution.rms_s - fit.rms_s) < _SAME_RMS_S
    same = same and settings == inputs.settings
    eigen = eigen_analysis(fit, inputs.settings.free)
    recalled = Recalled(
        solution=solution,
        iterations=(Iteration(number=0, fit=fit, eigen=eigen, kind="start"),),
        wadati=inputs.wadati()["wadati"],
        model=model,
        set_aside=problem.set_aside,
        outdated=not same,
        notes=solution.notes,
    )
    if same and not arrivals and not solution.notes:
        from hypodesk.location.diagnosis import diagnose

        recalled = replace(recalled, notes=diagnose(problem, recalled))
    if same and inputs.settings.method in ("posterior", "circles"):
        from hypodesk.location.solve import finish

        # A project keeps no samples or circles, but the same inputs give the same ones again.
        again = finish(inputs.solve(None))
        return replace(recalled, posterior=again.posterior, circles_km=again.circles_km)
    return recalled


def _set_aside(inputs: Inputs, solution: Solution, settings: Settings) -> dict[int, int]:
    """The picks that the run left out, where the setting that did so still stands."""
    from hypodesk.location.readings import Use

    stands = {
        Use.OUTLIER: settings.norm == inputs.settings.norm,
        Use.TOO_FAR: settings.max_distance_km == inputs.settings.max_distance_km,
    }
    used = inputs.given_problem.readings.used
    if not solution.arrivals:
        from hypodesk.workspace.catalogue_arrivals import left_out

        found = left_out(inputs.given_problem, solution, settings.max_distance_km)
        return {i: use for i, use in found.items() if stands[use]}
    uses = {
        arrival.pick: use
        for arrival in solution.arrivals
        if (use := why_set_aside(arrival.remark)) and stands[use]
    }
    return {i: uses[pick] for i, pick in enumerate(inputs.picks) if used[i] and pick in uses}
