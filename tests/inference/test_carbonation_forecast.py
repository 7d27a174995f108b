import numpy as np
import pytest
from pytest import approx
from scipy import stats

from durakit.data.surveys import read_carbonation
from durakit.inference import carbonation_study as study
from durakit.inference.carbonation_forecast import Forecast, forecast_from_survey
from durakit.probability.distributions import lognormal

FRONT = study.Front()
COVER = lognormal(30, 4)
ORDINARY = [13, 12, 16, 15, 10, 13, 13, 17, 9, 13, 13, 18, 11, 8, 10, 14]


@pytest.fixture
def forecast(tmp_path):
    def make(fronts, covers=None):
        rows = zip(fronts, [""] * len(fronts) if covers is None else covers, strict=True)
        lines = "".join(f"30,{front},{cover}\n" for front, cover in rows)
        (tmp_path / "a.csv").write_text(f"age (years),carbonation depth (mm),cover (mm)\n{lines}")
        return forecast_from_survey(read_carbonation(tmp_path / "a.csv"), FRONT, COVER)

    return make


def share(found, age=30):
    return stats.norm.sf(found.beta(age))


def quantiles(law, count):
    return law.ppf((np.arange(count) + 0.5) / count)


def test_tidy_depths_keep_the_closed_form(forecast):
    depths = quantiles(lognormal(14, 3), 30)
    expected = study.joint_beta(lognormal(depths.mean(), depths.std(ddof=1)), FRONT, 30, 50, COVER)
    assert forecast(depths).beta(50) == approx(expected)


@pytest.mark.parametrize("paired", [True, False])
def test_measured_covers_agree_with_the_closed_form_on_lognormal_data(forecast, paired):
    law = lognormal(16, 4)
    fronts, covers = list(quantiles(law, 300)), list(quantiles(COVER, 300))
    np.random.default_rng(0).shuffle(covers)
    gap = [] if paired else [""] * 300
    found = forecast(fronts + gap, gap + covers)
    ages = [30, 60, 120]
    assert found.beta(ages) == approx(study.joint_beta(law, FRONT, 30, ages, COVER), abs=0.2)
    assert found.beta(found.years_to(1.3)) == approx(1.3, abs=1e-3)


def test_fronts_off_the_core_have_reached_the_bar(forecast):
    found = forecast(ORDINARY + [">40"] * 4)
    assert share(found) == approx(0.2, abs=0.03)
    assert found.years_to(1.3) < 30
    assert found.observed_mm.mean > np.mean(ORDINARY + [40] * 4)


@pytest.mark.parametrize("wet", [0, "<1"])
def test_wet_spots_do_not_make_the_deep_fronts_deeper(forecast, wet):
    dry, mixed = forecast(ORDINARY), forecast(ORDINARY + [wet] * 6)
    assert mixed.count == 22
    assert mixed.years_to(1.3) > 0.95 * dry.years_to(1.3)


def test_pairs_are_not_shuffled(forecast):
    fronts = np.linspace(8, 24, 30).round()
    assert share(forecast(fronts, fronts + 8)) < 0.01
    against = forecast(fronts, (fronts + 8)[::-1])
    counted = np.mean(fronts >= (fronts + 8)[::-1])
    assert np.mean(against.readings.at_cover[0] >= 1) == counted
    assert counted <= share(against) + 1e-9 < counted + 0.05


def test_exposed_bars_and_covers_without_a_front_count(forecast):
    found = forecast([*ORDINARY, 0, 12, "", ""], [40] * 16 + [0, "<1", 4, 5])
    assert np.sum(found.readings.at_cover[0] >= 1) == 2
    assert share(found) == approx(4 / 20, abs=0.03)


def test_the_band_of_today_is_no_narrower_than_the_count_allows(forecast):
    found = forecast([12] * 35 + [25] * 5, [*np.linspace(25, 45, 35)] + [20] * 5)
    assert stats.norm.sf(found.band(30)[0]) > stats.beta(5.5, 35.5).ppf(0.93)


def test_the_growth_law_widens_the_band_only_away_from_the_measurement():
    arguments = (lognormal(10, 2), 500, FRONT, 10, [10, 50], COVER)
    plain = np.ptp(study.joint_beta_interval(*arguments), axis=0)
    full = np.ptp(Forecast(FRONT, 10, 500, arguments[0], COVER).band([10, 50]), axis=0)
    assert full[0] == approx(plain[0])
    assert full[1] > 5 * plain[1]
