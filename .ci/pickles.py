"""Pickle each kind of public object with one release, and check it with another.

Usage: pickles.py write|read FILE
"""

import dataclasses
import pickle
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator

import scipy_toeplitz_eig as package
from scipy_toeplitz_eig import (
    NoConvergence,
    ToeplitzOperator,
    gallery,
    methods,
    pisarenko,
    toeplitz_eigmin,
)


def objects() -> list[Any]:
    c, found = gallery.fgn(200), []
    for T in (
        ToeplitzOperator(c),
        ToeplitzOperator(c, dtype=np.float32, backend="scipy", workers=2),
        ToeplitzOperator(c * np.exp(0.3j * np.arange(200)), c / 2),
    ):
        found += [T, T.H, T.T, T @ T, T.inverse(0.1), T.inverse().H, T.slogdet()]
        found += [T.gram(), T.preconditioner("circulant"), T.solve]
    T, tall = ToeplitzOperator(c), ToeplitzOperator(c, c[:90] / 2)
    found += [T.preconditioner(kind, 0.1) for kind in ("sine", "boman-koltracht")]
    found += [tall, tall.gram().preconditioner(), pisarenko(c[:5]), toeplitz_eigmin]
    found += [getattr(methods, name)() for name in methods.__all__]
    found += [methods.Secular("newton"), methods.InvertedLanczos("standard", False)]
    found.append(toeplitz_eigmin(c, k=2, return_info=True)[-1])
    try:
        toeplitz_eigmin(c, maxiter=1)
    except NoConvergence as error:
        found.append(error)
    # The first release lacks these.
    if hasattr(T, "cholesky"):
        found += [T.cholesky(), T.cholesky().H, package.levinson(c[:5])]
    return found


def content(value: Any) -> dict[str, Any]:
    """Return what a user can get from an object, as plain data."""
    if isinstance(value, LinearOperator):
        return {"matrix": value @ np.eye(value.shape[1]), "dtype": value.dtype.name}
    if isinstance(value, NoConvergence):
        return {"message": str(value), **content(value.info)}
    if dataclasses.is_dataclass(value):
        return {"type": type(value).__name__, **dataclasses.asdict(value)}
    if callable(value):
        return {"image": value(gallery.kms(200, 0.5))[0]}
    return value._asdict()


def check(value: Any, expected: dict[str, Any]) -> None:
    found = content(value)
    for name, old in expected.items():
        if name in ("matrix", "image"):
            # Single precision is among them.
            assert np.abs(found[name] - old).max() <= 1e-5 * np.abs(old).max(), value
        else:
            np.testing.assert_equal(found[name], old, f"{name} of {value!r}")


if __name__ == "__main__":
    action, path = sys.argv[1], Path(sys.argv[2])
    if action == "write":
        path.write_bytes(pickle.dumps([(value, content(value)) for value in objects()]))
    else:
        stored = pickle.loads(path.read_bytes())
        for value, expected in stored:
            check(value, expected)
        print(f"{len(stored)} pickled objects open, and hold what they held")
