"""fib 34's laws and the cover that they need, against closed forms and published results."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from durakit.decisions import cover
from durakit.decisions.fib_laws import carbonation_laws, chloride_laws
from durakit.models import carbonation_models, fib
from durakit.probability.monte_carlo import estimate
from durakit.units import InputError, RangeWarning


def test_the_tables_are_interpolated_in_the_logarithm():
    assert fib.migration_m2s("CEM I", 0.55) * 1e12 == approx(19.7)
    assert fib.migration_m2s("CEM III/B", 0.40) * 1e12 == approx(1.4)
    assert fib.inverse_resistance("silica fume", 0.475) == approx(math.sqrt(5.5 * 16.5))
    with pytest.warns(RangeWarning) as caught:
        assert fib.migration_m2s("CEM I", 0.65) * 1e12 == approx(25**2 / 19.7)
    assert {each.message.code for each in caught} == {"outside_fitted_range"}


def test_the_surface_contents_of_jcss():
    assert fib.marine_surface_percent("fly ash", 0.4, "XS2") == approx(6.0)
    assert fib.roadside_surface_percent_concrete(0, 1) == approx(0.465 - 0.065)
    assert fib.roadside_surface_percent_concrete(0.99, 0) == approx(0.465 - 0.051 * math.log(100))
    law = chloride_laws("CEM I", 0.5, "airborne")["surface"].law
    assert (law.mean, law.sd) == approx((1.25, 0.375), rel=0.005)


def test_the_content_at_the_thresholds_depth_is_the_threshold():
    concrete = (8e-12, np.array([0, 0.3, 0.6]), 0.7, 9, 0.1)
    depth = fib.threshold_depth_mm(40, 3, 0.6, *concrete)
    assert fib.content_kg_m3(depth, 40, 3, *concrete) == approx(0.6)


def test_a_threshold_out_of_reach_or_cast_in():
    depths = fib.threshold_depth_mm([50, 50, 0], [0.5, 3, 3], 0.6, 1e-11, 0.3, 1, 9, [0, 0.6, 0])
    assert depths.tolist() == [0, math.inf, 9]


def test_the_coefficients_of_carbonation_are_arguments():
    depth = carbonation_models.fib34(50, 10, 0.65, 3, 0.04, 0.1, 2, 5, -1, 1)
    co2 = 0.04e-2 * 101_325 * 0.044 / (8.314462 * 293.15)
    root = math.sqrt(2 * (7 / 3) * 25e-11 * co2 * 50 * 365.25 * 86_400)
    assert depth == approx(1000 * root * (28 / 365.25 / 50) ** 0.05)


def test_rational_rcs_carbonation_tutorial():
    given = {
        "inverse_resistance": (fib.inverse_resistance_from_test(8), None),
        "humidity": (0.6, 0),
    }
    places = cover.draw(carbonation_laws("CEM I", 0.5, given), 200_000)
    depths = cover.carbonation_depths_mm(places, 50, 28, longest_days=28)
    assert depths.mean() == approx(24.05, abs=0.2)
    assert stats.norm.cdf(depths, 50, 5).mean() == approx(2.8e-4, rel=0.25)


@pytest.mark.parametrize(("convection", "expected"), [((5.6, 8.9), 0.524), ((None, None), 0.607)])
def test_rational_rcs_chloride_tutorial(convection, expected):
    given = {"migration": (4.8e-12, None), "temperature": (24.85, 0), "surface": (2.708, None)}
    given |= {"background": (0, None), "convection": convection}
    places = cover.draw(chloride_laws("CEM I", 0.45, "roadside", given), 100_000)
    found = cover.chance(cover.chloride_depths_mm(places, 10), 40, 0)
    assert found.probability == approx(expected, abs=0.01)


def test_lognormal_depths_have_a_closed_form_within_the_interval():
    zeta = math.sqrt(math.log1p((8 / 50) ** 2))
    beta = (math.log(50 / 25) - zeta**2 / 2) / math.hypot(zeta, 0.35)
    random, held = np.random.default_rng(0), 0
    for _ in range(200):
        low, high = cover.chance(random.lognormal(math.log(25), 0.35, 2000), 50, 8).beta_interval
        held += low < beta < high
    assert 184 <= held <= 198
    depths = random.lognormal(math.log(25), 0.35, 100_000)
    assert cover.needed_cover_mm(depths, 8, stats.norm.cdf(-beta)) == approx(50, rel=0.005)


@pytest.mark.parametrize("failures", [0, 2, 100, 1000])
def test_an_exact_cover_is_a_plain_count(failures):
    found = cover.chance(np.arange(1000) < failures, 0.5, 0)
    exact = estimate(failures, 1000)
    assert (found.low, found.high) == approx((exact.low, exact.high))
    assert math.isnan(found.beta) == (failures != 100)


def test_any_cover_or_none():
    assert cover.needed_cover_mm([0] * 95 + [40] * 5, 6, 0.1) == 0
    assert cover.needed_cover_mm([10] * 80 + [math.inf] * 20, 6, 0.1) == math.inf


def test_a_mean_given_alone_keeps_a_possible_scatter():
    given = {"threshold": (3, None), "ageing": (0, None), "migration": (2e-12, None)}
    laws = {name: each.law for name, each in chloride_laws("CEM I", 0.9, given=given).items()}
    assert (laws["threshold"].family, laws["threshold"].sd) == ("lognormal", approx(0.75))
    assert (laws["ageing"].mean, laws["ageing"].sd) == (0, 0)
    assert laws["migration"].sd * 1e12 == approx(0.4, rel=1e-3)
    dry = carbonation_laws("CEM I", 0.5, {"humidity": (0.35, None)})["humidity"].law
    assert (dry.mean, dry.sd) == (0.35, 0.1)


def test_a_law_of_the_other_agent_is_refused():
    with pytest.raises(InputError, match="'ageing', but must be one of") as error:
        carbonation_laws("CEM I", 0.5, {"ageing": (0.3, 0.1)})
    assert error.value.code == "not_a_choice"
