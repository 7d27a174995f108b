"""Condition states that change once a year by a Markov chain, and the cost of repairing by state.

State 0 is new and the last state is failure. The rules of payment are those of `replacement`.
"""

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import tr
from durakit.blocks import sig
from durakit.decisions._checks import check_whole_years
from durakit.decisions._renewal import renewal_costs, stack_costs
from durakit.decisions.costs import Costs
from durakit.decisions.replacement import RenewalTerms
from durakit.units import FloatArray, InputError, check, check_count, check_fraction


def transition_matrix(stays_years: ArrayLike) -> FloatArray:
    """The yearly matrix of a chain that spends these mean times in the states before failure.

    A state is left, for the next one, with probability 1 / stay each year.

    Parameters
    ----------
    stays_years : array_like
        Mean time in each state but the last [years].

    Returns
    -------
    ndarray
        Rows are this year's state, and columns next year's.

    Examples
    --------
    >>> print(transition_matrix([10, 4]))
    [[0.9  0.1  0.  ]
     [0.   0.75 0.25]
     [0.   0.   1.  ]]
    """
    leaving = 1 / check("stays_years", stays_years, 1, unit="years", infinite=True).ravel()
    return np.diag(np.append(1 - leaving, 1)) + np.diag(leaving, 1)


def state_probabilities(matrix: ArrayLike, years: int) -> FloatArray:
    """The probability of each state (columns) at ages 0, 1, … `years` (rows), without repair.

    Parameters
    ----------
    matrix : array_like
        Yearly transition matrix: rows are this year's state, and columns next year's.
    years : int
        Last age [years].

    Returns
    -------
    ndarray
        A row for each age, and a column for each state.
    """
    chain = _check_matrix(matrix)
    shares = np.zeros((check_count("years", years, 0, 10**5) + 1, len(chain)))
    shares[0, 0] = 1
    for year in range(1, len(shares)):
        shares[year] = shares[year - 1] @ chain
    return shares


def policy_costs(
    matrix: ArrayLike, intervals_years: ArrayLike, repair_states: ArrayLike, terms: RenewalTerms
) -> Costs:
    """Expected costs of inspecting at an interval, and repairing from a state on. They broadcast.

    With the last state as the repair state, only failures are repaired.
    """
    chain = _check_matrix(matrix)
    for state in np.ravel(repair_states):
        check_count("repair_states", state, 0, len(chain) - 1)
    intervals, states = np.broadcast_arrays(
        check_whole_years("intervals_years", intervals_years), np.asarray(repair_states)
    )
    worn = np.arange(len(chain)) >= states.reshape(-1, 1)
    # All policies advance together; `running` is what is left of the first cycle.
    running = np.tile(np.eye(len(chain))[0], (intervals.size, 1))
    inspected, repaired, failed = np.zeros((3, intervals.size, terms.horizon_years))
    for year in range(terms.horizon_years):
        running = running @ chain
        failed[:, year], running[:, -1] = running[:, -1], 0
        seen = running * ((year + 1) % intervals.reshape(-1, 1) == 0)
        inspected[:, year], repaired[:, year] = seen.sum(axis=1), (seen * worn).sum(axis=1)
        running -= seen * worn
    cycles = zip(inspected, repaired, failed, strict=True)
    return stack_costs([renewal_costs(*cycle, terms) for cycle in cycles], intervals.shape)


def _check_matrix(matrix: ArrayLike) -> FloatArray:
    chain = check_fraction("matrix", matrix)
    if chain.ndim != 2 or chain.shape[0] != chain.shape[1] or len(chain) < 2:
        raise InputError(
            tr("matrix has shape {shape}, but must be square, 2 by 2 or more.", shape=chain.shape),
            code="wrong_shape",
            parameter="matrix",
        )
    sums = chain.sum(axis=1)
    worst = np.abs(sums - 1).argmax()
    if abs(sums[worst] - 1) > 1e-6:
        raise InputError(
            tr(
                "The row of state {state} in matrix adds up to {total}, but must add up to 1. "
                "Rows are this year's state, columns next year's.",
                state=worst,
                total=sig(sums[worst], 7, trim=True),
            ),
            code="not_stochastic",
            parameter="matrix",
        )
    return chain
