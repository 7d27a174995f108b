"""The stored figures, against the measurements that they come from."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from durakit.models import hindcasts
from durakit.models.carbonation_models import MODELS


@pytest.fixture(scope="module")
def benchmark():
    path = Path(__file__).parents[2] / "benchmarks" / "hindcast.py"
    return SimpleNamespace(**runpy.run_path(str(path)))


def test_the_time_after_a_survey_is_that_of_root_time_over_a_lognormal_factor():
    # 20 mm at 35 years reach 30 mm after another 35 × (1.5² − 1) years.
    left = 35 * (hindcasts.arrival_ratios([1, 0, -1], 30 / 20) - 1)
    assert left == pytest.approx(43.75 * np.exp([-0.6, 0, 0.6]))


def test_the_measured_depth_is_certain_and_the_interval_widens_away_from_it():
    depths = np.array([0, 0.5, 0.9, 1, 1.1, 2, 10, np.inf])
    fast, slow = hindcasts.arrival_ratios([[1.645], [-1.645]], depths)
    for ages in fast, slow:
        assert list(ages[[0, 3, -1]]) == [0, 1, np.inf]
        assert np.all(np.diff(ages) > 0)
    widths = np.abs(np.log(slow[1:-1] / fast[1:-1]))
    assert list(np.sign(np.diff(widths))) == [-1, -1, 1, 1, 1]


def test_the_interval_keeps_widening_far_beyond_the_ages_of_the_prisms():
    depths = np.array([5, 10, 20])
    fast, central = hindcasts.arrival_ratios([[1.645], [0]], depths)
    assert central == pytest.approx(depths**2)
    # At four times the age the squared depth is 1 + 3 m times the measured one.
    exponent = np.log(1 + 3 * np.exp(0.6 * 1.645)) / np.log(4) / 2
    assert fast == pytest.approx(depths ** (1 / exponent))


@pytest.mark.parametrize("age_ratio", [0.1, 1, 1.01, 2, 50])
def test_the_exponents_are_the_same_growth_as_the_dates(age_ratio):
    u = np.array([-1e9, -2, 0, 2, 1e9])
    exponents = hindcasts.growth_exponents(u, age_ratio=age_ratio)
    assert exponents[2] == pytest.approx(0.5)
    assert np.all(np.diff([0, *exponents]) > 0)
    assert hindcasts.arrival_ratios(u, age_ratio**exponents) == pytest.approx(age_ratio)


def test_the_interval_score_charges_for_width_and_for_misses(benchmark):
    cases = pd.DataFrame({"later_years": [10, 2.5, 40]})
    found = benchmark.judged(cases, np.full(3, 5), np.full(3, 20))
    assert list(found.score) == pytest.approx(np.log(4) + np.array([0, 20, 20]) * np.log(2))
    assert (list(found.held), list(found.late)) == ([True, False, False], [False, True, False])


def simulated_surveys(count, spread, seed):
    """Surveys of concretes whose rate then changes by a lognormal factor."""
    random = np.random.default_rng(seed)
    ages = random.choice([3.0, 10, 35], count)
    later = ages * random.uniform(1.5, 4, count)
    rates = stats.lognorm(spread).ppf((random.permutation(count) + 0.5) / count)
    squares = 1 + rates * (later / ages - 1)
    return pd.DataFrame(
        {
            "mix": np.arange(count) % 2,
            "age_years": ages,
            "depths_mm": list(10 * random.lognormal(0, 0.2, (count, 10))),
            "later_years": later,
            "later_mm": 10 * np.sqrt(squares),
        }
    )


def test_a_concrete_has_no_say_in_its_own_spread(benchmark):
    steady, erratic = simulated_surveys(60, 0.2, seed=1), simulated_surveys(60, 0.9, seed=2)
    cases = pd.concat([steady.assign(mix="steady"), erratic.assign(mix="erratic")])
    tried = benchmark.candidates(cases.reset_index(drop=True))
    chosen = benchmark.tuned_without(tried[tried.form == "rate"]).spread
    assert chosen.to_dict() == pytest.approx({"steady": 0.9, "erratic": 0.2}, abs=0.16)


@pytest.mark.slow
def test_the_assessments_interval_holds_on_simulated_concretes_and_is_no_wider_than_needed(
    benchmark,
):
    found = benchmark.assessed(simulated_surveys(30, 0.6, seed=0))
    assert 0.8 <= found.held.mean() < 1
    # Without sampling error the ends differ by 3.4 at the median reach, of 2.75 times the age.
    assert 3 < found.factor.median() < 4.5


def test_the_measured_threshold_is_that_of_the_swiss_cores(real_data):
    table = pd.read_csv(real_data / "measured_thresholds.csv")
    values = table.ccrit_kg_m3[~table.cracked & ~table.electric_field]
    mean, cov = hindcasts.MEASURED_THRESHOLD_KG_M3
    assert values.count() == 63
    assert mean == pytest.approx(values.mean(), abs=0.05)
    assert cov == pytest.approx(values.std() / values.mean(), abs=0.005)


def test_the_ratios_from_the_mix(benchmark, real_data):
    found = benchmark.mix_ratios(real_data)
    assert list(found.index) == list(hindcasts.MIX_RATIOS)
    assert found.to_numpy() == pytest.approx(np.array([*hindcasts.MIX_RATIOS.values()]), abs=0.005)


def test_the_ratios_of_surface_contents(benchmark, real_data):
    for found, stored in [
        (benchmark.constant_surface(real_data), hindcasts.EARLY_SURFACE_RATIOS),
        (benchmark.duracrete_surface(real_data), hindcasts.DURACRETE_SURFACE_RATIOS),
    ]:
        assert found.ratio.to_dict() == pytest.approx(stored, abs=0.005)


def test_the_interval_score_chooses_the_form_and_the_spread(benchmark, real_data):
    cases = benchmark.surveys(real_data, repeats=1)
    stored = np.array([*hindcasts.ROOT_TIME_RATIOS.values()])
    assert benchmark.root_time(cases).to_numpy() == pytest.approx(stored, abs=0.005)
    tried = benchmark.candidates(cases)
    assert tried[tried.spread == 0].held.mean() < 0.4
    assert benchmark.tuned(tried) == ("rate", pytest.approx(hindcasts.GROWTH_SPREAD, abs=0.051))


@pytest.mark.slow
def test_the_assessments_interval_holds_on_real_concretes_at_half_the_width(benchmark, real_data):
    cases = benchmark.surveys(real_data, repeats=1, seed=2)
    chosen = benchmark.tuned_without(benchmark.candidates(cases))
    # Each concrete at each age once, with the numbers of readings taken in turn.
    sizes = benchmark.READINGS
    in_turn = cases.readings == np.take(sizes, cases.index // len(sizes), mode="wrap")
    found = benchmark.assessed(cases[in_turn], chosen.spread)
    first, later = (found[found.window == each] for each in (benchmark.FIRST, benchmark.LATER))
    assert 0.85 <= first.held.mean() <= 0.95
    assert first.factor.median() <= 16 / 2
    assert later.held.mean() >= 0.8
    assert found.late.mean() <= 0.06


def test_every_model_has_a_record_and_a_new_one_has_none():
    assert all("outside its scope" in hindcasts.mix_record(name) for name in MODELS)
    assert "0.73 times" in hindcasts.mix_record("fib 34")
    assert "0.60 times" in hindcasts.mix_record("fib 34", curing_days=28)
    assert "not been checked" in hindcasts.mix_record("Mine")
