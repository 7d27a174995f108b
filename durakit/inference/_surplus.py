"""A second reading of short profiles whose first increment is high.

A curve through a high first increment is steep, and takes the deep chloride for an initial content,
which does not grow. More chloride at the face would then lengthen the life. Yet the face may hold a
deposit, and the deep chloride may be on its way in. Three or four readings cannot tell which is
true, so such profiles are also fitted without their first reading.
"""

from dataclasses import replace
from itertools import compress

import numpy as np

from durakit.data.profiles import Core
from durakit.inference._field_model import Field
from durakit.inference._increments import expected_readings

_FIRST_MM = 20.0  # the deepest middle of a first increment that a deposit can affect
_USUAL_BACKGROUND_KG_M3 = 0.15
_STILL_FALLING = 1.25  # the ratio of the last two readings
# Our assumption: some of the surplus moves in. The curve is raised by this share for each doubling
# of the first readings over it, up to three.
_RISE = 0.02


def inner(core: Core) -> Core:
    """A profile of three or four readings without its first. A longer one shows its own shape."""
    short = 3 <= np.unique(core.depths_mm).size == core.depths_mm.size <= 4
    return core.part(np.arange(core.depths_mm.size) >= (short and core.depths_mm[0] <= _FIRST_MM))


def suspected(fit: Field) -> bool:
    """Whether short profiles are given a high initial content, though they never level off."""
    short = [inner(core).depths_mm.size < core.depths_mm.size for core in fit.cores]
    if not any(short) or np.median(fit.curves[short, 2]) <= _USUAL_BACKGROUND_KG_M3:
        return False
    ends = [core.contents_kg_m3[-2:] for core in compress(fit.cores, short)]
    before, last = np.mean(ends, axis=0)
    return bool(before > _STILL_FALLING * last)


def restored(fit: Field, cores: tuple[Core, ...]) -> Field | None:
    """A fit to the inner readings as one of the whole `cores`; None if they hold no surplus."""
    lost = [a.depths_mm.size - b.depths_mm.size for a, b in zip(cores, fit.cores, strict=True)]
    firsts = [
        (core.contents_kg_m3[0], expected_readings(core, curve)[0])
        for core, curve, count in zip(cores, fit.curves, lost, strict=True)
        if count
    ]
    read, expected = np.log2(np.maximum(firsts, 0.01)).mean(axis=0)
    if read <= expected:
        return None
    laws = fit.laws.copy()
    laws[..., 0] += _RISE * min(read - expected, 3)
    discounted, kept = (
        tuple(np.pad(x, (count, 0), constant_values=1) for x, count in zip(each, lost, strict=True))
        for each in (fit.discounted, fit.kept)
    )
    surplus = np.array(lost) > 0
    return replace(fit, cores=cores, laws=laws, discounted=discounted, kept=kept, surplus=surplus)
