"""What cores say of corrosion where a fitted diffusivity does not say it."""

from collections.abc import Sequence

import numpy as np

from durakit.inference.profile_fit import UNTOLD, ProfileFit
from durakit.units import check_content

__all__ = ["HIGH", "LOW", "MIDDLING", "PARTLY", "findings", "level"]

HIGH = "high: at or over the threshold at depth"
PARTLY = "over the threshold in part of the core"
MIDDLING = "not over the threshold, but not negligible"
LOW = "low: under half the threshold at every depth"

_MEANINGS = {
    HIGH: "Chloride is at or over the threshold of {} down to the deepest slices of {}. Whatever D "
    "is, take bars within that depth as corroding.",
    PARTLY: "Chloride is over the threshold of {} in part of {}, to which no curve was fitted. "
    "Compare the readings with the cover.",
    MIDDLING: "Chloride is not shown to reach the threshold of {} in {}, but is not negligible.",
    LOW: "Chloride is under half the threshold of {} at every depth of {}: it is negligible "
    "there today.",
}


def level(fit: ProfileFit, threshold_kg_m3: float) -> str:
    """`HIGH`, `PARTLY`, `MIDDLING` or `LOW`, from a core's readings alone."""
    threshold = float(check_content("threshold_kg_m3", threshold_kg_m3))
    core = fit.core
    sure = np.where(core.below_limit, 0.0, core.contents_kg_m3)
    if sure[-1] >= threshold or np.median(sure[sure.size // 2 :][-3:]) >= threshold:
        return HIGH
    if sure.max() >= threshold:
        return PARTLY
    low = core.contents_kg_m3.max() < threshold / 2 and not core.above_limit.any()
    return LOW if low else MIDDLING


def findings(fits: Sequence[ProfileFit], threshold_kg_m3: float) -> list[tuple[str, bool]]:
    """Sentences on the cores that a D does not describe, each with whether it is a warning."""
    levels = [level(fit, threshold_kg_m3) for fit in fits]
    found = []
    for name, meaning in _MEANINGS.items():
        pairs = zip(fits, levels, strict=True)
        if group := [fit for fit, its in pairs if its == name and (name == HIGH or not fit.ok)]:
            text = meaning.format(f"{threshold_kg_m3:.3g} kg/m³", _named(group))
            found.append((text, name in (HIGH, PARTLY)))
    if group := [fit for fit in fits if fit.levels_off]:
        typical = np.median([fit.background_kg_m3 for fit in group])
        text = (
            f"The deep readings of {_named(group)} level off above the assumed background, as "
            f"cast-in chloride does. The background was fitted there: about {typical:.2g} kg/m³."
        )
        found.append((text, True))
    if group := [fit for fit in fits if fit.status == UNTOLD]:
        text = (
            f"D cannot be told for {_named(group)}: chloride that was cast in explains the deep "
            "readings as well as fast diffusion does. Measure the background in a deep or "
            "sheltered sample."
        )
        found.append((text, True))
    if group := [fit for fit in fits if fit.rests_on_background]:
        text = (
            f"The readings of {_named(group)} stop short of the background, so D is right only if "
            "the assumed background is. If more chloride was cast in, D is smaller."
        )
        found.append((text, True))
    return found


def _named(fits: Sequence[ProfileFit]) -> str:
    names = ", ".join(fit.core.name for fit in fits[:12]) + (", …" if len(fits) > 12 else "")
    return f"core {names}" if len(fits) == 1 else f"{len(fits)} cores ({names})"
