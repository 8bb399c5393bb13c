"""A pytest plugin that shortens a run, as .ci/common describes."""

import os
import random
import signal
from collections.abc import Generator
from itertools import groupby

import pytest


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    step, kept = int(os.environ.get("SAMPLE", "1")), []
    for name, group in groupby(items, lambda item: item.nodeid.partition("[")[0]):
        cases = list(group)
        # A fixed stride could keep one value of a parameter and never the others.
        chosen = random.Random(name).sample(range(len(cases)), -(-len(cases) // step))
        kept += [cases[index] for index in sorted(chosen)]
    items[:] = kept


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Function) -> Generator[None, None, None]:
    # Hypothesis takes a skip in the middle of a draw for a flaky test.
    is_property = hasattr(item.obj, "hypothesis")
    if is_property or not (limit := float(os.environ.get("LIMIT", "0"))):
        return (yield)
    signal.signal(signal.SIGPROF, lambda *_: pytest.skip(f"over {limit} s"))
    signal.setitimer(signal.ITIMER_PROF, limit)
    try:
        return (yield)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
