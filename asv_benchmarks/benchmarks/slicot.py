"""SLICOT's block Toeplitz solver, if the library is installed (Debian: libslicot0)."""

import ctypes
import ctypes.util

import numpy as np

_PATH = ctypes.util.find_library("slicot")
IS_INSTALLED = _PATH is not None
_LIBRARY = ctypes.CDLL(_PATH) if IS_INSTALLED else None


def solve(c: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Solve by MB02ED, for a real definite first block column and one vector."""
    n, p, _ = c.shape
    column, x = np.array(c.reshape(n * p, p), order="F"), b.copy()
    work, info = np.empty((n + 2) * p * p + (n + 64) * p), ctypes.c_int()

    def integer(value: int) -> object:
        return ctypes.byref(ctypes.c_int(value))

    def array(values: np.ndarray) -> object:
        return ctypes.c_void_p(values.ctypes.data)

    _LIBRARY.mb02ed_(
        b"C",
        *map(integer, (p, n, 1)),
        *(array(column), integer(n * p), array(x), integer(n * p)),
        *(array(work), integer(len(work)), ctypes.byref(info), ctypes.c_size_t(1)),
    )
    if info.value:
        raise np.linalg.LinAlgError(f"MB02ED failed with status {info.value}")
    return x
