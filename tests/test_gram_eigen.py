"""Operators as the input of an eigenproblem: Gram operators, and Hermitian ones."""

import numpy as np
import pytest
import scipy.linalg
from method_checks import checked
from truth import EPS, modulated

from scipy_toeplitz_eig import (
    ToeplitzOperator,
    gallery,
    toeplitz_eigmax,
    toeplitz_eigmin,
)
from scipy_toeplitz_eig._bracket.gram_problem import GramProblem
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
    for n, method in ((1, "dense"), (12, "dense"), (201, "inverted-lanczos")):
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


@pytest.mark.parametrize("n", [500, 2000])
def test_definiteness_is_sharp_where_double_precision_is_not(n):
    sums = 0.25 / np.sin(np.array([2 * n - 1, 1]) * np.pi / (4 * n + 2)) ** 2
    for column, row, (least, norm) in (
        (np.ones(1), np.ones(n), (0, n)),
        (np.ones(2 * n), np.ones(n), (0, 2 * n * n)),
        (np.eye(1, n)[0], np.ones(n), sums),
        (np.ones(n), np.eye(1, n)[0], sums),
    ):
        for sign, value in ((1, least), (-1, -norm)):
            problem = GramProblem(column, row, sign)
            assert problem.test(value - 16 * EPS * norm, 0, False).definite
            assert not problem.test(value + 16 * EPS * norm, 0, False).definite


def test_very_tall_factor_is_never_formed():
    m = 200_000
    gram = ToeplitzOperator(np.ones(m), np.ones(150)).gram()
    checked(gram, "auto", largest=True, matrix=np.full((150, 150), float(m)))


def test_gram_refusals():
    gram, _ = gram_of("tall", 5)
    for method in ("shift-invert", "secular", "schur", "newton", "trench"):
        with pytest.raises(ValueError, match=r"Gram operator.*auto"):
            toeplitz_eigmin(gram, method=method)
    with pytest.raises(ValueError, match="needs a Toeplitz matrix"):
        toeplitz_eigmin(gram, method=PreconditionedLanczos("boman-koltracht"))
    with pytest.raises(ValueError, match="leave axis as None"):
        toeplitz_eigmin(gram, axis=0)
    with pytest.raises(ValueError, match="empty matrix"):
        toeplitz_eigmin(ToeplitzOperator([], [1, 2]).gram())
    for order, k in ((65537, 1), (8193, 2)):
        with pytest.raises(ValueError, match=f"limited to order {order - 1}"):
            toeplitz_eigmin(ToeplitzOperator([1], np.ones(order)).gram(), k)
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
