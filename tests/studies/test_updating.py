import numpy as np
import pytest
from pytest import approx
from scipy import stats

from durakit.catalogue import lessons
from durakit.inference import carbonation_paper as paper
from durakit.reports.runner import load, parameters_of
from durakit.studies.updating import update_forecast
from durakit.studies.updating_paper import repeat_paper
from durakit.units import InputError

LESSON = next(path for path in lessons() if path.stem.startswith("10_"))
DEFAULTS = {name: each.default for name, each in parameters_of(load(LESSON)).items()}
ORDINARY = [13, 12, 16, 15, 10, 13, 13, 17, 9, 13, 13, 18, 11, 8, 10, 14]


def run(**changes):
    return update_forecast(**DEFAULTS | {"passes": 1} | changes)


@pytest.fixture
def survey(tmp_path):
    def make(depths, **changes):
        (tmp_path / "a.csv").write_text("\n".join(["carbonation depth (mm)", *map(str, depths)]))
        return run(data_file=str(tmp_path / "a.csv"), age_years=30, **changes)

    return make


def test_typed_depths_give_the_closed_form_and_no_count():
    update = run(observed_mean_mm=12, observed_sd_mm=3, age_years=20, cover_mm=18, cover_cov=0)
    zeta = np.sqrt(np.log1p(0.25**2))
    front = stats.lognorm(zeta, scale=12 * np.exp(-(zeta**2) / 2) * 2.5**0.4)
    assert update.results["posterior_beta_50_years"] == approx(stats.norm.isf(front.sf(18)))
    assert update.results["measured_share"] is None
    assert "misses the target of 1.3" in update.findings[-1]
    assert update.with_study


def test_a_file_is_counted_first_with_the_exact_interval(survey):
    update = survey([*ORDINARY, ">40", ">40", ">20"], cover_mm=30)
    assert "2 of 19 fronts had reached the mean cover of 30 mm" in update.findings[0]
    assert "Another 1 may have" in update.findings[0]
    low, high = (stats.binomtest(hits, 19).proportion_ci(0.9) for hits in (2, 3))
    assert update.results["measured_share_interval"] == approx((low[0], high[1]))
    assert any("deeper than could be measured: 3" in text for text in update.warnings)
    assert any("no age, so 30 years" in text for text in update.warnings)
    assert not update.with_study


def test_the_study_can_be_asked_for_or_declined(survey):
    assert survey(ORDINARY, include_study=True).with_study
    assert not run(include_study=False).with_study


def test_depths_far_from_the_prior_warn():
    assert "far outside the prior" in run(observed_mean_mm=0.3, observed_sd_mm=0.05).warnings[0]


@pytest.mark.parametrize(
    ("name", "value"), [("cover_cov", 10), ("passes", 0), ("observed_sd_mm", 0), ("cover_mm", 0.03)]
)
def test_bad_inputs_are_named(name, value):
    with pytest.raises(InputError, match=name):
        run(**{name: value})


def test_the_papers_depths_need_no_factor_two_and_its_lives_need_it():
    study = repeat_paper(run())
    for stage in ("prior", "posterior"):
        without, _, printed = study.forms["depth", stage]
        assert without == approx(printed, rel=0.05)
        _, with_two, printed = study.forms["life", stage]
        assert with_two == approx(printed, rel=0.2)
    assert study.importances[25, 0.3] == approx(paper.IMPORTANCES[25, 0.3], abs=2)
    assert sum(abs(sum(row) - 100) > 0.5 for row in paper.IMPORTANCES.values()) == 3
