import numpy as np
import pytest
from pytest import approx
from scipy import stats

from durakit._messages import codes
from durakit.inference import carbonation_paper as paper
from durakit.studies import updating
from durakit.studies.updating import UpdatingInputs, update_forecast
from durakit.studies.updating_paper import network_of, repeat_paper
from durakit.units import InputError

ORDINARY = [13, 12, 16, 15, 10, 13, 13, 17, 9, 13, 13, 18, 11, 8, 10, 14]


def run(**changes):
    return update_forecast(**{"passes": 1} | changes)


def simulated_beta(mean_mm, sd_mm, age_years, cover_mm, cover_cov):
    """At 50 years, from lognormal depths that grow as t^0.4."""
    rng = np.random.default_rng(0)

    def draw(mean, cov):
        return mean / np.sqrt(1 + cov**2) * rng.lognormal(0, np.sqrt(np.log1p(cov**2)), 10**6)

    front = draw(mean_mm, sd_mm / mean_mm) * (50 / age_years) ** 0.4
    return stats.norm.isf(np.mean(front >= draw(cover_mm, cover_cov)))


@pytest.fixture
def survey(tmp_path):
    """A file of depths, with other columns by header."""

    def make(depths=ORDINARY, others=None):
        columns = {"carbonation depth (mm)": depths} | (others or {})
        rows = [columns, *zip(*columns.values(), strict=False)]
        (tmp_path / "a.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
        return tmp_path / "a.csv"

    return make


def test_typed_depths_give_the_closed_form_and_no_count():
    update = run(observed_mean_mm=12, observed_sd_mm=3, age_years=20, cover_mm=18, cover_cov=0)
    zeta = np.sqrt(np.log1p(0.25**2))
    front = stats.lognorm(zeta, scale=12 * np.exp(-(zeta**2) / 2) * 2.5**0.4)
    assert update.results["posterior_beta_50_years"] == approx(stats.norm.isf(front.sf(18)))
    assert update.results["measured_share"] is None
    assert codes(update.findings) == ["updated_depths", "target_missed"]
    assert codes(update.warnings) == ["survey_assumed"]
    assert "observed_count (470)" in update.warnings[0]
    assert update.with_study


@pytest.mark.slow
def test_a_mean_and_a_spread_of_ones_own():
    given = {"observed_mean_mm": 12, "observed_sd_mm": 4, "age_years": 20, "cover_mm": 30}
    update = run(**given, observed_count=50, cover_cov=0.2, include_study=False)
    assert update.results["posterior_depth_mean_mm"] == approx(12, rel=0.03)
    assert update.results["posterior_depth_sd_mm"] == approx(4, rel=0.03)
    expected = simulated_beta(*given.values(), 0.2)
    assert update.results["posterior_beta_50_years"] == approx(expected, abs=0.01)
    assert not update.with_study and not update.warnings


def test_a_file_is_counted_first_with_the_exact_interval(survey):
    update = run(data_file=survey([*ORDINARY, ">40", ">40", ">20"]), age_years=30, cover_mm=30)
    assert update.findings[0].code == "fronts_at_cover"
    assert (update.count.hits, update.count.unknown, update.count.total) == (2, 1, 19)
    assert "2 of 19" in update.findings[0] and "30 mm" in update.findings[0]
    low, high = (stats.binomtest(hits, 19).proportion_ci(0.9) for hits in (2, 3))
    assert update.results["measured_share_interval"] == approx((low[0], high[1]))
    warnings = dict(zip(codes(update.warnings), update.warnings, strict=True))
    assert "At 3 " in warnings["fronts_beyond_cores"]
    assert "30 years" in warnings["age_from_parameter"]
    assert not update.with_study


@pytest.mark.slow
def test_a_french_file_of_few_depths_with_the_study_asked_for(tmp_path):
    depths = [6.5, 8, 9.5, 7, 12, 10.5, 8.5, 11]
    rows = [f"15;{depth}".replace(".", ",") for depth in depths]
    text = "\n".join(["âge (ans);profondeur de carbonatation (mm)", *rows])
    (tmp_path / "relevé.csv").write_text(text, encoding="cp1252")
    update = run(data_file=tmp_path / "relevé.csv", cover_mm=25, include_study=True)
    mean, sd = np.mean(depths), np.std(depths, ddof=1)
    assert update.results["posterior_depth_mean_mm"] == approx(mean, rel=0.03)
    assert update.results["posterior_depth_sd_mm"] == approx(sd, rel=0.03)
    low, high = update.results["posterior_beta_50_years_interval"]
    assert low < simulated_beta(mean, sd, 15, 25, 0.1) < high
    assert np.isfinite(update.results["successive_beta_50_years"])
    assert codes(update.warnings) == ["few_depths"] and update.with_study


AGES, COVERS = {"age (years)": [30] * 16}, {"cover (mm)": [38, 42] * 8}


@pytest.mark.parametrize(
    ("columns", "typed", "used", "warnings"),
    [
        (AGES | COVERS, {}, (30, 40), []),
        (AGES | COVERS, {"cover_mm": 15}, (30, 40), ["typed_cover_not_used"]),
        (AGES | COVERS, {"cover_cov": 0.1}, (30, 40), ["typed_cover_not_used"]),
        (AGES, {"cover_mm": 25, "age_years": 7}, (30, 25), ["age_not_used"]),
        (AGES, {"cover_mm": 25, "observed_count": 0}, (30, 25), ["typed_depths_not_used"]),
        (AGES | {"cover (mm)": [-1] * 16}, {"cover_mm": 25}, (30, 25), ["covers_not_used"]),
        ({}, {}, (7, 15), ["age_assumed", "cover_assumed"]),
    ],
)
def test_the_file_comes_first_and_a_warning_says_so(survey, columns, typed, used, warnings):
    inputs = UpdatingInputs(data_file=survey(others=columns), **typed)
    _, forecast, found = updating._from_file(inputs)
    assert (forecast.age_years, forecast.cover_mm.mean) == approx(used)
    assert forecast.observed_mm.mean == approx(np.mean(ORDINARY))
    assert codes(found) == warnings


@pytest.mark.slow
def test_depths_far_from_the_prior_warn_and_so_does_a_unit_without_a_file():
    update = run(observed_mean_mm=0.3, observed_sd_mm=0.05, depth_unit="cm")
    assert codes(update.warnings) == ["outside_prior", "no_file", "survey_assumed"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("cover_cov", 10),
        ("passes", 0),
        ("observed_sd_mm", 0),
        ("observed_mean_mm", 5000),
        ("cover_mm", 0.03),
        ("relative_humidity", 75),
        ("water_kg_m3", 20),
        ("data_file", "absent.csv"),
    ],
)
def test_bad_inputs_are_named(name, value):
    with pytest.raises(InputError) as refusal:
        run(**{name: value})
    assert refusal.value.parameter == name


@pytest.mark.slow
def test_the_papers_depths_need_no_factor_two_and_its_lives_need_it():
    update = run()
    study = repeat_paper(update)
    # So saving the network again writes the same file, and no copy beside it.
    assert np.array_equal(network_of(update).tables["depth_mm"], study.network.tables["depth_mm"])
    for stage in ("prior", "posterior"):
        without, _, printed = study.forms["depth", stage]
        assert without == approx(printed, rel=0.05)
        _, with_two, printed = study.forms["life", stage]
        assert with_two == approx(printed, rel=0.2)
    assert study.importances[25, 0.3] == approx(paper.IMPORTANCES[25, 0.3], abs=2)
    assert sum(abs(sum(row) - 100) > 0.5 for row in paper.IMPORTANCES.values()) == 3
