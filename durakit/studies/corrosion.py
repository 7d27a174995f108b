"""The life of a corroding beam: the steel and strength that it loses, and when it cracks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from durakit import units
from durakit.blocks import duration, percent, plain, sig
from durakit.models import corrosion, cracking
from durakit.studies._range_notes import range_notes
from durakit.units import FloatArray

__all__ = ["Beam", "BeamLife", "follow_beam"]


@dataclass(frozen=True, kw_only=True)
class Beam:
    """A beam and its exposure: the parameters of lesson 05."""

    bar_diameter_mm: float
    bar_count: int
    initiation_years: float
    horizon_years: float
    corrosion_rates_ua_cm2: Sequence[float]
    temperature_c: float
    temperature_swing_c: float
    pitting_factor: float
    cover_mm: float
    width_mm: float
    effective_depth_mm: float
    yield_mpa: float
    strength_mpa: float
    porous_zone_mm: float
    poisson: float
    creep: float
    confinement: float
    crack_limit_mm: float
    allowed_loss: float
    title: str = ""

    def __post_init__(self) -> None:
        units.check("bar_diameter_mm", self.bar_diameter_mm, 1, 200, unit="mm")
        units.check_count("bar_count", self.bar_count, 1, 1000)
        units.check_years("initiation_years", self.initiation_years)
        units.check("horizon_years", self.horizon_years, 0, 1000, unit="years", above=True)
        units.check("corrosion_rates_ua_cm2", self.corrosion_rates_ua_cm2, 0, 1000, unit="µA/cm²")
        units.check_temperature("temperature_c", self.temperature_c)
        units.check("temperature_swing_c", self.temperature_swing_c, 0, 30, unit="°C")
        hint = "Give a fraction: 25 % is 0.25."
        units.check("allowed_loss", self.allowed_loss, 0, 0.99, above=True, hint=hint)

    @property
    def warmth(self) -> float:
        """The factor on the rates at 20 °C, averaged over the seasons."""
        swing = self.temperature_swing_c * np.sin(2 * np.pi * np.arange(360) / 360)
        return float(corrosion.temperature_factor(self.temperature_c + swing).mean())

    @property
    def rates_ua_cm2(self) -> FloatArray:
        """The corrosion rates in this climate."""
        return self.warmth * np.array(self.corrosion_rates_ua_cm2, dtype=float)

    def steel(self, age_years: ArrayLike) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """At each rate: the uniform diameter and section, then the pit's depth and section."""
        bar, count = self.bar_diameter_mm, self.bar_count
        history = (age_years, self.initiation_years, self.rates_ua_cm2)
        diameter = corrosion.diameter_mm(*history, bar)
        pit = np.minimum(corrosion.pit_depth_mm(*history, self.pitting_factor), bar)
        pitted = corrosion.pitted_area_mm2(bar, pit, count)
        return diameter, corrosion.area_mm2(diameter, count), pit, pitted

    def moment_knm(self, area_mm2: ArrayLike) -> FloatArray:
        """The bending capacity with so much steel."""
        section = (self.yield_mpa, self.strength_mpa, self.effective_depth_mm, self.width_mm)
        return corrosion.moment_knm(area_mm2, *section)


@dataclass(frozen=True)
class BeamLife:
    """What becomes of a beam. Arrays have a value per corrosion rate; losses are of capacity."""

    beam: Beam
    new_area_mm2: float
    to_crack_years: FloatArray
    to_widen_years: FloatArray
    uniform_loss: FloatArray
    pitted_loss: FloatArray
    results: dict[str, Any]
    warnings: list[str]

    @property
    def findings(self) -> list[str]:
        """The new beam in a sentence, then one paragraph for each rate."""
        beam, results = self.beam, self.results
        lines = [
            f"The new beam, with {sig(beam.bar_count)} bar{'s' if beam.bar_count > 1 else ''} of "
            f"{plain(beam.bar_diameter_mm)} mm, carries {sig(results['new_moment_knm'])} kN·m. "
            f"Corrosion is taken to start at {duration(beam.initiation_years, 6)}."
        ]
        if not np.isclose(beam.warmth, 1):
            lines[0] += f" The climate multiplies each rate below by {sig(beam.warmth)}."
        for i, rate in enumerate(beam.corrosion_rates_ua_cm2):
            if not beam.rates_ua_cm2[i]:
                lines.append(f"At {plain(rate)} µA/cm², the steel does not corrode.")
                continue
            losses = self.uniform_loss[i], self.pitted_loss[i]
            too_weak = sum(int(loss > beam.allowed_loss) for loss in losses)
            verdict = ["Both are within", "The worse exceeds", "Both exceed"][too_weak]
            lines.append(
                f"At {plain(rate)} µA/cm², the cover cracks at an age of "
                f"{duration(results['first_crack_age_years'][i])}, and severely at "
                f"{duration(results['severe_crack_age_years'][i])}. By "
                f"{duration(beam.horizon_years, 6)} the beam has lost {percent(losses[0])} of its "
                f"capacity if corrosion is uniform, and {percent(losses[1])} if it pits. "
                f"{verdict} the tolerated {percent(beam.allowed_loss)}."
            )
        return lines


def follow_beam(**parameters: Any) -> BeamLife:
    """The study of lesson 05. Its keywords are the fields of `Beam`."""
    beam = Beam(**parameters)
    bar, count, start = beam.bar_diameter_mm, beam.bar_count, beam.initiation_years
    member = (beam.rates_ua_cm2, beam.cover_mm, bar, beam.strength_mpa)
    with range_notes() as notes:
        diameters, uniform_areas, _, pitted_areas = beam.steel(beam.horizon_years)
        area = float(corrosion.area_mm2(bar, count))
        new = beam.moment_knm(area)
        uniform, pitted = beam.moment_knm([uniform_areas, pitted_areas])
        to_crack = cracking.first_crack_years(
            *member, beam.porous_zone_mm, beam.poisson, beam.creep
        )
        to_widen = cracking.crack_growth_years(*member, beam.crack_limit_mm, beam.confinement)
        # Backwards: the section that just carries the moment, then the pit that leaves it.
        least = brentq(lambda a: beam.moment_knm(a) - (1 - beam.allowed_loss) * new, 0, area)
        pit = brentq(lambda p: corrosion.pitted_area_mm2(bar, p, count) - least, 0, bar)
    thinning = bar * (1 - np.sqrt(least / area)) / 2
    with np.errstate(divide="ignore"):  # a rate of 0 takes for ever
        years_per_mm = 1 / corrosion.penetration_mm(1, 0, beam.rates_ua_cm2)
    results = {
        "final_diameters_mm": diameters,
        "final_moments_knm": uniform,
        "final_pitted_moments_knm": pitted,
        "new_moment_knm": new,
        "first_crack_age_years": start + to_crack,
        "severe_crack_age_years": start + to_crack + to_widen,
        "too_weak_uniform_age_years": start + thinning * years_per_mm,
        "too_weak_pitted_age_years": start + pit / beam.pitting_factor * years_per_mm,
    }
    uniform_loss, pitted_loss = ((1 - each / new).round(9) for each in (uniform, pitted))
    return BeamLife(beam, area, to_crack, to_widen, uniform_loss, pitted_loss, results, notes)
