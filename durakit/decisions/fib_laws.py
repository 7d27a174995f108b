"""The distributions of fib 34's inputs, from the cement, its w/c and the exposure.

Any of them gives way to a test: `given` maps a variable's name to a mean and a standard deviation,
of which either may be None. Contents are in % of binder. Our choices are named in each `source`. A
normal distribution of a positive quantity is truncated at zero.
"""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from durakit._messages import Message
from durakit._quantities import FRACTION, TEMPERATURE
from durakit._translation import later, tr
from durakit.models import fib
from durakit.probability.distributions import Law, beta, lognormal, normal
from durakit.units import InputError, RangeWarning, check, check_choice

__all__ = ["QUANTITIES", "ZONE_CLASSES", "Input", "carbonation_laws", "chloride_laws"]

_Given = Mapping[str, tuple[float | None, float | None]]

# The exposure class of each zone of chloride attack.
ZONE_CLASSES = {
    "splash": "XS3",
    "tidal": "XS3",
    "spray": "XS3",
    "submerged": "XS2",
    "airborne": "XS1",
    "roadside": "XD3",
}
_BINDERS = {"CEM I": "OPC", "fly ash": "PFA", "silica fume": "OPC", "CEM III/B": "GGBS"}


class _Source(NamedTuple):
    code: str
    name: str
    in_full: str = ""


_FIB = _Source("fib_34", "fib 34")
_FIB_TABLE = _Source("fib_34", "fib 34", later("fib 34's table"))
_AS_SPLASH = _Source("assumed", later("assumed"), later("assumed: as in the splash zone"))
_SITE_DEFAULT = _Source("default", later("default"), later("default: use the site's value"))


class _Quantity(NamedTuple):
    label: str
    unit: str
    low: float  # of a believable mean
    high: float
    widest_sd: float
    hint: str = ""


_RESISTANCE_UNIT = "10⁻¹¹ (m²/s)/(kg/m³)"
_OF_BINDER = later("% of binder")
QUANTITIES = {
    "migration": _Quantity(
        later("Migration coefficient D_RCM"),
        "m²/s",
        1e-14,
        5e-10,
        2e-10,
        later("Write 10e-12, not 10."),
    ),
    "ageing": _Quantity(later("Ageing exponent α"), "", 0, 0.95, 0.4, FRACTION.hint),
    "temperature": _Quantity(
        later("Temperature"), "°C", -20, 50, 20, later("Is it in kelvin or in °F?")
    ),
    "temperature_slope": _Quantity(later("Temperature slope b_e"), "K", 1000, 10_000, 2000),
    "surface": _Quantity(
        later("Surface chloride content"), _OF_BINDER, 0, 15, 15, later("Is it in kg/m³?")
    ),
    "background": _Quantity(
        later("Initial chloride content"), _OF_BINDER, 0, 3, 3, later("Is it in kg/m³?")
    ),
    "threshold": _Quantity(
        later("Critical chloride content"), _OF_BINDER, 0.01, 10, 10, later("Is it in kg/m³?")
    ),
    "convection": _Quantity(later("Convection zone Δx"), "mm", 0, 40, 20),
    "inverse_resistance": _Quantity(
        later("Inverse resistance R_ACC⁻¹"), _RESISTANCE_UNIT, 0.01, 1e4, 1e4
    ),
    "test_factor": _Quantity(later("Test factor k_t"), "", 0.1, 10, 5),
    "test_error": _Quantity(later("Test error ε_t"), _RESISTANCE_UNIT, 0, 10, 5),
    "humidity": _Quantity(later("Relative humidity"), "", 0.1, 0.99, 0.3, FRACTION.hint),
    "curing_exponent": _Quantity(later("Curing exponent b_c"), "", -1.5, 0, 0.3),
    "weather_exponent": _Quantity(later("Weather exponent b_w"), "", 0.05, 2, 0.5),
    "co2": _Quantity(
        later("CO₂ in the air"), "kg/m³", 1e-4, 0.02, 0.01, later("400 ppm is 7.6e-4 kg/m³.")
    ),
}


@dataclass(frozen=True)
class Input:
    """A distribution, and where it came from. `given` is true where its mean is the user's.

    The code of `source` is "given" if nothing published remains, and else "fib_34", "jcss",
    "unconfirmed", "assumed" or "default".
    """

    law: Law
    source: Message
    given: bool = False


def chloride_laws(
    cement: str,
    water_cement: float,
    zone: str = "splash",
    given: _Given | None = None,
    *,
    roadside_percent: float = 3.0,
) -> dict[str, Input]:
    """The random variables of chloride ingress.

    `roadside_percent` is the mean surface content beside a road.

    >>> print(chloride_laws("fly ash", 0.45)["ageing"].law)
    beta, mean 0.6, sd 0.15, from 0 to 1
    """
    cement = check_choice("cement", cement, fib.CEMENTS)
    zone, laws = check_choice("zone", zone, ZONE_CLASSES), _Laws(given or {})

    mean = laws.mean("migration") or float(fib.migration_m2s(cement, water_cement))
    laws.add("migration", _positive, mean, fib.MIGRATION_COV * mean, _FIB_TABLE)

    moments: tuple[float, float]
    moments, source = fib.AGEING_EXPONENTS[_BINDERS[cement]], _FIB
    if zone == "airborne":
        moments, source = (
            fib.AIRBORNE_AGEING_EXPONENT,
            _Source("unconfirmed", later("fib 76 (check this value against the bulletin)")),
        )
    elif cement == "silica fume":
        source = _Source("assumed", later("assumed"), later("assumed: as for CEM I"))
        if laws.mean("ageing") is None:
            message = tr(
                "fib 34 has no ageing exponent for silica fume, so that of Portland cement is used."
            )
            warnings.warn(RangeWarning(message, code="ageing_of_portland_used"), stacklevel=2)
    elif zone == "spray":
        source = _AS_SPLASH
    laws.add("ageing", beta, *moments, source, top=1)

    def celsius(mean: float, sd: float) -> Law:
        if sd <= 8:
            return normal(mean, sd)
        return normal(mean, sd, low=TEMPERATURE.low, high=TEMPERATURE.high)

    def slope(mean: float, sd: float) -> Law:
        return normal(mean, sd, low=0, high=20_000 if sd > 1000 else math.inf)

    laws.add("temperature", celsius, 10, 5, _SITE_DEFAULT, top=math.inf)
    laws.add("temperature_slope", slope, *fib.TEMPERATURE_SLOPE_K, _FIB)

    if zone == "roadside":
        mean, cov, source = (
            roadside_percent,
            fib.ROADSIDE_COV,
            _Source("jcss", later("JCSS, beside a road")),
        )
    else:
        exposure = ZONE_CLASSES[zone]
        mean = float(fib.marine_surface_percent(cement, water_cement, exposure))
        cov, source = (
            fib.MARINE_CLASSES[exposure][1],
            _Source("jcss", tr("JCSS, by the sea in {exposure}", exposure=exposure)),
        )
    measured = None not in laws.given.get("surface", (None,))
    laws.add("surface", lognormal if measured else _positive, mean, cov * mean, source)
    laws.add(
        "background",
        lognormal,
        0.1,
        0,
        _Source("default", later("default"), later("default: use the mix's value")),
    )
    laws.add("threshold", _threshold, *fib.THRESHOLD_PERCENT_CEMENT, _FIB)

    wetted = zone in ("splash", "tidal", "roadside")
    source = _AS_SPLASH if zone == "tidal" else _FIB
    moments = fib.SPLASH_CONVECTION_MM if wetted else (0.0, 0.0)
    laws.add("convection", lambda mean, sd: beta(mean, sd, high=50), *moments, source)
    return laws.finished()


def carbonation_laws(
    cement: str, water_cement: float, given: _Given | None = None
) -> dict[str, Input]:
    """The random variables of carbonation.

    >>> print(f"{carbonation_laws('CEM I', 0.55)['inverse_resistance'].law.sd:.1f}")
    4.0
    """
    laws = _Laws(given or {})
    mean = laws.mean("inverse_resistance") or float(fib.inverse_resistance(cement, water_cement))
    mean = max(mean, QUANTITIES["inverse_resistance"].low)

    def resistance(mean: float, sd: float) -> Law:
        return normal(mean, sd, low=1e-3)  # the least that the model takes

    def humidity(mean: float, sd: float) -> Law:
        return beta(mean, sd, low=0.4 if mean - 2 * sd > 0.4 else 0)

    def curing(mean: float, sd: float) -> Law:
        return normal(mean, sd, low=-2, high=0)

    laws.add("inverse_resistance", resistance, mean, 0.69 * mean**0.78, _FIB_TABLE)
    laws.add("test_factor", _positive, *fib.TEST_FACTOR, _FIB)
    laws.add("test_error", _positive, *fib.TEST_ERROR, _FIB)
    laws.add("humidity", humidity, 0.75, 0.10, _SITE_DEFAULT, top=1)
    laws.add("curing_exponent", curing, *fib.CURING_EXPONENT, _FIB)
    laws.add("weather_exponent", _positive, *fib.WEATHER_EXPONENT, _FIB)
    laws.add("co2", _positive, *fib.CO2_KG_M3, _FIB)
    return laws.finished()


def _check_moments(
    name: str, mean: float | None, sd: float | None, called: tuple[str, str] | None = None
) -> tuple[float | None, float | None]:
    """A believable mean and sd. An error names them as they are `called`."""
    _, unit, low, high, widest, hint = QUANTITIES[name]
    first, second = called or (
        tr("The mean of {name}", name=name),
        tr("The sd of {name}", name=name),
    )
    if mean is not None:
        mean = float(check(first, mean, low, high, unit=unit, hint=hint))
    if sd is not None:
        sd = float(check(second, sd, 0, widest, unit=unit, hint=hint))
    return mean, sd


class _Laws:
    def __init__(self, given: _Given) -> None:
        names = {
            check_choice(tr("The name of a random variable"), name, QUANTITIES): name
            for name in given
        }
        self.given = {name: _check_moments(name, *given[typed]) for name, typed in names.items()}
        self.inputs: dict[str, Input] = {}

    def mean(self, name: str) -> float | None:
        return self.given.get(name, (None, None))[0]

    def add(
        self,
        name: str,
        family: Callable[[float, float], Law],
        mean: float,
        sd: float,
        source: _Source,
        top: float | None = None,
    ) -> None:
        """A mean given alone keeps the CoV, or with `top` as much of the sd as fits below it."""
        own_mean, own_sd = self.given.get(name, (None, None))
        code, text = source.code, tr(source.in_full or source.name)
        if own_mean is not None:
            if top is None:
                sd = sd * abs(own_mean / mean) if mean else 0.0
            elif math.isfinite(top):
                sd = min(sd, own_mean, top - own_mean)
            mean = own_mean
            text = tr("given; variability: {source}", source=tr(source.name))
            if own_sd is not None or not sd:
                code, text = "given", tr("given")
        elif own_sd is not None:
            text = tr("{source}; sd given", source=text)
        try:
            law = family(mean, sd if own_sd is None else own_sd)
        except InputError as error:
            raise InputError(
                f"{tr(QUANTITIES[name].label)}: {error}", code=error.code, parameter=name
            ) from None
        self.inputs[name] = Input(law, Message(code, text), own_mean is not None)

    def finished(self) -> dict[str, Input]:
        for name in self.given:
            check_choice(tr("The name of a random variable"), name, self.inputs)
        return self.inputs


def _positive(mean: float, sd: float) -> Law:
    return normal(mean, sd, low=0)


def _threshold(mean: float, sd: float) -> Law:
    """fib's bounds are for plain steel. A threshold that crowds them is lognormal."""
    if 0.2 + 1.5 * sd < mean < 2 - 1.5 * sd:
        return beta(mean, sd, low=0.2, high=2)
    return lognormal(mean, sd)
