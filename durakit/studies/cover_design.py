"""What cover a new structure needs, by fib 34 in full probability and by the codes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr

from durakit import units
from durakit._messages import range_warnings
from durakit.blocks import plain, sig, strict
from durakit.decisions import cover
from durakit.decisions.fib_laws import Input
from durakit.models import fib, hindcasts
from durakit.studies import _cover_words as words
from durakit.studies._cover_case import Case, read_case
from durakit.studies._cover_rules import Rules, apply_rules
from durakit.units import FloatArray, InputError

__all__ = ["CoverDesign", "Outcome", "design_cover"]

# Samples for the explorer, the chart of mixes and the curve of β. Results use the whole sample.
_SLIDER_SAMPLES, _CHART_SAMPLES, _CURVE_SAMPLES = 10_000, 20_000, 60_000
_FEWEST_FAILURES = 20


@dataclass(frozen=True)
class Outcome:
    """At the design life, with every depth multiplied by `factor`."""

    factor: float
    chance: cover.Chance
    needed_mm: float


@dataclass(frozen=True)
class CoverDesign:
    """A design. `curve` is the chance at `curve_ages`, and `mixes` the cover by cement and w/c.

    `errors` is empty but for carbonation from the mix alone. It then holds the outcome if the
    model errs as it did on real concretes ("hindcast"), and by a factor of two ("doubled").
    """

    case: Case
    laws: dict[str, Input]
    rules: Rules
    cover_mm: float
    cover_sd_mm: float
    life_years: float
    target_beta: float
    thickest_mm: float
    samples: int
    ages_years: list[float]
    chances: list[cover.Chance]
    curve_ages: FloatArray
    curve: list[cover.Chance]
    outcome: Outcome
    needed_interval_mm: tuple[float, float]
    code_chance: cover.Chance
    cast_in_share: float  # of the places whose background is at the threshold
    errors: dict[str, Outcome]
    mixes: dict[str, dict[float, float]]
    warnings: list[str]

    @property
    def target_probability(self) -> float:
        """Φ(−β) of the target."""
        return float(ndtr(-self.target_beta))

    @property
    def meets_target(self) -> bool:
        """Whether the cover reaches the target at the design life."""
        return self.outcome.chance.probability <= self.target_probability

    @property
    def buildable(self) -> bool:
        """Whether the cover needed is within the thickest that can be built."""
        return self.outcome.needed_mm <= self.thickest_mm

    @property
    def findings(self) -> list[str]:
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
            "model_error": {
                name: {"factor": e.factor, "beta": e.chance.beta, "needed_cover_mm": e.needed_mm}
                for name, e in self.errors.items()
            },
            "unconfirmed": words.unconfirmed(self),
        }
        return dict(strict(results))

    def what_if(
        self, cement: str, water_cement: float, cover_mm: float, cover_sd_mm: float
    ) -> tuple[FloatArray, list[cover.Chance], float]:
        """Ages up to twice the life, the chance at each, and the cover needed: a small sample's."""
        case, ages = self.case, self.life_years * np.array([0.05, 0.12, 0.28, 0.55, 1, 2])
        if (cement, water_cement) != (case.cement, case.water_cement):
            case = case.with_mix(cement, water_cement)
        depths = case.depths(_enough(_SLIDER_SAMPLES, self.target_probability))
        needed = cover.needed_cover_mm(
            depths(self.life_years), cover_sd_mm, self.target_probability
        )
        return ages, [cover.chance(depths(age), cover_mm, cover_sd_mm) for age in ages], needed


def design_cover(
    *,
    agent: str = "chloride",
    cement: str = "fly ash",
    water_cement: float = 0.45,
    zone: str = "",
    cover_mm: float = 55.0,
    cover_sd_mm: float = 6.0,
    design_life_years: float = 50.0,
    target_beta: float = 1.3,
    ages_years: Sequence[float] = (25, 50, 100),
    thickest_cover_mm: float = 80.0,
    surface_mean_percent: float | None = None,
    surface_sd_percent: float | None = None,
    background_percent: float = 0.1,
    temperature_c: float = 10.0,
    temperature_sd_c: float = 5.0,
    road_distance_m: float = 0.0,
    road_height_m: float = 0.0,
    relative_humidity: float = 0.75,
    humidity_sd: float = 0.1,
    curing_days: float = 3.0,
    rainy_days: float = 73.0,
    driving_rain_probability: float | None = None,
    co2_kg_m3: float = 8.2e-4,
    migration_m2s: float | None = None,
    migration_sd_m2s: float | None = None,
    ageing_exponent: float | None = None,
    ageing_sd: float | None = None,
    threshold_mean_percent: float | None = None,
    threshold_sd_percent: float | None = None,
    carbonation_test_mm: float | None = None,
    inverse_resistance: float | None = None,
    other_laws: Mapping[str, Sequence[float]] | None = None,
    exposure_class: str = "",
    strength_mpa: float | None = None,
    cement_kg_m3: float | None = None,
    bar_diameter_mm: float | None = None,
    slab: bool = False,
    quality_control: bool = False,
    structural_class: int | None = None,
    durability_cover_mm: float | None = None,
    allowance_mm: float = 10.0,
    resistance_class: str = "",
    samples: int = 200_000,
    seed: int = 0,
    title: str = "",
) -> CoverDesign:
    """The study of lesson 14, whose parameters cell describes each argument.

    >>> design = design_cover(cement="CEM III/B", surface_mean_percent=3, surface_sd_percent=1)
    >>> print(f"{design.results['needed_cover_mm']:.0f}", design.results["code_cover_mm"])
    56 55.0
    """
    p = dict(locals())
    changed = {name for name, usual in _DEFAULTS.items() if not np.array_equal(p[name], usual)}
    case, given_class, notes = read_case(p, changed)
    mean, sd = _check_cover(cover_mm, cover_sd_mm, notes)
    life = float(units.check("design_life_years", design_life_years, 1, 1000, unit="years"))
    ages = units.check("ages_years", ages_years, 0, 1000, unit="years").ravel().tolist()
    if not ages:
        raise InputError("ages_years is empty, but needs at least one value.")
    hint = "Such a target is for collapse. For depassivation, 1.3 is usual."
    target = float(units.check("target_beta", target_beta, 0, 4, hint=hint))
    if 0 < target <= 0.2:
        notes.append(f"target_beta is an index, not a probability: {plain(target)} is very lax.")
    thickest = float(units.check("thickest_cover_mm", thickest_cover_mm, 20, 500, unit="mm"))
    rules = apply_rules(case, given_class, life, p)

    wanted = float(ndtr(-target))
    fewest = math.ceil(_FEWEST_FAILURES / wanted)
    count = units.check_count("samples", samples, 1000, 2_000_000)
    if count < fewest:
        notes.append(f"The sample was raised to {sig(fewest)} places, to resolve the target.")
        count = fewest
    last = max(*ages, 2 * life)
    curve_ages = np.unique([*(last * np.linspace(0.1, 1, 16) ** 2), life])

    def outcome(factor: float) -> Outcome:
        deeper = factor * at_life
        needed = cover.needed_cover_mm(deeper, sd, wanted)
        return Outcome(factor, cover.chance(deeper, mean, sd), needed)

    with range_warnings() as cautions:
        laws, depths = case.laws(), case.depths(count)
        at_life = depths(life)
        chances = [cover.chance(depths(age), mean, sd) for age in ages]
        fewer = case.depths(min(count, max(_CURVE_SAMPLES, fewest)))
        curve = [cover.chance(fewer(age), mean, sd) for age in curve_ages]
    with range_warnings():  # these would be about other concretes
        mixes = _mixes(case, life, sd, wanted, _enough(_CHART_SAMPLES, wanted))
        factors = _error_factors(case)
    found = outcome(1.0)
    return CoverDesign(
        case,
        laws,
        rules,
        mean,
        sd,
        life,
        target,
        thickest,
        count,
        ages,
        chances,
        curve_ages,
        curve,
        found,
        _interval(at_life, found.needed_mm, sd, wanted),
        cover.chance(at_life, rules.cover.nominal_mm, sd),
        float(np.isinf(at_life).mean()),
        {name: outcome(factor) for name, factor in factors.items()},
        mixes,
        [*rules.notes, *notes, *cautions],
    )


_DEFAULTS = dict(design_cover.__kwdefaults__ or {})


def _enough(samples: int, probability: float) -> int:
    """A figure's sample, grown for a rare target as far as time allows."""
    return min(max(samples, math.ceil(_FEWEST_FAILURES / probability)), 100_000)


def _check_cover(cover_mm: float, sd_mm: float, notes: list[str]) -> tuple[float, float]:
    mean = float(units.check("cover_mm", cover_mm, 0, 500, unit="mm", above=True))
    sd = float(units.check("cover_sd_mm", sd_mm, 0, 50, unit="mm"))
    if mean < 10 or sd >= mean:
        raise InputError(
            f"cover_mm is {mean:g}, but must be at least 10 mm, and above cover_sd_mm, which is "
            f"{sd:g}. Are both in mm?"
        )
    if sd < 3:
        notes.append(
            f"cover_sd_mm is {plain(sd)} mm, which no site achieves. Usual work gives 8 to 10 mm, "
            "and special care 6."
        )
    return mean, sd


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
    """The measured depth over the model's, where the front is forecast from the mix alone.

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
