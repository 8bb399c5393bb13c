"""The Cholesky factor of a block Toeplitz matrix: dense, or never formed.

Step k of the generalized Schur algorithm is the factor Sₖ·diag(zI, I) of its transfer.
Let Kₖ(z) be the product of the earlier factors and the first p columns of Sₖ. Then
block column k of L is GKₖ, and that of L⁻ᴴ is CKₖ. A tree sums Σ Kₖwₖ: a node's share
is that of its first half, plus that half's transfer times the second half's.
"""

import math

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import get_lapack_funcs

from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.generalized_schur import (
    DisplacementInverse,
    GeneralizedSchur,
)
from scipy_toeplitz_eig._factor.matrix_products import (
    MatrixSpectra,
    MatrixTransform,
    as_polynomials,
    as_vectors,
)
from scipy_toeplitz_eig._fft import fast_length
from scipy_toeplitz_eig._solve import costs
from scipy_toeplitz_eig._solve.block_matrix import BlockMatrix
from scipy_toeplitz_eig._solve.block_routes import WIDE, WIDE_SLICES
from scipy_toeplitz_eig._solve.choice import Job, Route, Table, always
from scipy_toeplitz_eig._solve.cholesky import (
    CholeskyFactor,
    DenseFactor,
)
from scipy_toeplitz_eig._solve.costs import STEP, Shape
from scipy_toeplitz_eig._solve.edges import in_blocks
from scipy_toeplitz_eig._solve.lattice import add_words
from scipy_toeplitz_eig._types import EPS, Array

# Up to this bound on the condition number, working precision errs by under 1e-13.
MILD_CONDITION = 1e4


def block_cholesky_factor(matrix: BlockMatrix) -> CholeskyFactor:
    """Return the factor of a Hermitian block Toeplitz matrix."""
    return CholeskyFactor(matrix, ROUTES)


def _dense(matrix: BlockMatrix) -> DenseFactor:
    potrf = get_lapack_funcs("potrf", dtype=matrix.dtype)
    entries, info = potrf(matrix.entries(), lower=True, overwrite_a=True)
    if info:
        raise LinAlgError("the matrix is not definite")
    return DenseFactor(entries)


class _Tree:
    """The transfers of every first half, in O(p² n log n) memory.

    The products cancel by up to the condition number, so an
    ill-conditioned matrix is multiplied with as many more digits.
    """

    is_explicit = False

    @np.errstate(all="ignore")
    def __init__(self, matrix: BlockMatrix) -> None:
        self._matrix, n, p = matrix, matrix.steps, matrix.shape.block
        displacement = Displacement.of_toeplitz(matrix.lags)
        run = GeneralizedSchur(
            displacement, 0, matrix.slices_for(WIDE), matrix.options, True, True
        )
        generator = run.inverse_generator()
        size = DisplacementInverse(generator, generator, 1, matrix.options).size()
        self._slices = matrix.slices_for(
            EPS * MILD_CONDITION / (matrix.norm_bound * size)
        )
        self.diagonal, words = run.diagonal, min(self._slices, 2)
        assert run.sections is not None
        sections = (
            run.sections[:words].swapaxes(1, 2).reshape(words, n, 2 * p, 2 * p, 1)
        )
        self._columns = self._prepared(2, sections[:, :, :, :p])
        self._generator = self._prepared(2 * n, run.generator[:words])
        self._start = self._prepared(n, run.start[None, :, :, None])

        transfers = np.zeros((*sections.shape[:4], 2), matrix.dtype)
        transfers[..., :p, 1:], transfers[..., p:, :1] = np.split(sections, 2, axis=3)
        self._levels: list[tuple[MatrixTransform, MatrixSpectra]] = []
        while (count := transfers.shape[1]) > 1:
            transfers, terms = _to_even(transfers), 2 * transfers.shape[4] - 1
            transform, early = level = self._prepared(terms, transfers[:, ::2])
            self._levels.append(level)
            if count == 2:
                break
            late = transform.prepare(transfers[:, 1::2])
            transfers = transform.multiply(early, late, 0, terms)

    def multiply(self, rows: Array, adjoint: bool) -> Array:
        return self._apply(self._generator, rows, adjoint)

    def solve(self, rows: Array, adjoint: bool) -> Array:
        return self._apply(self._start, rows, not adjoint)

    def toarray(self) -> Array:
        try:
            return _dense(self._matrix).toarray()
        except LinAlgError:
            identity = np.eye(self._matrix.order, dtype=self._matrix.dtype)
            return np.tril(self.multiply(identity, False).T)

    def _prepared(
        self, terms: int, polynomials: Array
    ) -> tuple[MatrixTransform, MatrixSpectra]:
        matrix, length = self._matrix, fast_length(terms)
        transform = MatrixTransform(
            length, matrix.dtype, 2 * matrix.shape.block, self._slices, matrix.options
        )
        return transform, transform.prepare(polynomials)

    def _apply(
        self, outer: tuple[MatrixTransform, MatrixSpectra], rows: Array, adjoint: bool
    ) -> Array:
        """Apply the matrix whose block columns are `outer` times Kₖ, or its adjoint."""
        n, p = self._matrix.steps, self._matrix.shape.block

        def apply(block: Array) -> Array:
            if adjoint:
                x = _times(outer, as_polynomials(block, p), n, True)
                return self._project(x).reshape(block.shape)
            y = self._sum(block.reshape(1, len(block), n, p, 1, 1))
            return as_vectors(_times(outer, y[..., :n], n, False)[0])

        return in_blocks(apply, rows, self._matrix.order)

    def _sum(self, weights: Array) -> Array:
        """Return Σ Kₖwₖ, for each of some sets of weights."""
        sums = _times(self._columns, weights, 1, False)
        for level in self._levels:
            sums, half = _to_even(sums), sums.shape[-1]
            early, sums = (
                sums[:, :, ::2],
                _times(level, sums[:, :, 1::2], 2 * half, False),
            )
            add_words(sums[..., :half], early)
        return sums[:, :, 0]

    def _project(self, x: Array) -> Array:
        """Apply the adjoint of `_sum`."""
        terms, n = 1 << len(self._levels), self._matrix.steps
        parts = np.zeros((*x.shape[:2], 1, *x.shape[2:4], terms), x.dtype)
        parts[:, :, 0, ..., :n] = x
        for level in reversed(self._levels):
            parts, half = parts[:, :, : level[1].items[0]], parts.shape[-1] // 2
            halves = parts[..., :half], _times(level, parts, half, True)
            parts = np.stack(halves, axis=3).reshape(
                *x.shape[:2], -1, *x.shape[2:4], half
            )
        return _times(self._columns, parts[:, :, :n], 1, True)[0]


def _times(
    factor: tuple[MatrixTransform, MatrixSpectra], x: Array, count: int, adjoint: bool
) -> Array:
    transform, spectra = factor
    return transform.multiply(spectra, transform.prepare(x), 0, count, adjoint)


def _to_even(nodes: Array) -> Array:
    """Append a zero to an odd number of polynomials."""
    if nodes.shape[-4] % 2 == 0:
        return nodes
    return np.concatenate([nodes, np.zeros_like(nodes[..., :1, :, :, :])], axis=-4)


def _levels(s: Shape) -> float:
    return math.log2(s.n / s.block) + 2


def _tree_setup(s: Shape) -> float:
    products = 8 * s.block * costs.block_transform(s, 2)
    return costs.generalized_schur(s, 2, WIDE_SLICES) + _levels(s) * (
        20 * STEP + products
    )


def _tree_cost(job: Job) -> float:
    s = job.shape
    return _levels(s) * (12 * STEP + 2 * job.sides * costs.block_transform(s, 2))


ROUTES = Table(
    dense=Route(
        _dense,
        lambda s: s.n**2 <= costs.MAX_KEPT_ENTRIES,
        lambda s: 2 * costs.form(s) + costs.dense_lu(s) / 2,
        lambda job: costs.gemm(job.shape, job.sides) / 2,
    ),
    tree=Route(_Tree, always, _tree_setup, _tree_cost),
)
