import numpy as np
import pytest
from pytest import approx
from scipy import stats

from durakit.inference.survey import SurveyLaw, fit_survey
from durakit.units import InputError


def test_the_posterior_is_students_and_chi_squares():
    logs = np.log([42, 55, 47, 61, 50, 38])
    law = fit_survey(np.exp(logs), draws=200_000)
    student = stats.t.interval(0.9, 5, logs.mean(), stats.sem(logs))
    assert np.quantile(law.log_means, [0.05, 0.95]) == approx(student, abs=2e-3)
    spread = logs.std(ddof=1) * np.sqrt(5 / stats.chi2.ppf([0.95, 0.05], 5))
    assert np.quantile(law.log_sds, [0.05, 0.95]) == approx(spread, rel=0.01)


def test_a_known_law_has_the_given_moments():
    law = SurveyLaw.known(50, 8)
    frozen = stats.lognorm(law.log_sds[0], scale=np.exp(law.log_means[0]))
    assert (frozen.mean(), frozen.std()) == approx((50, 8))


def test_two_readings_are_too_few():
    with pytest.raises(InputError) as error:
        fit_survey([40, 50], "covers")
    assert error.value.code == "too_few_readings"
