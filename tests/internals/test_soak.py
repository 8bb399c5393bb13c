"""The first cases of the soak script, so that it keeps working."""

from collections import Counter

import pytest
import soak


def test_small_cases_are_answered():
    cases = [soak.draw_case(number) for number in range(300)]
    outcomes = Counter((case.is_general, soak.run_case(case)) for case in cases)
    papers = [case for case in cases if not case.is_general]
    assert {case.method for case in papers} == set(soak.PAPERS)
    assert outcomes[False, "kept"] >= 0.95 * len(papers)
    assert outcomes[True, "kept"] >= 0.98 * (len(cases) - len(papers))


@pytest.mark.parametrize("orders", ["medium", "large"])
def test_larger_cases_are_answered(orders):
    cases = [soak.draw_case(number, orders) for number in range(20)]
    assert [soak.run_case(case) for case in cases].count("kept") >= 19


def test_the_huge_cases_reach_every_kind():
    cases = [soak.draw_case(number, "huge") for number in range(100)]
    assert min(len(case.c) for case in cases) > 100_000
    kinds = Counter(kind for case in cases for kind in (*case.words, case.part))
    kinds["several"] = sum(case.k > 1 for case in cases)
    wanted = (
        "several smallest largest subset complex float32 band_limited nearly_constant"
    )
    assert min(kinds[kind] for kind in wanted.split()) >= 5, kinds


def test_block_and_gram_cases_are_answered():
    cases = [soak.draw_case(number, "operators") for number in range(6)]
    assert {soak.run_case(case) for case in cases} == {"kept"}
