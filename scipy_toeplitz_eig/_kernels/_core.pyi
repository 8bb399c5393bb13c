"""The compiled kernels. Python allocates every array, and the kernels fill them."""

from scipy_toeplitz_eig._kernels._dense import *  # noqa: F403
from scipy_toeplitz_eig._kernels._solves import *  # noqa: F403
from scipy_toeplitz_eig._types import Array

MAX_BLOCKS: int
TILE: int

def instruction_sets() -> list[str]:
    """Return the kernel builds that this processor runs. The last is the default."""

def select_instruction_set(name: str, /) -> None:
    """Switch the whole process to another build, in order to test it."""

def schur(
    generator: Array,
    reflections: Array,
    pivots: Array,
    definite: bool,
    remainder: Array | None,
    /,
) -> int:
    """Take ``len(pivots)`` Schur steps on the rows (α, β), in double-double.

    A step is κ = −α₀/β₀, (α, β) ← ((α + κβ)/z, β + κ̄α), and its pivot is the new β₀.
    `remainder` receives the final generator. Returns the number of steps whose pivot
    was positive (with `definite`) or nonzero. After an early stop, only `pivots` has
    been written.
    """

def leaf(
    generator: Array, pivots: Array, definite: bool, transfer: Array | None, /
) -> int:
    """Do as `schur`, but in working precision and on the first coefficients alone.

    `transfer` receives the polynomials (A, B) with zᵐα' = Aα + Bβ after m steps.
    """

def step_up(reflections: Array, predictor: Array, /) -> None:
    """Build the predictor polynomial from its reflection coefficients."""

def durbin(column: Array, shift: float, predictor: Array, pivots: Array, /) -> int:
    """Run Durbin's recurrence on T − shift·I, through pivots of either sign.

    Returns the number of pivots written. It is less than the order if a pivot before
    the last was zero or not finite, and `predictor` is then not written.
    """

def generalized_schur(
    generator: Array,
    diagonal: Array,
    inverse: Array | None,
    squares: Array | None,
    image: Array | None,
    /,
) -> int:
    """Factor A = RᴴR, where A − Z A Zᴴ = Σ ± g gᴴ over the four rows of `generator`.

    The signs are +, +, −, −. The first row starts with √A₁₁ and the others with zero,
    and the third is otherwise equal to the first. `diagonal` receives that of R, and
    `inverse` the generator of −A⁻¹. `squares` receives the squared lengths of the
    columns of R⁻¹, and `image` the vector R⁻¹z for Duff and Vömel's unit vector z.
    Returns the number of positive pivots, which is the order if A is definite.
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
) -> tuple[int, int]:
    """Find the smallest eigenpair for each row of `columns`.

    The rows of `results` are the values, lower bounds, upper bounds and residual
    norms. `trace` receives the first three after each step of a lone matrix. Returns
    the numbers of factorizations and of solves.
    """

def fold(coefficients: Array, twist: Array, folded: Array, /) -> None:
    """Pad, fold (if real), twist and split polynomials, ready for each block's FFT.

    `twist` is real, of shape (1 or `MAX_BLOCKS`, 2, ...) for cosines and sines. Block
    b's row has a root's first `TILE` powers, then every `TILE`-th, and last the factor
    for the b-th part of the input.
    """

def unfold(folded: Array, twist: Array, start: int, coefficients: Array, /) -> None:
    """Undo `fold` for the powers from `start` on, and divide by the FFT's length."""

def advance(transfer: Array, operand: Array, run: int, /) -> None:
    """Multiply the column `operand` by [[A, B], [B̃, Ã]], as spectra and in place.

    A and B come from h steps, where h is half the transform's length. At the points of
    the spectra, zʰ must be i and −i by turns, for `run` points at a time.
    """

def compose(transfer: Array, operand: Array, run: int, /) -> None:
    """Multiply as `advance` does, but with `operand` as a row on the left."""
