"""The chain fitted to ratings: against closed forms, simulated stocks and Ontario's bridges."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.stats import binom, chi2

from durakit.decisions.rating_chain import compare_groups, fit_chain, later_states
from durakit.decisions.rating_histories import check_histories, hindcast, split_histories
from durakit.units import InputError
from tests.decisions import stocks

STAYS = [6, 4, 15, 20]


def pairs_of(*cells):
    """From cells of start, end, gap and count."""
    rows = [cell[:3] for cell in cells for _ in range(cell[3])]
    return pd.DataFrame(rows, columns=["start", "end", "gap"])


def one_structure(states, years=None, **columns):
    years = years or range(2000, 2000 + len(states))
    return pd.DataFrame({"structure": "a", "year": years, "state": states, **columns})


def steps(histories):
    return histories.pairs()[["start", "end", "gap"]].to_numpy().tolist()


def checks(ratings):
    histories = split_histories(ratings, 5)
    return check_histories(histories, hindcast(histories))


def test_yearly_pairs_give_the_binomial_estimate_and_interval():
    fit = fit_chain(pairs_of((0, 0, 1, 90), (0, 1, 1, 10)), 2)

    def excess(stay):
        return 2 * (binom.logpmf(10, 100, 0.1) - binom.logpmf(10, 100, 1 / stay)) - chi2.ppf(0.9, 1)

    expected = [brentq(excess, 2, 10), brentq(excess, 10, 99)]
    assert fit.converged and fit.stays_years == pytest.approx([10], rel=1e-3)
    assert fit.intervals_years[0] == pytest.approx(expected, rel=1e-3)
    assert np.quantile(fit.draws(20_000), [0.05, 0.95]) == pytest.approx(expected, rel=0.03)


def test_gaps_are_powers_and_fractions_lie_between():
    fit = fit_chain(pairs_of((0, 0, 3, 512), (0, 1, 3, 488)), 2)
    assert fit.stays_years == pytest.approx([5], rel=1e-3)  # 0.8 cubed is 0.512
    assert later_states([2, 2], [0], [1.5])[0] == pytest.approx([0.375, 0.5, 0.125])


def test_states_that_nobody_left_or_was_in_get_no_number():
    fit = fit_chain(pairs_of((1, 1, 2, 25), (2, 3, 1, 5)), 5)
    np.testing.assert_allclose(fit.stays_years, [np.nan, np.inf, 1, np.nan], rtol=1e-4)
    shortest = 1 / (1 - np.exp(-chi2.ppf(0.9, 1) / 2 / 50))
    assert fit.intervals_years[1] == pytest.approx([shortest, np.inf], rel=1e-3)
    assert fit.intervals_years[[0, 3]].tolist() == [[1, np.inf]] * 2
    assert fit.converged and (fit.draws(100) >= 1).all()


@pytest.mark.parametrize("ratings", [one_structure([1]), one_structure([1, 1], built=2020)])
def test_no_pairs(ratings):
    histories = split_histories(ratings, 3)
    assert hindcast(histories).code == "no_hindcast"
    assert check_histories(histories, hindcast(histories)) == {}
    with pytest.raises(InputError) as error:
        fit_chain(histories.pairs(), 3)
    assert error.value.code == "no_pairs"


def test_works_and_construction():
    years = [1999, 2000, 2002, 2002, 2004.5, 2006.9, 2007, 2010]
    ratings = one_structure([3, 0, 0, 1, 2, 0, 1, 2], years, built=2000, works=[(2005.0,)] * 8)
    other = one_structure([0, 0], [2004, 2006], works=[()] * 2).assign(structure="b")
    histories = split_histories(pd.concat([ratings, other]), 5)
    assert steps(histories) == [[0, 1, 2], [1, 2, 3], [0, 0, 2]]
    rules = ["before_built", "near_works", "repeated", "cut_at_works"]
    assert [histories.counts[rule] for rule in rules] == [1, 2, 1, 1]


def test_a_wavering_rating_falls_once_and_a_big_rise_starts_again():
    histories = split_histories(one_structure([1, 2, 1, 2, 2, 0, 1]), 5)
    assert steps(histories) == [[1, 2, 1], [2, 2, 1], [2, 2, 1], [0, 1, 1]]
    assert (histories.counts["small_rises"], histories.counts["big_rises"]) == (1, 1)


@pytest.mark.parametrize("sign", [1, -1])
def test_rises_follow_the_direction_of_the_scale(sign):
    ratings = one_structure([1, 1, 2, 1], rating=sign * np.array([85, 86, 71, 88]))
    counts = split_histories(ratings, 5, big_rise=10).counts
    assert (counts["rises"], counts["big_rises"]) == (2, 1)


def test_fast_falls_on_a_fine_scale_do_not_lengthen_the_stays():
    ratings = stocks.simulate([4] * 9, 4000, 1, continuous=True, gap=1)
    histories = split_histories(ratings, 10)
    assert fit_chain(histories.pairs(), 10).stays_years.mean() == pytest.approx(4, rel=0.06)
    assert "fast_falls" in check_histories(histories, hindcast(histories))
    slip = split_histories(one_structure([0, 8, 0, 0]), 10)
    assert steps(slip) == [[0, 0, 1]] and slip.counts["impossible_falls"] == 1


@pytest.mark.slow
def test_intervals_cover_and_clean_stocks_raise_no_alarm():
    held, alarms = [], 0
    for seed in range(40):
        histories = split_histories(stocks.simulate(STAYS, 300, seed, fractional=seed % 2), 5)
        low, high = fit_chain(histories.pairs(), 5).intervals_years.T
        held.append((low <= STAYS) & (high >= STAYS))
        if seed < 10:
            assert check_histories(histories, hindcast(histories)) == {}
            alarms += sum(
                compare_groups(histories.pairs(), 5, by).matters for by in ("age", "group")
            )
    assert 0.85 <= np.mean(held) <= 0.95 and alarms <= 1


def test_a_group_that_matters_is_found_and_rare_ones_are_pooled():
    slow = stocks.simulate(STAYS, 300, 1).assign(group="slow")
    fast = stocks.simulate([3, 2, 7, 10], 300, 2).assign(group="fast")
    fast["structure"] += 300
    slow.loc[:11, "group"] = ["x"] * 6 + ["y"] * 6
    found = compare_groups(split_histories(pd.concat([slow, fast]), 5).pairs(), 5)
    assert found.matters and {"", "x", "y"} & {*found.pairs} == {""}
    assert found.stays_years["fast"] == pytest.approx([3, 2, 7, 10], rel=0.3)
    unaged = split_histories(slow.drop(columns="built"), 5).pairs()
    assert np.isnan(compare_groups(unaged, 5, "age").p_value)


def test_the_hindcast_sees_nothing_after_its_fit():
    ratings = stocks.simulate(STAYS, 20_000, 3)
    test = hindcast(split_histories(ratings, 5), None, 2008)
    assert test.to_year == 2008 and test.forecast_error < 0.7 * test.no_change_error
    assert test.forecast == pytest.approx(test.observed, abs=200)  # 1 % of the stock
    ratings.loc[ratings["year"] > 2008, "state"] = 4
    assert hindcast(split_histories(ratings, 5), None, 2008).forecast == pytest.approx(
        test.forecast
    )


def test_a_change_of_practice_and_dropouts_are_found():
    ratings = stocks.simulate(STAYS, 1000, 4, gap=1, ratings=10)
    harsher = np.minimum(ratings["state"] + (ratings["year"] >= 2005), 4)
    change = checks(ratings.assign(state=harsher))["practice_changed"]
    assert (change["from_year"], change["to_year"]) == (2005, 2005)
    closed = (ratings["state"] == 4) & (ratings["year"] > 2004) & (ratings["structure"] % 2 == 0)
    assert set(checks(ratings[~closed])) == {"dropped_out"}


def test_ontario(real_data):
    histories = stocks.ontario(real_data)
    for years, stays in stocks.ONTARIO_STAYS.items():
        assert fit_chain(histories.pairs(*years), 5).stays_years == pytest.approx(stays, rel=0.15)
    for years, (forecast, seen, count) in stocks.ONTARIO_HINDCASTS.items():
        test = stocks.hindcast_to_2012(histories, *years)
        assert test.forecast[3:].sum() == pytest.approx(forecast, rel=0.1)
        assert (test.observed[3:].sum(), test.structures) == pytest.approx((seen, count), rel=0.01)
    found = check_histories(histories, hindcast(histories))
    assert set(found) == {"practice_changed", "ratings_rise", "dropped_out"}
    assert found["practice_changed"]["from_year"] in (2001, 2002)
    assert found["practice_changed"]["to_year"] == 2006
    assert found["ratings_rise"]["share"] == pytest.approx(0.24, abs=0.03)
    lost = found["dropped_out"]
    assert (lost["state"], lost["share"], lost["others_share"]) == pytest.approx(
        (3, 0.43, 0.14), abs=0.06
    )
    assert compare_groups(histories.pairs(2005), 5, "age").matters
