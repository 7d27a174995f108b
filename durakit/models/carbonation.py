"""The carbonation front: one general square-root law, its factors, and the course's model.

The course is E. Bastidas-Arteaga, "Approches fiabilistes appliquées à la durabilité"
(Nantes, 2013); its model is that of DuraCrete (1998) and Stewart et al. (2002).
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline
from scipy.optimize.elementwise import find_root

from durakit._translation import later, tr
from durakit.models._checks import (
    check_cement,
    check_water_cement,
    credited_curing_days,
)
from durakit.models._ranges import warn_unless_tail
from durakit.units import (
    M2S_PER_CM2S,
    MM2_YEAR_PER_M2S,
    FloatArray,
    InputError,
    check,
    check_choice,
    check_fraction,
    check_length,
    check_positive,
    check_years,
)

# CO2 at the site over CO2 in clean air: mean and coefficient of variation.
SITE_FACTORS = {
    later("rural"): (1.05, 0.04),
    later("suburban"): (1.07, 0.06),
    later("urban"): (1.14, 0.08),
}

# Yoon et al. (2007), by w/c: CO2 diffusivity at one year in m²/s, and its ageing exponent.
YOON_DIFFUSIVITIES_M2S = {
    0.45: (0.65e-4 * M2S_PER_CM2S, 0.218),
    0.50: (1.24e-4 * M2S_PER_CM2S, 0.235),
    0.55: (2.22e-4 * M2S_PER_CM2S, 0.240),
}

# The wetting exponent n_m outdoors in the rain. Under shelter it is 0.
UNSHELTERED_EXPONENT = 0.12

# The longest curing in the quoted table of fib 34.
LONGEST_CURING_DAYS = 14.0

CO2_KG_M3_PER_PPM = 1.9e-6
CO2_G_MOL = 44.0
LIME_G_MOL = 56.0


def hydration(water_cement: ArrayLike) -> FloatArray:
    """Degree of hydration after about 400 days: 1 − exp(−3.38 w/c) (de Larrard 1999).

    Parameters
    ----------
    water_cement : array_like
        Water/cement ratio [-].

    Returns
    -------
    ndarray
        Degree of hydration [-].

    Examples
    --------
    >>> print(f"{hydration(0.55):.3f}")
    0.844
    """
    return -np.expm1(-3.38 * check_water_cement(water_cement))


def binding_capacity_kg_m3(
    cement_kg_m3: ArrayLike, hydration_degree: ArrayLike, lime_fraction: ArrayLike = 0.65
) -> FloatArray:
    """The CO2 that a cubic metre of concrete can bind: a = 0.75 Ce CaO αH 44/56.

    Parameters
    ----------
    cement_kg_m3 : array_like
        Cement content Ce [kg/m³].
    hydration_degree : array_like
        Degree of hydration αH [-], from 0 to 1.
    lime_fraction : array_like, default 0.65
        Mass fraction of CaO in the cement [-]. The default is the course's.

    Returns
    -------
    ndarray
        Binding capacity [kg/m³ of concrete].

    Examples
    --------
    >>> print(f"{binding_capacity_kg_m3(350, hydration(0.55)):.1f}")
    113.2
    """
    cement = check_cement(cement_kg_m3)
    degree = check_fraction("hydration_degree", hydration_degree, above=True)
    lime = check_fraction("lime_fraction", lime_fraction, above=True)
    return 0.75 * cement * lime * degree * CO2_G_MOL / LIME_G_MOL


def environment_factor(relative_humidity: ArrayLike) -> FloatArray:
    """The environment factor ke = [(1 − RH⁵)/(1 − 0.65⁵)]^2.5 (DARTS 2004, fib 34).

    Parameters
    ----------
    relative_humidity : array_like
        Relative humidity RH [-], from 0 to 1.

    Returns
    -------
    ndarray
        ke [-], which is 1 at the laboratory's 65 %.

    Examples
    --------
    >>> print(f"{environment_factor(0.75):.3f}")
    0.691
    """
    humidity = check_fraction("relative_humidity", relative_humidity)
    return ((1 - humidity**5) / (1 - 0.65**5)) ** 2.5


def curing_factor(
    curing_days: ArrayLike, exponent: ArrayLike = -0.567, longest_days: float = LONGEST_CURING_DAYS
) -> FloatArray:
    """The curing factor kc = (tc / 7 days)^bc (DARTS 2004, fib 34).

    Curing beyond `longest_days`, where the table ends, earns no more credit, and warns. That cap is
    ours: without it, fib's depths for concretes kept 49 to 104 days were 0.38 of the measured.

    Parameters
    ----------
    curing_days : array_like
        Curing time tc [days].
    exponent : array_like, default -0.567
        Regression exponent bc [-]. It is normal, with mean −0.567 and sd 0.024.
    longest_days : float, default 14
        The longest curing that earns credit [days].

    Returns
    -------
    ndarray
        kc [-], which is 1 for 7 days.

    Examples
    --------
    >>> print(f"{curing_factor(1):.3f}")
    3.014
    """
    days = credited_curing_days(curing_days, longest_days, "fib 34")
    return (days / 7) ** check("exponent", exponent, -2, 0)


def papadakis_diffusivity_m2s(
    paste_porosity: ArrayLike, relative_humidity: ArrayLike
) -> FloatArray:
    """CO2 diffusion coefficient 1.64e-6 ε^1.8 (1 − RH)^2.2 (Papadakis et al. 1991).

    Parameters
    ----------
    paste_porosity : array_like
        Porosity ε of the carbonated paste [-], about three times that of the concrete.
    relative_humidity : array_like
        Relative humidity RH [-], from 0 to 1.

    Returns
    -------
    ndarray
        Diffusion coefficient [m²/s].

    Examples
    --------
    >>> print(f"{papadakis_diffusivity_m2s(0.427, 0.75):.3e}")
    1.679e-08
    """
    porosity = check_fraction("paste_porosity", paste_porosity)
    humidity = check_fraction("relative_humidity", relative_humidity)
    return 1.64e-6 * porosity**1.8 * (1 - humidity) ** 2.2


def front_mm(
    age_years: ArrayLike,
    diffusivity_m2s: ArrayLike,
    co2_kg_m3: ArrayLike,
    binding_kg_m3: ArrayLike,
    factor: ArrayLike = 1.0,
    exponent: ArrayLike = 0.0,
    reference_years: ArrayLike = 1.0,
) -> FloatArray:
    """Carbonation depth by the general square-root law: √(2 k D C t / a) (t0/t)^w.

    Parameters
    ----------
    age_years : array_like
        Time of exposure [years].
    diffusivity_m2s : array_like
        CO2 diffusion coefficient D [m²/s].
    co2_kg_m3 : array_like
        CO2 concentration C in the air [kg/m³]; 400 ppm is 7.6e-4.
    binding_kg_m3 : array_like
        CO2 binding capacity a [kg/m³ of concrete].
    factor : array_like, default 1.0
        The product k of all correction factors [-].
    exponent : array_like, default 0.0
        Weather exponent w [-]. It stands outside the root, and so is below 0.5.
    reference_years : array_like, default 1.0
        Reference time t0 [years].

    Returns
    -------
    ndarray
        Carbonation depth [mm].

    Examples
    --------
    >>> print(f"{front_mm(50, 1e-8, 7e-4, 100):.2f}")
    14.86
    """
    age = check_years("age_years", age_years)
    scale_mm, power = _power_law(
        diffusivity_m2s, co2_kg_m3, binding_kg_m3, factor, exponent, reference_years
    )
    return scale_mm * age**power


def front_years(
    cover_mm: ArrayLike,
    diffusivity_m2s: ArrayLike,
    co2_kg_m3: ArrayLike,
    binding_kg_m3: ArrayLike,
    factor: ArrayLike = 1.0,
    exponent: ArrayLike = 0.0,
    reference_years: ArrayLike = 1.0,
) -> FloatArray:
    """Time for the carbonation depth to reach the cover. Inverts `front_mm`.

    Parameters
    ----------
    cover_mm : array_like
        Concrete cover [mm].
    diffusivity_m2s : array_like
        CO2 diffusion coefficient D [m²/s].
    co2_kg_m3 : array_like
        CO2 concentration C in the air [kg/m³]; 400 ppm is 7.6e-4.
    binding_kg_m3 : array_like
        CO2 binding capacity a [kg/m³ of concrete].
    factor : array_like, default 1.0
        The product k of all correction factors [-].
    exponent : array_like, default 0.0
        Weather exponent w [-]. It stands outside the root, and so is below 0.5.
    reference_years : array_like, default 1.0
        Reference time t0 [years].

    Returns
    -------
    ndarray
        Years; infinite where the front never moves.

    Examples
    --------
    >>> print(f"{front_years(20, 1e-8, 7e-4, 100):.1f}")
    90.5
    """
    cover = check_length("cover_mm", cover_mm)
    scale_mm, power = _power_law(
        diffusivity_m2s, co2_kg_m3, binding_kg_m3, factor, exponent, reference_years
    )
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(cover > 0, (cover / scale_mm) ** (1 / power), 0.0)[()]


def yoon_parameters(water_cement: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """CO2 diffusivity at one year, in m²/s, and its ageing exponent, from Yoon's table.

    Our assumption: between the rows, log D1 and the exponent are linear in w/c. Beyond the
    table, which warns, log D1 keeps its slope and the exponent its last value.
    """
    ratio = check_water_cement(water_cement)
    rows = list(YOON_DIFFUSIVITIES_M2S)
    diffusivities, exponents = np.transpose(list(YOON_DIFFUSIVITIES_M2S.values()))
    why = later("The diffusion coefficient of CO₂ is extrapolated from Yoon's table.")
    warn_unless_tail(
        "water_cement", ratio, rows[0], rows[-1], why, code="water_cement_outside_table"
    )
    log_diffusivity = make_interp_spline(rows, np.log(diffusivities), k=1)(ratio)
    return np.exp(log_diffusivity), np.interp(ratio, rows, exponents)


def yoon_diffusivity_m2s(age_years: ArrayLike, water_cement: ArrayLike) -> FloatArray:
    """Apparent CO2 diffusivity at an age: D1 t^−nd, with t in years.

    >>> print(f"{yoon_diffusivity_m2s(10, 0.55):.3e}")
    1.277e-08
    """
    first_year_m2s, ageing = yoon_parameters(water_cement)
    return first_year_m2s * check_years("age_years", age_years, above=True) ** -ageing


def depth_mm(
    age_years: ArrayLike,
    water_cement: ArrayLike,
    cement_kg_m3: ArrayLike,
    co2_kg_m3: ArrayLike,
    site: str,
    sheltered: bool,
    co2_rise_kg_m3_per_year: ArrayLike = 0.0,
) -> FloatArray:
    """Carbonation depth by the course's model: √(2 k_site D(t) C t (t0/t)^nm / a).

    It is for Portland cement: blends carbonated deeper (`hindcasts.MIX_RATIOS`). Where CO2 rises
    steadily from `co2_kg_m3`, C t becomes the integral of C over the exposure.

    Parameters
    ----------
    age_years : array_like
        Time of exposure [years].
    water_cement : array_like
        Water/cement ratio [-].
    cement_kg_m3 : array_like
        Cement content Ce [kg/m³].
    co2_kg_m3 : array_like
        CO2 concentration C in the air [kg/m³]; 400 ppm is 7.6e-4.
    site : {"rural", "suburban", "urban"}
        Sets the factor on the CO2 concentration: see `SITE_FACTORS`.
    sheltered : bool
        Whether the face is sheltered from rain.
    co2_rise_kg_m3_per_year : array_like, default 0.0
        Steady rise of the CO2 concentration [kg/m³ per year].

    Returns
    -------
    ndarray
        Carbonation depth [mm].

    Examples
    --------
    >>> print(f"{depth_mm(50, 0.55, 350, 6.8e-4, 'urban', True):.2f}")
    13.70
    """
    age = check_years("age_years", age_years)
    diffusivity, binding, factor, exponent = _course(water_cement, cement_kg_m3, site, sheltered)
    mean_co2 = _check_co2(co2_kg_m3) + _check_rise(co2_rise_kg_m3_per_year) * age / 2
    return front_mm(age, diffusivity, mean_co2, binding, factor, exponent)


def initiation_years(
    cover_mm: ArrayLike,
    water_cement: ArrayLike,
    cement_kg_m3: ArrayLike,
    co2_kg_m3: ArrayLike,
    site: str,
    sheltered: bool,
    co2_rise_kg_m3_per_year: ArrayLike = 0.0,
) -> FloatArray:
    """Time to depassivation by carbonation, by the course's model. Inverts `depth_mm`.

    Parameters
    ----------
    cover_mm : array_like
        Concrete cover [mm].
    water_cement : array_like
        Water/cement ratio [-].
    cement_kg_m3 : array_like
        Cement content Ce [kg/m³].
    co2_kg_m3 : array_like
        CO2 concentration C in the air [kg/m³]; 400 ppm is 7.6e-4.
    site : {"rural", "suburban", "urban"}
        Sets the factor on the CO2 concentration: see `SITE_FACTORS`.
    sheltered : bool
        Whether the face is sheltered from rain.
    co2_rise_kg_m3_per_year : array_like, default 0.0
        Steady rise of the CO2 concentration [kg/m³ per year].

    Returns
    -------
    ndarray
        Years until the carbonation depth reaches the cover.

    Examples
    --------
    >>> print(f"{initiation_years(20, 0.55, 350, 6.8e-4, 'urban', True):.1f}")
    135.3
    """
    co2, rise = _check_co2(co2_kg_m3), _check_rise(co2_rise_kg_m3_per_year)
    diffusivity, binding, factor, exponent = _course(water_cement, cement_kg_m3, site, sheltered)
    steady = front_years(cover_mm, diffusivity, co2, binding, factor, exponent)
    if not rise.any():
        return steady + rise
    if not co2.all():
        raise InputError(
            tr("co2_kg_m3 is 0, but must be above 0 where CO2 rises."),
            code="out_of_range",
            parameter="co2_kg_m3",
        )
    # With t = share × steady, the front is at the bar when share^p (1 + growth × share) = 1.
    share = find_root(
        lambda share, power, growth: share**power * (1 + growth * share) - 1,
        (0.0, 1.0),
        args=(1 - 2 * exponent, rise * steady / (2 * co2)),
    ).x
    return steady * share


def _course(
    water_cement: ArrayLike, cement_kg_m3: ArrayLike, site: str, sheltered: bool
) -> tuple[FloatArray, FloatArray, float, FloatArray]:
    """D1, a, k and w of the general law. Ageing and wetting both stand under the root."""
    if not isinstance(sheltered, bool | np.bool_):
        raise InputError(
            tr("sheltered is {value}, but must be True or False.", value=repr(sheltered)),
            code="wrong_type",
            parameter="sheltered",
        )
    diffusivity, ageing = yoon_parameters(water_cement)
    binding = binding_capacity_kg_m3(cement_kg_m3, hydration(water_cement))
    factor, _ = SITE_FACTORS[check_choice("site", site, SITE_FACTORS)]
    return diffusivity, binding, factor, (ageing + (0 if sheltered else UNSHELTERED_EXPONENT)) / 2


def _power_law(
    diffusivity_m2s: ArrayLike,
    co2_kg_m3: ArrayLike,
    binding_kg_m3: ArrayLike,
    factor: ArrayLike,
    exponent: ArrayLike,
    reference_years: ArrayLike,
) -> tuple[FloatArray, FloatArray]:
    """The general law as scale × t^power, which is also defined at age 0."""
    hint = later("Is it in cm²/s? CO2 diffuses at 1.6e-5 m²/s in open air.")
    diffusivity = check("diffusivity_m2s", diffusivity_m2s, 0, 2e-5, unit="m²/s", hint=hint)
    binding = check_positive("binding_kg_m3", binding_kg_m3, "kg/m³")
    weather = check(
        "exponent",
        exponent,
        0,
        0.5,
        hint=later("An exponent that stands under the square root counts for half."),
    )
    if weather.size and weather.max() == 0.5:
        raise InputError(
            tr("exponent is 0.5, but must be below 0.5, or the carbonation depth never grows."),
            code="out_of_range",
            parameter="exponent",
        )
    reference = check_years("reference_years", reference_years, above=True)
    supply = check("factor", factor, 0) * diffusivity * MM2_YEAR_PER_M2S * _check_co2(co2_kg_m3)
    return np.sqrt(2 * supply / binding) * reference**weather, 0.5 - weather


def _check_co2(value: ArrayLike) -> FloatArray:
    hint = later("Is it in ppm? 360 ppm is 6.8e-4 kg/m³, and pure CO2 is under 2.")
    return check("co2_kg_m3", value, 0, 2, unit="kg/m³", hint=hint)


def _check_rise(value: ArrayLike) -> FloatArray:
    hint = later("Is it in ppm? 2 ppm a year is 3.8e-6.")
    return check("co2_rise_kg_m3_per_year", value, 0, 1e-3, unit=later("kg/m³ a year"), hint=hint)
