"""Global sensitivity analysis: four indicators, and Sobol' indices.

The function takes each input as a keyword and broadcasts. Inputs are independent.
"""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from durakit._translation import tr
from durakit.probability.distributions import Law
from durakit.units import FloatArray, InputError, check, check_count

INDICATORS = ("elasticity", "pearson", "mean_shift", "sd")

# Quasi-random points are not independent, so errors come from independently scrambled sets.
_REPLICATES = 8


def indicators(
    function: Callable[..., ArrayLike], laws: Mapping[str, Law], samples: int = 8192, seed: int = 0
) -> pd.DataFrame:
    """The four indicators of Rakotovao et al. (2014), a row per input.

    - elasticity: relative change of the result per relative change of the input, at the means;
    - pearson: correlation of the input with the result, while all inputs vary;
    - mean_shift: the mean result, less the same with this input held at its mean;
    - sd: the standard deviation of the result while only this input varies.

    Columns ending in `_error` are standard errors. A mean shift within four of them is given
    as 0, so that sampling noise is never shared out as importance.

    Parameters
    ----------
    function : callable
        The model. It takes the inputs by name, as arrays.
    laws : dict
        The distribution of each input.
    samples : int, default 8192
        Number of samples, rounded up for Sobol' points.
    seed : int, default 0
        Seed of the random numbers.

    Returns
    -------
    DataFrame
        A row for each input, and a column for each indicator and standard error.
    """
    size, rng = _check(laws, samples), np.random.default_rng(seed)
    means = {name: np.array([law.mean]) for name, law in laws.items()}
    points = np.hstack(
        [stats.qmc.Sobol(len(laws), rng=rng).random(size).T for _ in range(_REPLICATES)]
    )
    # Sobol' points lie on a grid that includes 0; the half step keeps every quantile finite.
    draws = {name: laws[name].ppf(u + 2.0**-31) for name, u in zip(laws, points, strict=True)}

    def replicates(inputs: Mapping[str, FloatArray]) -> FloatArray:
        return _call(function, inputs, points.shape[1]).reshape(_REPLICATES, size)

    centre, everything = _call(function, means, 1)[0], replicates(draws)
    if centre == 0 or np.ptp(everything) == 0:
        raise InputError(
            tr("The result is 0 at the mean inputs, or never varies, so it has no sensitivities."),
            code="no_sensitivity",
        )
    rows = {}
    for name in laws:
        perturbed = means | {name: means[name] * np.array([1 - 1e-5, 1 + 1e-5])}
        estimates = {
            "pearson": stats.pearsonr(draws[name].reshape(-1, size), everything, axis=1).statistic,
            "mean_shift": (everything - replicates(draws | {name: means[name]})).mean(axis=1),
            "sd": (replicates(means | {name: draws[name]}) - centre).std(axis=1),
        }
        row = {"elasticity": np.diff(_call(function, perturbed, 2))[0] / (2e-5 * centre)}
        rows[name] = row | _pool(estimates)
    found = pd.DataFrame.from_dict(rows, orient="index")
    found.loc[found["mean_shift"].abs() <= 4 * found["mean_shift_error"], "mean_shift"] = 0.0
    return found


def sobol(
    function: Callable[..., ArrayLike], laws: Mapping[str, Law], samples: int = 8192, seed: int = 0
) -> pd.DataFrame:
    """The first-order (`first`) and total-effect (`total`) Sobol' indices of each input.

    Columns ending in `_error` are standard errors.
    """
    size, rng = _check(laws, samples), np.random.default_rng(seed)

    def on_unit_cube(points: FloatArray) -> FloatArray:
        # The spare last axis is there because SciPy mishandles a single input.
        inputs = {n: laws[n].ppf(u + 2.0**-31) for n, u in zip(laws, points, strict=False)}
        return _call(function, inputs, points.shape[1]).copy()

    cube = [stats.uniform()] * (len(laws) + 1)
    runs = [
        stats.sobol_indices(func=on_unit_cube, n=size, dists=cube, rng=rng)
        for _ in range(_REPLICATES)
    ]
    first, total = np.transpose([(run.first_order, run.total_order) for run in runs], (1, 2, 0))
    rows = {name: _pool({"first": first[k], "total": total[k]}) for k, name in enumerate(laws)}
    return pd.DataFrame.from_dict(rows, orient="index")


def _check(laws: Mapping[str, Law], samples: int) -> int:
    """The size of one replicate: Sobol' points come in powers of two."""
    if not laws:
        raise InputError(
            tr(
                "No input is uncertain, so there are no sensitivities. Give one input a "
                "distribution."
            ),
            code="no_random_variable",
            parameter="laws",
        )
    for name, law in laws.items():
        if not law.sd:
            raise InputError(
                tr(
                    "{name} is constant. Give it a standard deviation above 0, or leave it out of "
                    "the random variables.",
                    name=name,
                ),
                code="constant_variable",
                parameter="laws",
            )
    return 2 ** int(np.ceil(np.log2(check_count("samples", samples, 256, 2**20) / _REPLICATES)))


def _call(
    function: Callable[..., ArrayLike], inputs: Mapping[str, FloatArray], size: int
) -> FloatArray:
    return np.broadcast_to(check(tr("The function's result"), function(**inputs)), size)


def _pool(estimates: Mapping[str, FloatArray]) -> dict[str, float]:
    values = {name: float(np.mean(each)) for name, each in estimates.items()}
    errors = {f"{name}_error": float(stats.sem(each)) for name, each in estimates.items()}
    return values | errors
