"""The passes around an FFT, and the slices of split products."""

from collections.abc import Callable

from scipy_toeplitz_eig._types import Array

MAX_BLOCKS: int
MAX_SLICES: int
TILE: int
MULTIPLY: int
ADVANCE: int
COMPOSE: int
MATRIX: int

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

class MixSizes:
    """How large the slices of a product's operands are, at some of the points."""

def mix(
    mode: int, run: int, factor: Array, operand: Array, start: int, stop: int, /
) -> MixSizes:
    """Multiply the spectra of some slices in place, at the points start … stop − 1.

    Level l of the product has the terms of slices i and l − i, and the last level has
    all the others. The mode `MULTIPLY` is for two lone polynomials. `ADVANCE` is for
    [[A, B], [B̃, Ã]] times the column `operand`, and `COMPOSE` has it as a row on the
    left. Then `factor` has A and B from h steps, where h is half the transform's
    length, and zʰ must be i and −i by turns, for `run` points at a time.
    `MATRIX` is for any 2×2 matrix, given row by row, times a column.

    `factor` has the shape (slices, rows, points), and `operand` has its slices one
    after another. Each may hold several items, and the factors are then used in turn.
    """

def product_sizes(parts: list[MixSizes], /) -> tuple[float, float]:
    """Sum up the parts of one product.

    Returns the size of its last level's terms, Σ (‖x‖₂ max|y| + max|x| ‖y‖₂), and its
    largest modulus. Those are bounds only for one item, and not in the mode `MATRIX`.
    """

class Chain:
    """The passes of a transform in one call, around FFTs from `folded` and back."""

    def __init__(
        self,
        twist: Array,
        folded: Array,
        spectrum: Array,
        forward: Callable[[], None],
        backward: Callable[[], None],
        /,
    ) -> None: ...
    def forward(self, coefficients: Array, /) -> None:
        """Fold and transform into `spectrum`."""

    def backward(self, start: int, out: Array, /) -> None:
        """Undo `forward`, for the powers from `start` on."""

    def evaluate(self, coefficients: Array, out: Array, /) -> None:
        """Go `forward`, and copy the spectrum."""

    def multiply(self, coefficients: Array, factor: Array, out: Array, /) -> float:
        """Go `forward`, `scale`, and go `backward`."""

    def mix(
        self,
        coefficients: Array,
        mode: int,
        run: int,
        factor: Array,
        start: int,
        out: Array,
        /,
    ) -> tuple[float, float]:
        """Go `forward`, `mix`, go `backward`, and return the `product_sizes`."""

def split(
    polynomials: Array, limit: float, ratio: float, slices: Array, quanta: Array, /
) -> None:
    """Cut an array of shape (words, rows, length) into blocks of rows that sum to it.

    The rows form ``len(quanta)`` equal groups. In each block but the last, a group
    holds multiples of a power of two, its quantum. `quanta` receives the first block's,
    which make each group's norm at most `limit` quanta. Each later one is `ratio` times
    the one before.
    """

def join(levels: Array, quanta: Array, ratio: float, polynomials: Array, /) -> None:
    """Undo `split`, after rounding each block but the last to its quanta."""

def add_multiple(target: Array, high: float, low: float, source: Array, /) -> None:
    """Add (high + low) times `source` to `target`, in double-double."""

def norms(polynomials: Array, /) -> tuple[float, float, float]:
    """Return the 1-norm, the 2-norm and the largest modulus of all the high words.

    Nothing is rescaled, so squares must stay in range.
    """
