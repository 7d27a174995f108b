"""The life to severe cracking that a stored assessment found, for the study of inspections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from durakit._messages import Message, listed
from durakit._translation import tr
from durakit.blocks import duration, percent
from durakit.decisions.inspection import InspectionTerms
from durakit.units import FloatArray, InputError

_QUANTILES = 20_000
_SURVEY = ("data_file", "carbonation_file")


@dataclass(frozen=True, eq=False)
class AssessedLife:
    """`ages_years` are evenly spaced quantiles of the age at severe cracking.

    The stored curve ends `known_years` after today. Later ages are inf, which here means "not
    known" and not "never", so costs must not be counted any further.
    """

    ages_years: FloatArray
    today_years: float
    known_years: float
    best_interval_years: float | None
    parameters: Mapping[str, Any]

    @property
    def remaining_years(self) -> FloatArray:
        """The same from today: 0 where the concrete has already cracked."""
        return np.maximum(self.ages_years - self.today_years, 0)

    def sentence(self, horizon_years: float) -> Message:
        """What was taken from the file."""
        text = tr(
            "The lifetime is the age at severe cracking, and not at corrosion initiation, that the "
            "assessment in life_file predicts for the whole structure without repair. Years are "
            "counted from its age of {age}, when {now} of the area has already cracked. {horizon} "
            "later, {then} has. A repair starts the same lifetime again from new.",
            age=duration(self.today_years),
            now=percent(np.mean(self.remaining_years == 0)),
            horizon=duration(horizon_years),
            then=percent(np.mean(self.remaining_years <= horizon_years)),
        )
        if not any(self.parameters.get(name) for name in _SURVEY):
            text += " " + tr("That assessment was of simulated data.")
        return Message("life_assessed", text)

    def beside(self, best_years: float, terms: InspectionTerms, among: Sequence[float]) -> Message:
        """The cheapest interval found here, beside the assessment's own."""
        stored = {name: value for name, value in self.parameters.items() if value is not None}
        theirs = vars(InspectionTerms()) | stored
        differing = [name for name, value in vars(terms).items() if theirs.get(name) != value]
        if theirs.get("intervals_years") != list(among):
            differing.append("intervals_years")
        if best_years == self.best_interval_years:
            code, text = "same_interval", tr("The assessment finds the same cheapest interval.")
        elif differing:
            code = "other_inputs"
            text = tr(
                "The assessment's cheapest interval is {interval}, but these inputs were not the "
                "same there: {names}.",
                interval=duration(self.best_interval_years or np.inf),
                names=listed(differing),
            )
        else:
            code = "other_averaging"
            text = tr(
                "On the same inputs, the assessment's cheapest interval is {interval}. It costs "
                "a sample of its simulated curves one by one, whereas its file holds only the mean "
                "of them all.",
                interval=duration(self.best_interval_years or np.inf),
            )
        caution = tr(
            "Its first page may ask for earlier action, for the worst zone or for safety, and that "
            "advice comes first."
        )
        return Message(code, f"{text} {caution}")


def assessed_life(record: Any) -> AssessedLife | None:
    """The life in the results.json of an assessment or a repair scheme. Any other gives None."""
    results = record.get("results") if isinstance(record, dict) else None
    results = results.get("assessment", results) if isinstance(results, dict) else None
    if not isinstance(results, dict) or "today_age_years" not in results:
        return None
    try:
        ages, shares = np.array([results["ages_years"], results["cracking_probability"]], float)
        today, now = float(results["today_age_years"]), float(results["cracking_probability_now"])
        # Cracks that were seen make a step at today's age, which the curve's points straddle.
        before, after = ages < today * (1 - 1e-9), ages > today * (1 + 1e-9)
        ages = np.concatenate([ages[before], [today], ages[after]])
        shares = np.concatenate([shares[before], [now], shares[after]])
        rising = np.all(np.diff(ages) > 0) and np.all(np.diff([0, *shares, 1]) > -1e-9)
        sound = rising and ages[0] == 0 and today < ages[-1] < np.inf
        best = float(results.get("best_interval_years") or 0) or None
        parameters = dict(record.get("parameters", {}))
    except (KeyError, TypeError, ValueError, IndexError):
        sound = False
    if not sound:
        message = tr(
            "life_file holds no complete curve of severe cracking against age. Give the "
            "results.json of 13_structure_assessment, as its report wrote it."
        )
        raise InputError(message, code="no_results", parameter="life_file")
    levels = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    lives = np.interp(levels, np.maximum.accumulate(shares), ages, right=np.inf)
    known = np.inf if np.isfinite(lives[-1]) else round(float(ages[-1] - today), 6)
    return AssessedLife(lives, today, known, best, parameters)
