"""The controls of an explorer."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from operator import itemgetter
from typing import Any

import ipywidgets as widgets

from durakit._translation import tr
from durakit.blocks import brief, sig

# Round values, about evenly spaced on a log scale.
_DECADE = (1, 1.1, 1.25, 1.4, 1.6, 1.8, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9)
_MOST_STOPS = 500


@dataclass(frozen=True)
class Slider:
    """A number to explore. The range stretches to include `value`.

    Parameters
    ----------
    label : str
        Its name, without the unit.
    value, low, high : float
        Where it starts, and its ends.
    unit : str, optional
        Shown after the label.
    step : float, optional
        The distance between stops. With an int, the slider gives ints.
    log : bool, default False
        Whether equal moves multiply by about equal factors.
    """

    label: str
    value: float
    low: float
    high: float
    unit: str = ""
    _: KW_ONLY
    step: float | None = None
    log: bool = False

    def _widget(self) -> Any:
        # A list of stops, since a plain slider would round the notebook's value to its own step.
        whole = isinstance(self.step, int) and float(self.value).is_integer()
        start = round(self.value) if whole else float(self.value)
        stops = {sig(stop, 5, trim=True): round(stop) if whole else stop for stop in self._stops()}
        stops[sig(start, 5, trim=True)] = start
        return widgets.SelectionSlider(
            options=sorted(stops.items(), key=itemgetter(1)), value=start
        )

    def _stops(self) -> list[float]:
        low, high = float(min(self.low, self.value)), float(max(self.high, self.value))
        if self.log and low > 0:
            powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
            inner = [float(f"{digits}e{power}") for power in powers for digits in _DECADE]
        else:
            step = self.step or 10 ** math.floor(math.log10((high - low) / 25 or 1))
            step *= math.ceil((high - low) / step / _MOST_STOPS) or 1
            # Steps count from `low` as it was given, however far the range was stretched.
            counts = range(math.floor((low - self.low) / step), math.ceil((high - self.low) / step))
            inner = [round(self.low + count * step, 9 - int(math.log10(step))) for count in counts]
        return [low, *(float(stop) for stop in inner if low < stop < high), high]

    def _title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def _setting(self) -> str:
        return f"{self._title()}: {sig(self.value, trim=True)}"


@dataclass(frozen=True)
class Choice:
    """One of a few options to explore; without options, a tick box.

    Parameters
    ----------
    label : str
        Its name.
    value
        The option that it starts on.
    options : sequence, optional
        The values of the menu.
    """

    label: str
    value: Any
    options: Sequence[Any] = ()

    def _widget(self) -> Any:
        if not len(self.options):
            return widgets.Checkbox(bool(self.value))
        options = [(_shown(option), option) for option in self.options]
        return widgets.Dropdown(options=options, value=self.value)

    def _title(self) -> str:
        return self.label

    def _setting(self) -> str:
        return f"{self.label}: {_shown(self.value)}"


def _shown(option: Any) -> str:
    return tr(option) if isinstance(option, str) and option else brief(option)
