"""The kernel of the dense eigensolver, which ``_core`` exports."""

from scipy_toeplitz_eig._types import FloatArray

def symmetric_eigen(
    matrices: FloatArray, values: FloatArray, vectors: FloatArray | None, /
) -> bool:
    """Diagonalize a stack of real symmetric matrices, and tell whether all converged.

    The entries are at most of order one, and only the lower triangles are read. The
    values come in no order, and ``vectors[i, j]`` belongs to ``values[i, j]``.
    """
