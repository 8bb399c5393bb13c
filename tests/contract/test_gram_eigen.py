"""Operators as the input of an eigenproblem: Gram operators, and Hermitian ones."""

import numpy as np
import pytest
import scipy.linalg
from method_checks import checked
from truth import allowance, modulated

from scipy_toeplitz_eig import (
    ToeplitzOperator,
    gallery,
    toeplitz_eigh,
    toeplitz_eigmax,
    toeplitz_eigmin,
)
from scipy_toeplitz_eig.methods import PreconditionedLanczos


def noise(count, seed=0):
    return gallery.gaussian(count, seed)


EDGES = {
    "tall": lambda n: (noise(3 * n), noise(n, 1)),
    "square": lambda n: (noise(n), noise(n, 1)),
    "wide": lambda n: (noise(n // 2 + 1), noise(n, 1)),
    "complex": lambda n: (modulated(noise(2 * n)), 1j * noise(n, 1)),
    "complex-wide": lambda n: (modulated(noise(n // 3 + 1)), 1j * noise(n, 1)),
    "rank-one": lambda n: (np.ones(2 * n), np.ones(n)),
    "one-row": lambda n: (np.ones(1), np.ones(n)),
    "triangular": lambda n: (np.ones(n), np.zeros(n)),
    "identity": lambda n: (np.eye(n)[0], np.zeros(n)),
    "zero": lambda n: (np.zeros(n), np.zeros(n)),
    "tiny": lambda n: (1e-120 * noise(2 * n), 1e-120 * noise(n, 1)),
    "huge": lambda n: (1e120 * noise(2 * n), 1e120 * noise(n, 1)),
    "single": lambda n: (np.float32(noise(2 * n)), np.float32(noise(n, 1))),
}


def gram_of(name, n):
    column, row = EDGES[name](n)
    x = scipy.linalg.toeplitz(column, row)
    x = x.astype(np.result_type(x, float))
    return ToeplitzOperator(column, row).gram(), x.conj().T @ x


@pytest.mark.parametrize("largest", [False, True])
@pytest.mark.parametrize("name", EDGES)
def test_auto(name, largest):
    for n, method in ((1, "dense"), (12, "dense"), (201, "shift-invert")):
        gram, matrix = gram_of(name, n)
        info = checked(gram, "auto", vectors=True, largest=largest, matrix=matrix)
        assert info.method == method


@pytest.mark.parametrize("method", ["inverted-lanczos", "preconditioned-lanczos"])
@pytest.mark.parametrize("name", EDGES)
def test_named_methods(name, method):
    for n in (1, 2, 21):
        gram, matrix = gram_of(name, n)
        checked(gram, method, vectors=True, matrix=matrix)
        checked(gram, method, tol=1e-6, largest=True, matrix=matrix)


@pytest.mark.parametrize("largest", [False, True])
def test_several_eigenvalues(largest):
    gram, matrix = gram_of("complex", 210)
    checked(gram, "auto", vectors=True, largest=largest, matrix=matrix, k=3)


@pytest.mark.parametrize("name", EDGES)
def test_several_eigenvalues_by_slicing(name):
    gram, matrix = gram_of(name, 70)
    for largest in (False, True):
        info = checked(gram, "shift-invert", 0, True, largest, matrix, k=5)
        assert info.method == "shift-invert"


def test_any_part_of_the_spectrum_beyond_the_dense_limit():
    n = 8200
    gram = ToeplitzOperator(np.r_[1, -1, np.zeros(n - 1)], np.zeros(n)).gram()
    w, v, info = toeplitz_eigh(gram, subset_by_index=(3000, 3002), return_info=True)
    truth = 4 * np.sin(np.arange(3001, 3004) * np.pi / (2 * n + 2)) ** 2
    assert np.all((info.lower <= truth) & (truth <= info.upper))
    assert np.linalg.norm(gram @ v - v * w, axis=0).max() <= allowance(n, 4)


def test_very_tall_factor_is_never_formed():
    m = 200_000
    gram = ToeplitzOperator(np.ones(m), np.ones(150)).gram()
    checked(gram, "auto", largest=True, matrix=np.full((150, 150), float(m)))


def test_gram_refusals():
    gram, _ = gram_of("tall", 5)
    for method in ("secular", "schur", "newton", "trench"):
        with pytest.raises(ValueError, match=r"Gram operator.*auto"):
            toeplitz_eigmin(gram, method=method)
    with pytest.raises(ValueError, match="needs a Toeplitz matrix"):
        toeplitz_eigmin(gram, method=PreconditionedLanczos("boman-koltracht"))
    with pytest.raises(ValueError, match="leave axis as None"):
        toeplitz_eigmin(gram, axis=0)
    with pytest.raises(ValueError, match="empty matrix"):
        toeplitz_eigmin(ToeplitzOperator([], [1, 2]).gram())
    for entry, error in ((1e200, OverflowError), (1e-200, ValueError)):
        with pytest.raises(error, match="scale that matrix first"):
            toeplitz_eigmax(ToeplitzOperator([entry, 0]).gram())


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex128])
def test_hermitian_operator_is_its_column(dtype):
    c = gallery.kms(20)
    c = modulated(c) if dtype is np.complex128 else c.astype(dtype)
    rounded = c.conj() * (1 + 2 * np.finfo(dtype).eps)
    for operator in (ToeplitzOperator(c), ToeplitzOperator(c, rounded)):
        np.testing.assert_equal(toeplitz_eigmin(operator), toeplitz_eigmin(c))


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        (([2, 1, 0], [2, 1]), {}, r"not square.*gram"),
        (([2, 1, 0], [2, 1, 1e-9]), {}, r"not Hermitian: c\[0, 2\]"),
        (([2, 1j], [2, 1j]), {}, r"not Hermitian: c\[0, 1\]"),
        (([2 + 1j, 1],), {}, r"not Hermitian: c\[0, 0\]"),
        (([],), {}, "empty"),
        (([2, 1],), {"axis": 0}, "leave axis as None"),
    ],
)
def test_operator_refusals(edges, options, message):
    with pytest.raises(ValueError, match=message):
        toeplitz_eigmin(ToeplitzOperator(*edges), **options)
