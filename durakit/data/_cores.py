"""Chloride profiles as the library uses them, in mm and kg/m³ of concrete."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from durakit import units
from durakit._translation import tr
from durakit.data.reading import Reading
from durakit.units import FloatArray


@dataclass(frozen=True)
class Core:
    """One core's readings, by increasing depth.

    Where `below_limit` or `above_limit`, the content is the limit. `labels` holds the file's other
    columns that are constant within the core, by header; `cover_mm` the cover measured there.

    Parameters
    ----------
    name : str
        Name, as tables show it.
    depths_mm : ndarray
        Depth of the middle of each increment [mm].
    contents_kg_m3 : ndarray
        Chloride content at each depth [kg/m³ of concrete].
    age_years : float
        Age at sampling [years].
    below_limit : ndarray, optional
        Which readings are below a detection limit.
    labels : dict, optional
        Other facts about the core, by header.
    cover_mm : float, optional
        Concrete cover [mm].
    above_limit : ndarray, optional
        Which readings are only lower limits.
    widths_mm : ndarray, optional
        Thickness of each increment [mm], over which its reading is the mean. With 0, the
        default, a reading is the content at its depth.
    """

    name: str
    depths_mm: FloatArray
    contents_kg_m3: FloatArray
    age_years: float
    below_limit: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))
    labels: Mapping[str, str] = field(default_factory=dict)
    cover_mm: float | None = None
    above_limit: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))
    widths_mm: FloatArray = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        depths = units.check_length("depths_mm", self.depths_mm)
        contents = units.check("contents_kg_m3", self.contents_kg_m3)
        below, above = (
            np.asarray(flags, bool) if np.size(flags) else np.zeros(depths.shape, bool)
            for flags in (self.below_limit, self.above_limit)
        )
        if self.cover_mm is not None:
            units.check_length("cover_mm", self.cover_mm)
        units.check_years("age_years", self.age_years, above=True)
        if depths.ndim != 1 or not depths.shape == contents.shape == below.shape == above.shape:
            raise units.InputError(
                tr("Core {name} needs one content for each depth.", name=repr(self.name)),
                code="wrong_length",
                parameter="contents_kg_m3",
            )
        widths = np.zeros(depths.shape)
        if np.size(self.widths_mm):
            widths = units.check_length("widths_mm", self.widths_mm)
        if widths.shape != depths.shape or np.any(widths > 2 * depths * (1 + 1e-9)):
            raise units.InputError(
                tr(
                    "Core {name} needs one width for each depth, of at most twice that depth.",
                    name=repr(self.name),
                ),
                code="wrong_length",
                parameter="widths_mm",
            )
        order = np.argsort(depths, kind="stable")
        object.__setattr__(self, "widths_mm", widths[order])
        object.__setattr__(self, "depths_mm", depths[order])
        object.__setattr__(self, "contents_kg_m3", contents[order])
        object.__setattr__(self, "below_limit", below[order])
        object.__setattr__(self, "above_limit", above[order])

    def part(self, keep: NDArray[np.bool_]) -> "Core":
        """The same core with only some of its readings."""
        return replace(
            self,
            depths_mm=self.depths_mm[keep],
            contents_kg_m3=self.contents_kg_m3[keep],
            below_limit=self.below_limit[keep],
            above_limit=self.above_limit[keep],
            widths_mm=self.widths_mm[keep],
        )

    @property
    def increments_mm(self) -> tuple[FloatArray, FloatArray]:
        """The depths at which each increment starts and ends [mm]."""
        half = self.widths_mm / 2
        return np.maximum(self.depths_mm - half, 0), self.depths_mm + half


@dataclass(frozen=True)
class Profiles:
    """The cores of a file. `unit` is the file's own, worth `kg_m3_per_unit` kg/m³ of concrete."""

    cores: tuple[Core, ...]
    unit: str
    kg_m3_per_unit: float
    reading: Reading
