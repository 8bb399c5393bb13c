"""The Toeplitz matrix as a `LinearOperator`."""

from functools import partial
from operator import methodcaller
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy.sparse.linalg import LinearOperator

from scipy_toeplitz_eig._fft import Backend
from scipy_toeplitz_eig._operators.algebra import PICKLE_FORMAT, EdgeOperator, rebuilt
from scipy_toeplitz_eig._operators.altered import AlteredOperator, as_places
from scipy_toeplitz_eig._operators.arguments import (
    as_cutoff,
    as_edges,
    as_options,
    as_right_hand_sides,
    as_scalar,
)
from scipy_toeplitz_eig._operators.cholesky import Cholesky
from scipy_toeplitz_eig._operators.draws import draws
from scipy_toeplitz_eig._operators.gram import GramOperator
from scipy_toeplitz_eig._operators.inverse import Inverse
from scipy_toeplitz_eig._operators.preconditioners import (
    Preconditioner,
    approximate_eigenvalues,
)
from scipy_toeplitz_eig._singular import svds
from scipy_toeplitz_eig._solve import (
    OPERATOR_CALLS,
    SAFE_MAGNITUDE,
    SOLVE_CALLS,
    LeastSquares,
    Map,
    Products,
    Shape,
    SlogdetResult,
    Solver,
    accuracy_warning,
    cholesky_factor,
    dense,
    exponent_of,
    in_parts,
    multiply_at_once,
    normalised,
    products_of,
    sampling,
    scaled,
    shape_of,
    slogdet_at_once,
    solve_at_once,
    warn,
)
from scipy_toeplitz_eig._structure import toeplitz_edges
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_double, as_integer, rounding_tolerance


class ToeplitzOperator(EdgeOperator):
    """A Toeplitz matrix, kept in O(n) memory and multiplied by FFT.

    It copies its input, and is immutable, picklable and safe to share between threads.

    Parameters
    ----------
    c : array_like
        The first column. A column or row vector counts as 1-D.
    r : array_like, optional
        The first row, of any length, whose first entry is ignored. The default is
        ``conj(c)``, and an imaginary part of ``c[0]`` that is only rounding is then
        dropped, which makes the matrix Hermitian.
    dtype : {float32, float64, complex64, complex128}, optional
        The default follows `c` and `r`, with integers read as float64.
    workers : int, optional
        The threads for each long FFT. The default is 1, and −1 means every processor.
    backend : {"fftw", "scipy"}, optional
        The FFT library. The default is pyFFTW. SciPy stands in if that is missing.
    planner_effort : str, optional
        ``"FFTW_ESTIMATE"`` (the default), ``"FFTW_MEASURE"``, ``"FFTW_PATIENT"`` or
        ``"FFTW_EXHAUSTIVE"``. More effort can take minutes at a new large size.

    See Also
    --------
    scipy.linalg.toeplitz : The dense matrix for the same `c` and `r`.

    Examples
    --------
    >>> from scipy_toeplitz_eig import ToeplitzOperator
    >>> T = ToeplitzOperator([1, 2, 3], [1, 4])
    >>> T.toarray()
    array([[1., 4.],
           [2., 1.],
           [3., 2.]])
    >>> T @ [1, 1]
    array([5., 3., 5.])
    >>> 2 * T.T
    <2x3 ToeplitzOperator with dtype=float64>
    """

    _maps_single = True
    _sum_remedy = (
        "for T + a·I use T.shifted(-a), for a Toeplitz A use "
        "ToeplitzOperator.from_matrix(A), and for any other aslinearoperator(A)"
    )
    # Whether the matrix is Hermitian by construction.
    _mirrored: bool
    _largest: float

    def __init__(
        self,
        c: ArrayLike,
        r: ArrayLike | None = None,
        *,
        dtype: DTypeLike | None = None,
        workers: int | None = None,
        backend: Backend | None = None,
        planner_effort: str | None = None,
    ) -> None:
        options = as_options(backend, workers, planner_effort)
        column, row, largest = as_edges(c, r, dtype)
        mirrored = r is None and not (len(column) and column.item(0).imag)
        self.__dict__.update(
            _column=column,
            _row=row,
            _options=options,
            _mirrored=mirrored,
            _largest=largest,
        )
        # Ordinary data keep their scale, which spares each product a pass.
        limit = SAFE_MAGNITUDE[column.dtype.char]
        super().__init__(
            column.dtype,
            (len(column), len(row)),
            0 if 2 / limit <= largest < limit else exponent_of(column, row),
            (_unpickle, (PICKLE_FORMAT, column, row, *options)),
        )

    @classmethod
    def from_matrix(cls, A: Any, **options: Any) -> "ToeplitzOperator":
        """Return the operator for a dense or sparse Toeplitz matrix.

        Parameters
        ----------
        A : array_like or sparse array
            A matrix whose diagonals are constant, to rounding. That may be the rounding
            of a grid on which a kernel was evaluated, which scatters many entries by
            up to 1.5e-8 of the largest.
        **options
            The keyword arguments of `ToeplitzOperator`.

        Returns
        -------
        ToeplitzOperator
            The operator with the first column and row of `A`.

        Raises
        ------
        ValueError
            If `A` is not Toeplitz. The message names the first entry at fault.
        """
        remedy = "To use its first column and row anyway, pass them as c and r."
        edges = toeplitz_edges(A, "A", hermitian=False, scatter=True, remedy=remedy)
        return cls(edges.column, edges.row, **options)

    def toarray(self) -> Array:
        """Return the matrix as a new dense array."""
        return dense(self._column, self._row)

    def diagonal(self, k: int = 0) -> Array:
        """Return the diagonal `k` places above the main one, or below it if k < 0."""
        k, (m, n) = as_integer(k, "k"), self.shape
        length = max(0, min(m + min(k, 0), n - max(k, 0)))
        edge = self._row if k > 0 else self._column
        return np.repeat(edge[abs(k) : abs(k) + 1], length)

    def trace(self, offset: int = 0) -> Any:
        """Return the sum of ``diagonal(offset)``."""
        return self.diagonal(as_integer(offset, "offset")).sum()

    def shifted(self, sigma: complex) -> "ToeplitzOperator":
        """Return T − sigma·I, again as a `ToeplitzOperator`."""
        sigma = as_scalar(sigma, "sigma")
        return self._entrywise(
            lambda edge: np.append(edge[:1] - sigma, edge[1:]), "subtracting sigma"
        )

    def solve(self, b: ArrayLike) -> Array:
        """Solve T x = b for any nonsingular square T.

        The factorization is kept for later calls. Every solution has
        ``‖b − T x‖₂ ≤ 1e-13 (‖T‖₂ ‖x‖₂ + ‖b‖₂)``. Up to a condition number of 1e14, its
        relative error is at most 1e-12, or 3 times that of pivoted LU.

        Parameters
        ----------
        b : array_like, shape (n,) or (n, k)
            One right-hand side, or one in each column.

        Returns
        -------
        ndarray
            The solution, shaped like `b`, and always in double precision.

        Raises
        ------
        LinAlgError
            If T is singular, or if that backward error cannot be reached.

        Warns
        -----
        LinAlgWarning
            If the condition number is above 1e14, so that no digit may be correct.
            The solution then fits `b` about as well as that of pivoted LU.

        Examples
        --------
        >>> from scipy_toeplitz_eig import ToeplitzOperator
        >>> ToeplitzOperator([0, 1]).solve([2, 3])
        array([3., 2.])
        """
        return self._solve(b)

    def _solve(self, b: ArrayLike) -> Array:
        """Do that for a public method, whose caller any warning names."""
        (m, n), sides = self.shape, as_right_hand_sides(b, self.shape[0])
        if self.dtype.char == "D":
            sides = sides.astype(complex, copy=False)
        is_plain = m == n and sides.dtype == self.dtype
        if found := is_plain and solve_at_once(
            self._column, self._row, sides, SOLVE_CALLS
        ):
            x, warning = found[0], accuracy_warning(found[1])
        else:
            x, warning = self._solver(0, "solve").solve(sides)
        if warning:
            warn(warning, 3)
        return x

    def inverse(self, shift: complex = 0) -> Inverse:
        """Return (T − shift·I)⁻¹, factored once, as a `LinearOperator`.

        Its products are checked and refined, and it raises and warns, as `solve` does.

        Parameters
        ----------
        shift : float or complex, optional
            It may lie anywhere but on an eigenvalue.

        Returns
        -------
        LinearOperator
            An operator fit for ``eigsh(T, sigma=shift, OPinv=...)``. It also has
            ``toarray()``, ``diagonal(k)`` and ``trace(offset)``, whose `offset` may be
            an array.

        Examples
        --------
        >>> from scipy.sparse.linalg import eigsh
        >>> from scipy_toeplitz_eig import ToeplitzOperator, gallery
        >>> T = ToeplitzOperator(gallery.lap(999))
        >>> eigsh(T, k=1, sigma=2.001, OPinv=T.inverse(2.001))[0].round(12)
        array([2.])
        """
        shift = as_scalar(shift, "shift")
        solver = self._solver(shift, "inverse")
        if warning := accuracy_warning(solver.condition):
            warn(warning)
        dtype = np.result_type(self.dtype, shift) if shift else self.dtype
        return Inverse(solver, dtype, (methodcaller("inverse", shift), (self,)))

    def slogdet(self) -> SlogdetResult:
        """Return the determinant's sign and logarithm, as `numpy.linalg.slogdet` does.

        Returns
        -------
        sign : float or complex
            It has modulus 1, or is 0 if T is singular.
        logabsdet : float
            The natural logarithm of the modulus, which is −inf if T is singular.

        Warns
        -----
        LinAlgWarning
            If T is ill-conditioned, or the result cannot be confirmed.

        Examples
        --------
        >>> import numpy as np
        >>> from scipy_toeplitz_eig import ToeplitzOperator
        >>> sign, logabsdet = ToeplitzOperator([1, 2]).slogdet()
        >>> print(sign * np.exp(logabsdet).round(12))
        -3.0
        """
        is_plain = 0 < self.shape[0] == self.shape[1] and self.dtype.char in "dD"
        if found := is_plain and slogdet_at_once(self._column, self._row):
            sign, logabsdet, warning = *found[:2], accuracy_warning(found[2])
        else:
            (sign, logabsdet), warning = self._solver(0, "slogdet").slogdet
        if warning:
            warn(warning)
        scalar = np.complex128 if self.dtype.kind == "c" else np.float64
        return SlogdetResult(scalar(sign), np.float64(logabsdet))

    def cholesky(self) -> Cholesky:
        """Return the lower triangular L with T = L Lᴴ, as a `LinearOperator`.

        A large L is not formed. Each product or solve takes O(n log² n) time, from
        O(n log n) memory, and is backward stable up to a condition number of at least
        1e12.

        Returns
        -------
        LinearOperator
            ``L @ z`` colours white noise, and ``L.solve(y)`` whitens a series. It also
            has ``diagonal()`` and ``toarray()``, and ``L.H`` has all of these.

        Raises
        ------
        LinAlgError
            If T is not Hermitian and positive definite.

        Examples
        --------
        >>> from scipy_toeplitz_eig import ToeplitzOperator
        >>> L = ToeplitzOperator([25, 15]).cholesky()
        >>> L.toarray()
        array([[5., 0.],
               [3., 4.]])
        >>> L.solve([5, 11])
        array([1., 2.])
        """
        factor = self._cache.get("cholesky") or self._cache.setdefault(
            "cholesky", cholesky_factor(self._solver(0, "cholesky").matrix)
        )
        return Cholesky(factor, False, self.dtype, (methodcaller("cholesky"), (self,)))

    def restrict(self, observed: ArrayLike) -> AlteredOperator:
        """Return the rows and columns of a Hermitian T that were observed.

        If T is the covariance of a series, that is the covariance of what its gaps
        leave.

        Parameters
        ----------
        observed : array_like
            A boolean mask of length n, or increasing indices.

        Returns
        -------
        LinearOperator
            It has ``solve``, ``slogdet``, ``toarray``, ``restrict`` and
            ``add_diagonal``.

        Examples
        --------
        >>> from scipy_toeplitz_eig import ToeplitzOperator
        >>> ToeplitzOperator([4, 2, 1]).restrict([True, False, True]).toarray()
        array([[4., 1.],
               [1., 4.]])
        """
        hermitian = self._hermitian("restrict")
        return AlteredOperator(hermitian, as_places(observed, self.shape[0]))

    def add_diagonal(self, d: ArrayLike) -> AlteredOperator:
        """Return T + diag(d) for a Hermitian T, as noise of uneven variance gives it.

        Parameters
        ----------
        d : array_like
            A real number for each row, or one for all.

        Returns
        -------
        LinearOperator
            It is like that of `restrict`.

        Examples
        --------
        >>> from scipy_toeplitz_eig import ToeplitzOperator
        >>> ToeplitzOperator([2, 1]).add_diagonal([0, 3]).solve([3, 6]).round(12)
        array([1., 1.])
        """
        hermitian = self._hermitian("add_diagonal")
        return AlteredOperator(hermitian, np.arange(self.shape[0])).add_diagonal(d)

    def sample(
        self,
        size: int | tuple[int, ...] | None = None,
        *,
        rng: int | np.random.Generator | None = None,
    ) -> Array:
        """Return exact draws from the normal distribution with mean 0 and covariance T.

        T may be singular, or indefinite by no more than rounding. If T is complex, the
        draws are circular: E[x xᴴ] = T and E[x xᵀ] = 0.

        Parameters
        ----------
        size : int or tuple of int, optional
            How many draws to make. The default is a single one.
        rng : int or numpy.random.Generator, optional
            As for `numpy.random.default_rng`. With None, each call differs.

        Returns
        -------
        ndarray
            The draws, of shape ``(*size, n)`` and always in double precision.

        Raises
        ------
        LinAlgError
            If T is not positive semidefinite.

        Examples
        --------
        >>> import numpy as np
        >>> from scipy_toeplitz_eig import ToeplitzOperator
        >>> np.cov(ToeplitzOperator([2, 1]).sample(100_000, rng=0).T).round(1)
        array([[2., 1.],
               [1., 2.]])
        """
        sampler = partial(self._cached, "sampler", self._sampler)
        return draws(sampler, self.shape[:1], size, rng)

    def lstsq(
        self, b: ArrayLike, *, damp: float = 0, rcond: float | None = None
    ) -> Array:
        """Return the x that minimises ‖T x − b‖² + damp² ‖x‖², for T of any shape.

        If several do, it is the shortest. The factorization is kept for later calls.

        Parameters
        ----------
        b : array_like, shape (m,) or (m, k)
            One right-hand side, or one in each column.
        damp : float, optional
            The square root of the ridge parameter, as in `scipy.sparse.linalg.lsqr`.
        rcond : float, optional
            Singular values of T up to this times the largest count as zero. As in
            `numpy.linalg.lstsq`, the default is ``eps * max(m, n)``, and a value of 0
            or less means a rounding.

        Returns
        -------
        ndarray, shape (n,) or (n, k)
            The solution, always in double precision.

        Raises
        ------
        ValueError
            If `rcond` is given and the matrix is too large for an SVD. That needs
            min(m, n) ≤ 4096 and m·n·min(m, n) ≤ 2³⁹, and also m·n ≤ 2²⁷ unless T is
            tall.

        Warns
        -----
        LinAlgWarning
            If a larger matrix is so ill-conditioned that the cut-off had to be raised.

        Examples
        --------
        >>> from scipy_toeplitz_eig import ToeplitzOperator
        >>> ToeplitzOperator([1, 1, 1], [1, 1]).lstsq([1, 2, 3])
        array([1., 1.])
        """
        return self._lstsq(b, damp, rcond)

    def _lstsq(self, b: ArrayLike, damp: float, rcond: float | None) -> Array:
        """Do that for a public method, whose caller any warning names."""
        (m, n), weight = self.shape, as_scalar(damp, "damp")
        if weight.imag or weight.real < 0:
            raise ValueError(f"damp is {damp}; pass a real number that is at least 0")
        cutoff = None if rcond is None else as_cutoff(rcond)
        sides, double = as_right_hand_sides(b, m), np.promote_types(self.dtype, float)
        if not (n and sides.size):
            return np.zeros((n, *sides.shape[1:]), np.result_type(double, sides))
        problem, warning = self._cached("lstsq", self._least_squares), ""

        def solve(columns: Array) -> Array:
            nonlocal warning
            rows, square = columns.reshape(m, -1).T, partial(self._solver, 0, "lstsq")
            x, warning = problem.solve(rows, weight.real, cutoff, square)
            return x.T.reshape(n, *columns.shape[1:])

        x = solve(sides) if sides.dtype == double else in_parts(solve, sides)
        if warning:
            warn(warning, 3)
        return x

    def svds(
        self,
        k: int = 6,
        *,
        tol: float = 0,
        return_singular_vectors: bool = True,
        return_info: bool = False,
        rng: int | np.random.Generator | None = None,
    ) -> Any:
        """Return the `k` largest singular triplets, in descending order.

        Both residuals of each triplet are at most ``tol * s + δ``. Here
        δ = max(256, 4√n)·eps·‖T‖₂, and n is the smaller dimension.

        Parameters
        ----------
        k : int, optional
            Any number up to the smaller dimension.
        tol : float, optional
            The relative accuracy. The default, 0, means working precision.
        return_singular_vectors : bool, optional
            If False, return only `s`.
        return_info : bool, optional
            Prove that no value was missed, and append a true bracket on each.
        rng : int or numpy.random.Generator, optional
            The source of the starting vector. With None, a call is reproducible.

        Returns
        -------
        u : ndarray, shape (m, k)
            Orthonormal left singular vectors.
        s : ndarray, shape (k,)
            The singular values. `scipy.sparse.linalg.svds` does not sort them so.
        vh : ndarray, shape (k, n)
            Orthonormal right singular vectors, conjugated, as rows.
        info : EigenInfo
            Only with `return_info`.

        Examples
        --------
        >>> from scipy_toeplitz_eig import ToeplitzOperator
        >>> u, s, vh = ToeplitzOperator([1, 1, 0], [1, 0]).svds(2)
        >>> (s**2).round(12)
        array([3., 1.])
        """
        edges = as_double(self._column), as_double(self._row)
        arguments = k, tol, return_singular_vectors, return_info, rng
        return svds(*edges, self._options, False, *arguments)

    def gram(self) -> GramOperator:
        """Return TᴴT as a `LinearOperator`, with a ``preconditioner`` of its own.

        Examples
        --------
        >>> import numpy as np
        >>> from scipy.sparse.linalg import cg
        >>> from scipy_toeplitz_eig import ToeplitzOperator
        >>> X = ToeplitzOperator([2, 1, 0, 1], [2, 1])
        >>> A, y = X.gram(), X @ [3, 4]
        >>> cg(A, X.H @ y, M=A.preconditioner())[0].round(6)
        array([3., 4.])
        """
        return GramOperator(self)

    def preconditioner(
        self, kind: str = "sine", shift: complex = 0, *, absolute: bool = False
    ) -> LinearOperator:
        """Return an approximate inverse of T − shift·I, for use as ``M=``.

        Parameters
        ----------
        kind : {"sine", "boman-koltracht", "circulant"}, optional
            ``"sine"`` is the nearest matrix that the sine transform diagonalises.
            ``"boman-koltracht"`` is T less two Hankel corners, which suits a banded
            matrix. Both need T real and symmetric. ``"circulant"`` is T. Chan's
            nearest circulant, for any square T.
        shift : float or complex, optional
            For ``lobpcg``, a shift just under the smallest eigenvalue works best.
        absolute : bool, optional
            Replace the eigenvalues by their moduli, which gives the positive definite
            `M` that ``minres`` needs for an indefinite matrix.

        Returns
        -------
        LinearOperator
            Applying it takes two FFTs, at every order.

        Raises
        ------
        LinAlgError
            If the approximation is singular.

        Examples
        --------
        >>> import numpy as np
        >>> from scipy.sparse.linalg import cg
        >>> from scipy_toeplitz_eig import ToeplitzOperator, gallery
        >>> T = ToeplitzOperator(gallery.frac(10_000))
        >>> x, info = cg(T, np.ones(10_000), M=T.preconditioner(), maxiter=20)
        >>> info
        0
        """
        shift, absolute = as_scalar(shift, "shift"), bool(absolute)
        column, row, exponent = normalised(*self._square_edges(shift, "preconditioner"))
        eigenvalues = approximate_eigenvalues(kind, column, row, self.dtype)
        return Preconditioner(
            kind,
            np.abs(eigenvalues) if absolute else eigenvalues,
            exponent,
            np.result_type(self.dtype, shift),
            self._options,
            (methodcaller("preconditioner", kind, shift, absolute=absolute), (self,)),
        )

    def _transpose(self) -> "ToeplitzOperator":
        return self._cached("T", lambda: self._like(self._row, self._column))

    def _adjoint(self) -> "ToeplitzOperator":
        if self.dtype.kind == "f":
            return self._transpose()
        return self._cached(
            "H", lambda: self._like(self._row.conj(), self._column.conj())
        )

    def _apply_plain(self, x: Array) -> Array:
        if x.flags.carray and (band := self._band):
            product = multiply_at_once(self._column, self._row, band, x, OPERATOR_CALLS)
            if product is not None:
                return product
        return super()._apply_plain(x)

    @lazy
    def _band(self) -> Shape | None:
        """The shape, if the compiled product can take the edges as they are."""
        is_plain = self.dtype.char in "dD" and not self._exponent
        return shape_of(self._column, self._row) if is_plain else None

    def _map(self, rows: Array) -> Array:
        key = rows.dtype, rows.ndim == 1 or len(rows)
        multiply = self._cache.get(key) or self._cached(
            key, lambda: self._products(rows.dtype).mapping(int(key[1]))
        )
        return multiply(rows)

    def _whole_map(self, count: int, dtype: np.dtype) -> Map | None:
        products = self._products(dtype)
        return products if products.is_explicit(count) and not self._exponent else None

    def _products(self, dtype: np.dtype) -> Products:
        return self._cached(
            dtype,
            lambda: products_of(
                self._column,
                self._row,
                self._largest,
                self._exponent,
                dtype,
                self._options,
            ),
        )

    def _hermitian(self, purpose: str) -> "ToeplitzOperator":
        """Return this matrix as exactly Hermitian, if it is so to rounding."""
        if self._mirrored:
            return self
        if self.shape[0] == self.shape[1]:
            gaps = np.abs(self._row / 2 - self._column.conj() / 2)
            if (
                2 * gaps.max(initial=0)
                <= rounding_tolerance(self.dtype) * self._largest
            ):
                return self._like(self._column)
        raise ValueError(
            f"{purpose} needs a Hermitian matrix; build the operator from a first "
            "column alone, whose first entry is real"
        )

    def _sampler(self) -> tuple[sampling.Sampler, int]:
        self._hermitian("sample")._square_edges(0, "sample")
        double, n = np.promote_types(self.dtype, float), self.shape[0]
        # A factor would rescale a matrix that is far from one, and its shift with it.
        is_safe = 1 / SAFE_MAGNITUDE["f"] < self._largest < SAFE_MAGNITUDE["f"]
        exponent = 0 if is_safe else exponent_of(self._column, self._column)
        column = scaled(self._column, exponent, double)
        column[0], tolerance = column[0].real, sampling.rounding(n, self.dtype)
        circulants = sampling.series_circulants(column)
        if found := sampling.by_embedding(circulants, (n,), tolerance, self._options):
            return found, exponent
        T = self._like(column)
        allowance = tolerance * T._solver(0, "sample").matrix.norm
        found = sampling.by_factor(
            lambda s: T.shifted(-s).cholesky()._factor, allowance
        )
        return found, exponent

    def _least_squares(self) -> LeastSquares:
        edges = as_double(self._column), as_double(self._row)
        return LeastSquares(*edges, self._largest, self._options)

    def _square_edges(self, shift: complex, purpose: str) -> tuple[Array, Array]:
        """Return the first column and row of T − shift·I, in double precision."""
        if self.shape[0] != self.shape[1] or 0 in self.shape:
            raise ValueError(
                f"{purpose} needs a non-empty square matrix, not shape {self.shape}; "
                "for least squares, use lstsq"
            )
        if not shift and self.dtype.char in "dD":
            return self._column, self._row
        dtype = np.result_type(self.dtype, float, shift)
        column, row = self._column.astype(dtype), self._row.astype(dtype)
        column[0] = row[0] = as_scalar(column.item(0) - shift, "c[0] - shift")
        return column, row

    def _solver(self, shift: complex, purpose: str) -> Solver:
        solver = None if shift else self._cache.get("solver")
        if solver is None:
            edges = self._square_edges(shift, purpose)
            hermitian = self._mirrored and not shift.imag
            largest = None if shift else self._largest
            solver = Solver(*edges, self._options, hermitian, largest)
            # Keeping every shift's solver would let a loop over shifts fill the memory.
            if not shift:
                solver = self._cache.setdefault("solver", solver)
        return solver

    def _like(self, *edges: Array) -> "ToeplitzOperator":
        return ToeplitzOperator(*edges, **self._options._asdict())

    def _is_like(self, other: Any) -> bool:
        return isinstance(other, ToeplitzOperator)


def _unpickle(version: int, *state: Any) -> ToeplitzOperator:
    """Rebuild an operator. Stored pickles name this function, so it must not move."""
    return rebuilt(ToeplitzOperator, version, *state)
