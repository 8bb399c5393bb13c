"""The table of ways to invert a square Toeplitz matrix.

Each builds a `Factor` from a `Matrix`. docs/internals/routes.rst describes them.
"""

from collections.abc import Callable
from functools import partial

from scipy_toeplitz_eig._solve import costs, lapack, recurrences
from scipy_toeplitz_eig._solve.cauchy import cauchy, cauchy_pair
from scipy_toeplitz_eig._solve.choice import Job, Route, Table
from scipy_toeplitz_eig._solve.circulant import diagonalised
from scipy_toeplitz_eig._solve.costs import CHECK, STEP, Shape
from scipy_toeplitz_eig._solve.factors import Factor, pair_cost, refined
from scipy_toeplitz_eig._solve.perturbation import perturbed
from scipy_toeplitz_eig._solve.triangular import substitution
from scipy_toeplitz_eig._types import EPS

# The routes that pivot. Their solutions are the standard that the others are held to.
PIVOTED = ("dense_lu", "band_lu", "cauchy")


def _by_pair(
    build: Callable[..., Factor],
    applies: Callable[[Shape], object],
    setup: Callable[[Shape], float],
    odds: float,
    reach: float,
) -> Route:
    """Describe a route whose pair is checked and refined in Python."""
    return Route(
        build,
        lambda s: s.n >= costs.MIN_ORDER and applies(s),
        lambda s: setup(s) + 2 * CHECK + 8 * costs.transform(s),
        pair_cost,
        odds,
        reach,
    )


def _by_solves(
    each: Callable[[Shape], float], stable: bool = False
) -> Callable[[Job], float]:
    def call(job: Job) -> float:
        job = job._replace(rounds=0) if stable and job.is_fit else job
        return refined(job, job.sides * each(job.shape))

    return call


def _lu(name: str, route: Route) -> dict[str, Route]:
    """Return an LU route, and the one that follows it if a solution overflows."""
    mirrored = route._replace(build=partial(route.build, mirror=True), odds=0.4)
    return {name: route, f"{name}_mirrored": mirrored}


def _perturbed(size: float, hermitian: bool, odds: float) -> Route:
    return _by_pair(
        partial(perturbed, size=size),
        lambda s: s.is_hermitian == hermitian,
        lambda s: 8 * CHECK + 1.5 * costs.two_sided(s._replace(is_complex=True), True),
        odds,
        1e10,
    )


def _shifted(semidefinite: bool, each: Callable[[Shape], float]) -> Route:
    fallback = recurrences.imaginary_shift
    invert = recurrences.real_shift if semidefinite else fallback
    return Route(
        partial(recurrences.shifted, invert=invert, fallback=fallback),
        lambda s: s.n >= costs.MIN_ORDER and (s.is_hermitian or not semidefinite),
        lambda s: 30 * CHECK + 2 * each(s) + 20 * costs.transform(s),
        _by_solves(lambda s: 2 * costs.transform(s)),
        odds=0.7,
    )


ROUTES = Table(
    levinson=Route(
        recurrences.levinson,
        lambda s: s.n <= 2048,
        lambda s: STEP + costs.small_levinson(s, wide=True),
        pair_cost,
        odds=0.95,
        reach=1 / EPS,
    ),
    schur=_by_pair(
        partial(recurrences.schur, precision=EPS),
        lambda s: s.is_hermitian,
        lambda s: costs.superfast(s, 1),
        odds=0.7,
        reach=1e10,
    ),
    split_schur=_by_pair(
        partial(recurrences.schur, precision=EPS / 64),
        lambda s: s.is_hermitian,
        lambda s: costs.superfast(s, 2),
        odds=0.85,
        reach=1e13,
    ),
    wide_schur=_by_pair(
        partial(recurrences.schur, precision=0),
        lambda s: s.is_hermitian,
        lambda s: costs.superfast(s, 5),
        odds=0.9,
        reach=1 / EPS,
    ),
    two_sided=_by_pair(
        partial(recurrences.two_sided, wide=False),
        lambda s: not s.is_hermitian,
        lambda s: costs.two_sided(s, False),
        odds=0.6,
        reach=1e10,
    ),
    wide_two_sided=_by_pair(
        partial(recurrences.two_sided, wide=True),
        lambda s: not s.is_hermitian,
        lambda s: costs.two_sided(s, True),
        odds=0.85,
        reach=1 / EPS,
    ),
    perturbed_diagonal=_perturbed(1e-5, hermitian=True, odds=0.85),
    far_perturbed_diagonal=_perturbed(1e-3, hermitian=True, odds=0.4),
    perturbed=_perturbed(1e-3, hermitian=False, odds=0.85),
    far_perturbed=_perturbed(3e-2, hermitian=False, odds=0.4),
    circulant=_by_pair(
        diagonalised, lambda s: s.is_circulant, costs.transform, odds=1, reach=1 / EPS
    ),
    real_shift=_shifted(True, lambda s: costs.superfast(s, 3)),
    imaginary_shift=_shifted(
        False, lambda s: costs.two_sided(s._replace(is_complex=True), True)
    ),
    substitution=Route(
        substitution,
        lambda s: s.is_triangular,
        lambda s: STEP + costs.substitution(s),
        _by_solves(costs.substitution, stable=True),
    ),
    band_cholesky=Route(
        lapack.band_cholesky,
        lambda s: s.is_hermitian and costs.is_band(s),
        lambda s: 5 * STEP + costs.band_cholesky(s),
        lambda job: refined(job, costs.band_sweeps(job.shape, job.sides)),
        odds=0.8,
        reach=1 / EPS,
    ),
    **_lu(
        "band_lu",
        Route(
            lapack.band_lu,
            costs.is_band,
            lambda s: 8 * STEP + costs.band_lu(s) + costs.band_substitution(s),
            _by_solves(costs.band_substitution, stable=True),
        ),
    ),
    **_lu(
        "dense_lu",
        Route(
            lapack.dense_lu,
            lambda s: s.n**2 <= costs.MAX_KEPT_ENTRIES,
            lambda s: CHECK / 2 + 3 * costs.form(s) + costs.dense_lu(s),
            _by_solves(costs.dense_substitution, stable=True),
        ),
    ),
    cauchy_pair=_by_pair(
        cauchy_pair,
        lambda s: s.n <= costs.MAX_PIVOTED_ORDER,
        lambda s: 2 * costs.cauchy(s),
        odds=0.9,
        reach=1e13,
    ),
    cauchy=Route(
        cauchy,
        lambda s: s.n <= costs.MAX_PIVOTED_ORDER,
        lambda s: 3 * costs.cauchy(s),
        lambda job: refined(job, costs.cauchy(job.shape) * (1 + job.sides / 8)),
    ),
)
