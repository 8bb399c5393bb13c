"""What an eigensolver may ask of a matrix. A new kind of matrix implements this."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from scipy_toeplitz_eig._krylov import Action, Classes
from scipy_toeplitz_eig._problems.rectangular import Rectangular
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array, FloatArray
from scipy_toeplitz_eig._validation import relative_allowance

# A lower bound on the norm takes this many steps of the power method.
POWER_STEPS = 8
# An inertia that cannot be established is tried again, at these shares of its margin
# under the shift, since an eigenvalue of the matrix or a leading block is in the way.
NUDGES = (0.0, 0.31, 0.53)


class Inverse(Protocol):
    """An approximate inverse of a shifted problem."""

    def solve(self, x: Array) -> Array:
        """Apply the inverse to a contiguous vector, and return a new array."""


class Verdict(NamedTuple):
    """Whether a shifted matrix is definite, and its inverse if so and if wanted.

    The verdict is exact for some shift within `error` of the given one.
    """

    definite: bool
    error: float
    inverse: Inverse | None = None


class Count(NamedTuple):
    """At most `most` eigenvalues lie under `low`, and at least `least` up to `high`.

    `least` is None if that side was not checked. `factorization` is a by-product, which
    only the problem's own `invert` can read.
    """

    shift: float
    error: float
    most: int
    least: int | None = None
    factorization: Any = None

    @property
    def low(self) -> float:
        return math.nextafter(self.shift - self.error, -math.inf)

    @property
    def high(self) -> float:
        return math.nextafter(self.shift + self.error, math.inf)


def frobenius_count(
    uppers: list[float], order: int, mean: float, scatter: float
) -> Count:
    """Bound the next eigenvalue by what the lowest ones leave of Σ (λ − mean)²."""
    depths = (max(mean - upper, 0) for upper in uppers)
    rest = max(scatter - math.fsum(depth * depth for depth in depths), 0)
    rest += 8 * (order + 8) * EPS * scatter
    error = 4 * EPS * (abs(mean) + math.sqrt(scatter))
    return Count(mean - math.sqrt(rest), error, len(uppers))


class DenseForm(NamedTuple):
    """Matrices that are 2^`exponents` times the direct sums of their `blocks`.

    ``assemble(bases, chosen)`` turns vectors of the blocks into those of the matrices.
    `uncertainty` is any error in the blocks beyond a rounding, relative to the norm.
    """

    blocks: list[Array]
    exponents: Array
    assemble: Callable[[list[Array], Array], Array]
    uncertainty: float = 0.0


class SmoothEnd(NamedTuple):
    """Guesses at the lowest eigenvectors in turn, as parts.

    ``preconditioner(d)`` is a rough inverse for a shift d under a safe one.
    """

    starts: Iterator[Array]
    preconditioner: Callable[[float], Action]


class SingularEnd(NamedTuple):
    """The lowest eigenvalues are −σ^`power`, for the largest singular values σ of X.

    The eigenvectors are the right singular vectors v for the power 2, and (u, v) for 1.
    """

    factor: Rectangular
    power: int


class Problem(ABC):
    """A Hermitian matrix of order one in size, whose smallest eigenvalues are wanted.

    Attributes
    ----------
    order, dtype, classes
        The matrix's order, float64 or complex128, and its symmetry classes.
    scale
        The user's matrix is `scale` times this one. It is a power of two, negated
        when the largest eigenvalues are wanted.
    norm
        A lower bound on the 2-norm, within a small factor of it.
    floor, ceiling
        Bounds on all the eigenvalues.
    product_error
        A bound on the error of `multiply`, for a unit vector.
    inverse_cost
        About how many products cost as much as an inverse and its first solves.
    max_dense_order
        The largest order for `dense_form`.
    own_matvecs, own_solves, own_factorizations
        The work that no method asked for, such as finding `norm` or repeating a test.
    """

    order: int
    dtype: np.dtype
    classes: Classes
    scale: float
    norm: float
    floor: float
    ceiling: float
    product_error: float
    inverse_cost: float
    max_dense_order: int
    own_matvecs = own_solves = own_factorizations = 0

    @property
    def allowance(self) -> float:
        """The promise's δ, or a little less, since `norm` is a lower bound."""
        return relative_allowance(self.order) * self.norm

    # Products.

    @abstractmethod
    def multiply(self, x: Array) -> Array:
        """Return the product with a contiguous vector of type `dtype`."""

    def multiply_for_quotient(self, x: Array) -> tuple[Array, float]:
        """Return the product y with a unit x, and a bound on the error of xᴴy."""
        return self.multiply(x), self.product_error

    @abstractmethod
    def accurate_residual(self, x: Array, value: float) -> tuple[Array, float]:
        """Return the product less value·x for a unit x, and a bound on its error."""

    @abstractmethod
    def dense_form(self) -> DenseForm:
        """Return the entries of the user's matrix, whichever end is wanted."""

    # Evidence on where the eigenvalues lie.

    @abstractmethod
    def test(self, shift: float, margin: float, want_inverse: bool) -> Verdict:
        """Factor the shifted matrix, with an error of at most `margin` if possible.

        An infinite margin asks for no bound at all.
        """

    @abstractmethod
    def count(self, shift: float, margin: float, two_sided: bool) -> Count | None:
        """Count the eigenvalues under `shift`, to within `margin` if possible."""

    def lower_bounds(self, k: int) -> FloatArray:
        """Bound the lowest `k` eigenvalues without factoring. It may be far off."""
        return np.full(k, self.floor)

    def count_outliers(self) -> Count | None:
        """Count without factoring, if only a few eigenvalues lie under a flat floor."""
        return None

    def count_rest(self, uppers: list[float]) -> Count | None:
        """Bound the next eigenvalue, given upper bounds on the lowest ones.

        It has only what those leave of a known sum over the spectrum.
        """
        return self._scatter and frobenius_count(uppers, self.order, *self._scatter)

    def count_beyond(self, vectors: Array, values: list[float]) -> Count | None:
        """Do the same more finely, from the lowest eigenpairs, if that may help."""
        return None

    @lazy
    def _scatter(self) -> tuple[float, float] | None:
        return self.scatter()

    def scatter(self) -> tuple[float, float] | None:
        """Return the mean μ of the eigenvalues, and Σ (λ − μ)² to 4n roundings."""
        return None

    # Inverses and guesses, which are no evidence.

    @abstractmethod
    def invert(self, shift: float, count: Count | None = None) -> Action | None:
        """Return the inverse at any shift, whose `count` may have been made."""

    @abstractmethod
    def quotients(self) -> FloatArray:
        """Return Rayleigh quotients that are distributed about as the eigenvalues."""

    def sine_eigenvalues(self) -> FloatArray:
        """Return the Rayleigh quotient of each sine vector, in a matrix of scalars."""
        raise NotImplementedError

    def smooth_end(self) -> SmoothEnd | None:
        """Describe the low end, if a preconditioner is likely to find its vectors."""
        return None

    def singular_end(self) -> SingularEnd | None:
        """Describe the low end, if it stands for the largest singular values."""
        return None

    def sure_start(self) -> Array | None:
        """Return a vector that the lowest eigenspace is never orthogonal to."""
        return None

    def noise(self, rng: np.random.Generator, size: int = 0) -> Array:
        """Return a random vector of about unit length, by default of the order."""
        count = (size or self.order) * self.dtype.itemsize // 8
        reach = (3 / count) ** 0.5
        return rng.uniform(-reach, reach, count).view(self.dtype)
