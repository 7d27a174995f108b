"""Count failures at many ages by bisection, for a limit state that never rises with age.

A sample that fails at one age then fails at all later ones. So each call splits the samples into
those that fail by that age and those that do not, and each part goes on with its own ages. The
function still gets one age at a time.
"""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from durakit._translation import tr
from durakit.blocks import plain
from durakit.probability._limit_state import AGE
from durakit.probability._standard_space import Values
from durakit.units import FloatArray, RangeWarning

# Samples tested for monotonicity: ordinary ones, and those in both tails of each variable.
_PLAIN, _EXTREME = 1000, 50
_ROUNDING = 1e-9

_Evaluate = Callable[[Values, int], FloatArray]


class AgeBisection:
    """Counts the failures at each age. The first call tests monotonicity, and falls back."""

    def __init__(self, margin: _Evaluate, ages: FloatArray) -> None:
        self._margin = margin
        self._ages, self._order = np.unique(ages.ravel(), return_inverse=True)
        self._holds: bool | None = None
        self._before = np.zeros(0)

    def __call__(self, values: Values, size: int) -> NDArray[np.int_]:
        if self._holds is None:
            self._holds = self._check(values, size)
        if not self._holds:
            counts = [np.count_nonzero(self._at(i, values, size) <= 0) for i in self._steps]
            return np.array(counts, dtype=int)[self._order]
        # By the age of first failure; the last place is for never.
        firsts = np.zeros(self._ages.size + 1, dtype=int)
        parts = [(0, self._ages.size, values, size)]
        while parts:
            low, high, part, count = parts.pop()
            half = (self._before[low] + self._before[high + 1]) / 2
            split = low + int(np.abs(self._before[low + 1 : high + 1] - half).argmin())
            failed = self._at(split, part, count) <= 0
            for start, end, chosen in ((low, split, failed), (split + 1, high, ~failed)):
                if start == end:
                    firsts[start] += np.count_nonzero(chosen)
                elif (rows := np.flatnonzero(chosen)).size:
                    parts.append((start, end, _rows(part, rows), rows.size))
        return firsts.cumsum()[self._order]

    @property
    def _steps(self) -> range:
        return range(self._ages.size)

    def _at(self, step: int, values: Values, size: int) -> FloatArray:
        return self._margin(values | {AGE: self._ages[step]}, size)

    def _check(self, values: Values, size: int) -> bool:
        if self._ages.size < 2:
            return False
        rows = [np.arange(min(size, _PLAIN))]
        for column in values.values():
            if isinstance(column, np.ndarray) and size > _PLAIN:
                rows += [np.argpartition(x, _EXTREME)[:_EXTREME] for x in (column, -column)]
        chosen = np.concatenate(rows)
        sample = _rows(values, chosen)
        g = np.array([self._at(i, sample, chosen.size) for i in self._steps])
        slack = _ROUNDING * np.median(np.abs(np.nan_to_num(g, posinf=0, neginf=0)), axis=0)
        rises = (g[1:] > g[:-1] + slack) | ((g[:-1] <= 0) & (g[1:] > 0))
        if rises.any():
            step = rises.any(axis=1).argmax()
            warnings.warn(
                RangeWarning(
                    tr(
                        "monotonic is set, but the limit state function rises between {start} and "
                        "{end} years. It was therefore evaluated at every age, and P is the "
                        "probability of being in a failed state at each age, not of having failed "
                        "by that age.",
                        start=plain(self._ages[step]),
                        end=plain(self._ages[step + 1]),
                    ),
                    code="not_monotonic",
                ),
                stacklevel=5,
            )
            return False
        # Splitting where half the points fail, not half the ages, saves about two calls in seven.
        firsts = np.bincount((g[:, :_PLAIN] > 0).sum(axis=0), minlength=self._ages.size + 1)
        self._before = np.append(0, np.cumsum(firsts + 0.01 * firsts.mean()))
        return True


def _rows(values: Values, rows: NDArray[np.intp]) -> Values:
    return {n: v.take(rows) if isinstance(v, np.ndarray) else v for n, v in values.items()}
