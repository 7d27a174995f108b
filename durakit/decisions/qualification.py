"""Whether a new mix is at least as durable as a reference, from a test of each.

Nadare et al. ask the question and give no statistical test: both tests here are ours.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.inference.wiener import NATURAL_CO2_PERCENT
from durakit.inference.wiener_fit import WienerFit
from durakit.units import FloatArray, InputError, check


@dataclass(frozen=True)
class Qualification:
    """The life of the new mix over that of the reference, whatever the cover.

    `low` and `high` are each a one-sided bound at the confidence asked for. `confidence` is the
    highest at which the mix would pass. `verdict` is "qualified", "less durable" or "undecided".
    """

    life_ratio: float
    low: float
    high: float
    confidence: float
    verdict: str


def qualify(
    new: WienerFit,
    reference: WienerFit,
    co2_percent: float = NATURAL_CO2_PERCENT,
    confidence: float = 0.95,
) -> Qualification:
    """Welch's one-sided test on the logarithms of the two lives at one CO2 level.

    It takes the two fits as independent and their acceleration model as true, unless specimens kept
    in natural air give the lives.
    """
    measured = new.model.measured_at(co2_percent)
    if measured != reference.model.measured_at(co2_percent):
        raise InputError(
            tr(
                "Only one of the two mixes shows a carbonation depth in natural air, so an error "
                "of the acceleration model would be taken for a difference between them. Keep "
                "specimens of both mixes in natural air."
            ),
            code="unequal_natural_exposure",
        )
    if new.model.link != reference.model.link and not measured:
        raise InputError(
            tr(
                "The mixes are fitted with different acceleration models, {first} and {second}. "
                "Fit both with one model, or the models are compared instead of the mixes.",
                first=tr(new.model.link),
                second=tr(reference.model.link),
            ),
            code="different_links",
        )
    gap = 2 * (reference.model._log_drift(co2_percent) - new.model._log_drift(co2_percent))
    variances = np.square([new.log_life_error(co2_percent), reference.log_life_error(co2_percent)])
    freedoms = np.array([each._freedom_at(co2_percent) for each in (new, reference)])
    return _welch_test(float(gap), variances, freedoms, confidence)


def qualify_in_chambers(
    new: pd.DataFrame, reference: pd.DataFrame, confidence: float = 0.95
) -> Qualification:
    """Compare two tables of readings level by level, with no acceleration model and no fit.

    A specimen's drift is its last depth over √days. The logarithm of the ratio of lives is averaged
    over the CO2 levels that the mixes share. Its error comes from the variance between specimens
    (Welch's test) or, if a mix has one only at some level, between levels (paired test).
    """
    both = pd.concat([_drifts(new), _drifts(reference)], axis=1, join="inner")
    means, sds, counts = (both[name].to_numpy() for name in ("mean", "std", "count"))
    if both.empty:
        raise InputError(
            tr("The mixes share no CO2 level, so only an acceleration model can compare them."),
            code="no_shared_level",
        )
    if (bare := (means <= 0).any(axis=1)).any():
        raise InputError(
            tr(
                "A mix has no depth at {level} % CO2, so no ratio can be taken. Leave that level "
                "out.",
                level=plain(both.index[bare][0]),
            ),
            code="no_carbonation",
        )
    gaps = 2 * np.log(means[:, 1] / means[:, 0])
    if counts.min() > 1:
        weights = 1 / (1 / counts).sum(axis=1)
        weights /= weights.sum()
        variances = (2 * weights[:, None] * sds / means) ** 2 / counts
        return _welch_test(weights @ gaps, variances, counts - 1, confidence)
    if len(gaps) < 2:
        raise InputError(
            tr(
                "A second specimen or a second shared CO2 level is needed, because one specimen "
                "shows no variability."
            ),
            code="too_few_specimens",
        )
    variance = gaps.var(ddof=1, keepdims=True) / len(gaps)
    return _welch_test(gaps.mean(), variance, np.array([len(gaps) - 1]), confidence)


def _drifts(readings: pd.DataFrame) -> pd.DataFrame:
    """The mean, standard deviation and count of the specimens' drifts at each level."""
    read = readings.dropna(subset="depth_mm").sort_values("days")
    last = read.groupby(["co2_percent", "specimen"]).last()
    drifts = last["depth_mm"] / check("days", last["days"], 0, unit="days", above=True) ** 0.5
    return drifts.groupby("co2_percent").agg(["mean", "std", "count"])


def _welch_test(
    gap: float, variances: FloatArray, freedoms: FloatArray, confidence: float
) -> Qualification:
    """`gap` is the logarithm of the ratio of lives, and `variances` the parts of its variance."""
    level = check(
        "confidence", confidence, 0.5, 0.9999, hint=later("Give a fraction: 95 % is 0.95.")
    )
    if variances.sum() < 1e-20:
        raise InputError(
            tr("The depths show no variability, so no confidence level can be given."),
            code="no_scatter",
        )
    freedom = variances.sum() ** 2 / np.sum(variances**2 / freedoms)
    law = stats.t(freedom, gap, np.sqrt(variances.sum()))
    with np.errstate(over="ignore"):
        ratio, low, high = np.exp([gap, law.isf(level), law.ppf(level)]).tolist()
    verdict = (
        later("qualified")
        if low >= 1
        else later("less durable")
        if high < 1
        else later("undecided")
    )
    return Qualification(ratio, low, high, float(law.sf(0)), verdict)
