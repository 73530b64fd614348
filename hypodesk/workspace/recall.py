"""Putting a stored solution back on show. It computes: call it from a worker."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from hypodesk.catalog.solutions import Solution
from hypodesk.earth.model import VelocityModel
from hypodesk.location.results import Iteration, Location
from hypodesk.location.settings import Settings
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.project.decoding import model_from_json
from hypodesk.workspace.set_aside import why_set_aside

_SAME_S = 1e-4


@dataclass(frozen=True, eq=False, kw_only=True)
class Recalled(Location):
    """The solution is as it was stored. Its one iteration scores it against today's inputs."""

    outdated: bool  # whether those differ from the ones that made it


def recall(inputs: Inputs, solution: Solution) -> Recalled:
    stored = solution.recipe.get("settings", {})
    settings = asdict(Settings()) | {
        name: tuple(value) if isinstance(value, list) else value for name, value in stored.items()
    }
    model: VelocityModel = inputs.model
    if settings["fit_vp"] and inputs.settings.fit_vp:
        model = model_from_json(solution.recipe["model"])
    given, at = inputs.given_problem, solution.hypocentre
    from hypodesk.location.eigen import eigen_analysis

    set_aside = _set_aside(inputs, solution, settings)
    problem = given.changed(model=model, set_aside=set_aside, weighed_at=at)
    fit = problem.fit_at(at, problem.table(at))
    arrivals = tuple(solution.arrivals)
    residuals_s = [arrival.residual_s for arrival in arrivals]
    same = settings == asdict(inputs.settings) and (
        not arrivals
        or (
            tuple(arrival.pick for arrival in arrivals) == inputs.picks
            and np.allclose(residuals_s, fit.residual_s, rtol=0, atol=_SAME_S, equal_nan=True)
        )
    )
    eigen = eigen_analysis(fit, inputs.settings.free)
    recalled = Recalled(
        solution=solution,
        iterations=(Iteration(number=0, fit=fit, eigen=eigen, kind="start"),),
        wadati=inputs.wadati()["wadati"],
        model=model,
        set_aside=problem.set_aside,
        outdated=not same,
    )
    if same and inputs.settings.method in ("posterior", "circles"):
        from hypodesk.location.solve import finish

        # A project keeps no samples or circles, but the same inputs give the same ones again.
        again = finish(inputs.solve(None))
        return replace(recalled, posterior=again.posterior, circles_km=again.circles_km)
    return recalled


def _set_aside(inputs: Inputs, solution: Solution, settings: dict[str, Any]) -> dict[int, int]:
    """The picks that the run left out, where the setting that did so still stands."""
    from hypodesk.location.readings import Use

    stands = {
        Use.OUTLIER: settings["norm"] == inputs.settings.norm,
        Use.TOO_FAR: settings["max_distance_km"] == inputs.settings.max_distance_km,
    }
    uses = {
        arrival.pick: use
        for arrival in solution.arrivals
        if (use := why_set_aside(arrival.remark)) and stands[use]
    }
    used = inputs.given_problem.readings.used
    return {i: uses[pick] for i, pick in enumerate(inputs.picks) if used[i] and pick in uses}
