"""Identifying the distributions of Cs and D from histograms of chloride, by a Bayesian network.

After Tran, Bastidas-Arteaga, Bonnet and Schoefs, "Identification bayésienne des paramètres des
modèles de chloration dans le béton armé" (2014, hal-01100758). For real work, prefer
`population.fit_population`, which keeps each core whole.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from durakit._quantities import CONTENT, DIFFUSIVITY
from durakit._translation import later, tr
from durakit.data.profiles import Core
from durakit.inference._convection import outside_skin
from durakit.inference.histogram import Histogram
from durakit.inference.network import Network, build_network
from durakit.models.chloride import content_kg_m3, mean_fraction
from durakit.probability.distributions import Law
from durakit.units import (
    FloatArray,
    InputError,
    check,
    check_choice,
    check_content,
    check_count,
    check_fraction,
)

# The paper's Table 3, and its Table 1 (low, high, states) with the units put right.
PAPER_SPACINGS_MM = (30, 20, 10, 5, 3, 2)
_SURFACE_GRID = (1.0, 17.0, 16)
_DIFFUSIVITY_GRID = (2e-12, 8e-12, 20)
_MOST_CONTENT_KG_M3 = 12.0
# Its 48,000 simulations, over 16 × 20 cells.
_SAMPLES = 150

# The paper does not say how it combines several depths. These are three interpretations.
RULES = (later("likelihoods"), later("one Jeffrey pass"), later("100 Jeffrey passes"))

# Our assumption: what a simulated laboratory can detect.
_DETECTION_LIMIT_KG_M3 = 0.01


def simulate_places(
    surface: Law, diffusivity: Law, count: int, correlation: float = 0.0, seed: int = 0
) -> tuple[FloatArray, FloatArray]:
    """The true Cs (kg/m³) and D (m²/s) at `count` places. `correlation` is of their logs."""
    rho = float(check("correlation", correlation, -1, 1))
    a, b = np.random.default_rng(seed).normal(size=(check_count("count", count, 1, 10**6), 2)).T
    return surface.from_standard(a), diffusivity.from_standard(rho * a + np.sqrt(1 - rho**2) * b)


def simulate_cores(
    places: tuple[FloatArray, FloatArray],
    depths_mm: ArrayLike,
    age_years: float,
    relative_error: float = 0.05,
    absolute_error_kg_m3: float = 0.02,
    seed: int = 0,
) -> list[Core]:
    """A simulated core from each place, read with a normal error and a limit of 0.01 kg/m³."""
    depths = np.asarray(depths_mm, dtype=float)
    exact = content_kg_m3(depths, age_years, places[0][:, None], places[1][:, None])
    sd = check_fraction("relative_error", relative_error) * exact
    sd += check_content("absolute_error_kg_m3", absolute_error_kg_m3)
    # A stream of its own, so that one seed can serve the places and their errors.
    read = np.random.default_rng(seed).spawn(1)[0].normal(exact, sd)
    return [
        Core(
            name=f"simulated {number}",  # not translated
            depths_mm=depths,
            contents_kg_m3=np.maximum(row, _DETECTION_LIMIT_KG_M3),
            age_years=age_years,
            below_limit=row < _DETECTION_LIMIT_KG_M3,
        )
        for number, row in enumerate(read, 1)
    ]


@dataclass(frozen=True, eq=False)
class Design:
    """An inspection and its network: parents "Cs" and "D", and a child for each (age, depth)."""

    ages_years: FloatArray
    depths_mm: FloatArray
    network: Network
    widths_mm: FloatArray | float = 0.0

    def read(self, places: tuple[FloatArray, FloatArray]) -> dict[str, Histogram]:
        """The histograms that error-free readings at these places would give."""
        return self.evidence(
            [
                _reading(depth, width, age, *places)
                for depth, width, age in np.broadcast(
                    self.depths_mm, self.widths_mm, self.ages_years
                )
            ]
        )

    def evidence(self, contents_kg_m3: Sequence[ArrayLike] | FloatArray) -> dict[str, Histogram]:
        """A histogram for each child, from that child's readings."""
        edges, found = self.network.edges, {}
        if len(contents_kg_m3) != len(self.network.children):
            raise InputError(
                tr(
                    "Give a list of readings for each of {number} points.",
                    number=len(self.depths_mm),
                ),
                code="wrong_length",
            )
        for child, values in zip(self.network.children, contents_kg_m3, strict=True):
            contents = check_content(child, values)
            # The last state is open up to the highest Cs, as in the tables.
            reachable = contents <= edges["Cs"][-1]
            contents = np.where(reachable, np.minimum(contents, edges[child][-1]), contents)
            found[child] = Histogram.of_values(contents, edges[child], child)
        return found

    def identify(
        self, evidence: dict[str, Histogram], rule: str = "likelihoods", two_step: bool = False
    ) -> Network:
        """The network after `evidence`, combined by one of `RULES`.

        `two_step` takes Cs from the shallowest child alone, by Jeffrey's rule, then uses it as
        the prior from which the other children identify D.
        """
        rule = check_choice("rule", rule, RULES)
        if not two_step:
            return _combine(self.network, evidence, rule)
        top = self.network.children[int(np.argmin(self.depths_mm))]
        first = _combine(self.network, {top: evidence[top]}, "one Jeffrey pass")
        surface = {"Cs": first.marginal("Cs")}
        deeper = {child: law for child, law in evidence.items() if child != top}
        return _combine(self.network.with_priors(surface), deeper, rule).with_priors(surface)


def design(
    depths_mm: ArrayLike,
    ages_years: ArrayLike,
    span: tuple[ArrayLike, ArrayLike] | None = None,
    states: int = 200,
    background_kg_m3: float = 0.0,
    widths_mm: ArrayLike = 0.0,
) -> Design:
    """The network for readings at these depths and ages, which broadcast against each other.

    The priors are uniform on the paper's grids. `span` gives values of (Cs, D) that the grids
    must hold: where the paper's do not suit them, others with as many states take their place.
    With `widths_mm`, each reading is the mean over an increment centred on its depth.
    """
    ages, depths, widths = (
        np.ravel(each)
        for each in np.broadcast_arrays(
            check("ages_years", ages_years),
            check("depths_mm", depths_mm),
            check("widths_mm", widths_mm, 0),
        )
    )
    points = {f"C_{x:g}mm_{t:g}y": (x, w, t) for t, x, w in zip(ages, depths, widths, strict=True)}
    points = {name.replace(".", "p"): point for name, point in points.items()}
    if len(points) < len(depths):
        raise InputError(tr("A depth is given twice for the same age."), code="repeated_depth")
    surface, diffusivity = _SURFACE_GRID, _DIFFUSIVITY_GRID
    if span is not None:
        surface = _follow(surface, check_content("span", span[0]), CONTENT.high)
        diffusivity = _follow(diffusivity, check("span", span[1], 0, above=True), DIFFUSIVITY.high)
    top = _MOST_CONTENT_KG_M3
    if span is not None and (
        surface != _SURFACE_GRID or np.quantile(np.asarray(span[0]), 0.95) > top
    ):
        top = surface[1]
    edges = np.linspace(0, top, check_count("states", states, 2, 10_000) + 1)
    network = build_network(
        lambda Cs, D: {
            name: _reading(*point, Cs, D, background_kg_m3) for name, point in points.items()
        },
        {"Cs": Histogram.uniform(*surface), "D": Histogram.uniform(*diffusivity)},
        dict.fromkeys(points, edges),
        _SAMPLES,
    )
    return Design(ages, depths, network, widths)


def common_readings(
    cores: Sequence[Core], skip_mm: float = 0.0
) -> tuple[FloatArray, FloatArray, list[FloatArray]]:
    """Depths, ages and, at each such point, the readings of the cores: what histograms need.

    Cores of one age that were cut alike keep their depths. Otherwise each is interpolated at up
    to six typical depths, where it reaches them. A point with a single core is left out.
    """
    depths, ages, readings = [], [], []
    for age in sorted({core.age_years for core in cores}):
        group = [core for core in cores if core.age_years == age]
        slices = [np.unique(core.depths_mm[outside_skin(core, skip_mm)]) for core in group]
        typical = np.unique(every := np.concatenate(slices))
        if len(typical) > max(map(len, slices)):
            typical = np.unique(np.quantile(every, (np.arange(6) + 0.5) / 6, method="lower"))
        for depth in typical:
            values = [
                np.interp(depth, core.depths_mm, core.contents_kg_m3)
                for core, cut in zip(group, slices, strict=True)
                if cut.size and cut[0] <= depth <= cut[-1]
            ]
            if len(values) > 1:
                depths.append(depth)
                ages.append(age)
                readings.append(np.maximum(values, 0))
    if not readings:
        raise InputError(
            tr("Histograms need two cores of the same age that reach the same depth."),
            code="too_few_cores",
        )
    return np.array(depths), np.array(ages), readings


def common_widths(
    cores: Sequence[Core], depths_mm: FloatArray, ages_years: FloatArray
) -> FloatArray:
    """The median thickness of the increments at each point of `common_readings` [mm]."""
    return np.array(
        [
            np.median(
                [
                    np.interp(depth, core.depths_mm, core.widths_mm)
                    for core in cores
                    if core.age_years == age
                    and core.depths_mm.size
                    and core.depths_mm[0] <= depth <= core.depths_mm[-1]
                ]
            )
            for depth, age in zip(depths_mm, ages_years, strict=True)
        ]
    )


def moments(network: Network) -> FloatArray:
    """The mean and standard deviation of Cs (kg/m³), then those of D (m²/s)."""
    surface, diffusivity = network.marginal("Cs"), network.marginal("D")
    return np.array([surface.mean, surface.sd, diffusivity.mean, diffusivity.sd])


def sample_places(
    network: Network, count: int = 20_000, seed: int = 0
) -> tuple[FloatArray, FloatArray]:
    """Cs and D drawn independently from their identified histograms, as the paper draws them."""
    a, b = np.random.default_rng(seed).random((2, check_count("count", count)))
    return network.marginal("Cs").quantile(a), network.marginal("D").quantile(b)


def initiation_probability(
    places: tuple[FloatArray, FloatArray],
    cover_mm: float,
    threshold_kg_m3: Law,
    ages_years: ArrayLike,
    background_kg_m3: ArrayLike = 0.0,
) -> FloatArray:
    """P(content at the bar ≥ threshold) at each age, averaged over the last axis of `places`."""
    return np.array(
        [
            threshold_kg_m3.cdf(content_kg_m3(cover_mm, age, *places, background_kg_m3)).mean(-1)
            for age in np.ravel(ages_years)
        ]
    )


def _reading(
    depth_mm: float,
    width_mm: float,
    age_years: float,
    surface: ArrayLike,
    diffusivity: ArrayLike,
    background: float = 0.0,
) -> FloatArray:
    if not width_mm:
        return content_kg_m3(depth_mm, age_years, surface, diffusivity, background)
    share = mean_fraction(depth_mm, width_mm, age_years, diffusivity)
    return background + np.subtract(surface, background) * share


def _combine(network: Network, evidence: dict[str, Histogram], rule: str) -> Network:
    if rule == "likelihoods":
        return network.weigh(evidence)
    # Reading errors put some contents where the error-free tables have none.
    return network.jeffrey(evidence, 1 if rule == "one Jeffrey pass" else 100, tolerance=0.2)


def _follow(
    grid: tuple[float, float, int], values: FloatArray, most: float
) -> tuple[float, float, int]:
    """The paper's grid if `values` lie in it and use a fair part of it, else one around them."""
    low, high, states = grid
    if low <= values.min() and values.max() <= high and np.ptp(values) > (high - low) / 5:
        return grid
    margin = max(np.ptp(values) / 4, values.max() / 50)
    return max(values.min() - margin, values.min() / 2), min(values.max() + margin, most), states
