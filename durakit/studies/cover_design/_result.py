"""What a cover's design finds, in numbers."""

from dataclasses import dataclass

from scipy.special import ndtr

from durakit._messages import Message
from durakit.decisions import cover
from durakit.decisions.fib_laws import Input
from durakit.studies.cover_design._case import Case
from durakit.studies.cover_design._code_rules import Rules
from durakit.units import FloatArray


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
