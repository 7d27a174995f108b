"""Fit the error-function solution to one core by unweighted least squares, as ASTM C1556 does.

A reading is the mean of the curve over its depth increment.

For a given D the model is linear in the surface content and the initial content (the background),
so those are solved exactly and only D is searched, on a grid and then finely (variable projection).
No starting value is needed.

Cast-in chloride looks like chloride that diffused far. So each fit is tested against a higher
background, and D is flagged or withheld where the readings cannot identify it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import minimize_scalar
from scipy.special import chdtrc, fdtrc, ndtri, stdtrit

from durakit._messages import Message
from durakit._quantities import CONTENT, DIFFUSIVITY
from durakit._translation import later, tr
from durakit.blocks import fixed
from durakit.data.profiles import Core
from durakit.inference import _convection
from durakit.inference._convection import outside_skin
from durakit.models.chloride import content_kg_m3, mean_fraction
from durakit.units import (
    MM2_YEAR_PER_M2S,
    FloatArray,
    InputError,
    check,
    check_content,
    fold,
)

OK = Message("ok", later("ok"))
TOO_FEW = Message("too_few_points", later("too few points"))
FLAT = Message("flat", later("flat: the content hardly falls with depth"))
RISING = Message("rising", later("rising: the content grows with depth"))
BELOW_BACKGROUND = Message("below_background", later("mostly below the background"))
TOO_STEEP = Message("too_steep", later("too steep: only the first slice is above the background"))
MISFIT = Message("misfit", later("does not follow Fick's curve"))
UNTOLD = Message(
    "not_identifiable",
    later("D cannot be told: the deep chloride may have been cast in, or have diffused there"),
)
# Results store the statuses above, so they keep their wording. These are shown in their place.
_SHOWN_STATUSES = {
    TOO_FEW.code: later("too few points beyond the convection zone"),
    BELOW_BACKGROUND.code: later("mostly below the initial chloride content"),
    TOO_STEEP.code: later(
        "too steep: only the first depth increment is above the initial chloride content"
    ),
    MISFIT.code: later("does not follow Fick's law"),
    UNTOLD.code: later(
        "D cannot be identified: the deep chloride may have been in the mix, or have diffused there"
    ),
}

# Our assumptions, chosen so that every sound core of the Florida survey but one is fitted.
_LEAST_FALL = 0.25
_MIN_R_SQUARED = 0.5
_WIDEST_INTERVAL = 5.0
# A higher background counts if it changes D by this factor, and is significant at this level.
_RELEVANT_FACTOR = 1.3
_SIGNIFICANCE = 0.02
_READING_ERROR = 0.05
_VERY_PERMEABLE_M2S = 1e-11
# A fit hangs on its first increment if leaving that out changes D by this factor.
HANGING_FACTOR = 1.5
_HIGHEST_M2S = 0.99 * DIFFUSIVITY.high

_NO_CAUTION = Message("", "")
_NO_INTERVAL = (math.nan, math.nan)


@dataclass(frozen=True)
class ProfileFit:
    """A core's fit. Unless `status` is "ok", it gives the reason and every number is NaN.

    `used` marks the core's readings beyond the convection zone. `caution` says why a fit that was
    made deserves little trust. Both it and `status` have a `code`. `sum_of_squares` is in (kg/m³)².
    `levels_off` says that the deep readings lie well above the background that was assumed, so that
    it was fitted instead. `depleted` marks a core whose outer increments were left out although
    they show no peak. `without_first` is the fit of the deeper readings alone, where the increments
    are too few or too thick to rule such depletion out.
    """

    core: Core
    status: Message
    used: NDArray[np.bool_]
    surface_kg_m3: float = math.nan
    diffusivity_m2s: float = math.nan
    background_kg_m3: float = math.nan
    surface_interval_kg_m3: tuple[float, float] = _NO_INTERVAL
    diffusivity_interval_m2s: tuple[float, float] = _NO_INTERVAL
    background_interval_kg_m3: tuple[float, float] = _NO_INTERVAL
    sum_of_squares: float = math.nan
    caution: Message = _NO_CAUTION
    levels_off: bool = False
    depleted: bool = False
    without_first: "ProfileFit | None" = None

    @property
    def ok(self) -> bool:
        """Whether the core was fitted."""
        return self.status == OK

    @property
    def status_text(self) -> str:
        """`status` for people, in the language of the run."""
        return tr(_SHOWN_STATUSES.get(self.status.code, self.status))

    @property
    def diffusive(self) -> bool:
        """Whether the readings could come from diffusion, even if they say little of it.

        A flat core could, if a very permeable concrete would be as flat: it may be soaked through.
        One that could not is evidence all the same: see `durakit.studies.profile_fitting`.
        """
        if self.status != FLAT:
            return self.status not in (RISING, MISFIT) and bool(self.used.any())
        depths, contents = self.core.depths_mm[self.used], _readings(self.core)[self.used]
        slope = np.polyfit(depths, contents, 1)[0] / contents.mean()
        shape = _shape(self.core, self.used, _VERY_PERMEABLE_M2S)
        needed = np.polyfit(depths, shape, 1)[0] / max(shape.mean(), 1e-300)
        return bool(slope - needed < 2 * _READING_ERROR / (depths.std() * math.sqrt(depths.size)))

    @property
    def rests_on_background(self) -> bool:
        """Whether a higher background than the one assumed would fit too, with a far smaller D."""
        return bool(self.caution) and self.caution.code == "rests_on_background"

    @property
    def hangs_on_first(self) -> bool:
        """Whether the deeper readings alone give a very different D, or only one fit gives any."""
        if (other := self.without_first) is None or not (self.ok or other.ok):
            return False
        ratio = other.diffusivity_m2s / self.diffusivity_m2s
        return not 1 / HANGING_FACTOR < ratio < HANGING_FACTOR

    def core_without_skin(self) -> Core:
        """The core, with only the readings that were used."""
        return self.core.part(self.used)

    def predict_kg_m3(self, depths_mm: ArrayLike, widths_mm: ArrayLike = 0.0) -> FloatArray:
        """The fitted curve at these depths, or its mean over increments centred on them."""
        fitted = (self.surface_kg_m3, self.diffusivity_m2s, self.background_kg_m3)
        if not np.any(widths_mm):
            return content_kg_m3(depths_mm, self.core.age_years, *fitted)
        surface, diffusivity, background = fitted
        shape = mean_fraction(depths_mm, widths_mm, self.core.age_years, diffusivity)
        return background + (surface - background) * shape

    def fitted_kg_m3(self) -> FloatArray:
        """What the fitted curve gives for each reading of the core, used or not."""
        return self.predict_kg_m3(self.core.depths_mm, self.core.widths_mm)

    def residuals_kg_m3(self) -> FloatArray:
        """Measured minus fitted content, for each reading used. 0 where a ">" limit is met."""
        residuals = _readings(self.core) - self.fitted_kg_m3()
        return np.where(self.core.above_limit, np.maximum(residuals, 0), residuals)[self.used]


def fit_profile(
    core: Core,
    skip_mm: float | str = "auto",
    background_kg_m3: float | str = 0.0,
    confidence: float = 0.95,
) -> ProfileFit:
    """Fit the surface content Cs and the apparent diffusion coefficient D to one core.

    A reading is compared with the mean of the curve over its increment (`Core.widths_mm`). One
    below a detection limit counts as half of it. A reading such as ">2.5" counts only if the curve
    would pass below it. Confidence intervals are Student's, from the linearised fit in ln Cs and
    ln D. Where only two increments lie beyond the convection zone, the curve passes through both,
    and the intervals assume an error of 15 % in each.

    Parameters
    ----------
    core : Core
        The profile, such as one of `read_profiles(file).cores`.
    skip_mm : float or "auto", default "auto"
        Depth of the convection zone [mm], such as the carbonation depth: readings in it are not
        fitted (see `outside_skin`). "auto" starts at the peak, if that is within 20 mm, and also
        leaves out outer increments that lie well under the curve through the deeper ones.
    background_kg_m3 : float or "fit", default 0.0
        Initial chloride content [kg/m³ of concrete]. It is fitted if "fit", and also where the deep
        readings level off well above the value given.
    confidence : float, default 0.95
        Confidence level of the intervals [-], from 0.5 to 0.999.

    Returns
    -------
    ProfileFit
        Cs [kg/m³], D [m²/s] and their intervals; or, unless `ok`, the reason in `status`.

    Examples
    --------
    >>> depths = np.arange(5.0, 50, 5)
    >>> fit = fit_profile(Core("A", depths, content_kg_m3(depths, 10, 5, 1e-12), 10))
    >>> print(fit.status, f"{fit.surface_kg_m3:.3f} {fit.diffusivity_m2s:.3e}")
    ok 5.000 1.000e-12
    """
    return _fit_each([core], skip_mm, background_kg_m3, confidence)[0]


def _fit_each(
    cores: Sequence[Core], skip_mm: float | str, background_kg_m3: float | str, confidence: float
) -> list[ProfileFit]:
    """Find the convection zone of all the cores together, then fit each."""
    if isinstance(background_kg_m3, str):
        if fold(background_kg_m3) != "fit":
            raise InputError(
                tr(
                    "background is {value}, but must be a number or 'fit'.",
                    value=repr(background_kg_m3),
                ),
                code="wrong_type",
                parameter="background_kg_m3",
            )
        fixed = None
    else:
        fixed = float(check_content("background", background_kg_m3))
    check("confidence", confidence, 0.5, 0.999, hint=later("Give a fraction: 95 % is 0.95."))
    masks = beyond = [outside_skin(core, skip_mm) for core in cores]
    if isinstance(skip_mm, str):
        masks = _convection.outside_depletion(cores, beyond, fixed or 0.0)
    return [
        replace(_fit_core(core, used, fixed, confidence), depleted=bool((used != before).any()))
        for core, used, before in zip(cores, masks, beyond, strict=True)
    ]


def _fit_core(
    core: Core, used: NDArray[np.bool_], fixed: float | None, confidence: float
) -> ProfileFit:
    fit = _fit_testing_background(core, used & ~core.above_limit, fixed, confidence)
    if (limits := used & core.above_limit).any():
        if fit.ok:
            limits &= fit.fitted_kg_m3() < core.contents_kg_m3
        if fit.status.code == TOO_FEW.code:
            status = f"{fit.status}, besides those that are only lower limits"  # not translated
            fit = replace(fit, status=Message("too_few_points", status))
        elif limits.any():
            fit = _fit_testing_background(core, fit.used | limits, fixed, confidence)
            if fit.ok:
                fit = replace(
                    fit,
                    caution=Message(
                        "rests_on_lower_limit",
                        tr(
                            "poorly determined: the curve depends on a reading that is only a "
                            "lower limit"
                        ),
                    ),
                )
    fit = replace(fit, used=used)
    if not _convection.is_coarse(core, used):
        return fit
    deeper = _convection.without_first(core, used) & ~core.above_limit
    # Two readings cannot give a background, and a fitted one may owe its value to the first.
    held = fit.background_kg_m3 if fit.ok and deeper.sum() > 2 else fixed or 0.0
    fit = replace(fit, without_first=_fit(core, deeper, held, confidence, allow_exact=True))
    if fit.ok and fit.hangs_on_first and core.widths_mm.any() and not fit.caution:
        text = tr("poorly determined: D depends on the first depth increment")
        return replace(fit, caution=Message("hangs_on_first", text))
    return fit


def fit_profiles(
    cores: Sequence[Core],
    skip_mm: float | str = "auto",
    background_kg_m3: float | str = 0.0,
    confidence: float = 0.95,
) -> list[ProfileFit]:
    """`fit_profile` for the cores of one file, in which one core may warn of another.

    Where together they show a level that none shows alone, no D is left to rest on the assumed
    background: that is fitted, or the core gets no D. Together they may also show that their outer
    increments are depleted.
    """
    fits = _fit_each(cores, skip_mm, background_kg_m3, confidence)
    resting = [i for i, fit in enumerate(fits) if fit.rests_on_background]
    if isinstance(background_kg_m3, str) or not resting:
        return fits
    witnesses = [f for f in fits if f.levels_off or f.status == UNTOLD or f.rests_on_background]
    plain = (
        _fit(fit.core, fit.used & ~fit.core.above_limit, background_kg_m3, confidence)
        for fit in witnesses
    )
    p_values = [_higher_background(fit, background_kg_m3)[1] for fit in plain if fit.ok]
    # Fisher's combined probability test.
    if len(p_values) < 2 or chdtrc(2 * len(p_values), -2 * np.log(p_values).sum()) > _SIGNIFICANCE:
        return fits
    for i in resting:
        free = _fit_core(fits[i].core, fits[i].used, None, confidence)
        free = replace(free, depleted=fits[i].depleted)
        if not free.ok or _fall(free) < 1.6 * _LEAST_FALL:
            fits[i] = ProfileFit(free.core, UNTOLD, free.used, depleted=free.depleted)
        elif free.background_kg_m3 > background_kg_m3:
            caution = free.caution or Message(
                "background_from_other_cores",
                tr("poorly determined: this core alone does not show its initial chloride content"),
            )
            fits[i] = replace(free, levels_off=True, caution=caution)
    return fits


def _fit_testing_background(
    core: Core, used: NDArray[np.bool_], fixed: float | None, confidence: float
) -> ProfileFit:
    """The fit, tested against those that another background would give."""
    # Dust samples seldom have more than two increments beyond the convection zone.
    trimmed = bool(used.any() and not used[0] and core.widths_mm[used].all())
    fit = _fit(core, used, fixed, confidence, allow_exact=trimmed and fixed is not None)
    if np.unique(core.depths_mm[used]).size == 2:
        return fit
    if not (fit.ok or (fixed is not None and fit.status == MISFIT)):
        return fit
    if fixed is None:
        return _check_background_sensitivity(fit, 3, confidence)
    if not fit.ok:
        free = _fit(core, used, None, confidence)
        found = free.ok and free.background_kg_m3 > fixed
        return _levelled(free, confidence) if found else fit

    ratio, p_value = _higher_background(fit, fixed)
    if ratio > _RELEVANT_FACTOR and p_value < _SIGNIFICANCE:
        free = _fit(core, used, None, confidence)
        if free.ok and _fall(free, free.background_kg_m3) > 0.85:
            return _levelled(free, confidence)
    if ratio > 2.5 and (p_value < _SIGNIFICANCE or _fall(fit, fixed) < 1.6 * _LEAST_FALL):
        return ProfileFit(core, UNTOLD, used)
    return _check_background_sensitivity(fit, 2, confidence, fixed)


def _higher_background(fit: ProfileFit, fixed: float) -> tuple[float, float]:
    """The factor by which the best higher background lowers D, and its one-sided F test's p."""
    diffusivities, backgrounds, squares = _profile_over_background(fit, fixed)
    best, dof = np.argmin(squares), fit.used.sum() - 3
    if backgrounds[best] - fixed <= 0.03 * (_readings(fit.core)[fit.used].max() - fixed):
        return 1.0, 0.75
    gain = max(fit.sum_of_squares - squares[best], 0) / max(squares[best], 1e-30)
    p_value = max(fdtrc(1, dof, gain * dof) / 2, 1e-6) if dof > 0 else 0.5
    return float(fit.diffusivity_m2s / diffusivities[best]), float(p_value)


def _levelled(free: ProfileFit, confidence: float) -> ProfileFit:
    return replace(_check_background_sensitivity(free, 3, confidence), levels_off=True)


def _fall(fit: ProfileFit, above_kg_m3: float = 0.0) -> float:
    """The share of its height above a level that the curve loses along the core."""
    first, last = fit.fitted_kg_m3()[fit.used][[0, -1]] - above_kg_m3
    return float(1 - last / first)


def _profile_over_background(fit: ProfileFit, least_kg_m3: float) -> tuple[FloatArray, ...]:
    """The profile likelihood: values of D, each with its best background and sum of squares."""
    core = fit.core
    diffusivities = np.minimum(fit.diffusivity_m2s * np.geomspace(1 / 300, 300, 401), _HIGHEST_M2S)
    shape = _shape(core, fit.used, diffusivities[:, None])
    _, more, squares = _linear_part(shape, _readings(core)[fit.used] - least_kg_m3, None)
    return diffusivities, least_kg_m3 + more, squares


def _check_background_sensitivity(
    fit: ProfileFit, unknowns: int, confidence: float, least_kg_m3: float = 0.0
) -> ProfileFit:
    """Add a caution if another background fits about as well, with a very different D."""
    diffusivities, _, squares = _profile_over_background(fit, least_kg_m3)
    dof = fit.used.sum() - unknowns
    fall, share = _fall(fit, fit.background_kg_m3), (1 + confidence) / 2
    # A few increments can fit a wrong curve by chance, so the residual variance has a floor.
    least_error = _READING_ERROR * np.median(_readings(fit.core)[fit.used])
    allowed = min(squares.min(), fit.sum_of_squares) + max(
        stdtrit(dof, share) ** 2 * fit.sum_of_squares / dof, (ndtri(share) * least_error) ** 2
    )
    steps = np.log(diffusivities[squares <= allowed] / fit.diffusivity_m2s)
    factor = math.exp(np.abs(steps).max(initial=0))
    if factor <= 2 or (fit.caution and (unknowns == 3 or fall > 1 - _LEAST_FALL)):
        return fit
    if unknowns == 3:
        code = "sensitive_to_background"
        text = later(
            "poorly determined: another initial chloride content would change D by a factor of "
            "{factor}"
        )
    elif fall > 0.95:
        code = "wide_scatter"
        text = later(
            "poorly determined: the variability of the readings allows D to change by a factor of "
            "{factor}"
        )
    else:
        code = "rests_on_background"
        text = later(
            "poorly determined: D depends on the assumed initial chloride content, and chloride "
            "in the mix could make it smaller by a factor of {factor}"
        )
    return replace(fit, caution=Message(code, tr(text, factor=_factor_text(factor, 100))))


def _factor_text(factor: float, most: float) -> str:
    return fixed(factor) if factor < most else tr("over {number}", number=fixed(most))


def _shape(core: Core, used: NDArray[np.bool_], diffusivity_m2s: ArrayLike) -> FloatArray:
    return mean_fraction(
        core.depths_mm[used], core.widths_mm[used], core.age_years, diffusivity_m2s
    )


def _fit(
    core: Core,
    used: NDArray[np.bool_],
    fixed: float | None,
    confidence: float,
    allow_exact: bool = False,
) -> ProfileFit:
    """The least-squares fit of the readings in `used`: with `allow_exact`, even of only two."""
    depths, contents = core.depths_mm[used], _readings(core)[used]
    unknowns = 3 if fixed is None else 2
    needed = unknowns if allow_exact else unknowns + 1
    if reason := _unfit_shape(depths, contents, core.below_limit[used], fixed, needed):
        return ProfileFit(core, reason, used)

    def solve(log_diffusivity: ArrayLike) -> tuple[FloatArray, FloatArray, FloatArray]:
        diffusivity = np.exp(log_diffusivity)[..., None]
        return _linear_part(_shape(core, used, diffusivity), contents, fixed)

    # From a front that stops short of the second slice to one far beyond the last.
    reach_mm = np.geomspace(np.unique(depths)[1] / 5, 30 * depths[-1], 160)
    grid = np.log(np.minimum(reach_mm**2 / (4 * MM2_YEAR_PER_M2S * core.age_years), _HIGHEST_M2S))
    best = int(np.argmin(solve(grid)[2]))
    around = grid[np.clip([best - 1, best + 1], 0, grid.size - 1)] - grid[best]
    search = minimize_scalar(
        lambda step: solve(grid[best] + step)[2], bounds=around, options={"xatol": 1e-10}
    )
    rise, background, squares = (float(each) for each in solve(grid[best] + search.x))
    diffusivity = math.exp(grid[best] + search.x)
    shape = _shape(core, used, diffusivity)

    scatter = float(np.sum((contents - contents.mean()) ** 2))
    dof = depths.size - unknowns
    fall = rise * (shape[0] - shape[-1]) / (background + rise * shape[0] or 1)
    ratio = max(scatter - squares, 0) / (unknowns - 1) / max(squares / max(dof, 1), 1e-300)
    insignificant = dof > 0 and fdtrc(unknowns - 1, dof, ratio) > 0.05
    if fall < _LEAST_FALL or (fall < 2 * _LEAST_FALL and insignificant) or grid[best] == grid[-1]:
        return ProfileFit(core, FLAT, used)
    if squares > (1 - _MIN_R_SQUARED) * scatter:
        return ProfileFit(core, MISFIT, used)
    if shape[depths > depths[0]][0] < 0.005 * shape[0] or background + rise > CONTENT.high:
        return ProfileFit(core, TOO_STEEP, used)
    if not search.success:
        return ProfileFit(
            core, Message("not_converged", later("the search did not converge")), used
        )
    fit = ProfileFit(core, OK, used, background + rise, diffusivity, background)
    return _with_intervals(replace(fit, sum_of_squares=squares), unknowns, confidence)


def _readings(core: Core) -> FloatArray:
    return np.where(core.below_limit, core.contents_kg_m3 / 2, core.contents_kg_m3)


def _unfit_shape(
    depths: FloatArray,
    contents: FloatArray,
    below_limit: NDArray[np.bool_],
    background: float | None,
    needed: int,
) -> Message | None:
    """Why readings cannot be a diffusion profile, if so."""
    if (count := np.unique(depths).size) < needed:
        return Message(  # not translated
            "too_few_points", f"{TOO_FEW}: {count} outside the skin, and {needed} are needed"
        )
    above = int(np.sum((contents > (background or 0)) & ~below_limit))
    if above <= depths.size / 2 and (above < 3 or contents.max() < 3 * (background or 0)):
        return BELOW_BACKGROUND
    if np.ptp(contents) <= _LEAST_FALL * contents.max():
        return FLAT
    if 2 * np.argmax(contents) >= depths.size and contents[0] < (1 - _LEAST_FALL) * contents.max():
        return RISING
    return None


def _linear_part(
    shape: FloatArray, contents: FloatArray, fixed: float | None
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The best Cs − C0 and C0, neither negative, and the sum of squares, per row of `shape`."""
    if fixed is None:
        centred = shape - shape.mean(-1, keepdims=True)
        slope = np.maximum(centred @ contents, 0) / np.maximum((centred**2).sum(-1), 1e-300)
        background = np.maximum(contents.mean() - slope * shape.mean(-1), 0)
    else:
        background = np.full(shape.shape[:-1], fixed)
    excess = contents - background[..., None]
    rise = np.maximum((shape * excess).sum(-1), 0) / np.maximum((shape**2).sum(-1), 1e-300)
    return rise, background, ((excess - rise[..., None] * shape) ** 2).sum(-1)


def _with_intervals(fit: ProfileFit, unknowns: int, confidence: float) -> ProfileFit:
    core, depths = fit.core, fit.core.depths_mm[fit.used]
    shape = _shape(core, fit.used, fit.diffusivity_m2s)
    reach_mm = 2 * math.sqrt(fit.diffusivity_m2s * MM2_YEAR_PER_M2S * core.age_years)
    z, width = depths / reach_mm, core.widths_mm[fit.used] / reach_mm
    rise = fit.surface_kg_m3 - fit.background_kg_m3
    # The derivative of erfc by ln D is z exp(−z²)/√π. Over an increment, it is the mean of that.
    thick = width > 1e-5
    drop = np.exp(-((z - width / 2) ** 2)) - np.exp(-((z + width / 2) ** 2))
    slope = np.where(thick, rise * drop / np.where(thick, 2 * width, 1), rise * z * np.exp(-(z**2)))
    jacobian = [fit.surface_kg_m3 * shape, slope / math.sqrt(math.pi), 1 - shape]
    exact = np.unique(depths).size == unknowns
    dof = depths.size - unknowns

    def half_widths(count: int) -> list[float]:
        inverse = np.linalg.pinv(np.transpose(jacobian[:count]), rcond=0)
        if exact:
            floored = _readings(core)[fit.used] + _convection.ERROR_FLOOR_KG_M3
            errors = _convection.FIELD_ERROR * np.sqrt(inverse**2 @ floored**2)
            return [*(ndtri((1 + confidence) / 2) * errors).tolist(), 0.0]
        errors = np.sqrt((inverse**2).sum(1) * fit.sum_of_squares / dof)
        return [*(stdtrit(dof, (1 + confidence) / 2) * errors).tolist(), 0.0]

    half = half_widths(unknowns)
    if not fit.background_kg_m3:
        # A background held at 0 cannot go negative to make room for other values of Cs and D.
        half[:2] = half_widths(2)[:2]
    # Beyond a factor of a million an interval says "unknown" just as well.
    on_surface, on_diffusivity = (math.exp(min(each, math.log(1e6))) for each in half[:2])
    widest, name = max((on_diffusivity**2, "D"), (on_surface**2, "Cs"))
    caution = _NO_CAUTION
    if exact:
        caution = Message(
            "two_increments",
            tr(
                "poorly determined: the curve passes through only two increments, which cannot "
                "check it or the initial chloride content"
            ),
        )
    elif widest > _WIDEST_INTERVAL:
        caution = Message(
            "wide_interval",
            tr(
                "poorly determined: the confidence interval of {name} spans a factor of {factor}",
                name=name,
                factor=_factor_text(widest, 1000),
            ),
        )
    elif shape[0] < 0.25:
        caution = Message(
            "surface_extrapolated",
            tr("poorly determined: Cs is extrapolated far beyond the first depth increment"),
        )
    return replace(
        fit,
        surface_interval_kg_m3=(fit.surface_kg_m3 / on_surface, fit.surface_kg_m3 * on_surface),
        diffusivity_interval_m2s=(
            fit.diffusivity_m2s / on_diffusivity,
            fit.diffusivity_m2s * on_diffusivity,
        ),
        background_interval_kg_m3=(
            max(fit.background_kg_m3 - half[2], 0.0),
            fit.background_kg_m3 + half[2],
        ),
        caution=caution,
    )
