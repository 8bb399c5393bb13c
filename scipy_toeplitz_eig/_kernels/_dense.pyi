"""The kernels of the dense eigensolver, which ``_core`` exports."""

from scipy_toeplitz_eig._types import Array, FloatArray

def symmetric_eigen(
    matrices: FloatArray, values: FloatArray, vectors: FloatArray | None, /
) -> bool:
    """Diagonalize a stack of real symmetric matrices, and tell whether all converged.

    The entries are at most of order one, and only the lower triangles are read. The
    values come in no order, and ``vectors[i, j]`` belongs to ``values[i, j]``.
    """

def small_spectra(
    columns: Array, first: int, values: FloatArray, vectors: Array | None, /
) -> bool:
    """Solve each row's Hermitian Toeplitz matrix, and tell whether all converged.

    The entries are finite, and of any size. ``values[i]`` takes eigenvalues in
    ascending order from index `first` on, and ``vectors[i]`` their vectors, as rows.
    """

def fix_phases(rows: Array, turned: Array, /) -> None:
    """Copy vectors, so that the first entry within 10 % of the largest is positive."""
