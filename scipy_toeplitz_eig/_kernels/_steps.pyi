"""The passes and steps of the eigenvalue iterations, which ``_core`` exports."""

from scipy_toeplitz_eig._types import Array, FloatArray

def misfit(x: Array, y: Array, value: float, /) -> tuple[float, float]:
    """Return Re xᴴr and ‖r‖₂, for r = y − value·x."""

def halve(vector: Array, parts: FloatArray, /) -> None:
    """Store the first half of y + Jȳ: its real parts, and then its imaginary parts.

    y is `vector`, times 1 + i if that is real. `parts` has one row, or a row for each
    of the two. A middle entry is divided by √2, which keeps angles as they were.
    """

def mirror(parts: FloatArray, vector: Array, /) -> None:
    """Store the complex x = Jx̄ whose first half is `parts`, as `halve` leaves them."""

def lanczos_step(
    image: Array, sign: float, basis: FloatArray, table: FloatArray, step: int, /
) -> tuple[list[list[tuple[float, float]]], bool] | None:
    """Add ``sign * halve(image)`` to each class's basis, orthogonalised against it all.

    `basis` has the shape (classes, rows, length), and `image` is that of row `step`. It
    is overwritten by the `mirror` of the new row, which is zero in an exhausted class.
    For each class, `table` keeps the diagonal and the off-diagonal. Each further row
    takes the coordinates of the unit vector along the operator times a top Ritz vector.

    Returns those Ritz values, descending, with their residual norms, and whether any
    class can go on. None means that the QL sweeps did not settle.
    """

def extend_basis(space: Array, step: int, direction: Array, /) -> float:
    """Orthonormalise `direction` against ``space[:step, 0]``, into ``space[step, 0]``.

    Inner products are the real parts. Returns the length of what was new, or zero.
    """

def lowest_ritz_pair(
    space: Array,
    step: int,
    product: Array,
    origin: float,
    projection: FloatArray,
    coordinates: FloatArray,
    /,
) -> tuple[float, float] | None:
    """Take in `product`, the matrix times ``space[step, 0]``, and solve the projection.

    ``space[:, 1]`` and the lower triangle `projection` are of the matrix less `origin`.
    Returns the lowest Ritz value of that and its residual norm, or None as above. The
    residual overwrites `product`.
    """

def is_plain_column(column: Array, /) -> bool:
    """Tell whether a first column is sure to need no conversion, and to raise no error.

    It is a contiguous, finite vector in double precision, whose first entry is real.
    """

def scale_column(
    column: Array, sign: float, negligible: float, scaled: Array, /
) -> float:
    """Divide by `sign` times a power of two near the largest part, and return that.

    The diagonal's imaginary part is dropped, as is any that comes under `negligible`.
    """

def embed(
    column: Array, weights: FloatArray | None, coefficients: Array, /
) -> tuple[float, float, float]:
    """Store the polynomial whose spectrum is that of the column's skew-circulant.

    Its imaginary part is that of ``column * weights``. Returns the first matrix's
    1-norm, and the sums of the second's even and of its odd diagonals.
    """

def separate(
    spectrum: Array, parts: FloatArray, /
) -> tuple[float, float, float, float]:
    """Copy out the real and imaginary parts, and return each's least and largest."""

def modulate(window: FloatArray, angle: int, length: int, tone: Array, /) -> None:
    """Store ``window[k] * exp(−iπk·angle/length)``.

    A real `tone` takes the real plus the imaginary part, with the phase centred.
    """

def phasors(first: int, step: int, turns: Array, table: Array, /) -> None:
    """Store exp(2πi (first + i·step) turns[j] / 2⁶⁴) in row i, each within 1.5 eps."""

def tone_grams(
    angles: Array, weights: FloatArray, order: int, length: int, grams: FloatArray, /
) -> None:
    """Store the inner products of weighted, centred tones of an order, over `length`.

    With two matrices, those are of their cosines and of their sines, times √2.
    """
