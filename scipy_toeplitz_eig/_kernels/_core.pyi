"""The compiled kernels. Python allocates every array, and the kernels fill them."""

from scipy_toeplitz_eig._kernels._blocks import *  # noqa: F403
from scipy_toeplitz_eig._kernels._dense import *  # noqa: F403
from scipy_toeplitz_eig._kernels._process import *  # noqa: F403
from scipy_toeplitz_eig._kernels._solves import *  # noqa: F403
from scipy_toeplitz_eig._kernels._steps import *  # noqa: F403
from scipy_toeplitz_eig._kernels._transforms import *  # noqa: F403
from scipy_toeplitz_eig._types import Array

def instruction_sets() -> list[str]:
    """Return the kernel builds that this processor runs. The last is the default."""

def select_instruction_set(name: str, /) -> None:
    """Switch the whole process to another build, in order to test it."""

def schur(
    generator: Array,
    pivot: float,
    reflections: Array,
    pivots: Array,
    definite: bool,
    wide: bool,
    transfer: Array | None,
    /,
) -> tuple[int, float, float]:
    """Take ``len(pivots)`` Schur steps on (α, β), in double-double if `wide`.

    A step is κ = −α₀/β₀, (α, β) ← ((α + κβ)/z, β + κ̄α), and it multiplies `pivot`
    by 1 − |κ|². The run ends at a β₀ that is zero, or with `definite` negative.
    `transfer` receives (A, B) with zᵐα' = Aα + Bβ after m steps. Both pairs have the
    shape (words, 2, length), where a second word is the low part of a double-double.

    Returns m, the determinant Π(1 − |κ|²), and a bound on the relative distance of
    |A|² − |B|² from it on the unit circle.
    """

def step_up(reflections: Array, predictor: Array, /) -> None:
    """Build the predictor polynomial from its reflection coefficients."""

def durbin(column: Array, shift: float, predictor: Array, pivots: Array, /) -> int:
    """Run Durbin's recurrence on T − shift·I, through pivots of either sign.

    Returns the number of pivots written. It is less than the order if a pivot before
    the last was zero or not finite, and `predictor` is then not written.
    """

def laguerre(
    columns: Array,
    tol: float,
    max_steps: int,
    results: Array,
    converged: Array,
    vectors: Array | None,
    trace: Array | None,
    /,
) -> tuple[int, int, int, int]:
    """Find the smallest eigenpair for each row of `columns`.

    The rows of `results` are the values, lower bounds, upper bounds and residual
    norms. `trace` receives the first three after each step of a lone matrix. Returns
    the numbers of steps, products, solves and factorizations.
    """
