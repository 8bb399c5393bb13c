"""One eigenproblem at a time: "auto", every named method, and the peers."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

from scipy_toeplitz_eig import methods, toeplitz_eigmin

from . import axis, common
from .accuracy import CALLS, Reference, bracket_error
from .families import BAND_LIMITED, FAMILIES, NINE, SECOND_SET
from .peers import DENSE, INSTALLED, PEERS
from .screening import best_peers, qualify

PEER_ORDERS = (1000, 4095, 20_000)
BAND_LIMITED_ORDERS = (60_000, 250_000, 2**20)
NAMES = ("dense", "shift-invert", "secular", "inverted-lanczos")
NAMES += ("preconditioned-lanczos", "schur", "newton", "trench")
# Built on demand, so that a commit without one of them can still run the rest.
VARIANTS = {
    "secular/false-position": lambda: methods.Secular(step="false-position"),
    "secular/newton": lambda: methods.Secular(step="newton"),
    "inverted-lanczos/standard": lambda: methods.InvertedLanczos(variant="standard"),
    "inverted-lanczos/no-symmetry": lambda: methods.InvertedLanczos(symmetry=False),
    "preconditioned-lanczos/boman-koltracht": lambda: methods.PreconditionedLanczos(
        preconditioner="boman-koltracht"
    ),
    "preconditioned-lanczos/none": lambda: methods.PreconditionedLanczos(
        preconditioner=None
    ),
}


class Auto(common.Eigenproblem):
    """The default method on every family."""

    param_names = ("family", "n", "call")
    params = (axis(*FAMILIES), axis(4095, 32, 256, 50_000), list(CALLS))

    def setup(self, family: str, n: int, call: str) -> None:
        self.c, self.call = FAMILIES[family](n), CALLS[call]


class Methods(common.Eigenproblem):
    """Every named method and option, on matrices that all of them cover."""

    param_names = ("method", "family", "n", "call")
    params = ([*NAMES, *VARIANTS], axis("cvl", "acf"), axis(128, 512), axis(*CALLS))

    def setup(self, method: str, family: str, n: int, call: str) -> None:
        self.c, self.call = FAMILIES[family](n), CALLS[call]
        self.method = VARIANTS[method]() if method in VARIANTS else method

    def peakmem_eigmin(self, *params: object) -> None:
        self.time_eigmin()


class Large(common.Benchmark):
    """Orders at which memory matters."""

    param_names = ("family", "n", "call")
    params = (axis("cvl", "acf", "fgn"), axis(10**5, 2**20), list(CALLS))

    def setup_cache(self) -> None:
        # Building a column takes more memory than some of the calls do.
        for family, n in product(*self.params[:2]):
            np.save(f"{family}-{n}.npy", FAMILIES[family](n))

    def setup(self, family: str, n: int, call: str) -> None:
        self.run = partial(CALLS[call].run, np.load(f"{family}-{n}.npy"))

    def time_eigmin(self, *params: object) -> None:
        self.run()

    def peakmem_eigmin(self, *params: object) -> None:
        self.run()


class BandLimited(common.Benchmark):
    """The default call on the columns that are hardest to factor."""

    param_names = ("family", "n")
    params = (axis(*BAND_LIMITED), axis(*BAND_LIMITED_ORDERS))

    def setup(self, family: str, n: int) -> None:
        self.c = FAMILIES[family](n)

    def time_eigmin(self, *params: object) -> None:
        toeplitz_eigmin(self.c)

    def peakmem_eigmin(self, *params: object) -> None:
        toeplitz_eigmin(self.c)

    @common.error_unit
    def track_error(self, *params: object) -> float:
        return bracket_error(self.c, toeplitz_eigmin(self.c, return_info=True))


class Small(common.Benchmark):
    """The default call on one small matrix. LAPACK has to build its dense form."""

    param_names = ("n", "solver")
    params = (axis(8, 32, 256), ["toeplitz_eigmin", *DENSE])

    def setup(self, n: int, solver: str) -> None:
        self.run = partial(DENSE.get(solver, toeplitz_eigmin), FAMILIES["cvl"](n))

    def time_eigmin(self, *params: object) -> None:
        self.run()


class BestPeer(common.Benchmark):
    """The default call on both sets of families, beside the best peer."""

    param_names = ("family", "n", "solver")
    params = (
        axis(*reversed(NINE), *SECOND_SET),
        axis(*PEER_ORDERS),
        ["toeplitz_eigmin", "best peer"],
    )

    def setup(self, family: str, n: int, solver: str) -> None:
        c = FAMILIES[family](n)
        self.reference = Reference(c)
        if solver == "toeplitz_eigmin":
            self.run = partial(CALLS["default"].run, c)
        elif peers := best_peers(c, self.reference):
            self.run = next(iter(peers.values()))
        else:
            raise NotImplementedError("no peer is accurate in time")

    def time_eigmin(self, *params: object) -> None:
        self.run()

    @common.error_unit
    def track_error(self, *params: object) -> float:
        return self.reference.error(self.run(), CALLS["default"])


class Several(common.Benchmark):
    """More than one eigenpair."""

    param_names = ("family", "n", "k")
    params = (axis("cvl", "fgn"), axis(1023, 16383), axis(4, 16))

    def setup(self, family: str, n: int, k: int) -> None:
        self.run = partial(toeplitz_eigmin, FAMILIES[family](n), k)

    def time_eigmin(self, *params: object) -> None:
        self.run()

    def peakmem_eigmin(self, *params: object) -> None:
        self.run()


class Peers(common.Benchmark):
    """This package beside each peer. One that is not accurate in time is skipped."""

    param_names = ("family", "n", "call", "solver")
    params = (
        axis("fgn", "acf", "cvl"),
        axis(63, 4095, 65535),
        list(CALLS),
        ["toeplitz_eigmin", *PEERS],
    )
    timeout = 1800

    def setup_cache(self) -> dict[tuple, float]:
        """Return the stopping tolerance of each peer that qualifies."""
        stops = {}
        for family, n in product(*self.params[:2]):
            c = FAMILIES[family](n)
            np.save(f"{family}-{n}.npy", c)
            reference = Reference(c)
            for call, name in product(CALLS, INSTALLED):
                if finisher := qualify(name, c, CALLS[call], reference):
                    stops[family, n, call, name] = finisher.stop
        return stops

    def setup(self, stops: dict[tuple, float], *case: Any) -> None:
        family, n, call, solver = case
        self.c, self.call = np.load(f"{family}-{n}.npy"), CALLS[call]
        if solver not in PEERS:
            self.run = partial(self.call.run, self.c)
        elif case in stops:
            solve = PEERS[solver].solve
            self.run = partial(solve, self.c, stops[case], self.call.vector)
        else:
            raise NotImplementedError("not installed, or not accurate in time")

    def time_eigmin(self, *params: object) -> None:
        self.run()

    def peakmem_eigmin(self, *params: object) -> None:
        self.run()

    @common.error_unit
    def track_error(self, *params: object) -> float:
        return Reference(self.c).error(self.run(), self.call)
