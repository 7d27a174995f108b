"""What a cover's design finds, in numbers."""

import math
from dataclasses import dataclass, field

from scipy.special import ndtr

from durakit._messages import Message
from durakit.decisions import cover
from durakit.decisions.fib_laws import Input
from durakit.studies._two_methods import OtherMethod
from durakit.studies.cover_design._case import Case
from durakit.studies.cover_design._code_rules import Rules
from durakit.units import FloatArray

# Apparent surface contents measured after 5 years or more in the sea, in % of binder: their mean,
# sd and number. The compilation is probably that of Cai et al., Cement and Concrete Research, 2020.
MEASURED_SURFACE = {"tidal": (5.0, 2.1, 129), "splash": (2.2, 0.9, 38), "submerged": (3.9, 1.0, 34)}


@dataclass(frozen=True)
class DesignLifeCheck:
    """At the design life, with every depth multiplied by `factor`."""

    factor: float
    chance: cover.Chance
    needed_mm: float


@dataclass(frozen=True)
class CoverAnalysis:
    """The numbers of a design.

    `curve` is the probability at `curve_ages`, and `mixes` the cover by cement and w/c.

    `errors` is empty but for carbonation from the mix alone. It then holds the check if the
    model errs as it did on real concretes ("hindcast"), and by a factor of two ("doubled").

    The fields from `carbonation` on are for chlorides. `carbonation` holds that check as
    "predicted" and, without a test, as "hindcast". `measured` is the check with the surface
    content of `MEASURED_SURFACE`. `migration_limit_m2s` is the largest mean that meets the target:
    0 if none does, and infinite if any does. `cover_for_both_mm` is the cover that the other method
    needs where it misses the target, and is infinite if that cannot be built.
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
    outcome: DesignLifeCheck
    needed_interval_mm: tuple[float, float]
    code_chance: cover.Chance
    cast_in_share: float  # of the locations whose initial content is already critical
    errors: dict[str, DesignLifeCheck]
    mixes: dict[str, dict[float, float]]
    warnings: list[Message]
    typed: frozenset[str] = frozenset()  # the names of the inputs that are not None
    carbonation: dict[str, DesignLifeCheck] = field(default_factory=dict)
    measured: DesignLifeCheck | None = None
    both_methods: bool = True
    migration_limit_m2s: float | None = None
    other_method: OtherMethod | None = None
    cover_for_both_mm: float | None = None

    @property
    def target_probability(self) -> float:
        """Φ(−β) of the target."""
        return float(ndtr(-self.target_beta))

    @property
    def meets_target(self) -> bool:
        """Whether the cover reaches the target at the design life."""
        return self.outcome.chance.probability <= self.target_probability

    @property
    def meets_code(self) -> bool:
        """Whether the cover is at least the nominal cover of EN 1992-1-1."""
        return self.cover_mm >= self.rules.governing_mm

    @property
    def carbonation_mm(self) -> float:
        """The cover that carbonation needs beside chlorides, or 0."""
        return self.carbonation["predicted"].needed_mm if self.carbonation else 0.0

    @property
    def required_mm(self) -> float:
        """The largest of the covers that the code and the target require, by either agent."""
        return max(self.outcome.needed_mm, self.carbonation_mm, self.rules.governing_mm)

    @property
    def recommended_mm(self) -> float:
        """That cover rounded up to 5 mm."""
        mm = self.required_mm
        return 5.0 * math.ceil(mm / 5 - 1e-3) if mm < math.inf else mm

    @property
    def buildable(self) -> bool:
        """Whether the cover needed is within the thickest that can be built."""
        return self.outcome.needed_mm <= self.thickest_mm
