"""Half-cell potentials: the classes of ASTM C876, and a mixture of two normal populations.

All potentials are in mV against the copper/copper sulfate electrode (CSE). The mixture is that of
Gulikers and Elsener (2008). The conditions under which it is believed are our own.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import expit, logit, ndtri

from durakit._translation import tr
from durakit.units import FloatArray, InputError, check

__all__ = ["ACTIVE_MV", "PASSIVE_MV", "Populations", "astm_shares", "fit_populations"]

# ASTM C876: over 90 % of steel is active below the first, and passive above the second.
ACTIVE_MV, PASSIVE_MV = -350.0, -200.0

_LEAST_READINGS = 30
_LEAST_IN_EACH = 5
_LEAST_SD_MV = 5.0  # without a floor, the likelihood is unbounded at any repeated reading
_LEAST_GAP_MV = 100.0
_LEAST_SEPARATION = 2.0  # Ashman's D. One skewed population splits into halves that overlap more
_DIVIDE_MV = -300.0  # an active population's mean lies below this, and a passive one's above
_STARTS = (0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99)
_ITERATIONS = 500


@dataclass(frozen=True)
class Populations:
    """Two normal populations of potentials, of which the more negative holds `share`.

    They are `distinct` if one population does not explain the readings. `limit_mv` is the potential
    of even odds. It is None unless they are distinct, the lower one is negative enough to be active
    steel, and the upper one is not.
    """

    share: float
    lower_mv: float
    lower_sd_mv: float
    upper_mv: float
    upper_sd_mv: float
    limit_mv: float | None = None
    converged: bool = True
    distinct: bool = False

    def probability_active(self, potential_mv: ArrayLike) -> FloatArray:
        """The probability that steel at a potential is active, which never rises with it.

        Parameters
        ----------
        potential_mv : array_like
            Half-cell potential [mV against CSE].

        Returns
        -------
        ndarray
            By Bayes' theorem on the two populations. Without a `limit_mv` they are not active and
            passive steel, so it is 1 or 0 by the class of ASTM C876, and ½ in the uncertain range.
        """
        potentials = check("potential_mv", potential_mv)
        if self.limit_mv is None:
            return (potentials < ACTIVE_MV) / 2 + (potentials <= PASSIVE_MV) / 2
        return expit(self._log_odds(potentials))

    def _log_odds(self, potentials: FloatArray | float) -> FloatArray:
        """Of the lower population, held at its extreme where the parabola would turn back."""
        a, b = self.lower_sd_mv**-2, self.upper_sd_mv**-2
        if a != b:
            vertex = (a * self.lower_mv - b * self.upper_mv) / (a - b)
            potentials = (np.maximum if a > b else np.minimum)(potentials, vertex)
        squares = b * (potentials - self.upper_mv) ** 2 - a * (potentials - self.lower_mv) ** 2
        return logit(self.share) + (np.log(a / b) + squares) / 2


def astm_shares(potentials_mv: ArrayLike) -> dict[str, float]:
    """The proportion of readings in each class of ASTM C876.

    Parameters
    ----------
    potentials_mv : array_like
        Half-cell potentials [mV against CSE].

    Returns
    -------
    dict
        `active` (below −350 mV), `uncertain` (both limits included) and `passive` (above −200 mV).

    Examples
    --------
    >>> astm_shares([-450, -350, -200, -120])
    {'active': 0.25, 'uncertain': 0.5, 'passive': 0.25}
    """
    potentials = check("potentials_mv", potentials_mv).ravel()
    if not potentials.size:
        raise InputError(
            tr("A half-cell survey needs at least one reading."),
            code="empty",
            parameter="potentials_mv",
        )
    active, passive = potentials < ACTIVE_MV, potentials > PASSIVE_MV
    classes = {"active": active, "uncertain": ~active & ~passive, "passive": passive}
    return {name: float(rows.mean()) for name, rows in classes.items()}


def fit_populations(potentials_mv: ArrayLike) -> Populations | None:
    """Two normal populations by maximum likelihood, from the EM algorithm with fixed starts.

    Parameters
    ----------
    potentials_mv : array_like
        Half-cell potentials [mV against CSE].

    Returns
    -------
    Populations or None
        None for fewer than 30 readings, or identical ones. Take the lower population for active
        steel only if `limit_mv` is not None.
    """
    potentials = check("potentials_mv", potentials_mv).ravel()
    # Whole millivolts, so that a large map costs no more than a small one.
    values, counts = np.unique(np.round(potentials), return_counts=True)
    size = potentials.size
    if size < _LEAST_READINGS or values.size < 2:
        return None
    fit, log_likelihood = _maximise(values, counts / size)
    gain = size * (log_likelihood - _one_population(values, counts / size))
    gap = fit.upper_mv - fit.lower_mv
    distinct = bool(
        gain > np.log(size)  # the Bayesian information criterion, for two more parameters
        and size * min(fit.share, 1 - fit.share) > _LEAST_IN_EACH - 0.5
        and gap >= _LEAST_GAP_MV
        and gap > _LEAST_SEPARATION * np.hypot(fit.lower_sd_mv, fit.upper_sd_mv) / np.sqrt(2)
    )
    return replace(fit, distinct=distinct, limit_mv=_limit(fit) if distinct else None)


def _limit(fit: Populations) -> float | None:
    """The potential of even odds, if the populations can be active and passive steel.

    Neither may have over a tenth of its readings in the opposite class of ASTM C876.
    """
    z = ndtri(0.9)
    active = fit.lower_mv < min(_DIVIDE_MV, PASSIVE_MV - z * fit.lower_sd_mv)
    passive = fit.upper_mv > max(_DIVIDE_MV, ACTIVE_MV + z * fit.upper_sd_mv)
    if active and passive and fit._log_odds(fit.lower_mv) > 0 > fit._log_odds(fit.upper_mv):
        return float(brentq(fit._log_odds, fit.lower_mv, fit.upper_mv))
    return None


def _one_population(values: FloatArray, weights: FloatArray) -> float:
    """As `_maximise`'s log-likelihood, for the best shifted lognormal, skewed either way."""
    offsets = np.geomspace(_LEAST_SD_MV, 1e5, 50)[:, None]
    logs = np.log(np.vstack([values - values[0] + offsets, values[-1] - values + offsets]))
    means = logs @ weights
    return float(np.max(-means - (np.log((logs - means[:, None]) ** 2 @ weights) + 1) / 2))


def _maximise(values: FloatArray, weights: FloatArray) -> tuple[Populations, float]:
    """The best of all starts, and its log-likelihood for each reading, less ½ log 2π."""
    cuts = np.minimum(np.cumsum(weights).searchsorted(_STARTS), values.size - 2)
    lower = values <= values[np.unique(cuts), None]
    member = np.stack([lower, ~lower]).astype(float)  # population, start, value
    last = np.full(len(lower), -np.inf)
    for _ in range(_ITERATIONS):
        share = np.maximum(member @ weights, 1e-12)
        mean = member @ (weights * values) / share
        squares = (values - mean[..., None]) ** 2
        variance = np.maximum((member * squares) @ weights / share, _LEAST_SD_MV**2)
        logs = np.log(share / np.sqrt(variance))[..., None] - squares / (2 * variance[..., None])
        total = np.logaddexp(*logs)
        member = np.exp(logs - total)
        settled, last = total @ weights - last < 1e-10, total @ weights
        if settled.all():
            break
    best = int(np.argmax(last))
    (low, low_sd, part), (high, high_sd, _) = sorted(
        np.stack([mean, np.sqrt(variance), share])[..., best].T.tolist()
    )
    fit = Populations(part, low, low_sd, high, high_sd, converged=bool(settled[best]))
    return fit, float(last[best])
