"""Random first columns for the soak, weighted towards those that have caused faults."""

import numpy as np
import scipy.special
from hard import HARD, beneath_a_comb, beneath_slow_tones, stagnating
from truth import FAMILIES, modulated

from scipy_toeplitz_eig import gallery


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def named_family(rng, n):
    return pick(rng, list(FAMILIES.values()))(n)


def random_family(rng, n):
    return pick(rng, (gallery.cvl, gallery.acf, gallery.gaussian))(n, rng)


def few_tones(rng, n):
    count = rng.integers(1, 8)
    angles = rng.choice([0, np.pi, 1e-3, *rng.uniform(0, np.pi, 9)], count)
    return np.cos(np.outer(np.arange(n), angles)) @ 10 ** rng.uniform(-8, 0, count)


def kernel(rng, n):
    r = np.arange(n) / (n * 10 ** rng.uniform(-2, 1))
    shapes = (
        np.exp(-r),
        np.exp(-np.minimum(r * r, 700)),
        1 / (1 + r * r),
        np.sinc(r),
        1 - r,
    )
    return pick(rng, shapes)


def sparse_integers(rng, n):
    return rng.integers(-3, 4, n) * (rng.random(n) < 10 ** rng.uniform(-1.5, 0)) * 1.0


def graded(rng, n):
    return rng.standard_normal(n) * 10 ** rng.uniform(-16, 0, n)


def hard(rng, n):
    if n < 8 or rng.random() < 0.5:
        return beneath_slow_tones(n, rng)
    # That one takes O(n²) to build.
    names = [name for name in HARD if n < 2500 or name != "beneath-many-tones"]
    return HARD[pick(rng, names)](n)


def lines_over_a_symbol(rng, n):
    return few_tones(rng, n) + 10 ** rng.uniform(-12, 1) * smooth_symbol(rng, n)


def smooth_symbol(rng, n):
    """Minima that are simple, flat, singular or nearly tied."""
    parts = (
        gallery.frac(n, rng.uniform(0.2, 4)),
        gallery.kms(n, rng.uniform(-0.99, 0.99)),
        gallery.fgn(n, rng.uniform(0.05, 0.95)),
        np.pad(rng.standard_normal(4), (0, n))[:n],
    )
    weights = rng.choice([0, 0, 1, -1, 10 ** rng.uniform(-8, 0)], len(parts))
    return weights @ parts + pick(rng, parts)


def band_limited(rng, n):
    """Low-pass, band-pass or fading noise, perhaps over a white floor."""
    if rng.random() < 0.25:
        return pick(rng, (gallery.sinc, gallery.narrow, gallery.jakes))(n)
    k, width = np.arange(n), 10 ** rng.uniform(-3, -0.05)
    shapes = (
        np.sinc(width * k),
        np.sinc(width * k / 2) ** 2,
        scipy.special.j0(np.pi * width * k),
    )
    c = pick(rng, shapes) * np.cos(pick(rng, (0, 0, rng.uniform(0, np.pi))) * k)
    c[0] += pick(rng, (0, 10 ** rng.uniform(-14, -1)))
    return c


def level_cluster(rng, n):
    """A cluster inside the spectrum, at or near the level of the diagonal."""
    k, (low, high) = np.arange(n), np.sort(rng.uniform(0.02, 0.48, 2))
    shapes = (
        low * np.sinc(low * k) * (1 - (-1.0) ** k),
        low * np.sinc(low * k) - low * np.sinc(low * k / 2) * np.cos(2.4 * k),
        np.cos(np.pi * low * k) - np.cos(2 * np.pi * high * k),
        np.exp(-np.minimum((k * low / 4) ** 2, 700)) * (np.cos(k) - np.cos(2.3 * k)),
        np.resize([0.0, 1, 2, 1], n),
        (k == n // 3) + pick(rng, (0, 0.5)) * (k == n // 3 + 2) + 0.0,
    )
    c = pick(rng, shapes)
    c[0] += pick(rng, (0, 0, 1, 10 ** rng.uniform(-15, -6)))
    return c


def adjacent_tones(rng, n):
    """Up to a few dozen tones, about one resolution apart."""
    if rng.random() < 0.25:
        return pick(rng, (gallery.close, gallery.comb))(n)
    count, spacing = rng.integers(2, 48), rng.uniform(0.5, 8)
    amplitude = pick(rng, (0, 10 ** rng.uniform(-12, -2)))
    c = beneath_a_comb(n, count, spacing, amplitude, rng.uniform(0, 400))
    return c * np.cos(pick(rng, (0, rng.uniform(0, np.pi))) * np.arange(n))


def nearly_constant(rng, n):
    """Long sums whose terms all round the same way."""
    size = pick(rng, (1e-8, 10 ** rng.uniform(-17, -4)))
    if rng.random() < 0.6:
        return stagnating(n, size, -pick(rng, (1, min(n, 5), rng.integers(1, n + 1))))
    return 1 + size * pick(rng, (graded, kernel, few_tones))(rng, n)


MAKERS = (
    named_family,
    random_family,
    few_tones,
    kernel,
    sparse_integers,
    graded,
    hard,
    lines_over_a_symbol,
    smooth_symbol,
    level_cluster,
    *[band_limited] * 3,
    *[adjacent_tones, nearly_constant] * 2,
)


def draw_column(rng, n, real=False):
    """Return a column, and the words that describe it."""
    maker = pick(rng, MAKERS)
    c, words = maker(rng, n), [maker.__name__]
    if rng.random() < 0.1:
        c[1 :: rng.integers(2, 4)] = 0
    if rng.random() < 0.1:
        c = c + 10 ** rng.uniform(-16, -4) * rng.standard_normal(n)
    if rng.random() < 0.3:
        c[0] += rng.choice([-1, 1, 1]) * 10 ** rng.uniform(-14, 6)
    if real:
        c = c.real
    elif rng.random() < 0.2:
        c = modulated(c, rng.uniform(0, 7))
        c[1:] += rng.choice([0, 0, 1j]) * pick(rng, MAKERS)(rng, n)[1:]
    if np.iscomplexobj(c):
        words.append("complex")
    if rng.random() < 0.15:
        with np.errstate(under="ignore"):
            c = c.astype(np.complex64 if np.iscomplexobj(c) else np.float32).astype(
                c.dtype
            )
        words.append("float32")
    return c * 10.0 ** rng.choice([0, 0, rng.integers(-200, 200)]), words
