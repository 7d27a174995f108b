"""Chloride ingress where no closed form exists: binding, exposure that varies, and corners.

Solves ∂C/∂t = D(t) ∇²F, where C is the total content and F its free part, both per m³ of
concrete, in a deep member that starts free of chloride. Finite volumes conserve mass, and the
second-order backward formula (BDF2) is implicit. D is the same at every depth, so the solver steps
in τ = ∫D dt: ageing and seasons then change the clock, not the number of steps.
`layers` puts the same volumes and march to work on layers, a starting profile and a sealed face.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.integrate import cumulative_trapezoid, quad
from scipy.interpolate import interpn

from durakit._translation import later, tr
from durakit.models import _volumes
from durakit.units import (
    MM2_YEAR_PER_M2S,
    FloatArray,
    InputError,
    RangeWarning,
    check,
    check_content,
    check_diffusivity,
    check_fraction,
    check_length,
)

_Function = Callable[[FloatArray], ArrayLike]

_SHORTEST_YEARS = 0.01
_READINGS_PER_YEAR = 120
_MAX_STORED_VALUES = 2e7


@dataclass(frozen=True, eq=False)
class Ingress:
    """What `solve` found.

    `contents_kg_m3` has an axis for `ages_years`, then one for `depths_mm`, or two at a corner.
    `mass_error` is the gap between the chloride held and what crossed the faces, as a share of
    the most ever held. `converged` is whether Newton's method met its tolerance at every step.
    """

    ages_years: FloatArray = field(repr=False)
    depths_mm: FloatArray = field(repr=False)
    contents_kg_m3: FloatArray = field(repr=False)
    mass_error: float
    converged: bool
    _steps_mm2: FloatArray = field(repr=False)
    _clock_years: FloatArray = field(repr=False)
    _clock_mm2: FloatArray = field(repr=False)

    def content_kg_m3(
        self, depth_mm: ArrayLike, age_years: ArrayLike, side_depth_mm: ArrayLike | None = None
    ) -> FloatArray:
        """Total content at a depth and age.

        At a corner, `side_depth_mm` is the depth from the second face: by default the same.
        """
        hint = later("Solve with a longer horizon_years.")
        age = check(
            "age_years", age_years, 0, float(self._clock_years[-1]), unit="years", hint=hint
        )
        tau = np.interp(age, self._clock_years, self._clock_mm2)
        self._warn_if_early(tau.max(initial=0))
        return self._at(tau, depth_mm, side_depth_mm)

    def initiation_years(
        self, cover_mm: float, threshold_kg_m3: float, side_cover_mm: float | None = None
    ) -> float:
        """The first age at which the bar sees the threshold; infinite if not within the horizon."""
        threshold = _single("threshold_kg_m3", check_content("threshold_kg_m3", threshold_kg_m3))
        cover = _single("cover_mm", check_length("cover_mm", cover_mm))
        at_bar = self._at(self._steps_mm2, cover, side_cover_mm)
        reached = np.flatnonzero(at_bar >= threshold)
        if not reached.size:
            return np.inf
        around = slice(max(reached[0] - 1, 0), reached[0] + 1)
        tau = np.interp(threshold, at_bar[around], self._steps_mm2[around])
        self._warn_if_early(tau)
        return float(np.interp(tau, self._clock_mm2, self._clock_years))

    def _at(self, tau: ArrayLike, depth_mm: ArrayLike, side_mm: ArrayLike | None) -> FloatArray:
        depths = [check_length("depth_mm", depth_mm)]
        if self.contents_kg_m3.ndim == 3:
            depths += [depths[0] if side_mm is None else check_length("side_depth_mm", side_mm)]
        elif side_mm is not None:
            raise InputError(
                tr("A depth from a second face needs a corner: solve with corner=True."),
                code="conflict",
                parameter="corner",
            )
        # No chloride gets as far as the last node, so it stands for all that lies deeper.
        points = np.broadcast_arrays(tau, *(np.minimum(x, self.depths_mm[-1]) for x in depths))
        axes = (self._steps_mm2, *[self.depths_mm] * len(depths))
        values = interpn(axes, self.contents_kg_m3, np.stack(points, axis=-1))
        return values.reshape(points[0].shape)[()]

    def _warn_if_early(self, tau: float) -> None:
        if 0 < tau < max((6 * self.depths_mm[1]) ** 2, self._clock_mm2[1]):
            message = tr(
                "The grid is too coarse for such an early age. Use a shorter horizon_years."
            )
            warnings.warn(RangeWarning(message, code="coarse_grid"), stacklevel=3)


def solve(
    horizon_years: float,
    surface_kg_m3: float | _Function,
    diffusivity_m2s: float | _Function,
    *,
    isotherm: _Function | None = None,
    water_fraction: float = 0.1,
    corner: bool = False,
    refinement: float = 1.0,
) -> Ingress:
    """Solve chloride ingress up to `horizon_years`.

    The total surface content and the instantaneous diffusivity are numbers, or functions of an
    array of years of exposure, which are read every three days. `isotherm` is a function such as
    those in `binding`; with it, the diffusivity is that of the free ions, and `water_fraction` is
    the volume of pore water per volume of concrete. A `corner` has two exposed faces at right
    angles. Doubling `refinement` halves every cell and step, which shows the numerical error.

    Parameters
    ----------
    horizon_years : float
        Length of the period studied [years].
    surface_kg_m3 : float or callable
        Surface chloride content [kg/m³ of concrete].
    diffusivity_m2s : float or callable
        Instantaneous diffusion coefficient [m²/s].
    isotherm : callable, optional
        Binding isotherm: the bound content as a function of the free concentration.
    water_fraction : float, default 0.1
        Volume of pore water per volume of concrete [-].
    corner : bool, default False
        Whether two faces at right angles are exposed.
    refinement : float, default 1.0
        Doubling it halves every cell and time step [-].

    Returns
    -------
    Ingress
        The chloride content at each age and depth.

    Examples
    --------
    >>> print(f"{solve(100, 5, 1e-12).initiation_years(30, 2):.1f}")
    20.1
    """
    fineness = _single("refinement", check("refinement", refinement, 0.25, 8))
    years, clock = _clock(horizon_years, diffusivity_m2s)
    surface = _read("surface_kg_m3", surface_kg_m3, years, check_content)
    scale = surface.max() or 1.0

    cells = round((64 if corner else 200) * fineness)
    stretch = 5.5 if corner else 7.0
    reach_mm = 6.5 * np.sqrt(clock[-1])  # erfc is 4e-6 there.
    depths = reach_mm * np.sinh(np.linspace(0, stretch, cells + 1)) / np.sinh(stretch)
    shape = (cells,) * (2 if corner else 1)
    steps = _steps(clock, surface / scale, fineness, _MAX_STORED_VALUES / np.prod(shape))
    faces = np.interp(steps, clock, surface)

    free_part = _free_part(isotherm, water_fraction, scale)
    inside, mass_error, converged = _march(steps, faces, *_operator(depths, corner), free_part)
    if not converged:
        warnings.warn(
            RangeWarning(
                tr("The solver did not converge. Raise refinement."), code="solver_not_converged"
            ),
            stacklevel=2,
        )
    contents = np.empty((steps.size, *(n + 1 for n in shape)))
    contents.T[:] = faces
    contents[:, *(slice(1, None) for _ in shape)] = inside.reshape(-1, *shape)
    ages = np.interp(steps, clock, years)
    return Ingress(ages, depths, contents, mass_error, converged, steps, years, clock)


def initiation_years(
    cover_mm: float,
    surface_kg_m3: float | _Function,
    threshold_kg_m3: float,
    diffusivity_m2s: float | _Function,
    *,
    horizon_years: float = 1000.0,
    **options: Any,
) -> float:
    """Time to corrosion initiation; infinite if not within `horizon_years`.

    `options` go to `solve`, which runs no further than it must, for speed and a finer grid.

    Parameters
    ----------
    cover_mm : float
        Concrete cover [mm].
    surface_kg_m3 : float or callable
        Surface chloride content [kg/m³ of concrete].
    threshold_kg_m3 : float
        Critical chloride content [kg/m³ of concrete].
    diffusivity_m2s : float or callable
        Instantaneous diffusion coefficient [m²/s].
    horizon_years : float, default 1000.0
        Length of the period studied [years].
    **options
        Keywords of `solve`.

    Returns
    -------
    float
        Time to corrosion initiation [years].

    Examples
    --------
    >>> print(f"{initiation_years(30, 5, 2, 1e-12, corner=True):.1f}")
    9.7
    """
    cover = _single("cover_mm", check_length("cover_mm", cover_mm))
    years, clock = _clock(horizon_years, diffusivity_m2s)
    # By τ = 3 c², Fick's profile has two thirds of the surface content at the bar.
    likely = max(float(np.interp(3 * cover**2, clock, years)), _SHORTEST_YEARS)
    for horizon in sorted({likely, min(30 * likely, years[-1]), years[-1]}):
        ingress = solve(horizon, surface_kg_m3, diffusivity_m2s, **options)
        if np.isfinite(start := ingress.initiation_years(cover, threshold_kg_m3)):
            break
    return start


def _single(name: str, value: FloatArray) -> float:
    if value.size != 1:
        raise InputError(
            tr("{name} must be one number here, not {number}.", name=name, number=value.size),
            code="wrong_type",
            parameter=name,
        )
    return value.item()


def _read(
    name: str,
    source: float | _Function,
    years: FloatArray,
    checker: Callable[[str, ArrayLike], FloatArray],
) -> FloatArray:
    """A constant or a function of time, checked, at each of `years`."""
    if callable(source):
        return np.broadcast_to(checker(name, source(years)), years.shape)
    return np.full(years.shape, _single(name, checker(name, source)))


def _clock(
    horizon_years: float, diffusivity_m2s: float | _Function
) -> tuple[FloatArray, FloatArray]:
    """Closely spaced years, from 0, and τ = ∫D dt at each, in mm²."""
    span = check("horizon_years", horizon_years, _SHORTEST_YEARS, 10_000, unit="years")
    horizon = _single("horizon_years", span)
    turn = min(0.5, horizon / 2)
    early = np.geomspace(min(horizon * 1e-5, 1e-3), turn, 500, endpoint=False)
    count = max(round(horizon * _READINGS_PER_YEAR), 200)
    years = np.append(early, np.linspace(turn, horizon, count))
    rates = _read("diffusivity_m2s", diffusivity_m2s, years, check_diffusivity) * MM2_YEAR_PER_M2S
    first = rates[0] * years[0]
    if callable(diffusivity_m2s):
        # An ageing law is infinite at age 0; quad integrates it without going there.
        def rate(year: float) -> float:
            return np.asarray(diffusivity_m2s(np.array([year]))).item() * MM2_YEAR_PER_M2S

        first, _, _, *trouble = quad(rate, 0, years[0], epsabs=0, epsrel=1e-6, full_output=True)
        if trouble or not first > 0:
            raise InputError(
                tr(
                    "diffusivity_m2s cannot be integrated from age 0. If it falls with age, add "
                    "the age of the concrete at first exposure."
                ),
                code="not_integrable",
                parameter="diffusivity_m2s",
            )
    clock = first + cumulative_trapezoid(rates, years, initial=0)
    return np.append(0, years), np.append(0, clock)


def _steps(clock: FloatArray, surface: FloatArray, fineness: float, most: float) -> FloatArray:
    """Values of τ that grow by a few per cent a step, and crowd where the surface changes."""
    start = clock[-1] * 1e-7
    change = np.append(0, np.cumsum(np.abs(np.diff(surface))))
    steps, size = [0.0], start / fineness
    while steps[-1] < clock[-1]:
        tau = steps[-1]
        allowed = np.interp(tau, clock, change) + 0.06 / fineness
        # Past the last change the search runs off the end, where any step will do.
        size = min(size, np.interp(allowed, change, clock, right=np.inf) - tau)
        steps.append(min(tau + size, clock[-1]))
        size = min(size * (1 + 0.2 / fineness), (0.08 * steps[-1] + start) / fineness)
        if len(steps) > most:
            raise InputError(
                tr(
                    "The problem needs too many steps. Shorten horizon_years, lower refinement, "
                    "or give the yearly mean of a seasonal surface content."
                ),
                code="too_large",
            )
    return np.array(steps)


def _operator(depths: FloatArray, corner: bool) -> tuple[FloatArray, sparse.csr_array]:
    """The volume round each inner node, and the matrix that turns free contents into outflows."""
    gaps = np.diff(depths)
    volumes = _volumes.volumes_round(gaps)[1:]
    diagonal, beside = _volumes.bands_of(1 / gaps)[:, 1:]
    outflow = sparse.diags_array([beside[:-1], diagonal, beside[:-1]], offsets=[-1, 0, 1])
    if corner:
        widths = sparse.diags_array(volumes)
        outflow = sparse.kron(outflow, widths) + sparse.kron(widths, outflow)
        volumes = np.outer(volumes, volumes).ravel()
    return volumes, sparse.csr_array(outflow)


def _free_part(
    isotherm: _Function | None, water_fraction: float, highest: float
) -> _volumes.FreePart | None:
    """The function from total content to free content and its slope; None without binding.

    A table inverts any isotherm, and keeps the slope finite where Freundlich's is not.
    """
    water = _single("water_fraction", check_fraction("water_fraction", water_fraction, above=True))
    if isotherm is None:
        return None
    free = np.append(0, np.geomspace(1e-14, 1, 4000)) * highest
    bound = check(tr("The bound chloride content"), isotherm(free / water), 0, unit="kg/m³")
    if bound.shape != free.shape or bound[0] or (np.diff(bound) < -1e-12).any():
        raise InputError(
            tr(
                "isotherm must be 0 without free chloride, and must never fall as the free "
                "chloride rises."
            ),
            code="bad_isotherm",
            parameter="isotherm",
        )
    totals = free + bound
    slopes = np.diff(free) / np.diff(totals)

    def lookup(total: FloatArray) -> tuple[FloatArray, FloatArray]:
        row = np.searchsorted(totals[1:-1], total)
        return free[row] + slopes[row] * (total - totals[row]), slopes[row]

    return lookup


def _march(
    steps: FloatArray,
    faces: FloatArray,
    volumes: FloatArray,
    outflow: sparse.csr_array,
    free_part: _volumes.FreePart | None,
) -> tuple[FloatArray, float, bool]:
    """March a clean member whose one clock is `steps`, so that each step scales one matrix."""
    rows, columns = outflow.nonzero()
    diagonals = [np.pad(outflow.diagonal(k), (0, k)) for k in range(max(rows - columns) + 1)]
    bands, to_faces = np.array(diagonals, order="F"), outflow.sum(axis=0)
    sizes, free_faces = np.diff(steps), free_part(faces)[0] if free_part else faces

    def exchange(n: int, lean: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        weight = sizes[n] - lean * sizes[n - 1]
        return weight * bands, weight * to_faces, free_faces[n + 1]

    clean = np.zeros(volumes.size)
    return _volumes.march(steps, clean, volumes, exchange, faces.max(), free_part)
