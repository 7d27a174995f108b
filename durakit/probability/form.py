"""The first-order reliability method (FORM): the Hasofer–Lind index and the design point."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr

from durakit._messages import Message
from durakit._translation import later, tr, trn
from durakit.blocks import duration, fixed
from durakit.probability import _form_checks
from durakit.probability._design_point import OK, Margin, find_design_points, norm
from durakit.probability._limit_state import UserFunction, in_standard_space, quietly
from durakit.probability._standard_space import (
    Correlation,
    Variables,
    standard_space,
)
from durakit.units import FloatArray, InputError, RangeWarning, check_count, check_years

_KINK = Message(
    "kink", later("the design point is a kink of the limit state, which has no tangent plane there")
)


@dataclass(frozen=True)
class FormResult:
    """One value per age. Where `converged` is false every number is NaN, and `status` says why.

    Where it is true but `status` is not "ok", β is the distance to the design point but Φ(−β) is
    not the probability: there is a kink, a second design point, or a sample that contradicts it.
    Each status has a `code`.

    `design_point` and `importance` hold every variable by name. The importance factors are the
    squared sensitivity factors α², and add up to 1. `standard_point` is the design point in
    standard normal space, with a last axis over the random variables, in the order given.
    """

    beta: FloatArray
    design_point: dict[str, FloatArray]
    importance: dict[str, FloatArray]
    standard_point: FloatArray
    converged: NDArray[np.bool_]
    status: NDArray[np.object_]
    iterations: NDArray[np.int_]

    @property
    def probability(self) -> FloatArray:
        """Φ(−β): exact if the limit state is a plane in standard space, else an approximation."""
        return ndtr(-self.beta)


def form(
    limit_state: Callable[..., Any],
    variables: Variables,
    *,
    ages_years: ArrayLike | None = None,
    correlation: Correlation = None,
    max_iterations: int = 100,
) -> FormResult:
    """The Hasofer–Lind reliability index β, by the first-order reliability method.

    β is negative where the medians already fail. The search backtracks from a point at which the
    limit state is NaN or raises `InputError`. A `RangeWarning` says when Φ(−β) is found not to be
    the probability.

    Parameters
    ----------
    limit_state : callable
        Takes the variables by name, and returns a number that is 0 or less at failure.
    variables : dict
        A distribution or a number for each name, in the units that `limit_state` expects.
    ages_years : array_like, optional
        Ages [years]. With them, `limit_state` also takes `age_years`.
    correlation : dict, optional
        Pearson correlations by pair of names, such as `{("x", "y"): 0.5}` (the Nataf model). Other
        pairs are independent.
    max_iterations : int, default 100
        The most iterations of the search, for each age.

    Returns
    -------
    FormResult
        β, the design point, the importance factors and convergence: one value for each age.

    Examples
    --------
    >>> from durakit.probability.distributions import normal
    >>> result = form(lambda x, y: 5 - x - y, {"x": normal(0, 1), "y": normal(0, 1)})
    >>> print(f"{result.beta:.4f} {result.probability:.5e} {result.importance['x']:.2f}")
    3.5355 2.03476e-04 0.50
    """
    space = standard_space(variables, correlation)
    function = UserFunction(limit_state, variables, aged=ages_years is not None)
    ages = check_years("ages_years", 0 if ages_years is None else ages_years)
    limit = check_count("max_iterations", max_iterations)
    if not space.laws:
        raise InputError(
            tr("FORM needs a random variable, but every one here is a constant."),
            code="no_random_variable",
            parameter="variables",
        )
    margin = in_standard_space(function, space, ages)
    with quietly():
        u, gradient, status, iterations, side = find_design_points(
            margin, ages.size, len(space.laws), limit
        )
        converged = _examine(margin, side, u, gradient, status)
    u[~converged] = gradient[~converged] = np.nan
    beta = _beta(u, gradient)
    if (doubted := np.flatnonzero(converged & (status != OK))).size:
        first, more = doubted[0], doubted.size - 1
        if ages_years is None:
            said = [tr("FORM's Φ(−β) is not the probability of failure.")]
        else:
            said = [
                tr(
                    "FORM's Φ(−β) is not the probability of failure at {age}.",
                    age=duration(ages.flat[first], 6),
                )
            ]
        said.append(tr("Reason: {reason}.", reason=tr(status[first])))
        if more:
            said.append(
                trn(
                    "It is also unreliable at {count} other age.",
                    "It is also unreliable at {count} other ages.",
                    more,
                )
            )
        said.append(tr("Use importance_sampling or monte_carlo."))
        warnings.warn(
            RangeWarning(" ".join(said), code="form_unreliable"),
            stacklevel=2,
        )
    if space.cholesky is not None:
        # Back on the variables' own axes, importances do not depend on the order of the variables.
        gradient = gradient @ np.linalg.inv(space.cholesky)
    shares = dict(zip(space.laws, gradient.T**2 / np.vecdot(gradient, gradient), strict=True))
    point = space.physical(u)

    def shaped(values: Any) -> Any:
        return values.reshape(ages.shape)[()]

    def if_converged(values: Any) -> Any:
        return shaped(np.where(converged, values, np.nan))

    return FormResult(
        beta=shaped(beta + 0.0),
        design_point={name: if_converged(point[name]) for name in variables},
        importance={name: if_converged(shares.get(name, 0.0)) for name in variables},
        standard_point=u.reshape(*ages.shape, len(space.laws)),
        converged=shaped(converged),
        status=shaped(status),
        iterations=shaped(iterations),
    )


def _beta(u: FloatArray, gradient: FloatArray) -> FloatArray:
    return -np.vecdot(u, gradient) / norm(gradient)


def _examine(
    margin: Margin,
    side: FloatArray,
    u: FloatArray,
    gradient: FloatArray,
    status: NDArray[np.object_],
) -> NDArray[np.bool_]:
    """Which cases have a design point. Amends the search's arrays, with any caveat in `status`."""
    size = u.shape[1]
    converged = status == OK
    cases = np.flatnonzero(converged)
    status[cases[_form_checks.on_kink(margin, cases, u[cases], norm(gradient[cases]))]] = _KINK
    for i in np.flatnonzero(~converged & (np.abs(side) == 1)):
        if (point := _form_checks.seek_corner(margin, int(i), side[i], size)) is not None:
            u[i], gradient[i], status[i], converged[i] = point, -side[i] * point, _KINK, True

    cases = np.flatnonzero(converged)
    points, gradients = _form_checks.second_point(margin, cases, side[cases], u[cases])
    for row in np.flatnonzero(~np.isnan(points[:, 0])):
        i, other = cases[row], norm(points[row])
        if other < norm(u[i]) - 1e-4:
            other, u[i], gradient[i] = norm(u[i]), points[row], gradients[row]
        status[i] = Message(
            "second_design_point",
            tr("there is a second design point, at β = {beta}", beta=fixed(side[i] * other, 2)),
        )

    shares = _form_checks.contradicting_share(margin, cases, _beta(u[cases], gradient[cases]), size)
    for i, share in zip(cases, shares, strict=True):
        if not np.isnan(share):
            reasons = [
                tr(
                    "sampling contradicts it ({share} % of a sample fails)",
                    share=fixed(100 * share),
                )
            ]
            reasons += [] if status[i] == OK else [tr(status[i])]
            status[i] = Message("contradicted_by_sampling", "; ".join(reasons))
    return converged
