"""The normal equations of a coupled inversion, with each event's own unknowns eliminated.

Eliminating an event takes its hypocentre's and origin time's part out of its rows. For the origin
time that equals differencing against the first station, with the right covariance. No matrix
here has a side as long as the number of events and is also dense.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, cg

from hypodesk.catalog.arrays import Floats, Ints

_MOST_DENSE = 2500
_BLOCK_ROWS = 2000


class Equations:
    """All arguments are weighted already, so that sums of squares are χ²."""

    def __init__(
        self,
        jacobian: Any,
        residual: Floats,
        design: Floats,
        inverse: Floats,
        offsets: Ints,
        penalty: Any,
        change: Floats,
    ) -> None:
        """`design` is the events' own G, `inverse` each one's (GᵀG)⁻¹, and `change` how far the
        shared unknowns are from their start. The events must be at their minima."""
        count, size = len(offsets) - 1, design.shape[1]
        event = np.repeat(np.arange(count), np.diff(offsets))
        values, axes = np.linalg.eigh(inverse)
        root = axes * np.sqrt(np.maximum(values, 0))[:, None, :]
        own = sparse.csr_array(
            (
                np.einsum("ij,ijk->ik", design, root[event]).ravel(),
                (size * event[:, None] + np.arange(size)).ravel(),
                np.arange(0, design.size + 1, size),
            ),
            shape=(len(event), size * count),
        )
        self._jacobian = sparse.csr_array(jacobian)
        self._absorbed = sparse.csr_array(own.T @ self._jacobian)
        self._prior = sparse.csr_array(penalty.T @ penalty)
        by_event = sparse.csr_array((residual, np.arange(len(event)), offsets))
        self._pulls = sparse.csr_array(by_event @ self._jacobian)
        self._right = self._pulls.sum(axis=0) - self._prior @ change

    @cached_property
    def normal(self) -> Floats:
        """What the picks say of the shared unknowns."""
        return (self._jacobian.T @ self._jacobian).toarray() - _gram(self._absorbed)

    def solve(self, damping: float = 0.0) -> Floats:
        size = len(self._right)
        if size <= _MOST_DENSE:
            return linalg.cho_solve(self._factor(damping), self._right)
        jacobian, absorbed, prior = self._jacobian, self._absorbed, self._prior

        def product(x: Floats) -> Floats:
            seen = jacobian.T @ (jacobian @ x) - absorbed.T @ (absorbed @ x)
            return seen + prior @ x + damping * x

        diagonal = jacobian.power(2).sum(axis=0) + prior.diagonal() + damping + 1e-12
        operator = LinearOperator((size, size), product, dtype=float)
        return cg(operator, self._right, rtol=1e-5, maxiter=600, M=sparse.diags(1 / diagonal))[0]

    def covariance(self) -> Floats:
        return self._covariance

    def scattered_covariance(self) -> Floats:
        """From how much events disagree, which allows for errors that an event's picks share."""
        return self._covariance @ _gram(self._pulls) @ self._covariance

    def resolution(self) -> Floats:
        return np.clip(np.einsum("ij,ji->i", self._covariance, self.normal), 0, 1)

    @cached_property
    def _covariance(self) -> Floats:
        return linalg.cho_solve(self._factor(0.0), np.eye(len(self._right)))

    def _factor(self, damping: float) -> Any:
        matrix = self.normal + self._prior.toarray()
        rounding = 1e-13 * self._jacobian.power(2).sum(axis=0).max(initial=1.0)
        matrix[np.diag_indices_from(matrix)] += damping + rounding
        return linalg.cho_factor(matrix)


def _gram(rows: Any) -> Floats:
    total = np.zeros((rows.shape[1], rows.shape[1]))
    for first in range(0, rows.shape[0], _BLOCK_ROWS):
        block = rows[first : first + _BLOCK_ROWS].toarray()
        total += block.T @ block
    return total
