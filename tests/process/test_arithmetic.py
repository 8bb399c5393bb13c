"""The caller's floating-point modes change no result, and are left as found."""

import ctypes
import inspect
import pickle
import platform
import warnings
from contextlib import contextmanager

import numpy as np
import pytest
from numpy.testing import assert_equal

import scipy_toeplitz_eig as package
from scipy_toeplitz_eig import ToeplitzOperator, gallery, methods, toeplitz_eigmin
from scipy_toeplitz_eig._arithmetic import standard_arithmetic

# For each mode, the bits to flip in the 32-bit words of glibc's fenv_t.
MODES = {
    "x86_64": {
        "flush results": {7: 0x8000},
        "flush operands": {7: 0x40},
        "flush both": {7: 0x8040},
        "round down": {0: 0x400, 7: 0x2000},
        "round up": {0: 0x800, 7: 0x4000},
        "round to zero": {0: 0xC00, 7: 0x6000},
    },
    "aarch64": {
        "flush both": {0: 1 << 24},
        "round up": {0: 1 << 22},
        "round down": {0: 2 << 22},
        "round to zero": {0: 3 << 22},
    },
}.get(platform.machine(), {})
if not MODES or platform.libc_ver()[0] != "glibc":
    pytest.skip("needs the layout of fenv_t", allow_module_level=True)

LIBM = ctypes.CDLL("libm.so.6")
TINY, ONE, SMALL = np.ldexp([1.0, 1.0, 1.0], [-1022, 0, -60])
SUBNORMAL = TINY / 4


def set_mode(name):
    words = (ctypes.c_uint32 * 8)()
    LIBM.fegetenv(words)
    for index, bits in MODES[name].items():
        words[index] ^= bits
    LIBM.fesetenv(words)


@contextmanager
def mode(name):
    saved = (ctypes.c_uint32 * 8)()
    LIBM.fegetenv(saved)
    set_mode(name)
    try:
        yield
    finally:
        LIBM.fesetenv(saved)


def symptoms():
    """Return the bits of some results that tell the modes apart."""
    return np.array([TINY / 2, SUBNORMAL * 8, ONE + SMALL, ONE - SMALL]).tobytes()


def bracket(c, **options):
    w, v, info = toeplitz_eigmin(c, return_info=True, **options)
    return w, v, info.lower, info.upper


PAIR, SHORT, LONG = (
    np.ldexp(c, -1010) for c in ([1, 2**-13], gallery.kms(40, 0.5), gallery.fgn(1500))
)
MANY, WIDE = np.tile(SHORT, (400, 1)), np.ldexp(gallery.fgn(70_000), -1010)
CALLS = {
    "pair": lambda: bracket(PAIR),
    "large": lambda: bracket(LONG),
    "several": lambda: bracket(SHORT, k=2),
    "batch": lambda: bracket(MANY, axis=1, workers=2),
    "eigmax": lambda: package.toeplitz_eigmax(SHORT),
    "eigh": lambda: package.toeplitz_eigh(SHORT),
    "interval": lambda: tuple(methods.Schur().interval(SHORT)),
    "pisarenko": lambda: tuple(package.pisarenko(SHORT[:5])),
    "solve_toeplitz": lambda: package.solve_toeplitz(SHORT, SHORT[::-1]),
    "matmul_toeplitz": lambda: package.matmul_toeplitz(SHORT, np.eye(40)),
    "gallery": lambda: gallery.kms(1100, 0.5),
    "threads": lambda: ToeplitzOperator(WIDE, workers=2) @ np.ones(len(WIDE)),
    "hooks": lambda: ToeplitzOperator(SHORT).rmatmat(np.eye(40)),
    "sums": lambda: (ToeplitzOperator(SHORT) / 3 + ToeplitzOperator(SHORT)).toarray(),
    "solve": lambda: ToeplitzOperator(LONG).solve(LONG[::-1]),
    "slogdet": lambda: tuple(ToeplitzOperator(SHORT).slogdet()),
    "inverse": lambda: ToeplitzOperator(SHORT).inverse().H @ SHORT,
    "cholesky": lambda: ToeplitzOperator(SHORT).cholesky().solve(SHORT),
    "lstsq": lambda: ToeplitzOperator(SHORT, SHORT[:9]).lstsq(SHORT[::-1]),
    "svds": lambda: package.HankelOperator(SHORT).svds(2),
    "gaps": lambda: ToeplitzOperator(SHORT).restrict([0, 3]).solve(SHORT[:2]),
    "sample": lambda: ToeplitzOperator(SHORT).sample(rng=0),
    "grid": lambda: package.MultilevelToeplitzOperator(SHORT[:9], 40) @ np.ones(40),
    "levinson": lambda: tuple(package.levinson(SHORT)),
    "preconditioner": lambda: ToeplitzOperator(SHORT).preconditioner() @ SHORT,
}


@pytest.mark.parametrize("call", CALLS)
def test_every_mode_gives_the_same_bits(call):
    expected, standard = CALLS[call](), symptoms()
    for name in MODES:
        with mode(name):
            before, result, after = symptoms(), CALLS[call](), symptoms()
        assert after == before != standard
        assert_equal(result, expected, name)


@pytest.mark.usefixtures("instruction_set")
def test_a_bracket_near_underflow_is_true():
    with mode("flush both"):
        _, _, lower, upper = bracket(PAIR)
    assert lower[0] <= PAIR[0] - PAIR[1] <= upper[0]


def test_the_mode_is_restored_after_an_error():
    with mode("round up"):
        before = symptoms()
        with pytest.raises(ValueError, match="c"):
            toeplitz_eigmin([])
        assert symptoms() == before


def test_a_callback_cannot_change_the_mode():
    expected, standard = bracket(LONG, callback=id), symptoms()
    assert_equal(bracket(LONG, callback=lambda _: set_mode("flush both")), expected)
    assert symptoms() == standard


def test_every_public_function_is_guarded():
    members = [*vars(package).values(), *map(vars(gallery).get, gallery.__all__)]
    assert not [member for member in members if inspect.isfunction(member)]


def test_a_guarded_function_passes_for_the_plain_one():
    assert pickle.loads(pickle.dumps(toeplitz_eigmin)) is toeplitz_eigmin
    assert "tol" in inspect.signature(toeplitz_eigmin).parameters
    assert "backend" in inspect.signature(ToeplitzOperator).parameters
    solve = pickle.loads(pickle.dumps(ToeplitzOperator([2]).solve))
    assert solve(b=[4]) == 2
    with pytest.warns(UserWarning, match="here") as caught:
        standard_arithmetic(lambda: warnings.warn("here", stacklevel=2))()
    assert caught[0].filename == __file__
