"""The expected condition of a stock of structures under a yearly budget.

State 0 is the best. Each year, works are done first, and then every structure ages by the chain
of `markov`. Money that is not spent in its year is lost. The condition of the stock is its mean
state. Only the number in each state is followed, so a large stock takes no longer than a small one.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.optimize import linprog

from durakit._translation import tr
from durakit.decisions.markov import _check_matrix
from durakit.units import FloatArray, InputError, check, check_count

POLICIES = ("worst_first", "preventive")


@dataclass(frozen=True)
class StockForecast:
    """The expected course of a stock under one policy.

    Attributes
    ----------
    counts : ndarray
        Structures in each state (columns), today and after each year (rows).
    treated : ndarray
        Structures treated in each state (columns) in each year (rows), from this one.
    spent : ndarray
        Cost of the works of each year.
    priority : tuple of int
        The states that have works, in the order in which this year's money goes to them. Two
        states of equal benefit for their cost may share the last of it: see `treated`.
    """

    counts: FloatArray
    treated: FloatArray
    spent: FloatArray
    priority: tuple[int, ...]

    @property
    def mean_state(self) -> FloatArray:
        """The mean state, today and after each year. Lower is better."""
        return np.asarray(self.counts @ np.arange(self.counts.shape[1]) / self.counts[0].sum())


def forecast_stock(
    matrix: ArrayLike,
    counts: ArrayLike,
    costs: ArrayLike,
    restored_states: ArrayLike,
    budget: float,
    years: int,
    policy: str = "preventive",
) -> StockForecast:
    """The expected number of structures in each state, year by year, under a yearly budget.

    Parameters
    ----------
    matrix : array_like
        Yearly transition matrix without works.
    counts : array_like
        Structures in each state today. Give areas instead if the costs are for a unit of area.
    costs : array_like
        Cost of the works on one structure in each state.
    restored_states : array_like
        The state after those works, for each state or for all. A state that they would not
        improve has no works.
    budget : float
        Most to spend in each year.
    years : int
        Planning period [years].
    policy : {"preventive", "worst_first"}
        "worst_first" treats the worst state, then the next, while money is left. "preventive"
        shares the money so that the mean state, averaged over the period, is the best possible.
        That is a linear programme. It may leave the worst structures untreated.

    Returns
    -------
    StockForecast
        The counts, the works and their cost.

    Examples
    --------
    >>> plan = forecast_stock([[0.9, 0.1], [0, 1]], [80, 20], [0, 5], 0, 50, 1)
    >>> print(plan.counts[1].round(1))
    [81. 19.]
    """
    chain, today, cost, after = _check_stock(matrix, counts, costs, restored_states)
    budget, years = float(check("budget", budget, 0)), check_count("years", years, 1, 500)
    if policy not in POLICIES:
        raise InputError(
            tr('policy must be "preventive" or "worst_first", not "{policy}".', policy=policy),
            code="not_a_choice",
            parameter="policy",
        )
    states = np.arange(len(chain))
    order = states[after < states][::-1]
    # Row s is what treating one structure in state s does to the counts.
    move = np.eye(len(chain))[after] - np.eye(len(chain))
    wanted = np.full((years, len(chain)), np.inf)
    if policy == "preventive" and order.size:
        wanted, benefit = _best_works(chain, today, cost, move, budget, years)
        # The benefit for the cost orders the states; the works themselves settle a tie.
        ratio = benefit[order] / cost[order] * cost.max()
        share = wanted[0, order] / np.where(today > 0, today, 1)[order]
        order = order[np.lexsort((-share.round(6), -ratio.round(6)))]
    stock, treated = np.tile(today, (years + 1, 1)), np.zeros_like(wanted)
    for year in range(years):
        left = budget
        for state in order:
            possible = min(wanted[year, state], stock[year, state], left / cost[state])
            treated[year, state] = max(possible, 0)
            left -= treated[year, state] * cost[state]
        stock[year + 1] = (stock[year] + treated[year] @ move) @ chain
    return StockForecast(stock, treated, np.minimum(treated @ cost, budget), tuple(order.tolist()))


def holding_budget(
    matrix: ArrayLike,
    counts: ArrayLike,
    costs: ArrayLike,
    restored_states: ArrayLike,
    years: int,
    policy: str = "preventive",
) -> float:
    """The least yearly budget with which the mean state is in no year worse than today's.

    Parameters
    ----------
    matrix, counts, costs, restored_states, years, policy
        As for `forecast_stock`.

    Returns
    -------
    float
        The budget, by bisection to 0.01 %. It is infinite if treating every structure in every
        year is not enough, as for a new stock.
    """
    chain, today, cost, after = _check_stock(matrix, counts, costs, restored_states)

    def holds(budget: float) -> bool:
        mean = forecast_stock(chain, today, cost, after, budget, years, policy).mean_state
        return bool(mean.max() <= mean[0] + 1e-9)

    low, high = 0.0, float(today.sum() * cost.max())
    if holds(low):
        return low
    if not holds(high):
        return np.inf
    while high - low > 1e-4 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _best_works(
    chain: FloatArray,
    today: FloatArray,
    cost: FloatArray,
    move: FloatArray,
    budget: float,
    years: int,
) -> tuple[FloatArray, FloatArray]:
    """The best works of each year, and the benefit of treating one more structure this year.

    The unknowns are the shares of the stock that are treated, and those that are left, by year
    and state. The benefit follows from the shadow prices of the balance of each state.
    """
    size, total, unit = len(chain), today.sum(), cost.max()
    each, before = sparse.identity(years), sparse.eye(years, k=-1)
    steps = (np.eye(size) + move) @ chain, chain
    balance = [sparse.identity(years * size) - sparse.kron(before, step.T) for step in steps]
    spending = sparse.kron(each, cost[None] / unit)
    most = np.append(np.tile(np.where(move.any(axis=1), 1, 0), years), np.ones(years * size))
    best = linprog(
        np.concatenate([np.tile(step @ np.arange(size), years) for step in steps]),
        A_ub=sparse.hstack([spending, 0 * spending]),
        b_ub=np.full(years, min(budget / unit / total, 2)),
        A_eq=sparse.hstack(balance),
        b_eq=np.append(today / total, np.zeros((years - 1) * size)),
        bounds=[(0, None if allowed else 0) for allowed in most],
    )
    if not best.success:
        raise InputError(
            tr("The best use of the budget could not be found. Check the costs of the works."),
            code="not_converged",
            parameter="costs",
        )
    future = best.eqlin.marginals[size : 2 * size] if years > 1 else 0
    works = total * best.x[: years * size].reshape(years, size)
    return works, -move @ chain @ (np.arange(size) + future)


def _check_stock(
    matrix: ArrayLike, counts: ArrayLike, costs: ArrayLike, restored_states: ArrayLike
) -> tuple[FloatArray, FloatArray, FloatArray, NDArray[np.int_]]:
    chain = _check_matrix(matrix)
    states = np.arange(len(chain))
    today, cost = check("counts", counts, 0), check("costs", costs, 0)
    after = np.array(
        [check_count("restored_states", s, 0, len(chain) - 1) for s in np.ravel(restored_states)]
    )
    after = np.repeat(after, len(chain)) if np.ndim(restored_states) == 0 else after
    for name, values in ("counts", today), ("costs", cost), ("restored_states", after):
        if values.shape != states.shape:
            raise InputError(
                tr("{name} needs a value for each of {count} states.", name=name, count=len(chain)),
                code="wrong_shape",
                parameter=name,
            )
    check("counts", today.sum(), 0, above=True)
    check("costs", cost[after < states], 0, above=True)
    return chain, today, np.where(after < states, cost, 0), np.minimum(after, states)
