"""The DuraCrete (2000) model of chloride ingress, and its tables.

Tables 8.3, 8.4, 8.7 and 8.8 are as printed in E. Bastidas-Arteaga, "Approches fiabilistes
appliquées à la durabilité" (Nantes, 2013). Each pair is a mean and a standard deviation.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import later, tr
from durakit.blocks import fixed
from durakit.models import chloride
from durakit.models._checks import (
    check_exponent,
    check_water_cement,
)
from durakit.units import (
    DAYS_PER_YEAR,
    FloatArray,
    InputError,
    RangeWarning,
    check_choice,
    check_diffusivity,
    check_positive,
    check_years,
    fold,
)

# The age at which the migration test is made.
REFERENCE_YEARS = 28 / DAYS_PER_YEAR

BINDERS = {
    "OPC": later("Portland"),
    "PFA": later("fly ash"),
    "GGBS": later("slag"),
    "SF": later("silica fume"),
}
ZONES = (later("submerged"), later("tidal"), later("splash"), later("atmospheric"))

# Table 8.3: the ageing exponent n, a beta distribution on 0 to 1. For silica fume, submerged, the
# table prints a standard deviation of 0.5, which no such distribution can have. Slag's 0.80 in the
# tidal and splash zones is doubtful: we recall 0.60 in the original, but could not read it.
AGEING_EXPONENTS = {
    binder: dict(zip(ZONES, (submerged, wetted, wetted, atmospheric), strict=True))
    for binder, submerged, wetted, atmospheric in (
        ("OPC", (0.30, 0.05), (0.37, 0.07), (0.65, 0.07)),
        ("PFA", (0.69, 0.05), (0.93, 0.07), (0.66, 0.07)),
        ("GGBS", (0.71, 0.05), (0.80, 0.07), (0.85, 0.07)),
        ("SF", (0.62, 0.05), (0.39, 0.07), (0.79, 0.07)),
    )
}

# Table 8.4: the environment factor ke, a gamma distribution. The slag rows all print 1.292, which
# in the splash zone exceeds the mean; they are kept as printed.
ENVIRONMENT_FACTORS = {
    "OPC": {
        "submerged": (1.325, 0.223),
        "tidal": (0.924, 0.155),
        "splash": (0.265, 0.045),
        "atmospheric": (0.676, 0.114),
    },
    "GGBS": {
        "submerged": (3.877, 1.292),
        "tidal": (2.704, 1.292),
        "splash": (0.777, 1.292),
        "atmospheric": (1.978, 1.292),
    },
}

# Table 8.7: the curing factor kc by days of curing, as two beta shapes and two bounds. At 7 days,
# the reference, it is exactly 1.
CURING_LAWS = {
    1: (1.667, 1.905, 1.0, 4.0),
    3: (2.148, 10.741, 1.0, 4.0),
    28: (4.445, 2.333, 0.4, 1.0),
}

# Table 8.8: the test factor kt of the rapid migration test, a normal distribution.
TEST_FACTOR = (0.832, 0.024)

# Portland cement: the surface content, in % of binder, over w/b. Read in a secondary source.
SURFACE_SLOPES = {
    "submerged": (10.348, 0.714),
    "tidal": (7.758, 1.360),
    "splash": (7.758, 1.360),
    "atmospheric": (2.565, 0.356),
}


def binder_code(binder: str) -> str:
    """The key of `BINDERS` for a binder given by its code or its name.

    >>> binder_code("Fly ash")
    'PFA'
    """
    codes = {fold(name): code for code, name in BINDERS.items()}
    choice = check_choice("binder", binder, [*BINDERS, *BINDERS.values()])
    return codes.get(fold(choice), choice)


def mean_exponent(binder: str, zone: str) -> float:
    """The mean ageing exponent n. It warns for slag in the tidal and splash zones."""
    code, zone = binder_code(binder), check_choice("zone", zone, ZONES)
    exponent, _ = AGEING_EXPONENTS[code][zone]
    if code == "GGBS" and zone in ("tidal", "splash"):
        message = tr(
            "DuraCrete's ageing exponent for slag in the {zone} zone, {exponent}, is uncertain: "
            "the original report may give 0.60, which leads to far shorter service lives.",
            zone=tr(zone),
            exponent=fixed(exponent, 2),
        )
        warnings.warn(RangeWarning(message, code="doubtful_slag_ageing"), stacklevel=2)
    return exponent


def mean_curing_factor(curing_days: float) -> float:
    """The mean of kc, for 1, 3, 7 or 28 days of curing."""
    if curing_days == 7:
        return 1.0
    if curing_days not in CURING_LAWS:
        raise InputError(
            tr("curing_days is {days}, but DuraCrete has only 1, 3, 7 and 28.", days=curing_days),
            code="not_a_choice",
            parameter="curing_days",
        )
    p, q, low, high = CURING_LAWS[int(curing_days)]
    return low + (high - low) * p / (p + q)


def mean_factor(binder: str, zone: str, curing_days: float = 7) -> float:
    """The product ke kt kc of the means.

    The table has no ke for fly ash or silica fume: we assume that of Portland cement, and warn.

    >>> print(f"{mean_factor('OPC', 'tidal'):.3f}")
    0.769
    """
    code, zone = binder_code(binder), check_choice("zone", zone, ZONES)
    if code not in ENVIRONMENT_FACTORS:
        message = tr(
            "DuraCrete has no environment factor for {binder}, so that of Portland cement is used.",
            binder=tr(BINDERS[code]),
        )
        warnings.warn(RangeWarning(message, code="environment_of_portland_used"), stacklevel=2)
        code = "OPC"
    return ENVIRONMENT_FACTORS[code][zone][0] * TEST_FACTOR[0] * mean_curing_factor(curing_days)


def surface_percent_binder(water_binder: ArrayLike, zone: str) -> FloatArray:
    """Mean surface content of Portland concrete, in % of binder: A (w/b).

    It is about right in the tidal zone, and twice what was measured in the splash zone: see
    `hindcasts.DURACRETE_SURFACE_RATIOS`.
    """
    slope, _ = SURFACE_SLOPES[check_choice("zone", zone, ZONES)]
    return slope * check_water_cement(water_binder, "water_binder")


def apparent_diffusivity_m2s(
    age_years: ArrayLike, migration_m2s: ArrayLike, exponent: ArrayLike, factor: ArrayLike = 1.0
) -> FloatArray:
    """k D0 (t0/t)^n: the mean diffusivity up to an age, which goes straight into erfc."""
    age = check_years("age_years", age_years, above=True)
    return _corrected(migration_m2s, factor) * (REFERENCE_YEARS / age) ** check_exponent(exponent)


def content_kg_m3(
    depth_mm: ArrayLike,
    age_years: ArrayLike,
    surface_kg_m3: ArrayLike,
    migration_m2s: ArrayLike,
    exponent: ArrayLike,
    factor: ArrayLike = 1.0,
    background_kg_m3: ArrayLike = 0.0,
) -> FloatArray:
    """Chloride content: Cs erfc(x / 2√(k D0 (t0/t)^n t)), where `factor` is k = ke kt kc."""
    age = check_years("age_years", age_years)
    # The age at which concrete that kept its 28-day diffusivity would show the same profile.
    unaged_years = REFERENCE_YEARS * (age / REFERENCE_YEARS) ** (1 - check_exponent(exponent))
    diffusivity = _corrected(migration_m2s, factor)
    return chloride.content_kg_m3(
        depth_mm, unaged_years, surface_kg_m3, diffusivity, background_kg_m3
    )


def initiation_years(
    cover_mm: ArrayLike,
    surface_kg_m3: ArrayLike,
    threshold_kg_m3: ArrayLike,
    migration_m2s: ArrayLike,
    exponent: ArrayLike,
    factor: ArrayLike = 1.0,
    background_kg_m3: ArrayLike = 0.0,
) -> FloatArray:
    """Years until the threshold reaches the bar. Inverts `content_kg_m3`.

    >>> print(f"{initiation_years(30, 5, 2, 1e-11, 0.37, 0.769):.1f}")
    20.8
    """
    unaged_years = chloride.initiation_years(
        cover_mm,
        surface_kg_m3,
        threshold_kg_m3,
        _corrected(migration_m2s, factor),
        background_kg_m3,
    )
    with np.errstate(divide="ignore", over="ignore"):
        power = 1 / (1 - check_exponent(exponent))
        return REFERENCE_YEARS * (unaged_years / REFERENCE_YEARS) ** power


def _corrected(migration_m2s: ArrayLike, factor: ArrayLike) -> FloatArray:
    return check_diffusivity("migration_m2s", migration_m2s) * check_positive("factor", factor)
