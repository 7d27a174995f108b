"""The Markov chain of `markov`, fitted to pairs of successive ratings by maximum likelihood."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize
from scipy.special import chdtrc, ndtri

from durakit._translation import tr
from durakit.decisions.markov import transition_matrix
from durakit.units import FloatArray, InputError

_Z = float(ndtri(0.95))
_LOG_STAYS = (1e-9, 25.0)  # from a year to practically never
_FEWEST_FALLS, _MOST_GROUPS = 20, 12


@dataclass(frozen=True)
class ChainFit:
    """The mean stay in each state but the last, with a 90 % profile-likelihood interval (a row).

    A state that no structure left has an infinite stay, and only its lower bound says anything.
    A state of which the pairs say nothing has NaN, between one year and infinity.
    `counts` has the pairs by first state (rows) and second state (columns), whatever their gaps.
    """

    stays_years: FloatArray
    intervals_years: FloatArray
    counts: FloatArray
    converged: bool

    def draws(self, count: int, seed: int = 0) -> FloatArray:
        """Rows of stays that scatter as the intervals say, each state independently."""
        # The root of a rate is close to normal, even after few falls.
        slow, fast = self.intervals_years.T[::-1] ** -0.5
        best = np.nan_to_num(self.stays_years**-0.5, nan=0.5)
        z = np.random.default_rng(seed).standard_normal((count, len(best))) / _Z
        roots = best + z * np.where(z > 0, fast - best, best - slow)
        return np.asarray(np.clip(roots, 1e-6, 1) ** -2.0)


@dataclass(frozen=True)
class GroupComparison:
    """The stays of each group, and a likelihood-ratio test of one chain for them all.

    Rare groups are fitted together under the name "". With fewer than two
    groups left, `p_value` is NaN. `matters` is the test at 1 %.
    """

    stays_years: dict[str, FloatArray]
    pairs: dict[str, int]
    p_value: float
    matters: bool


def _powers(matrix: FloatArray, count: int) -> FloatArray:
    powers = [np.eye(len(matrix))]
    for _ in range(count):
        powers.append(powers[-1] @ matrix)
    return np.array(powers)


def later_states(stays_years: ArrayLike, states: ArrayLike, gaps_years: ArrayLike) -> FloatArray:
    """The probability of each state (columns) after a gap, for structures (rows) in `states`.

    The yearly step falls at any time of the year, so a gap of 2.3 years holds three steps 30 % of
    the time, and otherwise two. A fractional power of the matrix would have negative entries.
    """
    part, whole = np.modf(np.asarray(gaps_years, float))
    steps, rows = whole.astype(int), np.asarray(states)
    powers = _powers(transition_matrix(stays_years), steps.max(initial=0) + 1)
    chances: FloatArray = np.diff(powers, axis=0)[steps, rows]
    chances *= part[:, None]
    chances += powers[steps, rows]
    return chances


class _Likelihood:
    """The pairs, counted by their states and their gap in months, and the best stays for them."""

    def __init__(self, pairs: pd.DataFrame, states: int) -> None:
        start, end = pairs["start"].to_numpy(int), pairs["end"].to_numpy(int)
        # A fall too fast for the chain gets the years that it needs: to leave it out would
        # lengthen the stays.
        months = np.maximum(np.rint(12 * pairs["gap"].to_numpy()), 1).astype(int)
        months = np.where(months <= 12 * (end - start - 1), 12 * (end - start), months)
        cells, self.count = np.unique((months * states + start) * states + end, return_counts=True)
        months, self.start, self.end = np.unravel_index(cells, (months.max() + 1, states, states))
        self.steps, self.part = months // 12, months % 12 / 12
        state = np.arange(states - 1)[:, None]
        visited = (self.start <= state) & (state <= self.end)
        self.falls = (visited & (state < self.end)) @ self.count
        self.known = (visited & ((state < self.end) | (state == self.start))).any(axis=1)
        years = visited @ (self.count * months / 12 / (self.end - self.start + 1))
        guess = np.log(np.maximum(years / np.maximum(self.falls, 1), 1.2))
        self.best, self.least, self.converged = self.search(
            np.where(self.falls > 0, guess, _LOG_STAYS[1]), self.falls > 0
        )
        self.stays = np.where(self.falls > 0, np.exp(self.best), np.inf)
        self.stays[~self.known] = np.nan

    def misfit(self, log_stays: FloatArray) -> tuple[float, FloatArray]:
        """Minus the log-likelihood, and its gradient."""
        matrix = transition_matrix(np.exp(np.maximum(log_stays, _LOG_STAYS[0])))
        powers = _powers(matrix, self.steps.max() + 1)
        short, long = (self.steps, self.start, self.end), (self.steps + 1, self.start, self.end)
        chance = (1 - self.part) * powers[short] + self.part * powers[long] + 1e-200
        weights, slope = np.zeros_like(powers), np.zeros_like(matrix)
        np.add.at(weights, short, self.count * (1 - self.part) / chance)
        np.add.at(weights, long, self.count * self.part / chance)
        for step in range(len(powers) - 1, 0, -1):  # the chain rule, back through the powers
            slope += powers[step - 1].T @ weights[step]
            weights[step - 1] += weights[step] @ matrix.T
        gradient = (np.diag(slope, 1) - np.diag(slope)[:-1]) * np.diag(matrix, 1)
        return -float(self.count @ np.log(chance)), gradient

    def search(self, start: FloatArray, free: ArrayLike) -> tuple[FloatArray, float, bool]:
        """The best log-stays with only the `free` ones moved, their misfit, and the success."""
        moved, point = np.flatnonzero(free), start.copy()
        if not moved.size:
            return point, self.misfit(point)[0], True
        scale = np.sqrt(self.falls[moved])  # so that a unit is about a standard error

        def scaled(x: FloatArray) -> tuple[float, FloatArray]:
            point[moved] = x / scale
            value, gradient = self.misfit(point)
            return value, gradient[moved] / scale

        bounds, options = np.outer(scale, _LOG_STAYS), {"ftol": 1e-13, "gtol": 1e-3}
        found = minimize(scaled, start[moved] * scale, jac=True, bounds=bounds, options=options)
        value, gradient = scaled(found.x)
        at_rest = (abs(gradient) < 0.05) | ((point[moved] < 1e-6) & (gradient > 0))
        return point, value, bool(at_rest.all())

    def bound(self, state: int, side: int) -> float:
        """The shortest (side 0) or longest (side 1) stay that the pairs allow."""
        this = np.arange(len(self.best)) == state

        def excess(log_stay: float) -> float:
            misfit = self.search(np.where(this, log_stay, self.best), ~this & (self.falls > 0))[1]
            return float(np.sqrt(2 * max(misfit - self.least, 0))) - _Z

        near, step = self.best[state], (4 * side - 2) / np.sqrt(self.falls[state] + 1)
        while self.known[state] and near != _LOG_STAYS[side]:
            far = np.clip(near + step, *_LOG_STAYS)
            if excess(far) > 0:
                return float(np.exp(brentq(excess, near, far, xtol=1e-4)))
            near, step = far, 2 * step
        return (1.0, np.inf)[side]


def fit_chain(pairs: pd.DataFrame, states: int) -> ChainFit:
    """Fit the mean stays to pairs of successive ratings.

    Parameters
    ----------
    pairs : DataFrame
        As from `Histories.pairs`: the states `start` and `end` (0 is best, and none rises), and
        the `gap` between them [years].
    states : int
        Number of states on the scale.

    Returns
    -------
    ChainFit
        The stays and their intervals.
    """
    if pairs.empty:
        raise InputError(
            tr("No structure has two ratings without works between them in the years to fit."),
            code="no_pairs",
        )
    found = _Likelihood(pairs, states)
    intervals = [[found.bound(state, side) for side in (0, 1)] for state in range(states - 1)]
    counts = np.zeros((states, states))
    np.add.at(counts, (found.start, found.end), found.count)
    return ChainFit(found.stays, np.array(intervals), counts, found.converged)


def best_stays(pairs: pd.DataFrame, states: int) -> FloatArray:
    """The stays of `fit_chain` alone, which is much quicker. There must be a pair."""
    return _Likelihood(pairs, states).stays


def compare_groups(pairs: pd.DataFrame, states: int, by: str = "group") -> GroupComparison:
    """Whether the stays differ between groups, or with age.

    Parameters
    ----------
    pairs : DataFrame
        As for `fit_chain`. Pairs with no value in the column `by` are left out.
    states : int
        Number of states on the scale.
    by : str
        The column. "age" is cut into three bands of about as many pairs, named in years.

    Returns
    -------
    GroupComparison
        The stays of each group, and the test.
    """
    pairs = pairs.loc[pairs[by].notna() & (pairs[by] != ""), ["start", "end", "gap", by]]
    labels = pairs[by]
    if by == "age" and len(pairs):
        ages = np.floor(labels)
        edges = np.unique([ages.min(), *np.floor(ages.quantile([1 / 3, 2 / 3])), ages.max() + 1])
        bands = [f"{a:.0f}–{b - 1:.0f}" for a, b in zip(edges, edges[1:], strict=False)]
        labels = pd.cut(ages, edges, right=False, labels=bands)
    # Rarity goes by the falls expected of a group: its own falls would bias the test.
    sizes = labels.value_counts()
    common = sizes[sizes * (pairs["end"] > pairs["start"]).mean() >= _FEWEST_FALLS][:_MOST_GROUPS]
    parts = {str(name): pairs[labels == name] for name in common.sort_index().index}
    parts[""] = pairs[~labels.isin(common.index)]
    fits = {name: _Likelihood(part, states) for name, part in parts.items() if len(part)}
    p_value = np.nan
    if len(fits) > 1:
        whole = _Likelihood(pairs, states)
        freedom = (sum(fit.known * 1 for fit in fits.values()) - 1) @ (whole.falls > 0)
        gain = whole.least - sum(fit.least for fit in fits.values())
        p_value = float(chdtrc(freedom, 2 * max(gain, 0))) if freedom else np.nan
    return GroupComparison(
        {name: fit.stays for name, fit in fits.items()},
        {name: len(parts[name]) for name in fits},
        p_value,
        p_value < 0.01,
    )
