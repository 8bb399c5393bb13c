"""The passes and steps of the eigenvalue iterations, which ``_core`` exports."""

from scipy_toeplitz_eig._types import Array, FloatArray

def misfit(x: Array, y: Array, value: float, /) -> tuple[float, float]:
    """Return Re xᴴr and ‖r‖₂, for r = y − value·x."""

def halve(vector: Array, factor: float, parts: FloatArray, /) -> None:
    """Store the first half of factor·(y + Jȳ): its real and then its imaginary parts.

    y is `vector`, times 1 + i if that is real. `parts` has one row, or a row for each
    of the two. A middle entry is divided by √2, which keeps angles as they were.
    """

def mirror(parts: FloatArray, factor: float, vector: Array, /) -> None:
    """Store factor·x, for the x = Jx̄ whose first half is `parts` as `halve` has them.

    A real `vector` takes the real plus the imaginary part.
    """

def orthonormalise(vector: Array, rows: Array, /) -> float:
    """Make `vector` a unit vector that is orthogonal to the orthonormal `rows`.

    Returns the length of what it had outside them, or zero if they span it.
    """

def lanczos_step(
    image: Array,
    factor: float,
    mirrored: bool,
    basis: Array,
    locked: tuple[int, int],
    table: FloatArray,
    step: int,
    /,
) -> int:
    """Add `factor` times `image` to each class's basis, orthogonalised against it all.

    `basis` has the shape (classes, rows, length), and `image` is that of the row `step`
    after the `locked` ones. It is overwritten by the new row. If `mirrored`, it goes in
    by `halve` and comes out by `mirror`. For each class, `table` keeps the diagonal and
    the off-diagonal. Returns a bit for each class whose new row is zero.
    """

def ritz_pairs(table: FloatArray, advanced: bool, pairs: FloatArray, /) -> bool:
    """Fill in a row for each class and each of its Ritz values, descending.

    After the value comes its residual norm or, if there is room, the coordinates of its
    vector. With `advanced`, that is the unit vector along the operator times it.
    Returns False if the QL sweeps did not settle.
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
    Returns the lowest Ritz value of that and its residual norm, or None if the QL
    sweeps did not settle. The residual overwrites `product`.
    """

def is_plain_column(column: Array, /) -> bool:
    """Tell whether a first column is sure to need no conversion, and to raise no error.

    It is a contiguous, finite vector in double precision, whose first entry is real,
    and whose largest part is above 2⁻⁹⁰⁰.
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

def lowest_points(values: FloatArray, points: Array, /) -> list[float]:
    """Return the least values, ascending, and fill `points` with their indices."""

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
