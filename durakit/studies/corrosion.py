"""The life of a corroding beam: the steel and strength that it loses, and when it cracks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from durakit._declaration import ask, study
from durakit._messages import Message, range_warnings
from durakit._quantities import TEMPERATURE, YEARS, Quantity
from durakit.blocks import duration, percent, plain, sig
from durakit.models import corrosion, cracking
from durakit.studies import _inputs
from durakit.studies._bars import Bars, moment_knm
from durakit.units import FloatArray, check

__all__ = ["Beam", "BeamInputs", "BeamLife", "follow_beam"]

_IN_MPA = "Is it in Pa or psi?"


class BeamInputs(
    Bars,
    _inputs.Title,
    main=[
        *("bar_diameter_mm", "bar_count", "cover_mm", "initiation_years", "horizon_years"),
        *("corrosion_rates_ua_cm2", "temperature_c"),
    ],
):
    """A beam and its exposure: the inputs of `follow_beam`, and of lesson 05."""

    initiation_years: float = ask(
        15.0, "Age at which corrosion starts", YEARS, section="The corrosion"
    )
    horizon_years: float = ask(
        50.0, "Age at which the beam is assessed", Quantity("years", 0, 1000, above=True)
    )
    corrosion_rates_ua_cm2: list[float] = ask(
        [0.5, 2, 5], "Corrosion rates to compare, at 20 °C", Quantity("µA/cm²", 0, 1000)
    )
    temperature_c: float = ask(20.0, "Yearly mean temperature", TEMPERATURE)
    temperature_swing_c: float = ask(
        0.0, "Seasonal swing either side of the mean temperature", Quantity("°C", 0, 30)
    )
    pitting_factor: float = ask(
        corrosion.PITTING_FACTOR[0],
        "Pitting factor",
        Quantity("", 1, 100),
        help="It is the depth of the deepest pit over the mean loss",
    )
    cover_mm: float = _inputs.cover(50.0)
    width_mm: float = ask(
        250.0, "Width of the beam", Quantity("mm", 20, 100_000), section="The beam"
    )
    effective_depth_mm: float = ask(
        450.0, "Depth from the top of the beam to the bars", Quantity("mm", 20, 10_000)
    )
    yield_mpa: float = ask(
        420.0, "Yield strength of the steel", Quantity("MPa", 10, 3000, hint=_IN_MPA)
    )
    strength_mpa: float = ask(
        30.0,
        "Compressive strength of the concrete",
        Quantity("MPa", 0, 300, above=True, hint=_IN_MPA),
    )
    allowed_loss: float = ask(
        0.25,
        "Loss of bending capacity that can be tolerated",
        Quantity("fraction", 0, 0.99, above=True, hint="Give a fraction: 25 % is 0.25."),
    )
    porous_zone_mm: float = ask(
        0.015,
        "Porous zone round the bar",
        Quantity("mm", 0, 1, hint="Is it in micrometres? 15 µm is 0.015 mm."),
        section="The cracking of the cover",
    )
    poisson: float = ask(0.18, "Poisson's ratio of the concrete", Quantity("", 0, 0.5))
    creep: float = ask(2.35, "Creep coefficient of the concrete", Quantity("", 0, 10))
    confinement: float = ask(
        1.0,
        "Confinement factor",
        Quantity("", 0, 10, above=True),
        help="It is 1 for a bar away from the edges",
    )
    crack_limit_mm: float = ask(
        1.0,
        "Width at which a crack is severe",
        Quantity("mm", cracking.HAIRLINE_MM, 10, above=True),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        room = min(self.temperature_c - TEMPERATURE.low, TEMPERATURE.high - self.temperature_c)
        why = f"With temperature_c, it must stay {TEMPERATURE.limits()} °C."
        check("temperature_swing_c", self.temperature_swing_c, 0, room, unit="°C", hint=why)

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
        return moment_knm(area_mm2, *section)


Beam = BeamInputs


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
        text = (
            f"The new beam, with {sig(beam.bar_count)} bar{'s' if beam.bar_count > 1 else ''} of "
            f"{plain(beam.bar_diameter_mm)} mm, carries {sig(results['new_moment_knm'])} kN·m. "
            f"Corrosion is taken to start at {duration(beam.initiation_years, 6)}."
        )
        if not np.isclose(beam.warmth, 1):
            text += f" The climate multiplies each rate below by {sig(beam.warmth)}."
        lines: list[str] = [Message("new_beam", text)]
        for i, rate in enumerate(beam.corrosion_rates_ua_cm2):
            if not beam.rates_ua_cm2[i]:
                text = f"At {plain(rate)} µA/cm², the steel does not corrode."
                lines.append(Message("no_corrosion", text))
                continue
            losses = self.uniform_loss[i], self.pitted_loss[i]
            too_weak = sum(int(loss > beam.allowed_loss) for loss in losses)
            code, verdict = [
                ("loss_tolerated", "Both are within"),
                ("one_loss_exceeds", "The worse exceeds"),
                ("both_losses_exceed", "Both exceed"),
            ][too_weak]
            text = (
                f"At {plain(rate)} µA/cm², the cover cracks at an age of "
                f"{duration(results['first_crack_age_years'][i])}, and severely at "
                f"{duration(results['severe_crack_age_years'][i])}. By "
                f"{duration(beam.horizon_years, 6)} the beam has lost {percent(losses[0])} of its "
                f"capacity if corrosion is uniform, and {percent(losses[1])} if it pits. "
                f"{verdict} the tolerated {percent(beam.allowed_loss)}."
            )
            lines.append(Message(code, text))
        return lines


@study(BeamInputs)
def follow_beam(beam: BeamInputs) -> BeamLife:
    """The loss of steel and of bending capacity, and the ages at cracking, at each corrosion rate.

    Returns
    -------
    BeamLife
    """
    bar, count, start = beam.bar_diameter_mm, beam.bar_count, beam.initiation_years
    member = (beam.rates_ua_cm2, beam.cover_mm, bar, beam.strength_mpa)
    with range_warnings() as notes:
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
    return BeamLife(beam, area, to_crack, to_widen, uniform_loss, pitted_loss, results, [*notes])
