"""A student's simulated structure and its survey.

A class is marked by simulating it again, so no number here may ever change. For the same reason
nothing comes from the kit's models, or from NumPy's generators.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from scipy.special import erfc, erfcinv, ndtri

from durakit.units import FloatArray

T = TypeVar("T")

ACCEPTED = 0.0968  # the proportion of the area at a reliability index of 1.3
DENSITY = 2300
THRESHOLD_COV = 0.2
BAD_ZONE, LOW_COVERS, CARBONATION, DEPLETED = FEATURES = "abcd"  # the options of question 2
# not translated
KINDS = {
    "car park": ("ramp", "lower deck", "upper deck"),
    "viaduct": ("piers", "abutments", "edge beams"),
    "ferry terminal": ("columns", "beams", "walls"),
}
# The detection limit and the decimals of each.
UNITS = {"% of cement": (0.01, 2), "% of concrete": (0.005, 3), "kg/m3": (0.1, 2), "ppm": (50, 0)}
_INCREMENTS = ((0, 10, 20, 30, 40, 50, 60), (0, 8, 16, 24, 36, 48, 64), (0, 10, 20, 30, 45, 60))
# Of the logarithms of the cover, the surface content, the reach 2√(Dt) and the carbonation depth.
_SPREADS = np.array([[0.13], [0.18], [0.12], [0.22]])


class Stream:
    """Random numbers from a hash, which are the same in every NumPy and on every platform."""

    def __init__(self, name: str) -> None:
        self._name, self._calls = name, 0

    def uniform(self, *shape: int) -> FloatArray:
        """Between 0 and 1, both excluded."""
        self._calls += 1
        source = hashlib.shake_128(f"{self._name}/{self._calls}".encode())
        words = np.frombuffer(source.digest(4 * int(np.prod(shape))), "<u4")
        return (words.reshape(shape) + 0.5) / 2**32

    def normal(self, *shape: int) -> FloatArray:
        """Standard normal."""
        return ndtri(self.uniform(*shape))

    def between(self, low: float, high: float) -> float:
        """One uniform number."""
        return float(low + (high - low) * self.uniform(1)[0])

    def choice(self, options: Sequence[T]) -> T:
        """One of the options."""
        return options[int(self.between(0, len(options)))]


@dataclass(frozen=True)
class Zone:
    """A zone's true state. `medians` are in the order of `_SPREADS`, in mm and kg/m³."""

    name: str
    area: int
    medians: FloatArray
    share: float
    life: float


@dataclass(frozen=True)
class Survey:
    """A zone's readings, as printed. `chloride` is by core and increment, and NaN if undetected."""

    chloride: FloatArray
    covers: FloatArray
    fronts: FloatArray
    potentials: FloatArray  # mV against copper/copper sulfate
    damaged: int  # m²


@dataclass(frozen=True)
class Site:
    """What the owner knows. The critical content is in per cent of the cement."""

    kind: str
    age: int
    cement: int
    critical: float
    cover: int
    unit: str
    edges: tuple[int, ...]

    @property
    def threshold(self) -> float:
        """The mean critical content in kg/m³."""
        return self.critical * self.cement / 100

    @property
    def kg_per_unit(self) -> float:
        """What one of the laboratory's units is in kg/m³."""
        return dict(zip(UNITS, (self.cement / 100, DENSITY / 100, 1, DENSITY / 1e6), strict=True))[
            self.unit
        ]

    def starts(self, places: Any, normal: FloatArray) -> FloatArray:
        """The ages at which chloride, and carbonation, reach the bars. Both advance as √t."""
        cover, surface, reach, front = places
        spread = np.sqrt(np.log1p(THRESHOLD_COV**2))
        threshold = self.threshold * np.exp(spread * normal - spread**2 / 2)
        critical_depth = reach * erfcinv(np.minimum(threshold / surface, 0.999))
        return self.age * (cover / np.stack([critical_depth, front])) ** 2

    def profiles(self, reach: FloatArray) -> FloatArray:
        """The mean of erfc(x / reach) over each increment, with a row for each reach."""
        z = np.array(self.edges) / reach[:, None]
        return np.diff(z * erfc(z) - np.exp(-(z**2)) / np.sqrt(np.pi)) / np.diff(z)


@dataclass(frozen=True)
class Structure:
    """A site, and its zones as they truly are. Zone number `worst` has the hidden `feature`."""

    site: Site
    zones: list[Zone]
    feature: str
    worst: int
    budget: int


def simulate(key: int, attempt: int = 0) -> Structure:
    """A structure with this key's feature. Each attempt gives another."""
    random = Stream(f"structure/{key}/{attempt}")
    pick = random.choice
    feature, (worst, second, _) = FEATURES[key % 4], np.argsort(random.uniform(3))
    carbonated = feature == CARBONATION  # which takes long, and reaches no deep bars
    site = Site(
        kind=pick(list(KINDS)),
        age=pick(range(30 if carbonated else 15, 51)),
        cement=pick(range(300, 381, 10)),
        critical=pick((0.4, 0.45, 0.5)),
        cover=pick(range(30, 36 if carbonated else 61, 5)),
        unit=pick(list(UNITS)),
        edges=pick(_INCREMENTS),
    )
    # The ages at the limit range widely, so that no one guess suits a class.
    limit, zones = site.age * np.exp(random.between(0.05, 1.15)), []
    for number, name in enumerate(KINDS[site.kind]):
        own = feature if number == worst else ""
        cover = site.cover * random.between(*((0.5, 0.62) if own == LOW_COVERS else (0.92, 1.15)))
        medians = np.array([cover, random.between(4.5, 8), 1, cover * random.between(0.05, 0.22)])
        normal = random.normal(5, 20_000)
        starts = site.starts(_places(medians, normal), normal[4])
        # Scale the penetration so that this proportion of the area corrodes at this age.
        age = limit if number == second else limit * random.between(1.1, 1.9)
        medians[2] *= np.sqrt(np.quantile(starts[0], ACCEPTED) / age)
        if own:
            share, agent = random.between(0.15, 0.98), int(own == CARBONATION)
            starts = site.starts(_places(medians, normal), normal[4])
            medians[2 + agent] *= np.sqrt(np.quantile(starts[agent], share) / site.age)
        left = site.starts(_places(medians, normal), normal[4]).min(axis=0) - site.age
        truth = float(np.mean(left <= 0)), max(float(np.quantile(left, ACCEPTED)), 0)
        zones.append(Zone(name, pick(range(200, 901, 50)), medians, *truth))
    budget = round(sum(zone.area for zone in zones) * random.between(40, 130), -4)
    return Structure(site, zones, feature, int(worst), int(budget))


def survey(structure: Structure, random: Stream) -> list[Survey]:
    """Visit each zone. Every reading is from a location of its own."""
    site, surveys = structure.site, []
    limit, decimals = UNITS[site.unit]
    for number, zone in enumerate(structure.zones):
        count = random.choice(range(9, 13))
        _, surface, reach, _ = _places(zone.medians, random.normal(4, count))
        true = surface[:, None] * site.profiles(reach)
        if (number, structure.feature) == (structure.worst, DEPLETED):
            true[:, 0] *= 0.3 + 0.25 * random.uniform(count)
        read = (true + (0.05 * true + 0.01) * random.normal(*true.shape)) / site.kg_per_unit
        chloride = np.where(read < limit, np.nan, read.round(decimals))
        normal = random.normal(5, 144)
        cover, _, _, front = places = _places(zone.medians, normal)
        since = site.age - site.starts(places, normal[4]).min(axis=0)[64:]
        # Potentials fall, and cracks open, some years after corrosion has started.
        potentials = np.where(since > 2, -440, -130) + 35 * random.normal(80)
        readings = cover[:40].round(), front[40:64].round().clip(1), potentials.round()
        damaged = zone.area * np.mean(since > 8) * random.between(0.15, 0.3)
        surveys.append(Survey(chloride, *readings, round(damaged)))
    return surveys


def _places(medians: FloatArray, normal: FloatArray) -> FloatArray:
    return medians[:, None] * np.exp(_SPREADS * normal[:4])
