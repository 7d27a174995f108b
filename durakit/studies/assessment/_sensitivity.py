"""Sensitivity of the forecast to its assumptions, its uncertainties and more readings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.stats import rankdata

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.blocks import percent, plain
from durakit.decisions import next_measurement
from durakit.decisions._uncertainty_ranking import widest_first
from durakit.decisions.assessment import Estimate, Lives
from durakit.decisions.next_measurement import Doubt
from durakit.probability.distributions import lognormal
from durakit.studies._structure.condition import Seen
from durakit.studies._structure.simulation import Model, simulate
from durakit.studies._structure.verdict import PASSED
from durakit.studies.assessment._inputs import AssessmentInputs
from durakit.studies.assessment._steel import at_least_seen
from durakit.studies.assessment._zone_forecast import Zone, mix
from durakit.units import FloatArray

_SOURCES = ("cores", "fronts", "cover", "ageing", "growth")
# The simulation's variables, by their keys in the result `drivers`.
_DRIVERS = {  # not translated
    "cover": "Cover",
    "surface": "Surface content",
    "diffusivity": "Diffusivity",
    "threshold": "Threshold",
    "background": "Background content",
    "carbonation_speed": "Carbonation speed",
}
_LABELS = {
    "cover": later("Cover"),
    "surface": later("Surface chloride content"),
    "diffusivity": later("Diffusion coefficient"),
    "threshold": later("Critical chloride content"),
    "background": later("Initial chloride content"),
    "carbonation_speed": later("Carbonation coefficient"),
}
DRIVER_LABELS = {_DRIVERS[name]: label for name, label in _LABELS.items()}


def lives(
    model: Model,
    s: AssessmentInputs,
    draws: int | None = None,
    samples: int = 1024,
    seen: Seen | None = None,
) -> Lives:
    """A quicker forecast, which is not below what was `seen`, if that is given."""
    first = simulate(model, min(draws or s.draws, s.draws), s.samples_for(samples), s.seed).first
    return Lives(np.sort(at_least_seen(first, seen, model.today_years) if seen else first))


def whole(
    zones: Sequence[Zone], s: AssessmentInputs, change: Callable[[Model], Model], **effort: int
) -> Lives:
    """The whole structure's forecast, with every zone's model changed."""
    parts = [lives(change(zone._model), s, seen=zone.seen, **effort) for zone in zones]
    return mix(parts, [zone.weight for zone in zones])


def rank_uncertainties(zone: Zone, s: AssessmentInputs) -> list[Doubt]:
    """One-at-a-time sensitivity of the age at the target, with the widest range first."""
    model = zone._model

    def age(uncertain: str = "", **changes: Any) -> Estimate:
        held = replace(model, uncertainty={each: float(each == uncertain) for each in _SOURCES})
        return lives(replace(held, **changes), s, 60).age_at(s.target_beta)

    def sampled(source: str, name: str, remedy: Message) -> Doubt:
        band = age(source)
        return Doubt(
            name, tr("90\xa0% credible interval"), float(band.low), float(band.high), remedy
        )

    def assumed(name: str, span: str, remedy: Message, field: str, values: list[Any]) -> Doubt:
        ages = [float(age(**{field: value}).value) for value in values]
        return Doubt(name, span, min(ages), max(ages), remedy)

    def either_way(share: float) -> tuple[str, list[float]]:
        return tr("mean ± {share}", share=percent(share)), [1 - share, 1 + share]

    if len(model.surveyed[0].cover.laws) > 1:
        remedy = Message("more_covers", tr("Extend the cover survey."))
        found = [sampled("cover", tr("Limited number of cover readings"), remedy)]
    else:
        span, factors = either_way(next_measurement.COVER_DOUBT)
        remedy = Message("survey_cover", tr("Survey the cover with a cover meter."))
        found = [assumed(tr("Cover without a survey"), span, remedy, "cover_factor", factors)]
    slow = []
    if model.surveyed[0].front:
        remedy = Message("more_fronts", tr("Measure the carbonation depth at more locations."))
        found.append(sampled("fronts", tr("Limited number of carbonation depths"), remedy))
        remedy = Message(
            "repeat_fronts",
            tr("Measure the carbonation depth at the same locations in five to ten years."),
        )
        slow.append(sampled("growth", tr("Growth of the carbonation depth"), remedy))
    if model.cores:
        span, factors = either_way(next_measurement.THRESHOLD_DOUBT)
        laws = [lognormal(f * model.threshold.mean, f * model.threshold.sd) for f in factors]
        remedy = Message(
            "check_threshold",
            tr(
                "Check the critical chloride content: map half-cell potentials, and expose bars "
                "beside the samples."
            ),
        )
        if zone.seen.active:
            text = tr("Check the critical chloride content: expose bars beside the samples.")
            remedy = Message("check_threshold", text)
        found += [
            sampled(
                "cores",
                tr("Limited number of chloride samples"),
                Message("more_cores", tr("Take more chloride samples.")),
            ),
            assumed(tr("Critical chloride content"), span, remedy, "threshold", laws),
        ]
        name = tr("Ageing of the concrete")
        remedy = Message(
            "repeat_cores",
            tr("Sample the same locations in five to ten years, to measure the ageing."),
        )
        ends = [
            next_measurement.AGEING_DOUBT[0],
            max(*next_measurement.AGEING_DOUBT, *model.ageing),
        ]
        span = tr("exponent {low} to {high}", low=plain(ends[0]), high=plain(ends[1]))
        if model.ageing.size > 1:
            slow.append(sampled("ageing", name, remedy))
        else:
            slow.append(assumed(name, span, remedy, "ageing", [np.array([end]) for end in ends]))
    # What only years can tell is no advice for steel that corrodes now, or soon will.
    waiting = zone.verdict != PASSED and float(zone.years_left.low) > 5
    return widest_first(found + slow * waiting) + slow * (not waiting)


def more_readings(
    zone: Zone, s: AssessmentInputs, readings: int
) -> list[tuple[int, Estimate, Estimate]]:
    """Today's share and the age at the target, with 0, 5 and 10 more cores (or else fronts).

    New readings are taken to be like the old ones, so the uncertainty shrinks as 1/√n.
    """

    def within(new: Estimate, old: Estimate) -> Estimate:
        # Between two rival explanations of a core lies a third that neither supports.
        return Estimate(*(np.clip(each, old.low, old.high) for each in vars(new).values()))

    source, rows = "cores" if zone._model.cores else "fronts", [(0, zone.now, zone.target_age)]
    for more in (5, 10):
        shrunk = replace(zone._model, uncertainty={source: np.sqrt(readings / (readings + more))})
        ahead, (_, now, age) = lives(shrunk, s, samples=2048, seen=zone.seen), rows[-1]
        now = within(ahead.probability(shrunk.today_years), now)
        rows.append((more, now, within(ahead.age_at(s.target_beta), age)))
    return rows


def variables(
    zones: Sequence[Zone], s: AssessmentInputs
) -> tuple[FloatArray, dict[str, FloatArray]]:
    """The age at initiation and the variables behind it, over the zones. NaN where absent."""
    parts = [simulate(z._model, s.draws, max(round(1024 * z.weight), 1), s.seed) for z in zones]
    names = dict.fromkeys(name for part in parts for name in part.variables)
    return np.hstack([part.first for part in parts]), {
        name: np.hstack([p.variables.get(name, np.full_like(p.first, np.nan)) for p in parts])
        for name in names
    }


def drivers(first: FloatArray, values: dict[str, FloatArray]) -> dict[str, float]:
    """Squared rank correlations with the age at initiation, scaled to add up to 1."""

    def centred(array: FloatArray) -> FloatArray:
        ranks = rankdata(array[:30], axis=1, nan_policy="omit")
        return np.nan_to_num(ranks - np.nanmean(ranks, axis=1, keepdims=True))

    ages = centred(first)
    squares = {name: float(np.mean(ages * centred(each))) ** 2 for name, each in values.items()}
    ordered = sorted(squares.items(), key=lambda item: item[1], reverse=True)
    return {_DRIVERS[name]: square / (sum(squares.values()) or 1) for name, square in ordered}


def identified(values: dict[str, FloatArray], errors: FloatArray | None) -> dict[str, FloatArray]:
    """The median and 90 % interval of each mean and standard deviation."""
    keys = {
        "surface": "surface_{}_kg_m3",
        "diffusivity": "diffusivity_{}_m2s",
        "carbonation_speed": "carbonation_speed_{}_mm_sqrt_year",
        "cover": "cover_{}_mm",
    }
    draws = {
        key.format(moment): function(values[name], axis=1)
        for name, key in keys.items()
        for moment, function in (("mean", np.nanmean), ("sd", np.nanstd))
        if name in values
    }
    if errors is not None:
        logs = np.log([values["surface"], values["diffusivity"]])
        a, b = (logs - np.nanmean(logs, 2, keepdims=True)) / (np.nanstd(logs, 2)[..., None] + 1e-12)
        draws |= {
            "correlation": np.nanmean(a * b, axis=1),
            "background_kg_m3": np.nanmean(values["background"], axis=1),
            "relative_error": errors[:, 0],
            "absolute_error_kg_m3": errors[:, 1],
        }
    return {name: np.quantile(each, [0.5, 0.05, 0.95]) for name, each in draws.items()}
