"""The simulation that designs a cover."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from durakit._declaration import study
from durakit._messages import Message, codes, range_warnings
from durakit._translation import tr
from durakit.blocks import plain, sig, strict
from durakit.decisions import cover
from durakit.decisions.fib_laws import QUANTITIES
from durakit.models import fib, hindcasts
from durakit.studies._two_methods import OtherMethod, by_life365
from durakit.studies.cover_design import _wording as words
from durakit.studies.cover_design._case import Case, read_case
from durakit.studies.cover_design._code_rules import apply_rules
from durakit.studies.cover_design._inputs import CoverDesignInputs
from durakit.studies.cover_design._result import MEASURED_SURFACE, CoverAnalysis, DesignLifeCheck
from durakit.units import FloatArray

# Samples for the explorer, the chart of mixes and the curve of β. Results use the whole sample.
_SLIDER_SAMPLES, _CHART_SAMPLES, _CURVE_SAMPLES = 10_000, 20_000, 60_000
_FEWEST_FAILURES = 20


class CoverDesign(CoverAnalysis):
    """What `design_cover` found: its numbers, with their sentences and the report's results."""

    @property
    def findings(self) -> list[Message]:
        """The answer in sentences."""
        return words.findings(self)

    @property
    def results(self) -> dict[str, Any]:
        """Strict JSON. None is a β that the sample only bounds, or a cover that does not exist."""
        rules = self.rules
        results = {
            "beta": [each.beta for each in self.chances],
            "beta_interval": [each.beta_interval for each in self.chances],
            "probability": [each.probability for each in self.chances],
            "design_life_beta": self.outcome.chance.beta,
            "meets_target": self.meets_target,
            "needed_cover_mm": self.outcome.needed_mm,
            "needed_cover_interval_mm": self.needed_interval_mm,
            "buildable": self.buildable,
            "zone": self.case.zone,
            "exposure_class": rules.exposure_class,
            "class_fits_zone": rules.zone_cover is None,
            "code_cover_mm": rules.cover.nominal_mm,
            "code_cover_beta": self.code_chance.beta,
            "code_cover_2023_mm": rules.cover_2023 and rules.cover_2023.nominal_mm,
            "aci_cover_mm": rules.aci_mm,
            "meets_en206": {name: each.met for name, each in rules.mix.items()},
            "model_error": _entries(self.errors),
            "unconfirmed": words.unconfirmed(self),
            "verdict": words.headline(self)[0].code,
            "reservations": codes(words.reservations(self)),
            "meets_code_cover": self.meets_code,
            "recommended_cover_mm": self.recommended_mm,
            "carbonation": _entries(self.carbonation),
            "measured_surface_cover_mm": self.measured and self.measured.needed_mm,
            "migration_limit_m2s": self.migration_limit_m2s,
            "other_method": self.other_method and self.other_method.results,
            "cover_for_both_methods_mm": self.cover_for_both_mm,
        }
        return dict(strict(results))

    def what_if(
        self, cement: str, water_cement: float, cover_mm: float, cover_sd_mm: float
    ) -> tuple[FloatArray, list[cover.Chance], float]:
        """Ages up to twice the design life, the probability at each, and the cover needed."""
        ages, curve, needed = self.what_if_by_age(cement, water_cement, cover_mm, cover_sd_mm)
        return ages, curve, needed[int(np.searchsorted(ages, self.life_years))]

    def what_if_by_age(
        self, cement: str, water_cement: float, cover_mm: float, cover_sd_mm: float
    ) -> tuple[FloatArray, list[cover.Chance], list[float]]:
        """As `what_if`, with the cover needed at every age. Both use a small sample."""
        case, ages = self.case, self.life_years * np.array([0.05, 0.12, 0.28, 0.55, 1, 2])
        if (cement, water_cement) != (case.cement, case.water_cement):
            case = case.with_mix(cement, water_cement)
        wanted = self.target_probability
        depths = list(map(case.depths(_enough(_SLIDER_SAMPLES, wanted)), ages))
        curve = [cover.chance(each, cover_mm, cover_sd_mm) for each in depths]
        return ages, curve, [cover.needed_cover_mm(each, cover_sd_mm, wanted) for each in depths]


@study(CoverDesignInputs)
def design_cover(inputs: CoverDesignInputs) -> CoverDesign:
    """The reliability of a cover against depassivation, and the cover that a target needs.

    The models and distributions are those of fib Bulletin 34 (2006).

    Returns
    -------
    CoverDesign
        Its `results` hold β at each age, the cover needed [mm] and the covers of the codes [mm].
        Its `findings` and `warnings` are sentences.

    Examples
    --------
    >>> design = design_cover(cement="CEM III/B", surface_mean_percent=3, surface_sd_percent=1)
    >>> print(f"{design.results['needed_cover_mm']:.0f}", design.results["code_cover_mm"])
    56 55.0
    """
    case, notes = read_case(inputs)
    rules = apply_rules(case, inputs)
    mean, sd = inputs.cover_mm, inputs.cover_sd_mm
    life, ages = inputs.design_life_years, inputs.ages_years
    wanted = float(ndtr(-inputs.target_beta))
    fewest = math.ceil(_FEWEST_FAILURES / wanted)
    count = max(inputs.samples, fewest)
    last = max(*ages, 2 * life)
    curve_ages = np.unique([*(last * np.linspace(0.1, 1, 16) ** 2), life])

    def check(depths_mm: FloatArray, factor: float = 1.0) -> DesignLifeCheck:
        deeper = factor * depths_mm
        needed = cover.needed_cover_mm(deeper, sd, wanted)
        return DesignLifeCheck(factor, cover.chance(deeper, mean, sd), needed)

    with range_warnings() as cautions:
        laws, depths = case.laws(), case.depths(count)
        at_life = depths(life)
        chances = [cover.chance(depths(age), mean, sd) for age in ages]
        fewer = case.depths(min(count, max(_CURVE_SAMPLES, fewest)))
        curve = [cover.chance(fewer(age), mean, sd) for age in curve_ages]
    with range_warnings():  # these would be about other concretes
        mixes = _mixes(case, life, sd, wanted, _enough(_CHART_SAMPLES, wanted))
        factors = _error_factors(case)
        carbonation, measured = {}, None
        if case.in_air:
            fronts = case.in_air.depths(count)(life)
            carbonation["predicted"] = check(fronts)
            if factor := _error_factors(case.in_air).get("hindcast"):
                carbonation["hindcast"] = check(fronts, factor)
        if case.zone in MEASURED_SURFACE:
            given = {**case.given, "surface": MEASURED_SURFACE[case.zone][:2]}
            measured = check(replace(case, given=given).depths(count)(life))
    found = check(at_life)
    design = CoverDesign(
        case,
        laws,
        rules,
        mean,
        sd,
        life,
        inputs.target_beta,
        inputs.thickest_cover_mm,
        count,
        ages,
        chances,
        curve_ages,
        curve,
        found,
        _interval(at_life, found.needed_mm, sd, wanted),
        cover.chance(at_life, rules.cover.nominal_mm, sd),
        float(np.isinf(at_life).mean()),
        {name: check(at_life, factor) for name, factor in factors.items()},
        mixes,
        [*rules.notes, *notes, *_on_settings(inputs, count), *cautions],
        frozenset(name for name, value in inputs.typed().items() if value is not None),
        carbonation,
        measured,
        inputs.both_methods,
    )
    if case.agent != "chloride":
        return design
    other, for_both = _by_other_method(design, inputs.cement_kg_m3)
    limit = _migration_limit(design, at_life)
    return replace(
        design, migration_limit_m2s=limit, other_method=other, cover_for_both_mm=for_both
    )


def _entries(checks: dict[str, DesignLifeCheck]) -> dict[str, dict[str, float]]:
    return {
        name: {"factor": each.factor, "beta": each.chance.beta, "needed_cover_mm": each.needed_mm}
        for name, each in checks.items()
    }


def _by_other_method(d: CoverAnalysis, binder: float | None) -> tuple[OtherMethod, float | None]:
    """Lesson 15's answer and, if only that misses the target, the cover with which it does not."""

    def answer(cover_mm: float) -> OtherMethod:
        concrete = d.case.cement, d.case.water_cement, d.case.zone, d.laws
        design = (cover_mm, d.cover_sd_mm), d.life_years, d.outcome.chance.probability
        return by_life365(*concrete, *design, binder_kg_m3=binder, target_beta=d.target_beta)

    other = answer(d.cover_mm)
    if not (other.misses_target and d.both_methods and d.meets_target) or d.required_mm == math.inf:
        return other, None
    least = max(5 * int(d.cover_mm // 5 + 1), int(d.recommended_mm))
    covers = range(least, int(min(d.thickest_mm, 300)) + 1, 5)  # the method ends at 300 mm
    first = bisect_left(covers, True, key=lambda mm: not answer(mm).misses_target)
    return other, covers[first] if first < len(covers) else math.inf


def _migration_limit(d: CoverAnalysis, depths: FloatArray) -> float:
    """Below the convection zone a depth goes as √D, so one sample serves every mean of one CoV."""
    convection = np.minimum(cover.draw(d.laws, d.samples, d.case.seed)["convection"], depths)
    mean, known = d.laws["migration"].law.mean, QUANTITIES["migration"]

    def excess(log_m2s: float) -> float:
        scaled = convection + (depths - convection) * math.sqrt(math.exp(log_m2s) / mean)
        return cover.chance(scaled, d.cover_mm, d.cover_sd_mm).probability - d.target_probability

    low, high = math.log(known.low), math.log(known.high)
    if excess(low) > 0:
        return 0.0
    if excess(high) <= 0:
        return math.inf
    return math.exp(brentq(excess, low, high, xtol=1e-4) - 2e-4)  # on the side that meets it


def _enough(samples: int, probability: float) -> int:
    """A figure's sample, grown for a rare target as far as time allows."""
    return min(max(samples, math.ceil(_FEWEST_FAILURES / probability)), 100_000)


def _on_settings(inputs: CoverDesignInputs, samples: int) -> Iterator[Message]:
    if (sd := inputs.cover_sd_mm) < 3:
        text = tr(
            "A standard deviation of the cover of {sd} mm is not achieved on site. It is usually "
            "8 to 10 mm, or 6 mm with special quality control.",
            sd=plain(sd),
        )
        yield Message("small_cover_sd", text)
    if 0 < (target := inputs.target_beta) <= 0.2:
        text = tr(
            "A target reliability index of {target} is very low. Note that target_beta is an "
            "index, not a probability.",
            target=plain(target),
        )
        yield Message("lax_target", text)
    if samples > inputs.samples:
        text = tr(
            "The number of samples was raised to {samples}, to estimate a probability as small as "
            "the target.",
            samples=sig(samples),
        )
        yield Message("sample_raised", text)


def _interval(depths: FloatArray, needed: float, sd: float, wanted: float) -> tuple[float, float]:
    """The covers at both ends of the 95 % interval on the probability."""
    if not 0 < needed < math.inf:
        return needed, needed
    there = cover.chance(depths, needed, sd)
    low, high = (cover.needed_cover_mm(depths, sd, end) for end in (there.high, there.low))
    return min(low, needed), max(high, needed)


def _mixes(
    case: Case, life: float, sd: float, wanted: float, samples: int
) -> dict[str, dict[float, float]]:
    """The cover needed by each concrete within fib's tables."""
    return {
        cement: {
            ratio: cover.needed_cover_mm(
                case.with_mix(cement, ratio).depths(samples)(life), sd, wanted
            )
            for ratio in np.arange(min(rows), max(rows) + 0.01, 0.05).round(2).tolist()
        }
        for cement, rows in fib.MIGRATION_COEFFICIENTS.items()
    }


def _error_factors(case: Case) -> dict[str, float]:
    """The measured depth over the model's, where carbonation is predicted from the mix alone.

    The blends were forecast with CEM I's row at their water/binder ratio. So the share of the
    error that this cement's own row already holds is taken out.
    """
    if case.agent != "carbonation" or case.tested:
        return {}
    ratios, long_cure = hindcasts.MIX_RATIOS["fib 34"], case.curing_days > 7
    if case.cement == "CEM I":
        factor = 1 / (ratios.portland if long_cure else ratios.portland_7_days)
    else:
        water_binder = np.clip(case.water_cement * fib.WATER_BINDER_FACTORS[case.cement], 0.2, 1)
        portland = replace(case, cement="CEM I", water_cement=float(water_binder))
        as_forecast, own = (each.depths(_CHART_SAMPLES)(1).mean() for each in (portland, case))
        factor = as_forecast / own / (ratios.blends if long_cure else ratios.blends_7_days)
    return {"hindcast": max(float(factor), 1.0), "doubled": 2.0}
