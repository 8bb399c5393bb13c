"""A pytest plugin that keeps one case in SAMPLE of each test function."""

import os
import random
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
