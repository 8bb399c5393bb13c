"""LAPACK on the dense matrix, for tiny orders and as a reference."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from scipy_toeplitz_eig._bracket import (
    EigenInfo,
    Ledger,
    Method,
    Problem,
    Request,
    Solution,
    relative_allowance,
)
from scipy_toeplitz_eig._types import Array, FloatArray

# Without vectors LAPACK takes the QR iteration, whose error grows to n/2 roundings in a
# cluster and would leave the margin. Divide and conquer stays near 10.
MAX_EIGVALSH_ORDER = 48


@dataclass(frozen=True)
class Dense(Method):
    """LAPACK's symmetric eigensolver, in O(n³) time and O(n²) memory.

    It takes any `k` and is limited to order 8192. The bracket rests on LAPACK's
    backward stability, and the whole solve counts as one step and one factorization.
    """

    name = "dense"
    _max_order = 8192
    _takes_several = True
    _takes_gram = True

    def _solve(self, problem: Problem, request: Request) -> Solution:
        ledger = Ledger(problem, request, self.name, 1)
        values, margin, vectors, residual_norm = lowest_pairs(
            problem.toarray(), request.k, request.want_vectors
        )
        ledger.lower, ledger.upper = values - margin, values + margin
        ledger.estimate = values
        ledger.n_factorizations += 1
        ledger.n_matvecs += request.k * request.want_vectors
        ledger.end_step(values if request.k > 1 else values[0])
        return ledger.solution(vectors, residual_norm)


def lowest_pairs(
    matrices: Array, k: int, want_vectors: bool
) -> tuple[FloatArray, FloatArray, Array | None, FloatArray | None]:
    """Return values, their margin, vectors and residual norms, for a stack of matrices.

    The whole spectrum is computed, because LAPACK's drivers for a subset can fail or
    lose orthogonality on tight clusters.
    """
    vectors = residual_norm = None
    if want_vectors:
        spectrum, vectors = np.linalg.eigh(matrices)
        vectors = np.ascontiguousarray(vectors[..., :k])
        residuals = matrices @ vectors - vectors * spectrum[..., None, :k]
        residual_norm = np.linalg.norm(residuals, axis=-2)
    elif matrices.shape[-1] <= MAX_EIGVALSH_ORDER:
        spectrum = np.linalg.eigvalsh(matrices)
    else:
        spectrum = np.linalg.eigh(matrices)[0]
    norm = np.abs(spectrum).max(axis=-1, keepdims=True)
    # Just under half of the allowance on each side.
    margin = 0.45 * relative_allowance(matrices.shape[-1]) * norm
    return spectrum[..., :k].copy(), margin, vectors, residual_norm


def solve_dense_stack(columns: Array, sign: int, request: Request) -> Solution:
    """Solve for each row of `columns` at once: the smallest end if `sign` is 1."""
    count, order = columns.shape
    largest = np.abs(columns.view(float)).max(axis=1, keepdims=True)
    scale = sign * np.ldexp(1.0, np.clip(np.frexp(largest)[1] - 1, -1022, 1022))
    with np.errstate(over="ignore", under="ignore"):
        columns = columns * (1 / scale)
        columns[:, 0] = columns[:, 0].real
        diagonals = np.concatenate([columns[:, :0:-1].conj(), columns], axis=1)
        matrices = sliding_window_view(diagonals, order, axis=1)[:, :, ::-1]
        values, margin, vectors, residual_norm = lowest_pairs(
            matrices, request.k, request.want_vectors
        )
        # Negating the matrix reversed the order of its eigenvalues.
        values, margin = values[:, ::sign] * scale, margin * np.abs(scale)
        if vectors is not None and residual_norm is not None:
            vectors = vectors[:, :, ::sign]
            residual_norm = residual_norm[:, ::sign] * np.abs(scale)
        products = count * request.k * request.want_vectors
        bounds = values - margin, values + margin
    info = EigenInfo(
        *bounds, residual_norm, Dense.name, count, products, 0, count, np.empty(0)
    )
    return Solution(values, vectors, info)
