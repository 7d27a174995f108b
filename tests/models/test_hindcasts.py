"""The stored figures, against the measurements that they come from."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from durakit.models import hindcasts
from durakit.models.carbonation_models import MODELS


@pytest.fixture(scope="module")
def benchmark():
    path = Path(__file__).parents[2] / "benchmarks" / "hindcast.py"
    return SimpleNamespace(**runpy.run_path(str(path)))


def test_growth_exponents_are_centred_on_root_time_and_bounded():
    exponents = hindcasts.growth_exponents([-1e9, -2, 0, 2, 1e9])
    assert exponents[2] == 0.5
    assert exponents + exponents[::-1] == pytest.approx(1)
    assert np.all(np.diff([0, *exponents, 1]) > 0)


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


def test_root_time_is_right_on_average_but_its_band_is_not(benchmark, real_data):
    cases = benchmark.surveys(real_data, repeats=3)
    stored = np.array([*hindcasts.ROOT_TIME_RATIOS.values()])
    assert benchmark.root_time(cases).to_numpy() == pytest.approx(stored, abs=0.005)
    held = benchmark.held_by_spread(cases)
    assert held[0].mean() < 0.4
    assert benchmark.tuned(held[cases.half == "A"]) == pytest.approx(
        hindcasts.GROWTH_SPREAD, abs=0.051
    )


def test_the_assessments_band_on_the_date_holds_on_concretes_it_was_not_tuned_on(
    benchmark, real_data
):
    cases = benchmark.surveys(real_data, repeats=1, seed=2)
    # Each concrete at each age once, with the numbers of readings taken in turn.
    sizes = benchmark.READINGS
    in_turn = cases.readings == np.take(sizes, cases.index // len(sizes), mode="wrap")
    found = benchmark.assessed(cases[(cases.half == "B") & in_turn])
    assert 0.8 <= found.held.mean() <= 0.95
    assert found.late.mean() <= 0.1


def test_every_model_has_a_record_and_a_new_one_has_none():
    assert all("outside its scope" in hindcasts.mix_record(name) for name in MODELS)
    assert "0.73 times" in hindcasts.mix_record("fib 34")
    assert "0.60 times" in hindcasts.mix_record("fib 34", curing_days=28)
    assert "not been checked" in hindcasts.mix_record("Mine")
