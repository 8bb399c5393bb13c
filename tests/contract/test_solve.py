"""Solves, inverses and determinants, by every route, against LAPACK."""

import warnings

import mpmath
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from numpy.linalg import LinAlgError
from operators import BACKENDS, assert_close, noise, random_pair
from scipy.linalg import LinAlgWarning
from systems import SINGULAR, assert_solves, with_corner
from truth import modulated

from scipy_toeplitz_eig import ToeplitzOperator, gallery


@pytest.mark.parametrize(
    ("c", "b", "x"),
    [
        ([4], [2], [0.5]),
        ([0, 1], [2, 3], [3, 2]),
        ([1e-16, 1, 0.5], [1, 2, 3], [3, 1.5, -1]),
        ([1, 2, 3, 4], [1, 2, 3, 4], [1, 0, 0, 0]),
        ([2, 1j], [2, 1j], [1, 0]),
    ],
)
def test_known_solutions(c, b, x):
    np.testing.assert_allclose(ToeplitzOperator(c).solve(b), x, rtol=0, atol=4e-15)


@pytest.mark.parametrize("n", [3, 9, 101, 601])
@pytest.mark.parametrize("name", SINGULAR)
def test_singular(name, n):
    T = ToeplitzOperator(*SINGULAR[name](n))
    for call in (T.inverse, lambda: T.solve(T @ np.ones(n))):
        with pytest.raises(LinAlgError, match=r"matrix is singular$"):
            call()
    assert T.slogdet() == (0, -np.inf)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("n", [3, 12, 30])
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("corner", [1, 1e-7, 1e-15])
def test_slogdet_through_small_minors_against_mpmath(corner, dtype, n):
    T = ToeplitzOperator(with_corner(noise(n, dtype, 1), corner), noise(n, dtype, 2))
    with mpmath.workdps(60):
        exact = mpmath.det(mpmath.matrix(T.toarray()))
        expected = complex(exact / abs(exact)), float(mpmath.log(abs(exact)))
    assert T.slogdet() == pytest.approx(expected, rel=0, abs=1e-13)


@pytest.mark.parametrize("n", [701, 1000])
def test_a_compiled_factorization_serves_the_ffts(n):
    c, b = 1e40 * modulated(gallery.acf(n)), noise((n, 2))
    T = ToeplitzOperator(c)
    assert_solves(c, None, T.solve(b), b)
    assert_solves(c, None, T.inverse() @ b[:, 0], b[:, 0])


def test_a_tiny_determinant_warns_too():
    with pytest.warns(LinAlgWarning, match="ill-conditioned"):
        sign, logarithm = ToeplitzOperator([1, 1 - 2.0**-52]).slogdet()
    assert (sign, logarithm) == pytest.approx((1, -51 * np.log(2)))


@pytest.mark.parametrize("n", [40, 600])
def test_ill_conditioned_warns_at_the_callers_line(n):
    c, b = gallery.prolate(n), noise(n)
    T = ToeplitzOperator(c)
    with pytest.warns(LinAlgWarning, match="ill-conditioned") as caught:
        x, _, _ = T.solve(b), T.inverse(), T.slogdet()
    assert [warning.filename for warning in caught] == [__file__] * 3
    assert_solves(c, None, x, b)


@pytest.mark.parametrize("n", [50, 3000])
def test_nearly_ill_conditioned_is_silent(n):
    c, b = gallery.rbf(n, nugget=1e-11), noise(n)
    with warnings.catch_warnings(action="error"):
        assert_solves(c, None, ToeplitzOperator(c).solve(b), b)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("shift", [0, 0.3, 2j])
@pytest.mark.parametrize("n", [5, 530])
def test_inverse_and_its_adjoint(n, shift, dtype, backend):
    T, A = random_pair(n, n, dtype, backend=backend)
    inverse, expected = T.inverse(shift), np.linalg.inv(A - shift * np.eye(n))
    assert inverse.dtype == expected.dtype
    for x in (noise(n), noise((n, 3), complex)):
        assert_close(inverse @ x, expected @ x, 1e4)
        assert_close(inverse.H @ x, expected.conj().T @ x, 1e4)
        assert_close(inverse.T @ x, expected.T @ x, 1e4)


@pytest.mark.parametrize(
    ("own", "side"), [(1e200, 1), (1e-200, 1), (1e-300, 1e-300), (1e307, 1e307)]
)
@pytest.mark.parametrize("n", [5, 200])
def test_extreme_scales(n, own, side):
    c, b = gallery.fgn(n), noise(n)
    T = ToeplitzOperator(c * own)
    assert_solves(c, None, T.solve(b * side) * (own / side), b)
    expected = np.linalg.slogdet(scipy.linalg.toeplitz(c)).logabsdet + n * np.log(own)
    assert T.slogdet() == pytest.approx((1, expected), rel=1e-14)


@pytest.mark.parametrize("scale", [1e200, 1e-200])
def test_solution_out_of_range(scale):
    with pytest.raises(LinAlgError, match="range"):
        ToeplitzOperator([2 * scale, scale]).solve([1 / scale, 0])


def test_right_hand_side_forms():
    c = gallery.kms(200, 0.5).astype(np.float32)
    T, A = ToeplitzOperator(c), scipy.linalg.toeplitz(c.astype(float))
    for b in (
        noise(200, np.float32),
        np.arange(200),
        noise((200, 1), complex),
        np.ones((200, 0)),
    ):
        before = b.copy()
        assert_close(T.solve(b), np.linalg.solve(A, b))
        assert np.array_equal(b, before)
    assert_close(T.solve(scipy.sparse.eye_array(200)), np.linalg.inv(A))
    assert (T.inverse() @ noise(200, np.float32)).dtype == np.float32


@pytest.mark.parametrize(
    ("operation", "error", "message"),
    [
        (lambda T: T.solve([1, 2, 3]), ValueError, "b has shape"),
        (lambda T: T.solve(np.ones((2, 2, 2))), ValueError, "b has shape"),
        (lambda T: T.solve([1, np.nan]), ValueError, r"b\[1\] is nan"),
        (lambda T: T.inverse() @ [1, np.inf], ValueError, "must be finite"),
        (lambda T: T.inverse(np.nan), ValueError, "shift is nan"),
        (lambda T: T.inverse("1"), TypeError, "shift is"),
        (lambda T: T.inverse(1), LinAlgError, "singular"),
        (lambda _: ToeplitzOperator([1, 2], [1]).slogdet(), ValueError, "square"),
        (lambda _: ToeplitzOperator([1, 2], [1]).solve([1, 2]), ValueError, "square"),
    ],
)
def test_bad_arguments(operation, error, message):
    with pytest.raises(error, match=message):
        operation(ToeplitzOperator([2, 1]))
