"""The unit and the valid range of each kind of quantity, for models and studies alike."""

import math
from dataclasses import dataclass

from durakit._translation import later, tr
from durakit.blocks import as_typed


@dataclass(frozen=True)
class Quantity:
    """The arguments of `units.check`, which takes them as `**vars(quantity)`."""

    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    above: bool = False
    hint: str = ""

    def refusal(self, name: str, value: float) -> str:
        """Why a value is outside the range.

        >>> Quantity("mm", 0, 500, above=True).refusal("cover_mm", 0)
        'cover_mm is 0, but must be above 0 and at most 500 mm.'
        """
        low, high = math.isfinite(self.low), math.isfinite(self.high)
        if math.isnan(value):
            text = later("{name} is {value}, but must be a number.")
        elif math.isinf(value):
            text = later("{name} is {value}, but must be a finite number.")
        elif low and high and self.above:
            text = later("{name} is {value}, but must be above {low} and at most {high}.")
        elif low and high:
            text = later("{name} is {value}, but must be at least {low} and at most {high}.")
        elif high:
            text = later("{name} is {value}, but must be at most {high}.")
        elif self.above:
            text = later("{name} is {value}, but must be above {low}.")
        else:
            text = later("{name} is {value}, but must be at least {low}.")
        ends = {"low": as_typed(self.low), "high": as_typed(self.high)}
        ends["high" if high else "low"] += f" {tr(self.unit)}".rstrip()
        said = tr(text, name=name, value=as_typed(value), **ends)
        return f"{said} {tr(self.hint)}" if self.hint and value > self.high else said

    def limits(self) -> str:  # not translated: it is for the reference
        """The range in words, without the unit; empty if any number will do."""
        low = f"{'above' if self.above else 'at least'} {self.low:g}" * math.isfinite(self.low)
        high = f"at most {self.high:g}" * math.isfinite(self.high)
        return " and ".join(filter(None, [low, high]))


LENGTH = Quantity("mm", 0, 10_000, hint=later("Is it in micrometres?"))
COVER = Quantity("mm", 0, LENGTH.high, above=True, hint=LENGTH.hint)
YEARS = Quantity(later("years"), 0, 1e5, hint=later("Is it in seconds?"))
FRACTION = Quantity("", 0, 1, hint=later("Give a fraction: 75 % is 0.75."))
CONTENT = Quantity("kg/m³", 0, 500, hint=later("Is it in ppm?"))
# In free water, chloride's diffusion coefficient is only 2e-9 m²/s.
DIFFUSIVITY = Quantity(
    "m²/s",
    0,
    1e-8,
    True,
    later("Is it in units of 1e-12 m²/s, or in mm²/year? Write 3e-12, not 3."),
)
TEMPERATURE = Quantity("°C", -60, 100, hint=later("Is it in kelvin?"))
DENSITY = Quantity("kg/m³", 300, 7000)
CEMENT = Quantity("kg/m³", 50, 1500)
