"""What the codes ask of the cover and the mix: EN 1992-1-1, EN 206 and ACI 318.

These are the recommended values, read in transcriptions. National annexes change them. The codes
know lives of 50 and 100 years only, so the rule for others is ours: a life takes the next longer
one, and beyond 100 years the least cover grows with the root of the life, rounded up to 5 mm.
"""

import math
import re
from typing import NamedTuple

from durakit._translation import later, tr
from durakit.units import MM_PER_UNIT, InputError, check, check_choice, check_count

__all__ = [
    "ALLOWANCE_MM",
    "EXPOSURE_CLASSES",
    "Cover",
    "MixLimits",
    "aci318_mm",
    "en206",
    "en1992_2004",
    "en1992_2023",
]

# Δc_dev, the allowance for deviation. Unconfirmed: recalled.
ALLOWANCE_MM = 10.0


class MixLimits(NamedTuple):
    """EN 206's limits; None where it sets none. The strength is the cylinder's: 30 for C30/37."""

    water_cement: float | None
    strength_mpa: float
    cement_kg_m3: float | None


class Cover(NamedTuple):
    """c_min,dur, c_min and c_nom, and the structural or resistance class that gave them."""

    durability_mm: float
    minimum_mm: float
    nominal_mm: float
    row: str


# By exposure class: Table F.1 of EN 206-1:2000, the strength that earns a structural class in
# Table 4.3N of EN 1992-1-1:2004, and c_min,dur for S1 to S6 in its Table 4.4N.
_CLASSES = {
    "X0": (MixLimits(None, 12, None), 30, (10, 10, 10, 10, 15, 20)),
    "XC1": (MixLimits(0.65, 20, 260), 30, (10, 10, 10, 15, 20, 25)),
    "XC2": (MixLimits(0.60, 25, 280), 35, (10, 15, 20, 25, 30, 35)),
    "XC3": (MixLimits(0.55, 30, 280), 35, (10, 15, 20, 25, 30, 35)),
    "XC4": (MixLimits(0.50, 30, 300), 40, (15, 20, 25, 30, 35, 40)),
    "XS1": (MixLimits(0.50, 30, 300), 40, (20, 25, 30, 35, 40, 45)),
    "XS2": (MixLimits(0.45, 35, 320), 45, (25, 30, 35, 40, 45, 50)),
    "XS3": (MixLimits(0.45, 35, 340), 45, (30, 35, 40, 45, 50, 55)),
    "XD1": (MixLimits(0.55, 30, 300), 40, (20, 25, 30, 35, 40, 45)),
    "XD2": (MixLimits(0.55, 30, 300), 40, (25, 30, 35, 40, 45, 50)),
    "XD3": (MixLimits(0.45, 35, 320), 45, (30, 35, 40, 45, 50, 55)),
}
EXPOSURE_CLASSES = tuple(_CLASSES)

# Tables 6.3 and 6.4 of EN 1992-1-1:2023: c_min,dur for 50/100 years, in XC1 to XC4, or in XS1 or
# XD1 to XS3 or XD3. A dash means that no cover is given.
RESISTANCE_CLASSES = {
    "XRC0.5": "10/10 10/10 10/10 10/10",
    "XRC1": "10/10 10/10 10/15 10/15",
    "XRC2": "10/15 10/15 15/25 15/25",
    "XRC3": "10/15 15/20 20/30 20/30",
    "XRC4": "10/20 15/25 25/35 25/40",
    "XRC5": "15/25 20/30 25/45 30/45",
    "XRC6": "15/25 25/35 35/55 40/55",
    "XRC7": "15/30 25/40 40/60 45/60",
    "XRDS0.5": "20/20 20/30 30/40",
    "XRDS1": "20/25 25/35 35/45",
    "XRDS1.5": "25/30 30/40 40/50",
    "XRDS2": "25/30 35/45 45/55",
    "XRDS3": "30/35 40/50 55/65",
    "XRDS4": "30/40 50/60 60/80",
    "XRDS5": "35/45 60/70 70/-",
    "XRDS6": "40/50 65/80 -/-",
    "XRDS8": "45/55 75/- -/-",
    "XRDS10": "50/65 80/- -/-",
}


def en206(exposure_class: str) -> MixLimits:
    """The highest w/c, and the least strength and cement, of EN 206-1:2000, Table F.1.

    Parameters
    ----------
    exposure_class : str
        Exposure class of EN 206, such as "XC4" or "XS3".

    Returns
    -------
    MixLimits
        The limits on the mix.
    """
    return _CLASSES[_exposure(exposure_class)][0]


def en1992_2004(
    exposure_class: str,
    design_life_years: float = 50,
    *,
    strength_mpa: float | None = None,
    slab: bool = False,
    quality_control: bool = False,
    bar_diameter_mm: float | None = None,
    allowance_mm: float = ALLOWANCE_MM,
    structural_class: int | None = None,
    durability_mm: float | None = None,
) -> Cover:
    """The cover of EN 1992-1-1:2004: c_nom = max(c_min,dur, bar, 10 mm) + Δc_dev.

    For a national annex, `structural_class` replaces Table 4.3N and `durability_mm` Table 4.4N.
    Either is final: the design life no longer changes it.

    Parameters
    ----------
    exposure_class : str
        Exposure class of EN 206, such as "XC4" or "XS3".
    design_life_years : float, default 50
        Design service life [years].
    strength_mpa : float, optional
        Compressive strength of the concrete, on cylinders [MPa].
    slab : bool, default False
        Whether the member is a slab.
    quality_control : bool, default False
        Whether the production of the concrete has special quality control.
    bar_diameter_mm : float, optional
        Diameter of the bar [mm].
    allowance_mm : float, default 10.0
        Allowance for deviation Δc_dev [mm].
    structural_class : int, optional
        Structural class, 1 to 6.
    durability_mm : float, optional
        Minimum cover for durability c_min,dur [mm].

    Returns
    -------
    Cover
        The covers c_min,dur, c_min and c_nom [mm], and the row of the table that gave them.

    Examples
    --------
    >>> en1992_2004("XS3", 100, strength_mpa=45, bar_diameter_mm=20)
    Cover(durability_mm=50.0, minimum_mm=50.0, nominal_mm=60.0, row='S5')
    """
    _, earning, covers = _CLASSES[_exposure(exposure_class)]
    life = _check_life(design_life_years)
    hint = later("Give the cylinder strength in MPa: 35 for C35/45.")
    strong = strength_mpa is not None and bool(
        check("strength_mpa", strength_mpa, 8, 150, unit="MPa", hint=hint) >= earning
    )
    if durability_mm is not None:
        least = float(check("durability_mm", durability_mm, 5, 200, unit="mm"))
        return _cover(least, bar_diameter_mm, allowance_mm, "given")
    if structural_class is None:
        row = 4 + 2 * (life > 50) - strong - bool(slab) - bool(quality_control)
        least = _beyond_100_years(covers[row - 1], life)
    else:
        row = check_count("structural_class", structural_class, 1, 6)
        least = covers[row - 1]
    return _cover(least, bar_diameter_mm, allowance_mm, f"S{row}")


def en1992_2023(
    exposure_class: str,
    resistance_class: str,
    design_life_years: float = 50,
    *,
    bar_diameter_mm: float | None = None,
    allowance_mm: float = ALLOWANCE_MM,
) -> Cover:
    """The cover of EN 1992-1-1:2023, for a concrete's XRC or XRDS class. Lower is better.

    These covers allow some corrosion, so their reliability is not that of depassivation.

    Parameters
    ----------
    exposure_class : str
        Exposure class of EN 206, such as "XC4" or "XS3".
    resistance_class : str
        Exposure resistance class, such as "XRC 2" or "XRDS 2".
    design_life_years : float, default 50
        Design service life [years].
    bar_diameter_mm : float, optional
        Diameter of the bar [mm].
    allowance_mm : float, default 10.0
        Allowance for deviation Δc_dev [mm].

    Returns
    -------
    Cover
        The covers c_min,dur, c_min and c_nom [mm], and the row of the table that gave them.

    Examples
    --------
    >>> en1992_2023("XS3", "XRDS 2", 100).durability_mm
    55.0
    """
    exposure, life = _exposure(exposure_class), _check_life(design_life_years)
    typed = re.sub(r"\.0$", "", re.sub(r"[\s_-]", "", str(resistance_class)).replace(",", "."))
    row = check_choice("resistance_class", typed, RESISTANCE_CLASSES)
    family = {"XC": "XRC", "XS": "XRDS", "XD": "XRDS"}.get(exposure[:2])
    if family is None or not row.startswith(family):
        if family:
            message = tr(
                "resistance_class is {given}, but exposure class {exposure} needs an {family} "
                "class.",
                given=row,
                exposure=exposure,
                family=family,
            )
        else:
            message = tr(
                "resistance_class is {given}, but exposure class {exposure} has no resistance "
                "class.",
                given=row,
                exposure=exposure,
            )
        raise InputError(
            message,
            code="conflict",
            parameter="resistance_class",
        )
    least = RESISTANCE_CLASSES[row].split()[int(exposure[2]) - 1].split("/")[life > 50]
    if least == "-":
        raise InputError(
            tr(
                "resistance_class is {given}, for which EN 1992-1-1:2023 gives no cover in "
                "{exposure} for {life} years. Choose a more resistant concrete, which has a lower "
                "class.",
                given=row,
                exposure=exposure,
                life=100 if life > 50 else 50,
            ),
            code="no_tabulated_cover",
            parameter="resistance_class",
        )
    return _cover(_beyond_100_years(int(least), life), bar_diameter_mm, allowance_mm, row)


def aci318_mm(contact: str, *, slab: bool = False, bar_diameter_mm: float | None = None) -> float:
    """ACI 318's specified cover for concrete cast in place. It has no design life.

    `contact` is "indoors", "weather", "cast against ground" or "chlorides". The last is the
    commentary's advice for class C2, and is unconfirmed. `slab` stands for walls and joists too.
    An unknown bar is taken as No. 6 to No. 11.

    Parameters
    ----------
    contact : str
        What the face is exposed to.
    slab : bool, default False
        Whether the member is a slab.
    bar_diameter_mm : float, optional
        Diameter of the bar [mm].

    Returns
    -------
    float
        Specified cover [mm].

    Examples
    --------
    >>> print(f"{aci318_mm('weather', bar_diameter_mm=16):.1f}")
    38.1
    """
    bar = _check_bar(bar_diameter_mm) or 20
    inches = {
        "indoors": 0.75 if slab and bar <= 36 else 1.5,
        "weather": 1.5 if bar <= 16 else 2,
        later("cast against ground"): 3,
        "chlorides": 2 if slab else 2.5,
    }
    return MM_PER_UNIT["in"] * inches[check_choice("contact", contact, inches)]


def _exposure(name: str) -> str:
    return check_choice("exposure_class", re.sub(r"[\s-]", "", str(name)), _CLASSES)


def _check_life(years: float) -> float:
    return float(check("design_life_years", years, 1, 1000, unit="years"))


def _check_bar(diameter_mm: float | None) -> float:
    if diameter_mm is None:
        return 0.0
    return float(check("bar_diameter_mm", diameter_mm, 4, 100, unit="mm"))


def _beyond_100_years(least_mm: float, life: float) -> float:
    return 5 * math.ceil(least_mm * math.sqrt(max(life, 100) / 100) / 5 - 1e-9)


def _cover(least_mm: float, bar_mm: float | None, allowance_mm: float, row: str) -> Cover:
    minimum = float(max(least_mm, _check_bar(bar_mm), 10))
    allowance = float(check("allowance_mm", allowance_mm, 0, 50, unit="mm"))
    return Cover(float(least_mm), minimum, minimum + allowance, row)
