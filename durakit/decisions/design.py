"""A design option after Life-365: its mix, protections and member, and the life that they give."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.models import embodied, life365
from durakit.probability.distributions import lognormal
from durakit.probability.monte_carlo import draw
from durakit.units import FloatArray, InputError, check, check_choice

__all__ = ["Option", "Site", "life_years", "scatter"]

INHIBITORS = (later("none"), later("calcium nitrite"), later("amines and esters"))

# The limits, unit and likeliest mistake of the numbers that no model checks.
_LIMITS = {
    "cover_mm": (10, 300, "mm", later("Is it in cm or in inches?")),
    "size_mm": (50, 10_000, "mm", later("Is it in m, cm or inches?")),
    "barrier_years": (1, 200, "years", ""),
    "threshold_percent_concrete": (
        0.005,
        2,
        later("% of concrete"),
        later("Is it in another unit?"),
    ),
    "propagation_years": (0, 200, "years", ""),
    "concrete_cost_m3": (0, 1e12, "", ""),
    "steel_cost_kg": (0, 1e12, "", ""),
    "inhibitor_cost_l": (0, 1e12, "", ""),
    "barrier_cost_m2": (0, 1e12, "", ""),
    "concrete_co2_kg_m3": (10, 2000, "kg/m³", later("Give it in kg of CO₂ per cubic metre.")),
    "steel_co2_kg_kg": (0, 20, "kg/kg", later("Give it in kg of CO₂ per kg, not per tonne.")),
    "barrier_co2_kg_m2": (0, 500, "kg/m²", ""),
}


@dataclass(frozen=True)
class Site:
    """The exposure that all options share. The content is the maximum, in % of concrete."""

    surface_percent: float = 0.8
    build_up_years: float = 7.4
    temperatures_c: Sequence[float] = life365.NEW_YORK_C


@dataclass(frozen=True)
class Option:
    """One way to build the member. None leaves a value to the method, or to the usual prices.

    `size_mm` is a slab's thickness, a square's side or a circle's diameter.

    Parameters
    ----------
    name : str
        Name, as tables show it.
    water_cement : float
        Water/cement ratio [-].
    cover_mm : float
        Concrete cover [mm].
    fly_ash_percent : float, default 0.0
        Fly ash [% of the binder].
    slag_percent : float, default 0.0
        Slag [% of the binder].
    silica_fume_percent : float, default 0.0
        Silica fume [% of the binder].
    steel : str, default "black"
        "black", "epoxy" or "stainless".
    inhibitor : str, default "none"
        One of `INHIBITORS`.
    inhibitor_l_m3 : float, default 0.0
        Dose of inhibitor [L/m³].
    barrier : str, default "none"
        "none", "membrane" or "sealer".
    barrier_years : float, optional
        Life of the barrier [years].
    reapply : bool, default False
        Whether the barrier is renewed until the first repair.
    threshold_percent_concrete : float, optional
        Critical chloride content [% of concrete].
    propagation_years : float, optional
        Propagation period [years].
    shape : str, default "slab"
        "slab", "square" or "circle".
    size_mm : float, default 200.0
        Thickness of a slab, side of a square or diameter of a circle [mm].
    binder_kg_m3 : float, default 350.0
        Binder content [kg/m³].
    aggregate_kg_m3 : float, default 1850.0
        Aggregate content [kg/m³].
    concrete_cost_m3 : float, optional
        Price of the concrete [per m³].
    steel_cost_kg : float, optional
        Price of the steel [per kg].
    inhibitor_cost_l : float, optional
        Price of the inhibitor [per L].
    barrier_cost_m2 : float, optional
        Price of the barrier [per m²].
    concrete_co2_kg_m3 : float, optional
        Embodied CO₂ of the concrete [kg/m³].
    steel_co2_kg_kg : float, optional
        Embodied CO₂ of the steel [kg/kg].
    barrier_co2_kg_m2 : float, optional
        Embodied CO₂ of the barrier [kg/m²].
    """

    name: str
    water_cement: float
    cover_mm: float
    _: KW_ONLY
    fly_ash_percent: float = 0.0
    slag_percent: float = 0.0
    silica_fume_percent: float = 0.0
    steel: str = "black"
    inhibitor: str = "none"
    inhibitor_l_m3: float = 0.0
    barrier: str = "none"
    barrier_years: float | None = None
    reapply: bool = False
    threshold_percent_concrete: float | None = None
    propagation_years: float | None = None
    shape: str = "slab"
    size_mm: float = 200.0
    binder_kg_m3: float = 350.0
    aggregate_kg_m3: float = 1850.0
    concrete_cost_m3: float | None = None
    steel_cost_kg: float | None = None
    inhibitor_cost_l: float | None = None
    barrier_cost_m2: float | None = None
    concrete_co2_kg_m3: float | None = None
    steel_co2_kg_kg: float | None = None
    barrier_co2_kg_m2: float | None = None

    def __post_init__(self) -> None:
        choices = {"steel": life365.STEELS, "inhibitor": INHIBITORS, "shape": life365.SHAPES}
        for key, known in (choices | {"barrier": ("none", *life365.BARRIERS)}).items():
            object.__setattr__(self, key, check_choice(key, getattr(self, key), known))
        for key, (low, high, unit, hint) in _LIMITS.items():
            try:
                check(
                    key,
                    [] if getattr(self, key) is None else getattr(self, key),
                    low,
                    high,
                    unit=unit,
                )
            except InputError as error:
                raise InputError(
                    f"{error} {tr(hint)}".strip(), code=error.code, parameter=key
                ) from None
        self._check_mix()
        self._check_inhibitor()
        if self.cover_mm >= self.size_mm / (1 if self.shape == "slab" else 2):
            raise InputError(
                tr(
                    "cover_mm is {cover}, which leaves no room for a bar in a member of {size} mm "
                    "(shape: {shape}). Give less cover, or a larger size_mm.",
                    cover=plain(self.cover_mm),
                    size=plain(self.size_mm),
                    shape=tr(self.shape),
                ),
                code="cover_too_thick",
                parameter="cover_mm",
            )

    def _check_mix(self) -> None:
        keys = ("fly_ash_percent", "slag_percent", "silica_fume_percent")
        parts = [float(check(key, getattr(self, key), 0)) for key in keys]
        for key, part in zip(keys, parts, strict=True):
            if 0 < part < 1:
                raise InputError(
                    tr(
                        "{name} is {value}, which looks like a fraction. It is in per cent of the "
                        "binder: write {percent}.",
                        name=key,
                        value=plain(part),
                        percent=plain(100 * part),
                    ),
                    code="fraction_for_percent",
                    parameter=key,
                )
        if sum(parts) > 100:
            raise InputError(
                tr(
                    "The fly ash, slag and silica fume add up to {total} % of the binder, which "
                    "is over 100. Give each in per cent of the binder, not in kg/m³.",
                    total=plain(sum(parts)),
                ),
                code="conflict",
            )
        life365.d28_m2s(self.water_cement, self.silica_fume_percent)
        life365.ageing_exponent(self.fly_ash_percent, self.slag_percent)
        embodied.concrete_kg_m3(self.binder_kg_m3, self.aggregate_kg_m3)

    def _check_inhibitor(self) -> None:
        dose = self.inhibitor_l_m3
        if self.inhibitor == "calcium nitrite":
            life365.nitrite_threshold_percent(dose)
        elif self.inhibitor == "none" and dose:
            raise InputError(
                tr(
                    "inhibitor_l_m3 is {dose}, but no inhibitor is named. Set inhibitor to "
                    "'calcium nitrite' or 'amines and esters'.",
                    dose=plain(dose),
                ),
                code="conflict",
                parameter="inhibitor_l_m3",
            )
        elif self.inhibitor == "amines and esters":
            if dose not in (0, life365.AMINES_L_M3):
                raise InputError(
                    tr(
                        "inhibitor_l_m3 is {dose}, but the method covers amines and esters only "
                        "at {known} L/m³.",
                        dose=plain(dose),
                        known=plain(life365.AMINES_L_M3),
                    ),
                    code="out_of_range",
                    parameter="inhibitor_l_m3",
                )
            object.__setattr__(self, "inhibitor_l_m3", life365.AMINES_L_M3)

    @property
    def d28_m2s(self) -> float:
        """The instantaneous diffusivity at 28 days and 20 °C."""
        factor = life365.AMINES_DIFFUSIVITY if self.inhibitor == "amines and esters" else 1
        return factor * float(life365.d28_m2s(self.water_cement, self.silica_fume_percent))

    @property
    def exponent(self) -> float:
        """The ageing exponent m."""
        return float(life365.ageing_exponent(self.fly_ash_percent, self.slag_percent))

    @property
    def threshold(self) -> float:
        """In % of concrete. With an inhibitor and stainless steel, the higher counts (ours)."""
        inhibited = life365.AMINES_THRESHOLD if self.inhibitor == "amines and esters" else 0.0
        if self.inhibitor == "calcium nitrite":
            inhibited = float(life365.nitrite_threshold_percent(self.inhibitor_l_m3))
        return self.threshold_percent_concrete or max(life365.STEELS[self.steel][0], inhibited)

    @property
    def propagation(self) -> float:
        """The years from initiation to the first repair."""
        given = self.propagation_years
        return life365.STEELS[self.steel][1] if given is None else given

    @property
    def volume_m3_m2(self) -> float:
        """The concrete behind a square metre of exposed face. A column is exposed all round."""
        return self.size_mm / 1000 / (1 if self.shape == "slab" else 4)

    def surface(self, site: Site) -> life365.Surface:
        """The build-up of the surface content, as the protections slow it."""
        slower = life365.AMINES_BUILD_UP if self.inhibitor == "amines and esters" else 1
        efficiency, years = life365.BARRIERS.get(self.barrier, (0.0, 1.0))
        lasts = self.barrier_years or years
        return life365.Surface(slower * site.build_up_years, efficiency, lasts, self.reapply)


def scatter(covs: Mapping[str, float], samples: int, seed: int) -> dict[str, FloatArray]:
    """Independent lognormal factors of mean 1 on the five inputs, for all options to share."""
    return draw({key: lognormal(1, cov=covs[key]) for key in life365.COVS}, samples, seed)


def life_years(
    option: Option, site: Site, factors: Mapping[str, FloatArray] | None = None
) -> FloatArray:
    """Years to initiation: at the mean inputs, or for each set of factors from `scatter`."""
    by = factors or dict.fromkeys(life365.COVS, np.ones(()))
    return life365.initiation_years(
        option.cover_mm * by["cover"],
        site.surface_percent * by["surface"],
        option.threshold * by["threshold"],
        option.d28_m2s * by["d28"],
        option.exponent * by["exponent"],
        option.surface(site),
        site.temperatures_c,
        option.shape,
        option.size_mm,
        steps=40 if factors else 1000,
    )
