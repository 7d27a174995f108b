"""A known table, laid out and saved at random, gives the same readings, a question or a refusal."""

from collections import Counter

import pytest

from tests.data import layouts
from tests.data.layouts import covers, fronts, grids, profiles, tallies

TRIALS = 50


def outcomes(folder, make, decoyed, trials=TRIALS):
    """How often each outcome occurs. None is a wrong number, and each question can be answered."""
    counts = Counter()
    for seed in range(trials):
        table, sheet = layouts.write(path := folder / f"{seed}", make, seed, decoyed)
        kind, result = layouts.outcome(path, table)
        assert kind != "wrong", (seed, sheet, result)
        if kind == "asked":
            then, result = layouts.answered(path, table, result)
            assert then == "right", (seed, sheet, result)
        counts[kind] += 1
    return counts


@pytest.mark.parametrize("make", [covers, fronts, profiles])
def test_the_same_readings_or_a_refusal(tmp_path, make):
    counts = outcomes(tmp_path, make, decoyed=False)
    assert not counts["asked"]
    assert counts["refused"] < TRIALS / 5


@pytest.mark.parametrize("make", [covers, fronts, profiles])
def test_decoys_are_passed_over_or_asked_about(tmp_path, make):
    counts = outcomes(tmp_path, make, decoyed=True)
    assert counts["right"] > TRIALS / 3
    assert counts["refused"] < TRIALS / 5


@pytest.mark.parametrize("make", [grids, tallies])
def test_grids_and_tallies(tmp_path, make):
    assert outcomes(tmp_path, make, decoyed=False, trials=25)["right"] > 15
