"""The age at severe cracking of each simulated place, corrected to what an inspection saw."""

from functools import reduce

import numpy as np
from scipy.special import ndtri

from durakit._messages import range_warnings
from durakit.models import cracking
from durakit.studies._structure.simulation import Model, Places, seen_shares, sobol_points
from durakit.studies.assessment._inputs import AssessmentInputs
from durakit.units import FloatArray

# Our assumption: cracks come at most four times sooner than the model says.
_QUICKEST_CRACKING = 0.25


def crack(model: Model, places: Places, s: AssessmentInputs) -> tuple[FloatArray, bool]:
    """The age at severe cracking, and whether the model of crack growth had to be extrapolated."""
    draws, samples = places.first.shape
    z = ndtri(sobol_points(samples, s.seed)[5])
    member = (s.bar_diameter_mm, s.strength_mpa, s.crack_limit_mm)
    # A place that only the inspection shows to corrode has no agent of its own.
    seen_only = places.first < reduce(np.minimum, places.starts.values())
    ages = []
    with range_warnings() as caught:
        for agent, start in places.starts.items():
            rate = s.rates[agent].from_standard(z)
            delay = cracking.severe_crack_age_years(0, rate, places.variables["cover"], *member)
            ages.append(np.where(seen_only, places.first, start) + delay)
    age = reduce(np.minimum, ages)
    if model.cracked_seen is not None:
        age = _as_seen(places.first, age, model.cracked_seen, model.today_years, s.seed)
    return age, bool(caught)


def _as_seen(
    start: FloatArray, age: FloatArray, seen: float, today: float, seed: int
) -> FloatArray:
    """Stretch or shorten the time from initiation to cracking until today's share is that seen."""
    draws, samples = start.shape
    counts = np.round(seen_shares(seen, draws, seed) * samples).astype(int)
    # Draw by draw, and in place, so that the arrays stay in the processor's cache.
    for begun, cracked, count in zip(start, age, counts, strict=True):
        with np.errstate(invalid="ignore"):
            delay = np.where(np.isfinite(begun), cracked - begun, 1).clip(1e-6, 1e6)
        progress = np.maximum(today - begun, -1) / delay
        first_sound = -np.partition(-progress, count)[count] if count < samples else -1
        # Seeing no crack says that cracking is no faster than the model, never that it is.
        least = _QUICKEST_CRACKING if count else 1
        cracked[:] = begun + delay * max(first_sound * (1 + 1e-9), least)
        np.minimum(cracked, today, out=cracked, where=(progress > first_sound) & (begun <= today))
    return age
