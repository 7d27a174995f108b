"""The life of a corroding beam: the steel and strength that it loses, and when it cracks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from durakit._declaration import ask, study
from durakit._messages import Message, range_warnings
from durakit._quantities import TEMPERATURE, YEARS, Quantity
from durakit._translation import later, tr, trn
from durakit.blocks import duration, percent, plain, sig
from durakit.models import corrosion, cracking
from durakit.studies import _inputs
from durakit.studies._bars import Bars, moment_knm
from durakit.units import FloatArray, check

__all__ = ["Beam", "BeamInputs", "BeamLife", "follow_beam"]

_IN_MPA = later("Is it in Pa or psi?")
# By how many of the two losses, uniform and pitted, exceed the acceptable one.
_VERDICTS = [
    ("loss_tolerated", later("Both are within the acceptable loss of {allowed}.")),
    ("one_loss_exceeds", later("The larger of the two exceeds the acceptable loss of {allowed}.")),
    ("both_losses_exceed", later("Both exceed the acceptable loss of {allowed}.")),
]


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
    temperature_c: float = ask(20.0, "Annual mean temperature", TEMPERATURE)
    temperature_swing_c: float = ask(
        0.0, "Seasonal amplitude of the temperature", Quantity("°C", 0, 30)
    )
    pitting_factor: float = ask(
        corrosion.PITTING_FACTOR[0],
        "Pitting factor",
        Quantity("", 1, 100),
        help="It is the deepest pit's depth divided by the mean penetration",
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
        "Acceptable loss of bending capacity",
        Quantity("fraction", 0, 0.99, above=True, hint="Give a fraction: 25 % is 0.25."),
    )
    porous_zone_mm: float = ask(
        0.015,
        "Thickness of the porous zone around the bar",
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
        why = tr(
            "Added to or subtracted from temperature_c, it must give a temperature from {low} to "
            "{high} °C.",
            low=plain(TEMPERATURE.low),
            high=plain(TEMPERATURE.high),
        )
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
        text = trn(
            "The new beam, with {count} bar of {diameter} mm, has a bending capacity of {moment} "
            "kN·m. Corrosion is assumed to start at an age of {age}.",
            "The new beam, with {count} bars of {diameter} mm, has a bending capacity of {moment} "
            "kN·m. Corrosion is assumed to start at an age of {age}.",
            beam.bar_count,
            diameter=plain(beam.bar_diameter_mm),
            moment=sig(results["new_moment_knm"]),
            age=duration(beam.initiation_years, 6),
        )
        if not np.isclose(beam.warmth, 1):
            text += " " + tr(
                "The temperature of the site multiplies each corrosion rate below by {factor}.",
                factor=sig(beam.warmth),
            )
        lines: list[str] = [Message("new_beam", text)]
        for i, rate in enumerate(beam.corrosion_rates_ua_cm2):
            if not beam.rates_ua_cm2[i]:
                text = tr("At {rate} µA/cm², the steel does not corrode.", rate=plain(rate))
                lines.append(Message("no_corrosion", text))
                continue
            losses = self.uniform_loss[i], self.pitted_loss[i]
            too_weak = sum(int(loss > beam.allowed_loss) for loss in losses)
            code, verdict = _VERDICTS[too_weak]
            cracks = tr(
                "At {rate} µA/cm², the first crack is predicted at an age of {first}, and severe "
                "cracking at {severe}.",
                rate=plain(rate),
                first=duration(results["first_crack_age_years"][i]),
                severe=duration(results["severe_crack_age_years"][i]),
            )
            if beam.horizon_years <= beam.initiation_years:
                capacity = tr(
                    "At an age of {age}, corrosion has not yet reduced the bending capacity.",
                    age=duration(beam.horizon_years, 6),
                )
            else:
                capacity = tr(
                    "At an age of {age}, the predicted loss of bending capacity is {uniform} with "
                    "uniform corrosion and {pitted} with pitting.",
                    age=duration(beam.horizon_years, 6),
                    uniform=percent(losses[0]),
                    pitted=percent(losses[1]),
                )
                capacity += " " + tr(verdict, allowed=percent(beam.allowed_loss))
            lines.append(Message(code, f"{cracks} {capacity}"))
        return lines


@study(BeamInputs)
def follow_beam(beam: BeamInputs) -> BeamLife:
    """The loss of steel and of bending capacity, and the ages at cracking, at each corrosion rate.

    Returns
    -------
    BeamLife
        `results` holds the final diameters and moments, and the age at each limit state.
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
