"""`monotonic=True` gives the counts of trying every age, or says that the claim is false."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from durakit.probability.distributions import lognormal, normal
from durakit.probability.monte_carlo import monte_carlo
from durakit.units import InputError, RangeWarning

LAWS = {"cover": normal(30, 5, low=0), "speed": lognormal(4, 1.5), "factor": 1.0}
AGES = np.arange(1.0, 101)


def front(cover, speed, factor, age_years):
    return cover - factor * speed * np.sqrt(age_years)


def both(margin, laws=LAWS, samples=3000, ages=AGES, **options):
    return [
        monte_carlo(margin, laws, samples, ages_years=ages, monotonic=claim, **options)
        for claim in (False, True)
    ]


def test_it_meets_the_closed_form():
    def margin(life, age_years):
        return life - age_years

    found = monte_carlo(margin, {"life": normal(40, 12)}, 600_000, ages_years=AGES, monotonic=True)
    assert found.probability == pytest.approx(stats.norm.cdf(AGES, 40, 12), abs=2e-3)


@given(
    st.lists(st.sampled_from([0, 1e-3, 2, 7, 30, 50, 50.5, 200, 1e4]), max_size=12),
    st.sampled_from([1, 17, 1001, 3000]),
    st.sampled_from(["random", "sobol"]),
)
def test_the_counts_are_those_of_every_age_in_any_order(ages, samples, sampling):
    slow, quick = both(front, samples=samples, ages=ages, sampling=sampling)
    assert quick.failures.tolist() == slow.failures.tolist()
    assert quick.high.tolist() == slow.high.tolist()


@pytest.mark.parametrize(
    ("margin", "options"),
    [
        (front, {"samples": 600_000, "ages": [[80, 10], [30, 55]]}),
        (front, {"ages": 50}),
        (front, {"correlation": {("cover", "speed"): -0.4}}),
        (front, {"laws": {"cover": 30, "speed": 4, "factor": 1}}),
        (lambda cover, age_years: math.floor(cover) - age_years, {"samples": 300}),
        (lambda cover, age_years: cover - (50 if age_years > 20 else 0), {}),
        (lambda cover, age_years: np.where(cover > age_years, np.inf, -np.inf), {}),
        (lambda cover, age_years: cover + 1e4 - age_years, {}),
        (lambda cover, age_years: cover * age_years / age_years - 30, {}),  # rounding alone
    ],
)
def test_other_limit_states_and_settings(margin, options):
    slow, quick = both(margin, **options)
    assert np.array_equal(quick.failures, slow.failures)


def test_it_needs_few_evaluations():
    points = []

    def margin(cover, speed, age_years):
        points.append(cover.size)
        return front(cover, speed, 1, age_years)

    monte_carlo(margin, LAWS, 200_000, ages_years=AGES, monotonic=True)
    assert sum(points) < 200_000 * math.log2(AGES.size)


@pytest.mark.parametrize(
    "margin",
    [
        lambda cover, speed, age_years: front(cover, speed, 1, age_years % 40),  # a repair
        lambda cover, age_years: cover - 25 + 5 * np.sin(age_years),  # seasons
        lambda cover, age_years: cover - 40 + age_years,  # it only heals
        lambda cover, age_years: cover - 30 * (age_years == 37),  # one bad year
        lambda cover, age_years: cover - age_years + 90 * (cover < 12) * (age_years > 60),  # rare
    ],
)
def test_a_false_claim_is_caught_and_costs_no_accuracy(margin):
    with pytest.warns(RangeWarning) as caught:
        slow, quick = both(margin, samples=50_000)
    assert {each.message.code for each in caught} == {"not_monotonic"}
    assert quick.failures.tolist() == slow.failures.tolist()
    assert [each.filename for each in caught] == [__file__]


def test_an_undefined_point_is_still_refused():
    with pytest.raises(InputError) as error:
        monte_carlo(
            lambda cover, age_years: np.log(cover - 20) - age_years,
            LAWS,
            ages_years=AGES,
            monotonic=True,
        )
    assert error.value.code == "function_undefined"
