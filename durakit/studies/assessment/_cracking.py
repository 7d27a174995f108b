"""The age at severe cracking of each simulated place, corrected to what an inspection saw."""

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
    seen_only = places.first < np.minimum.reduce(list(places.starts.values()))
    ages = []
    with range_warnings() as caught:
        for agent, start in places.starts.items():
            rate = s.rates[agent].from_standard(z)
            delay = cracking.severe_crack_age_years(0, rate, places.variables["cover"], *member)
            ages.append(np.where(seen_only, places.first, start) + delay)
    age = np.minimum.reduce(ages)
    if model.cracked_seen is not None:
        age = _as_seen(places.first, age, model.cracked_seen, model.today_years, s.seed)
    return age, bool(caught)


def _as_seen(
    start: FloatArray, age: FloatArray, seen: float, today: float, seed: int
) -> FloatArray:
    """Stretch or shorten the time from initiation to cracking until today's share is that seen."""
    draws, samples = start.shape
    with np.errstate(invalid="ignore"):
        delay = np.where(np.isfinite(start), age - start, 1).clip(1e-6, 1e6)
    progress = np.maximum(today - start, -1) / delay
    counts = np.round(seen_shares(seen, draws, seed) * samples).astype(int)
    ordered = np.pad(-np.sort(-progress, axis=1), [(0, 0), (0, 1)], constant_values=-1)
    first_sound = ordered[np.arange(draws), counts][:, None]
    # Seeing no crack says that cracking is no faster than the model, never that it is.
    least = np.where(counts > 0, _QUICKEST_CRACKING, 1)[:, None]
    age = start + delay * np.maximum(first_sound * (1 + 1e-9), least)
    return np.where((progress > first_sound) & (start <= today), np.minimum(age, today), age)
