"""The compiled kernels. Python allocates every array, and the kernels fill them."""

from scipy_toeplitz_eig._kernels._dense import *  # noqa: F403
from scipy_toeplitz_eig._kernels._process import *  # noqa: F403
from scipy_toeplitz_eig._kernels._solves import *  # noqa: F403
from scipy_toeplitz_eig._kernels._steps import *  # noqa: F403
from scipy_toeplitz_eig._types import Array

MAX_BLOCKS: int
MAX_SLICES: int
TILE: int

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

def generalized_schur(
    generator: Array,
    diagonal: Array,
    inverse: Array | None,
    squares: Array | None,
    image: Array | None,
    /,
    low: Array | None = None,
    errors: Array | None = None,
    definite: bool = True,
) -> int:
    """Factor A = RᴴSR, where A − Z A Zᴴ = Σ ± g gᴴ over the four rows of `generator`.

    The signs are +, +, −, −, and `low` has the entries' low words. `diagonal` receives
    that of SR, where S holds the pivots' signs, and `errors` a bound on what each step
    changed in the displacement. `inverse` receives the generator of −A⁻¹, provided that
    the first and third rows differ in their first entries alone, which are real, and
    the others start with zero. `squares` receives the squared lengths of the columns of
    R⁻¹, and `image` the vector R⁻¹z for Duff and Vömel's unit vector z. Returns the
    number of steps before a pivot that is zero, or with `definite` is negative.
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

def fold(
    coefficients: Array, twist: Array, folded: Array, part: int, parts: int, /
) -> None:
    """Pad, fold (if real), twist and split polynomials, ready for each block's FFT.

    `twist` is real, of shape (1 or `MAX_BLOCKS`, 2, ...) for cosines and sines. Block
    b's row has a root's first `TILE` powers, then those at 1, 2, 3, 4, 8 and 12 times a
    block's length, then every `TILE`-th, and is padded to a multiple of 16. Only one of
    `parts` disjoint shares is done. `folded` may be `coefficients` itself.
    """

def unfold(
    folded: Array,
    twist: Array,
    scale: float,
    start: int,
    coefficients: Array,
    part: int,
    parts: int,
    /,
) -> None:
    """Apply `scale` times the adjoint of `fold`, for the powers from `start` on."""

def scale(factor: Array, spectrum: Array, start: int, stop: int, /) -> float:
    """Multiply points start … stop − 1 of each row by a real or complex `factor`.

    Returns the sum of the products' squared moduli.
    """

def split(polynomials: Array, limit: float, ratio: float, slices: Array, /) -> float:
    """Cut an array of shape (words, rows, length) into blocks of rows that sum to it.

    Each block but the last holds multiples of a power of two, its quantum. The first
    quantum is returned, and makes the norm at most `limit` quanta. Each later one is
    `ratio` times the one before.
    """

def join(levels: Array, quantum: float, ratio: float, polynomials: Array, /) -> None:
    """Undo `split`, after rounding each block but the last to its quantum."""

def add_multiple(target: Array, high: float, low: float, source: Array, /) -> None:
    """Add (high + low) times `source` to `target`, in double-double."""

class MixSizes:
    """How large the slices of a product's operands are, at some of the points."""

def multiply(
    run: int, factor: Array, operand: Array, start: int, stop: int, /
) -> MixSizes:
    """Multiply two polynomials, given as the spectra of their slices, in place.

    Level l of the product has the terms of slices i and l − i, and the last level has
    all the others. Only the points start … stop − 1 are visited.
    """

def advance(
    run: int, factor: Array, operand: Array, start: int, stop: int, /
) -> MixSizes:
    """Do as `multiply`, for [[A, B], [B̃, Ã]] times the column `operand`.

    `factor` has A and B from h steps, where h is half the transform's length. At the
    points of the spectra, zʰ must be i and −i by turns, for `run` points at a time.
    """

def compose(
    run: int, factor: Array, operand: Array, start: int, stop: int, /
) -> MixSizes:
    """Do as `advance`, but with `operand` as a row on the left."""

def product_sizes(parts: list[MixSizes], /) -> tuple[float, float]:
    """Sum up the parts of one product.

    Returns the size of its last level's terms, Σ (‖x‖₂ max|y| + max|x| ‖y‖₂), and its
    largest modulus.
    """
