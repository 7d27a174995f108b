"""benchmarks/diagnosis.py in small: every attempt, with the numbers of two students."""

import pytest

from benchmarks import diagnosis


@pytest.mark.slow
def test_wrong_answers_seldom_get_a_false_diagnosis():
    found, _ = diagnosis.measure(students=2)
    counts = diagnosis.tally(found)
    assert counts["wrong"] > 700
    assert counts["refused"] == counts["broken"] == 0
    assert counts["false"] < diagnosis.BOUND * counts["wrong"]
    # Silence would meet that bound too.
    assert counts["true"] > 0.3 * counts["wrong"]
