"""Refine a whole eigendecomposition whose rounding errors did not average out.

When a long sum has many equal tiny terms, they all round the same way, and LAPACK errs
by up to m/2 roundings. Accurate residuals reveal that error, and a step of perturbation
theory removes it.
"""

import numpy as np

from scipy_toeplitz_eig._dense.evidence import accurate_residuals, split
from scipy_toeplitz_eig._scaling import NEGLIGIBLE
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# Eigenvalues closer than this, relative to the norm, form a cluster. An error of 2⁻⁴²
# then turns vectors of different clusters by under 2⁻¹⁸, whose cube is negligible. And
# a cluster is under 2⁻¹¹ wide, so LAPACK's errors within it are negligible too.
CLUSTER_GAP = 2.0**-24
# A cluster that is diagonal to this many roundings is left so: turning it would round.
SETTLED = 16 * EPS


def refine(
    matrix: Array, values: FloatArray, vectors: Array
) -> tuple[FloatArray, Array]:
    """Return better eigenvalues, and better eigenvectors as columns."""
    ascending = np.argsort(values)
    values, vectors = values[ascending], _orthonormalize(vectors[:, ascending])
    norm = np.abs(values).max()
    residuals, _ = accurate_residuals(matrix[None], values[None], vectors[None])
    # In the basis X, the matrix is diag(w) + coupling.
    coupling = vectors.conj().T @ residuals[0]
    coupling = (coupling + coupling.conj().T) / 2

    labels = np.cumsum(np.diff(values, prepend=values[0]) > CLUSTER_GAP * norm)
    corrections = coupling.diagonal().real.copy()
    for label in np.flatnonzero(np.bincount(labels) > 1):
        part = slice(*np.searchsorted(labels, [label, label + 1]))
        block = coupling[part, part]
        if np.linalg.norm(block - np.diag(block.diagonal())) > SETTLED * norm:
            offsets = values[part] - values[part].mean()
            refined, rotation = np.linalg.eigh(np.diag(offsets) + block)
            corrections[part] = refined - offsets
            vectors[:, part] = vectors[:, part] @ rotation
            coupling[:, part] = coupling[:, part] @ rotation
            coupling[part] = rotation.conj().T @ coupling[part]
    values += corrections

    gaps = np.where(labels == labels[:, None], np.inf, values - values[:, None])
    angles = coupling / gaps
    return values, vectors + vectors @ (angles + angles @ angles / 2)


def _orthonormalize(vectors: Array) -> Array:
    """Take a Newton–Schulz step, with XᴴX − I computed beyond working precision."""
    vectors = np.where(np.abs(vectors) < NEGLIGIBLE, 0, vectors)
    leading, rest = split(vectors, 1.0)
    defect = leading.conj().T @ leading - np.eye(len(vectors))
    cross = (leading + rest / 2).conj().T @ rest
    defect += cross + cross.conj().T
    return vectors - vectors @ (defect / 2)
