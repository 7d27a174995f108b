"""What the fits and the plans of an accelerated test return."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from durakit._translation import later
from durakit.data.reading import Reading
from durakit.decisions import plans
from durakit.decisions.qualification import Qualification
from durakit.inference.wiener import LINKS, Wiener
from durakit.inference.wiener_fit import WienerFit
from durakit.studies.accelerated._inputs import AcceleratedInputs, LinkModel, search_space
from durakit.units import FloatArray

Verdict = tuple[str, str, Qualification]  # The mix, where it is compared, and the outcome

# These are stored in results.json, so they never change with the labels that are shown.
ROOT_KEY = "√CO₂ law"  # not translated
HELD_KEYS = {link: f"{link}, b held" for link in LINKS}  # not translated
CHAMBERS, NATURAL = "in the chambers", "at natural CO₂"  # not translated
LESS_DURABLE = "less durable"  # not translated
REFERENCE_MIX, NEW_MIX = later("R (simulated)"), later("N (simulated)")


class LinkLife(NamedTuple):
    """The service life of one mix under one acceleration model, with its confidence interval."""

    mix: str
    link: str
    stress_coefficient: float
    delta_aic: float
    life_years: float
    low_years: float
    high_years: float


@dataclass(frozen=True)
class FittedMixes:
    """The fits. `model` is the one to plan with: the reference's, or without a file the inputs'.

    `measured` holds the fits whose life comes from natural air, and `chambers_alone` the life,
    by mix and acceleration model, that the chambers would have given them.
    """

    settings: AcceleratedInputs
    reading: Reading | None
    mixes: dict[str, pd.DataFrame]
    reference: str
    law: LinkModel
    model: Wiener
    fits: dict[str, WienerFit]
    measured: dict[str, WienerFit]
    rivals: dict[str, LinkModel]
    by_link: dict[str, dict[str, WienerFit]]
    lives: list[LinkLife]
    chambers_alone: dict[tuple[str, str], float | None]
    link_notes: list[str]
    warnings: list[str]

    @property
    def life_years(self) -> float:
        s = self.settings
        return float(self.model.life_years(s.cover_mm, s.natural_co2_percent))


@dataclass(frozen=True)
class PlannedTest:
    """The plans by key, and the lives from simulated runs of the optimal one.

    `variance_ratio` is the runs' variance over the formula's, or None where that is no guide.
    `summary` holds the findings and warnings in order, each with whether it warns.
    """

    fitted: FittedMixes
    options: dict[str, plans.Plan]
    precision: dict[str, float]
    variance: dict[str, float]
    plan_notes: list[str]
    run_lives_years: FloatArray
    variance_ratio: float | None
    check: str
    verdicts: list[Verdict]
    not_compared: list[str]
    summary: list[tuple[str, bool]] = field(default_factory=list)

    @property
    def findings(self) -> list[str]:
        return [text for text, warns in self.summary if not warns]

    @property
    def warnings(self) -> list[str]:
        return [text for text, warns in self.summary if warns]

    @property
    def results(self) -> dict[str, Any]:
        f, costs = self.fitted, search_space(self.fitted.settings)[0]
        stored = {key: vars(p) | {"cost": p.cost(costs)} for key, p in self.options.items()}
        optional = ("volatility_exponent", "natural")
        return {
            "plan": stored["optimal"],
            "plan_variance": self.variance["optimal"],
            "plan_precision": self.precision["optimal"],
            "life_years": f.life_years,
            "compromise_plan": stored.get("compromise"),
            "cheapest_plan": stored.get("cheapest"),
            "simulated_variance_ratio": self.variance_ratio,
            "model": {k: value for k, value in vars(f.model).items() if value or k not in optional},
            "links": [row._asdict() for row in f.lives],
            "qualification": [{"mix": m, "compared": at} | vars(q) for m, at, q in self.verdicts],
        }
