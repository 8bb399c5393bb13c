"""The kernels on polynomials whose coefficients are matrices."""

from scipy_toeplitz_eig._types import Array, FloatArray

def generalized_schur(
    generator: Array,
    start: Array,
    definite: bool,
    with_defect: bool,
    transfer: Array,
    pivots: Array,
    sections: Array | None,
    squares: FloatArray | None,
    image: Array | None,
    /,
) -> tuple[int, float]:
    """Factor A = LSLᴴ, where A − ZAZᴴ = GJGᴴ and Z shifts down by a block of p rows.

    `generator` is G, of shape (words, p·r, m) for m blocks. J is 1 for the first half
    of its r columns, and −1 for the others. The steps multiply G by a polynomial Θ, and
    `transfer`, of shape (words, q·r, m + 1), receives the q × r matrix `start` times Θ.
    Two words there ask for double-double.

    `pivots` receives the m diagonal blocks of L, with the signs S on their diagonals.
    `sections`, of shape (words, r·r, m), receives each block's factor of Θ at z = 1.
    For p = q = 1, `squares` receives the squared lengths of the columns of L⁻ᴴ, and
    `image` their combination by Duff and Vömel's unit vector.

    Returns the number of rows before a pivot that is zero, or with `definite` is
    negative. `with_defect` adds a bound on ‖ΘJΘᴴ − J‖ on the unit circle, for the
    identity as `start`.
    """

def multiply_matrices(
    left: Array, right: Array, product: Array, conjugate: bool, accumulate: bool, /
) -> None:
    """Multiply complex arrays of shape (items, rows, columns, points), at each point.

    `left` may have fewer items, which are then used in turn, and may be conjugated.
    With `accumulate`, the result is added to `product`.
    """
