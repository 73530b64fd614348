"""Putting a stored solution back on show. It computes: call it from a worker."""

from dataclasses import asdict, dataclass, replace

import numpy as np

from hypodesk.catalog.solutions import Solution
from hypodesk.location.results import Iteration, Location
from hypodesk.location.settings import Settings
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.project.decoding import model_from_json

_SAME_S = 1e-4


@dataclass(frozen=True, eq=False, kw_only=True)
class Recalled(Location):
    """The solution is as it was stored. Its one iteration scores it against today's inputs."""

    outdated: bool  # whether those differ from the ones that made it


def recall(inputs: Inputs, solution: Solution) -> Recalled:
    settings = asdict(Settings()) | solution.recipe.get("settings", {})
    if settings["fit_vp"] and inputs.settings.fit_vp:
        inputs = replace(inputs, model=model_from_json(solution.recipe["model"]))
    problem, at = inputs.problem, solution.hypocentre
    from hypodesk.location.eigen import eigen_analysis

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
    eigen = eigen_analysis(fit, inputs.settings.fix_depth_km is not None)
    return Recalled(
        solution=solution,
        iterations=(Iteration(number=0, fit=fit, eigen=eigen, kind="start"),),
        wadati=inputs.wadati()["wadati"],
        model=inputs.model,
        outdated=not same,
    )
