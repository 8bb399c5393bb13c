"""Diagonalize a stack of Hermitian blocks, and hold the result to a tolerance."""

import numpy as np

from scipy_toeplitz_eig._dense.evidence import ROUNDOFF, examine, frobenius
from scipy_toeplitz_eig._dense.probes import estimate_defect, estimate_residual
from scipy_toeplitz_eig._dense.refinement import refine
from scipy_toeplitz_eig._dense.tridiagonal import Tridiagonal
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# The compiled solver beats LAPACK up to this order, even with one matrix in its lanes.
MAX_LANE_ORDER = 64
# Up to this order, even m/2 roundings are only half of the promise's allowance.
MAX_UNCHECKED_ORDER = 256
# The vectors are refined if they are further than this from orthonormal.
MAX_DEFECT = 128 * EPS
# One refinement has the rounding errors of a product, which a second removes.
MAX_REFINEMENTS = 3


def check_convergence(converged: bool) -> None:
    """Raise as LAPACK would, if the compiled solver ran out of sweeps."""
    if not converged:
        raise np.linalg.LinAlgError("the QL iteration did not converge")


class Blocks:
    """The eigenpairs of a stack of matrices whose entries are at most of order one.

    Attributes
    ----------
    values
        The eigenvalues of each matrix, in no order.
    vectors
        The eigenvectors as columns, or None if they were neither wanted nor needed.
    """

    values: FloatArray
    vectors: Array | None = None

    def __init__(self, matrices: Array, want_vectors: bool) -> None:
        self._matrices, self._reductions = matrices, []
        self.order, is_real = matrices.shape[1], matrices.dtype.kind == "f"
        if is_real and self.order <= MAX_LANE_ORDER:
            self._solve_by_lanes(want_vectors)
        elif not want_vectors and self.order <= MAX_UNCHECKED_ORDER:
            self.values = np.linalg.eigvalsh(matrices)
        elif not want_vectors and is_real:
            self._reductions = [Tridiagonal(matrix) for matrix in matrices]
            self.values = np.array([each.values for each in self._reductions])
        else:
            self.values, self.vectors = np.linalg.eigh(matrices)

    def check(self, allowance: FloatArray) -> Array:
        """Refine any that seem to err by a quarter of δ, and tell which still do."""
        return np.array([not self._settle(*each) for each in enumerate(allowance / 4)])

    def bound(self, target: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return each matrix's error bound and residual norms, refining past `target`.

        The bound allows for one rounding in each entry of the matrix.
        """
        matrices, values, vectors = self._matrices, self.values, self.vectors
        assert vectors is not None
        entries = ROUNDOFF * frobenius(matrices)
        radius, defect, residual_norms = examine(matrices, values, vectors)
        for _ in range(MAX_REFINEMENTS):
            rows = np.flatnonzero((radius + entries > target) | (defect > MAX_DEFECT))
            if not rows.size:
                break
            for i in rows:
                values[i], vectors[i] = refine(matrices[i], values[i], vectors[i])
            evidence = examine(matrices[rows], values[rows], vectors[rows])
            radius[rows], defect[rows], residual_norms[rows] = evidence
        return radius + entries, residual_norms

    def _solve_by_lanes(self, want_vectors: bool) -> None:
        matrices = np.ascontiguousarray(self._matrices)
        self.values = np.empty(matrices.shape[:2])
        rows = np.empty_like(matrices) if want_vectors else None
        check_convergence(core.symmetric_eigen(matrices, self.values, rows))
        self.vectors = None if rows is None else rows.mT

    def _settle(self, i: int, tolerance: float) -> bool:
        """Check one matrix's result, refine it if need be, and tell if it passes."""
        matrix = self._matrices[i]
        if self.vectors is not None:
            values, vectors = self.values[i], self.vectors[i]
        else:
            reduction = self._reductions[i]
            # A residual bounds the values' error, and theirs may be twice as large.
            if reduction.estimate_residual() <= tolerance and (
                not matrix.any() or reduction.values_within(2 * tolerance)
            ):
                return True
            values, vectors = self.values[i], np.empty_like(matrix)
            values[:], vectors[:] = np.linalg.eigh(matrix)
        for refinements in range(MAX_REFINEMENTS + 1):
            if refinements:
                values[:], vectors[:] = refine(matrix, values, vectors)
            if (
                estimate_residual(matrix, values, vectors) <= tolerance
                and estimate_defect(vectors) <= MAX_DEFECT
            ):
                return True
        return False
