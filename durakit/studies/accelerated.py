"""The readings of an accelerated carbonation test: each mix fitted, under each link."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from durakit import units
from durakit.data.accelerated import read_readings
from durakit.data.reading import Reading
from durakit.decisions import plan_search, plans
from durakit.inference.wiener import LINKS, Wiener
from durakit.inference.wiener_fit import WienerFit, fit, natural_rows

__all__ = ["FittedMixes", "LinkLife", "Settings", "fit_mixes"]

_Law = tuple[str, float | None]  # A link, and its coefficient if that is held
_ROOT_LAW: _Law = ("power", 0.5)
_ROOT_KEY = "√CO₂ law"
_HELD_KEYS = {link: f"{link}, b held" for link in LINKS}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The parameters of lesson 12, which describes each."""

    data_file: str = ""
    where: dict[str, str | list[str]] | None = None
    reference_mix: str = ""
    drift_mean: float = 0.15
    drift_sd: float = 0.015
    stress_coefficient: float = 0.6
    volatility: float = 0.2
    new_drift_ratio: float = 0.75
    link: str = "exponential"
    known_coefficient: float | None = None
    reading_sd_mm: float | None = 0.0
    cover_mm: float = 25.0
    natural_co2_percent: float = 0.04
    budget: float = 5000.0
    chamber_day_cost: float = 15.0
    specimen_cost: float = 60.0
    reading_cost: float = 20.0
    max_specimens: int = 24
    min_specimens_per_level: int = 2
    max_levels: int = 3
    max_readings: int = 4
    max_days: float = 90.0
    max_co2_percent: float = 3.0
    co2_choices_percent: Sequence[float] = ()
    day_choices: Sequence[float] = ()
    wanted_precision: float = 0.25
    middle_share: float = 0.2
    confidence: float = 0.95
    repeats: int = 250
    seed: int = 1
    columns: dict[str, str | list[str]] | None = None
    title: str = ""

    def __post_init__(self) -> None:
        units.check_length("cover_mm", self.cover_mm, above=True)
        air, wanted = self.natural_co2_percent, self.wanted_precision
        units.check("natural_co2_percent", air, 0, 10, unit="%", above=True, hint="Is it in ppm?")
        units.check("wanted_precision", wanted, 0, 2, above=True, hint="25 % is 0.25.")
        units.check("middle_share", self.middle_share, 0, 1 / 3, above=True)
        units.check("new_drift_ratio", self.new_drift_ratio, 0.1, 10)
        units.check_count("repeats", self.repeats, 20, 100_000)
        if not self.data_file and (self.where or self.reference_mix):
            raise units.InputError(
                "where and reference_mix pick rows of a file, but data_file is empty."
            )

    def _search(self) -> tuple[plans.Costs, plan_search.Limits, float]:
        most = self.max_specimens, self.max_levels, self.max_readings, self.max_days
        choices = tuple(self.co2_choices_percent), tuple(self.day_choices)
        return (
            plans.Costs(self.chamber_day_cost, self.specimen_cost, self.reading_cost),
            plan_search.Limits(*most, self.max_co2_percent, self.min_specimens_per_level, *choices),
            self.natural_co2_percent,
        )

    def _even(self) -> plans.Plan:
        levels = tuple(self.max_co2_percent * k / 3 for k in (1, 2, 3))
        return plans.Plan(levels, (4, 4, 4), (7, 28, 70))

    def _fit(self, readings: pd.DataFrame, law: _Law) -> WienerFit:
        return fit(
            readings,
            law[0],
            stress_coefficient=law[1],
            reading_sd_mm=self.reading_sd_mm,
            natural_co2_percent=self.natural_co2_percent if self.data_file else None,
        )


class LinkLife(NamedTuple):
    """The life of one mix under one link."""

    mix: str
    link: str
    stress_coefficient: float
    delta_aic: float
    life_years: float
    low_years: float
    high_years: float


@dataclass(frozen=True)
class FittedMixes:
    """The fits. `model` is the one to plan with: the reference's, or without a file the inputs'.

    `measured` holds the fits whose life comes from natural air, and `chambers_alone` the life,
    by mix and link, that the chambers would have given them.
    """

    settings: Settings
    reading: Reading | None
    mixes: dict[str, pd.DataFrame]
    reference: str
    law: _Law
    model: Wiener
    fits: dict[str, WienerFit]
    measured: dict[str, WienerFit]
    rivals: dict[str, _Law]
    by_link: dict[str, dict[str, WienerFit]]
    lives: list[LinkLife]
    chambers_alone: dict[tuple[str, str], float | None]
    link_notes: list[str]
    warnings: list[str]

    @property
    def life_years(self) -> float:
        s = self.settings
        return float(self.model.life_years(s.cover_mm, s.natural_co2_percent))


def fit_mixes(settings: Settings) -> FittedMixes:
    """Read or simulate the readings, and fit every mix under the chosen link and its rivals."""
    s, air = settings, settings.natural_co2_percent
    law = units.check_choice("link", s.link, LINKS), s.known_coefficient
    s._search()  # Refuses bad costs and limits before any fit
    assumed = reading = None
    if s.data_file:
        readings, reading = read_readings(s.data_file, where=s.where, columns=s.columns)
    else:
        concrete = s.drift_mean, s.drift_sd, s.stress_coefficient, s.volatility
        assumed = Wiener(*concrete, law[0], s.reading_sd_mm or 0)
        plans.precision(assumed, s._even(), air)  # Refuses an impossible concrete
        readings = plans.simulate(assumed, s._even(), s.seed).assign(mix="R (simulated)")
    mixes = {str(name): mix for name, mix in readings.groupby("mix", sort=False)}
    reference = units.check_choice("reference_mix", s.reference_mix or next(iter(mixes)), mixes)
    in_air = {name: natural_rows(mix, air) & bool(s.data_file) for name, mix in mixes.items()}
    unlinked = [name for name in mixes if in_air[name].all()]
    if reference in unlinked and law[1] is None:
        law = _ROOT_LAW

    def fit_mix(name: str, law: _Law) -> WienerFit:
        try:
            return s._fit(mixes[name], _ROOT_LAW if name in unlinked and law[1] is None else law)
        except units.InputError as error:
            message = str(error).replace("hold stress_coefficient", "hold b")
            if "hold b" in message:
                message += " For the √CO₂ law, set link to power and known_coefficient to 0.5."
            raise units.InputError(f"Mix {name}: {message}") from None

    fits, cautions = {}, []
    for name in mixes:
        try:
            fits[name] = fit_mix(name, law)
        except units.InputError as error:
            if name == reference:
                raise
            cautions.append(f"One mix is not fitted. {error}")
    cautions += [
        f"Mix {name} was kept in natural air only, which says nothing of a chamber. Its life "
        "needs no link, but its depths in a chamber are assumed"
        + (", by the √CO₂ law." if law[1] in (None, 0.5) else ".")
        for name in unlinked
    ]
    for name, found in fits.items():
        cautions += _doubts(name, found, bool(in_air[name].any()))
    measured = {name: found for name, found in fits.items() if found.model.measured_at(air)}

    rivals: dict[str, _Law] = {}
    if all(len(found.levels_percent) > 1 for name, found in fits.items() if name not in unlinked):
        rivals = {name: (name, None) for name in LINKS}
    rivals[_ROOT_KEY] = _ROOT_LAW
    if law[1] is not None and law != _ROOT_LAW:
        rivals[_HELD_KEYS[law[0]]] = law
    by_link: dict[str, dict[str, WienerFit]] = {name: {} for name in fits}
    alone: dict[tuple[str, str], float | None] = {}
    lives, notes = [], []
    for name, its in by_link.items():
        for rival, its_law in rivals.items():
            try:
                if name not in unlinked or its_law[1] is not None:
                    its[rival] = fit_mix(name, its_law)
            except units.InputError as error:
                notes.append(str(error))
        for rival, each in its.items():
            ends = each.life_interval_years(s.cover_mm, air, s.confidence)
            gap = round(each.aic - min(other.aic for other in its.values()), 4)
            life = float(each.model.life_years(s.cover_mm, air))
            lives.append(LinkLife(name, rival, each.model.stress_coefficient, gap, life, *ends))
            if name in measured and name not in unlinked:
                alone[name, rival] = None
                with suppress(units.InputError):  # Too few chambers to fit this link by themselves
                    chambers = s._fit(mixes[name][~in_air[name]], rivals[rival]).model
                    alone[name, rival] = float(chambers.life_years(s.cover_mm, air))
    if any(len(found.levels_percent) == 2 for found in fits.values()):
        notes.append(
            "Two CO₂ levels cannot choose between the links whose b is fitted: each passes "
            "through both exactly."
        )
    model = assumed or fits[reference].model
    chosen = s, reading, mixes, reference, law, model, fits, measured
    return FittedMixes(*chosen, rivals, by_link, lives, alone, notes, cautions)


def _doubts(name: str, found: WienerFit, in_air: bool) -> Iterable[str]:
    if 0 < found.natural_specimens <= 3:
        yield (
            f"Mix {name} has too few specimens in natural air to show well how specimens differ. "
            "Its interval may be too narrow if they differ by more than 15 %."
        )
    if in_air and not found.natural_specimens:
        yield (
            f"The specimens of mix {name} in natural air show no front yet, so its life rests "
            "on the link."
        )
    if not found.converged:
        yield f"The fit of mix {name} did not converge: do not rely on it."
