"""Which parameters the picks constrain, from the eigenvalues of GᵀG."""

from collections.abc import Sequence

import numpy as np

from hypodesk.location.results import Eigen, Fit
from hypodesk.messages import Message

_PARAMETERS = (Message("longitude"), Message("latitude"), Message("depth"), Message("origin time"))


def eigen_analysis(fit: Fit, unknowns: Sequence[bool] = (True,) * 4) -> Eigen:
    """G is unweighted, as in the paper; the correlations are those of the weighted solution."""
    design = fit.derivatives[fit.used]
    values, vectors = np.linalg.eigh(design.T @ design)
    vectors *= np.sign(vectors[np.argmax(np.abs(vectors), axis=0), np.arange(4)])

    free = np.flatnonzero(unknowns) if any(unknowns) else np.arange(4)
    free_vectors = np.linalg.eigh(design[:, free].T @ design[:, free])[1]
    worst, best = free[np.argmax(np.abs(free_vectors[:, [0, -1]]), axis=0)]
    weighted = design[:, free] * fit.weight[fit.used, None]
    strengths, axes = np.linalg.eigh(weighted.T @ weighted)
    correlation = np.full((4, 4), np.nan)
    if strengths[0] > 1e-13 * strengths[-1]:
        covariance = axes / strengths @ axes.T
        sigmas = np.sqrt(np.diag(covariance))
        correlation[np.ix_(free, free)] = covariance / np.outer(sigmas, sigmas)
    return Eigen(
        values=np.maximum(values, 0),
        vectors=vectors,
        correlation=correlation,
        best=_PARAMETERS[best],
        worst=_PARAMETERS[worst],
    )
