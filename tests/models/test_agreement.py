from math import inf, nan

import pytest

from durakit.models.agreement import tenfold_caution
from durakit.units import InputError


@pytest.mark.parametrize(("short", "long"), [(14, 140), (14, 1e6), (900, inf), (0, 2)])
def test_models_tenfold_apart_are_named_in_either_order(short, long):
    for years in ({"a": short, "b": long}, {"b": long, "c": short + 1, "a": short}):
        caution = tenfold_caution(years)
        assert caution.code == "models_disagree"
        assert [word for word in caution.replace(".", " ").split() if word in years] == ["b", "a"]


@pytest.mark.parametrize("times", [(14, 139), (inf, inf), (2000, 1e6), (0, 0.5), (0, 0), (5,), ()])
def test_times_that_lead_to_one_decision_agree(times):
    assert tenfold_caution(dict(zip("ab", times, strict=False))) == ""


def test_a_missing_time_is_refused():
    with pytest.raises(InputError, match="b is nan") as error:
        tenfold_caution({"a": 1, "b": nan})
    assert error.value.code == "out_of_range"
