"""The label, unit and plausible range of each random variable of fib 34."""

from typing import NamedTuple

from durakit._quantities import FRACTION
from durakit.units import check


class _Quantity(NamedTuple):
    label: str
    unit: str
    low: float  # of a believable mean
    high: float
    widest_sd: float
    hint: str = ""


_RESISTANCE_UNIT = "10⁻¹¹ (m²/s)/(kg/m³)"
_OF_BINDER = "% of binder"
QUANTITIES = {
    "migration": _Quantity(
        "Migration coefficient D_RCM", "m²/s", 1e-14, 5e-10, 2e-10, "Write 10e-12, not 10."
    ),
    "ageing": _Quantity("Ageing exponent α", "", 0, 0.95, 0.4, FRACTION.hint),
    "temperature": _Quantity("Temperature", "°C", -20, 50, 20, "Is it in kelvin or in °F?"),
    "temperature_slope": _Quantity("Temperature slope b_e", "K", 1000, 10_000, 2000),
    "surface": _Quantity("Surface content", _OF_BINDER, 0, 15, 15, "Is it in kg/m³?"),
    "background": _Quantity("Background content", _OF_BINDER, 0, 3, 3, "Is it in kg/m³?"),
    "threshold": _Quantity("Threshold", _OF_BINDER, 0.01, 10, 10, "Is it in kg/m³?"),
    "convection": _Quantity("Convection zone Δx", "mm", 0, 40, 20),
    "inverse_resistance": _Quantity("Inverse resistance R_ACC⁻¹", _RESISTANCE_UNIT, 0.01, 1e4, 1e4),
    "test_factor": _Quantity("Test factor k_t", "", 0.1, 10, 5),
    "test_error": _Quantity("Test error ε_t", _RESISTANCE_UNIT, 0, 10, 5),
    "humidity": _Quantity("Relative humidity", "", 0.1, 0.99, 0.3, FRACTION.hint),
    "curing_exponent": _Quantity("Curing exponent b_c", "", -1.5, 0, 0.3),
    "weather_exponent": _Quantity("Weather exponent b_w", "", 0.05, 2, 0.5),
    "co2": _Quantity("CO₂ in the air", "kg/m³", 1e-4, 0.02, 0.01, "400 ppm is 7.6e-4 kg/m³."),
}


def check_moments(
    name: str, mean: float | None, sd: float | None, called: tuple[str, str] | None = None
) -> tuple[float | None, float | None]:
    """A believable mean and sd. An error names them as they are `called`."""
    _, unit, low, high, widest, hint = QUANTITIES[name]
    first, second = called or (f"The mean of {name}", f"The sd of {name}")
    if mean is not None:
        mean = float(check(first, mean, low, high, unit=unit, hint=hint))
    if sd is not None:
        sd = float(check(second, sd, 0, widest, unit=unit, hint=hint))
    return mean, sd
