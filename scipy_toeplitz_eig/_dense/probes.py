"""Estimate in O(m²) how far LAPACK has erred, in order to know when to refine.

No bracket rests on these estimates.
"""

from collections.abc import Callable

import numpy as np

from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._types import Array, FloatArray

# An error that matters is at least four times the one that is tolerated. It is missed
# only if all the random vectors are almost orthogonal to it.
PROBES = 4


def estimate_norm(
    order: int, forward: Callable[[Array], Array], adjoint: Callable[[Array], Array]
) -> float:
    """Return the power method's estimate of the 2-norm of a map that acts on rows."""
    rows: Array = np.random.default_rng(0).standard_normal((PROBES, order))
    for apply in (forward, adjoint, forward):
        lengths = norms(rows)[:, None]
        rows = apply(rows / np.where(lengths > 0, lengths, 1))
    return float(norms(rows).max())


def estimate_residual(matrix: Array, values: FloatArray, vectors: Array) -> float:
    """Estimate ‖AX − X·diag(w)‖₂."""

    def forward(rows: Array) -> Array:
        images = np.concatenate([rows @ matrix, rows]) @ vectors
        return images[:PROBES] - images[PROBES:] * values

    def adjoint(rows: Array) -> Array:
        images = np.concatenate([rows, rows * values]) @ vectors.conj().T
        return images[:PROBES] @ matrix - images[PROBES:]

    return estimate_norm(len(values), forward, adjoint)


def estimate_defect(vectors: Array) -> float:
    """Estimate ‖XᴴX − I‖₂."""
    adjoint = vectors.conj().T

    def defect(rows: Array) -> Array:
        return rows @ adjoint @ vectors - rows

    return estimate_norm(len(vectors), defect, defect)
