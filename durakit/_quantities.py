"""The unit and the valid range of each kind of quantity, for models and studies alike."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Quantity:
    """The arguments of `units.check`, which takes them as `**vars(quantity)`."""

    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    above: bool = False
    hint: str = ""

    def limits(self) -> str:
        """The range in words, without the unit; empty if any number will do.

        >>> COVER.limits()
        'above 0 and at most 10000'
        """
        low = f"{'above' if self.above else 'at least'} {self.low:g}" * math.isfinite(self.low)
        return " and ".join(
            filter(None, [low, f"at most {self.high:g}" * math.isfinite(self.high)])
        )


LENGTH = Quantity("mm", 0, 10_000, hint="Is it in micrometres?")
COVER = Quantity("mm", 0, LENGTH.high, above=True, hint=LENGTH.hint)
YEARS = Quantity("years", 0, 1e5, hint="Is it in seconds?")
FRACTION = Quantity("", 0, 1, hint="Give a fraction: 75 % is 0.75.")
CONTENT = Quantity("kg/m³", 0, 500, hint="Is it in ppm?")
# In free water, chloride's diffusion coefficient is only 2e-9 m²/s.
DIFFUSIVITY = Quantity(
    "m²/s", 0, 1e-8, True, "Is it in units of 1e-12 m²/s, or in mm²/year? Write 3e-12, not 3."
)
TEMPERATURE = Quantity("°C", -60, 100, hint="Is it in kelvin?")
DENSITY = Quantity("kg/m³", 300, 7000)
CEMENT = Quantity("kg/m³", 50, 1500)
