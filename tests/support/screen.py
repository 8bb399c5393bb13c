"""A count of eigenvalues that is fast enough for thousands of large matrices.

It is the recurrence of `inertia`, with thousands of steps at a time in compiled
triple-double. That is a word more than the package's double-double. Longer runs are
joined by exact FFT products of digits, with 144 bits after the point.
"""

import ctypes
import math
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from unittest import SkipTest

import numpy as np
import scipy.fft

# The compiled O(n²) loop is faster than splitting up to this order, and for a part of a
# longer run, which also needs its transfer, up to this many steps.
MAX_DIRECT_ORDER, LEAF_STEPS = 4000, 1300
# The largest entry is scaled to about one, and has this many digits after the point.
DIGIT_BITS, DIGITS = 16, 9
# A product is formed with this many more, which are dropped after carrying.
GUARD_DIGITS = 2
# The shift is lowered by this, as in `inertia`, so that no leading minor is singular.
NUDGE = math.sqrt(2) * 2.0**-66


def count_below(c, shift):
    """Return the number of eigenvalues under `shift`, given the first column.

    Raise `FloatingPointError` if the arithmetic is seen to fail.
    """
    exponent = -math.frexp(np.abs(c).max())[1]
    parts = (c.real, c.imag) if c.imag.any() else (c.real,)
    words = np.zeros((len(parts), 3, len(c)))
    words[:, 0] = np.ldexp(parts, exponent)
    words[1:, 0, 0] = 0
    _add(words[0, :, :1], -math.ldexp(shift, exponent))
    _add(words[0, :, :1], NUDGE)
    generator = np.stack([words[..., :-1], words[..., 1:]])
    if len(c) <= MAX_DIRECT_ORDER:
        negative = _take_steps(generator, None)
    else:
        negative, _ = _run(_as_digits(generator), want_transfer=False)
    return negative + int(words[0, :, 0].sum() < 0)


def _run(generator, want_transfer):
    """Return the negative pivots and the transfer of `inertia`'s recurrence.

    Both pairs of polynomials are indexed by polynomial, digit and power.
    """
    steps, is_complex = generator.shape[-1], np.iscomplexobj(generator)
    if steps <= LEAF_STEPS:
        return _run_leaf(_as_words(generator), want_transfer)
    half, size = steps // 2, scipy.fft.next_fast_len(steps + 1, real=True)
    forward = scipy.fft.fft if is_complex else scipy.fft.rfft
    backward = scipy.fft.ifft if is_complex else scipy.fft.irfft

    def multiply(matrix, pair, powers):
        product = _multiply_spectra(matrix, forward(pair, size))
        return _carry(backward(product, size, overwrite_x=True)[..., powers])

    negative, first = _run(generator[..., :half], True)
    matrix = forward(np.stack([first[::-1, :, ::-1].conj(), first]), size)
    more, second = _run(multiply(matrix, generator, slice(half, steps)), want_transfer)
    if want_transfer:
        second = multiply(matrix.swapaxes(0, 1), second, slice(steps + 1))
    return negative + more, second


def _run_leaf(generator, want_transfer):
    if not want_transfer:
        return _take_steps(generator, None), None
    transfer = np.zeros((*generator.shape[:-1], generator.shape[-1] + 1))
    transfer[1, 0, 0, -1] = 1
    negative = _take_steps(generator, transfer)
    p, q_star = _as_digits(transfer)
    return negative, np.stack([p, q_star[:, ::-1].conj()])


def _take_steps(generator, transfer):
    """Work in place on arrays indexed by polynomial, part, word and power."""
    _, parts, _, steps = generator.shape
    outputs = (None, None) if transfer is None else transfer
    negative = _call("schur", steps, int(parts == 2), *generator, *outputs)
    if not np.isfinite(generator).all():
        raise FloatingPointError("a pivot vanished")
    return negative


def _multiply_spectra(matrix, pair):
    """Multiply digit by digit, and leave room at the top for carries."""
    (left, width), right = matrix.shape[2:], pair.shape[1]
    first = DIGITS - GUARD_DIGITS
    rows = max(left + right - first, GUARD_DIGITS) + 2
    product = np.empty((2, rows, width), complex)
    for (x, u), out in zip(matrix, product, strict=True):
        sizes = width, left, right, first, rows
        _call("convolve_rows", *sizes, x, pair[0], u, pair[1], out)
    return product


def _carry(sums):
    """Turn sums of products into digits, in place, and return those that matter."""
    for rows in sums.view(float):
        stride = rows.strides[0] // rows.itemsize
        if _call("carry_rows", *rows.shape, stride, 2.0**DIGIT_BITS, rows):
            raise FloatingPointError("an FFT was not exact")
    count = sums.shape[1]
    while count > GUARD_DIGITS + 1 and not sums[:, count - 1].any():
        count -= 1
    return sums[:, GUARD_DIGITS:count]


def _add(words, term):
    """Add to a triple-double in place."""
    for word in words[:2]:
        total = word + term
        part = total - word
        word[...], term = total, (word - (total - part)) + (term - part)
    words[2] += term


def _as_words(digits):
    parts = [digits.real, digits.imag] if np.iscomplexobj(digits) else [digits]
    words = np.zeros((2, len(parts), 3, digits.shape[-1]))
    for place, digit in reversed(list(enumerate(np.moveaxis(parts, (2, 1), (0, 1))))):
        _add(np.moveaxis(words, 2, 0), digit * 2.0 ** (DIGIT_BITS * (place - DIGITS)))
    return words


def _as_digits(words):
    rest = words * 2.0 ** (DIGIT_BITS * (DIGITS + GUARD_DIGITS))
    count = max(math.frexp(np.abs(rest).max())[1] // DIGIT_BITS, GUARD_DIGITS) + 2
    sums = np.empty((*words.shape[:2], count, words.shape[-1]))
    for place in reversed(range(count)):
        unit = 2.0 ** (DIGIT_BITS * place)
        digits = np.rint(rest * (1 / unit))
        rest -= digits * unit
        sums[:, :, place] = digits.sum(axis=2)
    return _carry(sums[:, 0] + 1j * sums[:, 1] if sums.shape[1] == 2 else sums[:, 0])


def _call(name, *arguments):
    """Call a function of screen.cpp on integers, floats, arrays and None."""
    function = getattr(_library(), name)
    function.restype = ctypes.c_long
    convert = {
        int: ctypes.c_long,
        float: ctypes.c_double,
        np.ndarray: lambda x: x.ctypes,
    }
    return function(*(x if x is None else convert[type(x)](x) for x in arguments))


@cache
def _library():
    command = shlex.split(os.environ.get("CXX", "c++"))
    if sys.platform == "win32" or not shutil.which(command[0]):
        raise SkipTest("the fast count needs a C++ compiler for Unix")
    command += ["-std=c++17", "-O3", "-ffp-contract=off", "-shared", "-fPIC"]
    if platform.machine() == "x86_64":
        command += ["-march=native", "-mprefer-vector-width=512"]
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder) / "screen.so"
        source = Path(__file__).with_suffix(".cpp")
        subprocess.run([*command, source, "-o", library], check=True)
        return ctypes.CDLL(library)
