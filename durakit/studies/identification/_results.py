"""What the identification of a set of cores returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from durakit.data.profiles import Core
from durakit.data.reading import Reading
from durakit.inference.population import Population
from durakit.inference.profile_fit import ProfileFit
from durakit.studies.identification._inputs import IdentificationInputs
from durakit.units import FloatArray


@dataclass(frozen=True, eq=False)
class Selection:
    """The cores to identify, without their convection zones, and those that are left out.

    `skins` holds the readings in those zones, for each core that has any.
    """

    cores: list[Core]
    left_out: list[ProfileFit]
    skin_readings: int
    cast_in: bool
    warnings: list[str]
    skins: list[Core] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Identified:
    """A population of cores, and the probability that corrosion has started.

    `places` holds (draw, place) arrays of Cs, D and background at new places. `band` holds the
    two ends of the 90 % credible interval of `forecast`. `reading` is None for simulated cores.
    `covers_mm` holds the covers of the forecast: the one that was typed or assumed, or the cores'.
    `without_first` is the same identification without each core's first increment, where the
    increments are too few or too thick to show whether that is depleted.
    """

    settings: IdentificationInputs
    reading: Reading | None
    chosen: Selection
    population: Population
    places: list[FloatArray]
    method: str
    forecast: FloatArray
    band: FloatArray
    covers_mm: FloatArray = field(default_factory=lambda: np.zeros(0))
    findings: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    without_first: "Identified | None" = None

    @property
    def kind(self) -> str:
        """Where the cores come from, as a value for programs."""
        return "measured" if self.reading else "simulated"

    @property
    def results(self) -> dict[str, Any]:
        """What a report's results.json holds."""
        summary = self.population.summary()
        other = self.without_first.results if self.without_first else None
        compared = ("identified", "intervals", "converged", "probability", "probability_interval")
        return {
            "identified": {name: values[0] for name, values in summary.items()},
            "intervals": {name: values[1:] for name, values in summary.items()},
            "converged": self.population.converged,
            "core_count": len(self.population.core_names),
            "covers_mm": self.covers_mm,
            "ages_years": self.settings.ages_years,
            "probability": self.forecast,
            "probability_interval": self.band.T,
            "without_first": other and {key: other[key] for key in compared},
        }
