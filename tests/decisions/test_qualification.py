from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from durakit.data.accelerated import read_readings
from durakit.decisions.plans import Plan, simulate
from durakit.decisions.qualification import qualify, qualify_in_chambers
from durakit.inference.wiener import Wiener
from durakit.inference.wiener_fit import fit
from durakit.units import InputError

REFERENCE = Wiener(0.15, 0.015, 0.6, 0.2)
EVEN = Plan((1, 2, 3), (4, 4, 4), (7, 28, 70))


def test_a_mix_that_is_no_better_passes_one_time_in_twenty():
    rng = np.random.default_rng(0)
    fits = [fit(simulate(REFERENCE, EVEN, rng)) for _ in range(200)]
    found = [qualify(fits[k], fits[k - gap]) for k in range(200) for gap in (1, 2, 3)]
    assert np.mean([each.verdict == "qualified" for each in found]) == approx(0.05, abs=0.025)
    assert all((each.confidence >= 0.95) == (each.verdict == "qualified") for each in found)


def test_a_better_mix_qualifies_and_the_comparison_is_symmetric():
    plan = Plan((0.5, 3), (400, 100), (28, 90))
    reference = fit(simulate(REFERENCE, plan, 1))
    new = fit(simulate(replace(REFERENCE, drift_mean=0.12), plan, 2))
    forward, backward = qualify(new, reference), qualify(reference, new)
    assert (forward.verdict, backward.verdict) == ("qualified", "less durable")
    assert forward.low < (0.15 / 0.12) ** 2 < forward.high
    assert forward.low == approx(1 / backward.high)
    assert qualify(new, new).verdict == "undecided"
    assert qualify(new, new).confidence == approx(0.5)


def test_mixes_must_share_a_link():
    readings = simulate(REFERENCE, EVEN, 0)
    with pytest.raises(InputError) as error:
        qualify(fit(readings), fit(readings, "power"))
    assert error.value.code == "different_links"


def on_day_one(levels, depths):
    columns = {"co2_percent": levels, "days": 1, "depth_mm": depths}
    return pd.DataFrame({"specimen": range(len(depths)), **columns})


def test_at_one_level_and_small_scatter_the_chamber_test_is_welchs():
    new, reference = [100.0, 100.2, 99.9], [100.1, 100.5, 100.2, 100.9]
    found = qualify_in_chambers(on_day_one(3, new), on_day_one(3, reference))
    welch = stats.ttest_ind(new, reference, equal_var=False, alternative="less")
    assert found.confidence == approx(1 - welch.pvalue, abs=1e-3)
    assert found.life_ratio == approx((np.mean(reference) / np.mean(new)) ** 2)


def test_real_mixes_with_one_specimen_a_level_get_the_paired_test(real_data):
    readings, _ = read_readings(real_data / "accelerated_carbonation.csv")
    dense, porous = (readings[readings["mix"] == mix] for mix in ("0.35", "0.55"))
    found = qualify_in_chambers(porous, dense)
    logs = (np.log(mix["depth_mm"][mix["days"] == 56].to_numpy()) for mix in (porous, dense))
    assert found.confidence == approx(stats.ttest_rel(*logs, alternative="greater").pvalue)
    assert found.verdict == "less durable"


@pytest.mark.parametrize(
    ("new", "code", "message"),
    [
        (on_day_one(1, [1, 2]), "no_shared_level", "share no CO2 level"),
        (on_day_one(3, [0, 0]), "no_carbonation", "no depth at 3 %"),
        (on_day_one(3, [1]), "too_few_specimens", None),
        (on_day_one(3, [1, 1]), "no_scatter", None),
    ],
)
def test_chambers_that_cannot_be_compared(new, code, message):
    with pytest.raises(InputError, match=message) as error:
        qualify_in_chambers(new, on_day_one(3, [2, 2]))
    assert error.value.code == code
