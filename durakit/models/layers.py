"""Chloride transport through layers, from a starting profile, under a face that may be sealed.

Solves ∂C/∂t = ∂/∂x (D ∂C/∂x) with the volumes and the march of `transport`. A node lies on each
joint, so content and flux are continuous there, which assumes that the layers bind chloride
alike. Nothing crosses the back. Any number of independent columns go into one banded system.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from durakit import units
from durakit._translation import later, tr
from durakit.models import _volumes
from durakit.units import FloatArray, InputError

__all__ = ["Layer", "Layered", "solve"]

Profile = Callable[[FloatArray], ArrayLike]

_THINNEST_MM = 0.02  # of a stretch of the grid; thinner ones would spoil the matrix
_FIRST_STEP_YEARS, _GROWTH = 0.012, 0.12
_TIE = 1e7  # how much more tightly than to its neighbour an open face is tied to the surface
_MAX_STORED_VALUES = 5e7


@dataclass(frozen=True, eq=False)
class Layer:
    """One concrete. Each field is a number, or an array with a value for each column.

    `diffusivity_m2s` is the apparent one at the age `reference_years`, and falls as age^−`ageing`.
    The instantaneous one, which moves the chloride, is 1 − `ageing` times the apparent one.
    `age_years` is the layer's age when the solution starts.
    """

    thickness_mm: ArrayLike
    diffusivity_m2s: ArrayLike
    ageing: ArrayLike = 0.0
    age_years: ArrayLike = 0.0
    reference_years: ArrayLike = 28 / units.DAYS_PER_YEAR

    def clock_mm2(self, years: ArrayLike) -> FloatArray:
        """τ = ∫D dt, from the layer's casting until `years` after the start."""
        rate = units.check_diffusivity("diffusivity_m2s", self.diffusivity_m2s)
        power = 1 - units.check("ageing", self.ageing, -0.5, 0.9)
        reference = units.check_years("reference_years", self.reference_years, above=True)
        age = units.check_years("age_years", self.age_years) + np.asarray(years)
        return rate * units.MM2_YEAR_PER_M2S * reference * (age / reference) ** power


@dataclass(frozen=True, eq=False)
class Layered:
    """What `solve` found.

    `depths_mm` is (column, node), and `contents_kg_m3` is (step, column, node), at `years` from
    the start. `mass_error` is as in `transport.Ingress`, over all the columns together.
    """

    years: FloatArray = field(repr=False)
    depths_mm: FloatArray = field(repr=False)
    contents_kg_m3: FloatArray = field(repr=False)
    mass_error: float

    def history_kg_m3(self, depth_mm: ArrayLike) -> FloatArray:
        """The content at one depth in each column, as (step, column)."""
        columns = np.arange(len(self.depths_mm))
        depth = np.broadcast_to(units.check_length("depth_mm", depth_mm), columns.shape)
        node = (self.depths_mm[:, 1:-1] < depth[:, None]).sum(axis=1)
        near, far = self.depths_mm[columns, node], self.depths_mm[columns, node + 1]
        share = np.minimum((depth - near) / (far - near), 1)
        before, after = (self.contents_kg_m3[:, columns, node + k] for k in (0, 1))
        return before + share * (after - before)

    def profile_kg_m3(self, years: float) -> FloatArray:
        """The contents at `depths_mm`, some years after the start."""
        units.check(
            "years",
            years,
            0,
            float(self.years[-1]),
            hint=later("Solve with a longer horizon_years."),
        )
        place = np.interp(years, self.years, np.arange(self.years.size))
        step = min(int(place), self.years.size - 2)
        before, after = self.contents_kg_m3[step : step + 2]
        return before + (place - step) * (after - before)

    def held(self) -> FloatArray:
        """The chloride in each column, as content × mm, by (step, column)."""
        volumes = _volumes.volumes_round(np.diff(self.depths_mm))
        return (self.contents_kg_m3 * volumes).sum(axis=2)


def solve(
    horizon_years: float,
    surface_kg_m3: ArrayLike,
    layers: Sequence[Layer],
    start: Profile | None = None,
    *,
    sealed_years: float = 0.0,
    watch_mm: ArrayLike | None = None,
    refinement: float = 1.0,
) -> Layered:
    """Solve up to `horizon_years`, for `layers` listed from the face inwards.

    `start` turns a (column, node) array of depths into contents; without it the member is clean.
    Nothing crosses the face for `sealed_years`, and then it holds the surface content. The grid
    is finest at the face, the joints and `watch_mm`. Doubling `refinement` halves cells and steps.

    Parameters
    ----------
    horizon_years : float
        Length of the period studied [years].
    surface_kg_m3 : array_like
        Surface chloride content [kg/m³ of concrete].
    layers : sequence of Layer
        The layers, from the face inwards.
    start : callable, optional
        Chloride content at the start [kg/m³], as a function of depth [mm].
    sealed_years : float, default 0.0
        Time for which the face is sealed [years].
    watch_mm : array_like, optional
        Depth of most interest, such as the cover [mm].
    refinement : float, default 1.0
        Doubling it halves every cell and time step [-].

    Returns
    -------
    Layered
        The chloride content at each time, column and depth.

    Examples
    --------
    >>> done = solve(50, 3, [Layer(25, 0.25e-12), Layer(500, 1e-12)], watch_mm=50, refinement=2)
    >>> print(f"{done.history_kg_m3(50)[-1, 0]:.3f}")
    0.365
    """
    fineness = float(units.check("refinement", refinement, 0.25, 8))
    horizon = float(units.check("horizon_years", horizon_years, 0, 1e4, unit="years", above=True))
    sealed = float(units.check("sealed_years", sealed_years, 0, unit="years", infinite=True))
    if not layers:
        raise InputError(
            tr("layers is empty, but needs at least one layer."), code="empty", parameter="layers"
        )
    years, opening = _steps(horizon, sealed, fineness)
    early = _early_steps(layers, years[1], fineness)
    years, opening = np.insert(years, 1, early), opening and opening + early.size
    clocks = [layer.clock_mm2(years[:, None]) for layer in layers]
    surface, watch, *rest = np.broadcast_arrays(
        units.check_content("surface_kg_m3", surface_kg_m3),
        units.check_length("watch_mm", 0 if watch_mm is None else watch_mm),
        *(units.check_length("thickness_mm", layer.thickness_mm) for layer in layers),
        *(clock[0] for clock in clocks),
    )
    ends = np.cumsum(np.column_stack(rest[: len(layers)]), axis=1)
    units.check(tr("The total thickness of the layers"), ends[:, -1], 1, unit="mm")
    edges = ends if watch_mm is None else np.column_stack([np.minimum(watch, ends[:, -1]), ends])
    depths, middles, cells = _grid(np.sort(edges), fineness)
    if years.size * depths.size > _MAX_STORED_VALUES:
        raise InputError(
            tr("The problem is too large. Solve fewer columns, or lower refinement."),
            code="too_large",
        )

    # Each stretch of the grid lies in one layer, and runs on that layer's clock.
    owner = (middles[..., None] > ends[:, None, :-1]).sum(axis=2)
    by_layer = np.stack([np.broadcast_to(c, (years.size, surface.size)) for c in clocks], axis=2)
    advances = np.diff(np.take_along_axis(by_layer, owner[None], axis=2), axis=0)
    gaps = np.diff(depths)
    volumes, faces = _volumes.volumes_round(gaps), np.repeat(surface, depths.shape[1])
    first = _averaged(start, depths) if start else np.zeros(depths.shape)

    def exchange(n: int, lean: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        links = np.repeat(advances[n] - lean * advances[n - 1], cells, axis=1) / gaps
        bands, ties = _volumes.bands_of(links), np.zeros(depths.shape)
        if n >= opening:
            ties[:, 0] = _TIE * (links[:, 0] + volumes[:, 0])
            bands[0, :, 0] += ties[:, 0]
        return bands.reshape(2, -1), ties.ravel(), faces

    highest, fresh = max(surface.max(), first.max()), {*range(early.size + 3), opening, opening + 1}
    contents, mass_error, _ = _volumes.march(
        years, first.ravel(), volumes.ravel(), exchange, highest, fresh=fresh
    )
    return Layered(years, depths, contents.reshape(-1, *depths.shape), mass_error)


def _steps(horizon: float, sealed: float, fineness: float) -> tuple[FloatArray, int]:
    """Steps that grow from the start and again from the opening, and the first open step."""
    years, opening, lead = np.zeros(1), 0, _FIRST_STEP_YEARS / _GROWTH
    for end, closed in [(min(sealed, horizon), True), (horizon, False)]:
        if (span := end - years[-1]) > 1e-9 or (years.size == 1 and not closed):
            growth = np.log1p(span / lead)
            # The steps do not depend on a distant end, so neither does an answer before it.
            each = min(_GROWTH, growth / 8) / fineness
            later = years[-1] + lead * np.expm1(np.arange(each, growth - each / 4, each))
            years = np.concatenate([years, later, [end]])
        if closed:
            opening = years.size - 1
    return years, opening


def _early_steps(layers: Sequence[Layer], first_years: float, fineness: float) -> FloatArray:
    """Divide the first step evenly on the clock of a new layer, which races if it ages fast."""
    ageing = max(np.max(np.where(each.age_years, 0, each.ageing)) for each in layers)
    count = round(24 * fineness) if 0.5 < ageing <= 0.9 else 0
    return (
        first_years * (np.arange(1, count) / count) ** (1 / (1 - ageing)) if count else np.zeros(0)
    )


def _grid(edges: FloatArray, fineness: float) -> tuple[FloatArray, FloatArray, list[int]]:
    """Nodes, and the middle and number of cells of each stretch between two edges."""
    least = _THINNEST_MM * np.arange(edges.shape[1] + 1)
    edges = np.maximum.accumulate(np.pad(edges, [(0, 0), (1, 0)]) - least, axis=1) + least
    cells = [round(24 * fineness)] * (edges.shape[1] - 2) + [round(44 * fineness)]
    shapes = [(1 - np.cos(np.linspace(0, np.pi, n + 1)[1:])) / 2 for n in cells[:-1]]
    shapes.append(np.sinh(np.linspace(0, 6, cells[-1] + 1)[1:]) / np.sinh(6))
    spans = np.diff(edges)
    parts = [edges[:, [k]] + spans[:, [k]] * shape for k, shape in enumerate(shapes)]
    return np.hstack([edges[:, :1], *parts]), edges[:, :-1] + spans / 2, cells


def _averaged(start: Profile, depths: FloatArray) -> FloatArray:
    """The mean content of each volume. Reading both halves keeps the mass of a step at a joint."""
    gaps = np.diff(depths)
    halves = [
        gaps / 2 * units.check_content(tr("The starting profile"), start(depths[:, :-1] + k * gaps))
        for k in (0.25, 0.75)
    ]
    return _volumes.gathered(*halves) / _volumes.volumes_round(gaps)
