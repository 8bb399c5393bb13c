"""The first cases of the soak script, so that it keeps working."""

import soak


def test_first_cases():
    outcomes = [soak.run_case(number)[1] for number in range(300)]
    assert outcomes.count("kept") > 200


def test_first_large_cases():
    assert {soak.run_case(number, large=True)[1] for number in range(20)} == {"kept"}
