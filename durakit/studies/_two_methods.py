"""One member by both methods of design: fib 34 (lesson 14) and after Life-365 (lesson 15).

A concrete and an exposure of one method are matched to the other's nearest; the matching is ours.
What is known of the site and the steel is carried over, and each method keeps its own scatter.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from durakit._messages import Message, range_warnings
from durakit._translation import later, tr
from durakit.blocks import duration, fixed, plain, sig, strict
from durakit.decisions import cover, design, fib_laws
from durakit.models import _superposition, fib, life365
from durakit.probability.monte_carlo import estimate
from durakit.units import DEFAULT_CEMENT_KG_M3, FloatArray, InputError

CEMENTS = {  # not translated
    "CEM I": later("CEM I"),
    "fly ash": later("CEM I with fly ash"),
    "silica fume": later("CEM I with silica fume"),
    "CEM III/B": later("CEM III/B"),
}
# A blend's addition: its % of the binder in fib's table, the range that the table is taken to
# stand for, and the factor with which it counts as cement in the water/cement ratio.
_BLENDS = {  # not translated
    "fly ash": ("fly_ash_percent", 18.0, (18, 35), 0.5),
    "silica fume": ("silica_fume_percent", 4.8, (4, 10), 2.0),
    "CEM III/B": ("slag_percent", 70.0, (66, 80), 1.0),
}
_EXPOSURES = {  # not translated
    "tidal": "tidal",
    "splash": "tidal",
    "spray": "marine spray",
    "airborne": "within 800 m of the sea",
}
_ZONES = {  # not translated
    "tidal": "tidal",
    "marine spray": "spray",
    "within 800 m of the sea": "airborne",
    "within 1.5 km of the sea": "airborne",
}
_CAUSES = {
    "surface": later("the surface content ({own} against {other} % of binder): {change}"),
    "threshold": later("the critical content ({own} against {other} % of binder): {change}"),
    "diffusion": later("diffusion at 28 days ({own} against {other} m²/s): {change}"),
    "ageing": later(
        "ageing (at the worst tenth of locations, it lowers diffusion {own} against {other} "
        "times): {change}"
    ),
    "rest": later("the convection zone, the build-up, the shape and all else: {change}"),
}
_CONCRETE_KG_M3 = 2350.0  # Life-365's
_COVER_SD_MM = 8.0  # fib's, without special quality control
_FIB_SAMPLES, _LIFE365_SAMPLES = 60_000, 4000
_WIDEST_BETA = 4.0


@dataclass(frozen=True)
class OtherMethod:
    """The other method's answer. `inputs` make the other lesson give exactly this figure.

    `causes` share out the change of β from this method's to the other's.
    """

    figure: Message
    chance: cover.Chance | None = None
    misses_target: bool = False
    inputs: dict[str, Any] = field(default_factory=dict)
    causes: dict[str, float] = field(default_factory=dict)
    why: Message | None = None

    @property
    def applies(self) -> bool:
        """Whether the other method covers this concrete and exposure."""
        return self.chance is not None

    @property
    def beta_text(self) -> str:
        """Its β, to show."""
        return beta_text(self.chance) if self.chance else "–"

    @property
    def results(self) -> dict[str, Any] | None:
        """Strict JSON, or None where the method does not apply."""
        if self.chance is None:
            return None
        found = {"beta": self.chance.beta, "beta_interval": self.chance.beta_interval}
        rest = {"meets_target": not self.misses_target, "causes": self.causes}
        return dict(strict(found | rest | {"inputs": self.inputs}))


def beta_text(chance: cover.Chance) -> str:
    """β, or its bound where the sample does not resolve it."""
    if chance.resolved:
        return fixed(chance.beta, 2)
    low, high = chance.beta_interval
    if chance.probability < 0.5:
        return tr("above {value}", value=fixed(math.floor(10 * low) / 10, 1))
    return tr("below {value}", value=fixed(math.ceil(10 * high) / 10, 1))


def by_life365(
    cement: str,
    water_cement: float,
    zone: str,
    laws: Mapping[str, fib_laws.Input],
    cover_mm: tuple[float, float],
    life_years: float,
    own_probability: float,
    *,
    binder_kg_m3: float | None = None,
    target_beta: float = 1.3,
) -> OtherMethod:
    """Lesson 15's answer for a design of lesson 14. `cover_mm` is a mean and an sd."""
    if zone not in _EXPOSURES:
        return _no(tr("The method after Life-365 (lesson 15) has no exposure like this zone."))
    exposure, binder = _EXPOSURES[zone], binder_kg_m3 or DEFAULT_CEMENT_KG_M3
    keys: dict[str, Any] = {"name": cement, "cover_mm": cover_mm[0], "binder_kg_m3": binder}
    keys["water_cement"] = round(water_cement * fib.WATER_BINDER_FACTORS[cement], 3)
    if cement in _BLENDS:
        keys[_BLENDS[cement][0]] = _BLENDS[cement][1]
    if cover_mm[0] >= design.Option.size_mm:
        keys["size_mm"] = 2 * cover_mm[0]
    inputs: dict[str, Any] = {"options": [keys], "exposure": exposure, "ages_years": [life_years]}
    inputs["monthly_temperatures_c"] = [laws["temperature"].law.mean]
    for name, into in (("surface", inputs), ("threshold", keys)):
        if laws[name].given:
            into[f"{name}_percent_concrete"] = laws[name].law.mean * binder / _CONCRETE_KG_M3
    surface, years = life365.EXPOSURES[exposure]
    surface = inputs.get("surface_percent_concrete", surface)
    site = design.Site(surface, years or 0.0, inputs["monthly_temperatures_c"])
    try:
        option, factors = design.Option(**keys), design.scatter(life365.COVS, _LIFE365_SAMPLES, 0)
        lives = design.life_years(option, site, factors)
    except InputError:
        return _no(tr("This design is outside the range of the method after Life-365 (lesson 15)."))
    started = estimate(np.sum(lives <= life_years), lives.size)
    p, low, high = map(float, (started.probability, started.low, started.high))
    chance = cover.Chance(p, low, high, 0 < p < 1)
    additions = option.fly_ash_percent, option.slag_percent, option.silica_fume_percent
    text = tr(
        "The method after Life-365 (lesson 15) predicts that β is {beta} after {life}, for the "
        "exposure “{exposure}”, a water/binder ratio of {ratio} and {share} % of additions.",
        beta=beta_text(chance),
        life=duration(life_years),
        exposure=tr(exposure),
        ratio=plain(option.water_cement),
        share=plain(sum(additions)),
    )
    if laws["migration"].given or laws["ageing"].given:
        text += " " + tr("It works from the mix alone, and cannot use your test results.")
    shares = _causes(laws, cover_mm, option, site, life365.COVS, life_years)
    return _answer(text, chance, own_probability, target_beta, inputs, shares)


def by_fib34(
    option: design.Option,
    site: design.Site,
    exposure: str,
    life_years: float,
    own_probability: float,
    covs: Mapping[str, float] = life365.COVS,
    *,
    target_beta: float = 1.3,
) -> OtherMethod:
    """Lesson 14's answer for an option of lesson 15."""
    if exposure not in _ZONES:
        return _no(tr("fib 34 (lesson 14) has no zone like this exposure."))
    if option.steel == "stainless" or {option.inhibitor, option.barrier} != {"none"}:
        return _no(tr("fib 34 (lesson 14) has no values for this steel, inhibitor or barrier."))
    cement, ratio = "CEM I", option.water_cement
    for blend, (key, _, (least, most), counts) in _BLENDS.items():
        if share := getattr(option, key):
            if cement != "CEM I" or not least <= share <= most:
                return _no(tr("fib 34 (lesson 14) has no table for this binder."))
            cement, ratio = blend, round(ratio / (1 + (counts - 1) * share / 100), 3)
    zone, temperature = _ZONES[exposure], float(np.mean(site.temperatures_c))
    inputs: dict[str, Any] = {"cement": cement, "water_cement": ratio, "zone": zone}
    inputs |= {"cover_mm": option.cover_mm, "cover_sd_mm": _COVER_SD_MM, "samples": _FIB_SAMPLES}
    inputs |= {"design_life_years": life_years, "temperature_c": temperature}
    given: dict[str, tuple[float | None, float | None]] = {"temperature": (temperature, None)}
    known = {
        "surface": site.surface_percent != life365.EXPOSURES[exposure][0],
        "threshold": option.threshold_percent_concrete is not None,
    }
    for name, content in (("surface", site.surface_percent), ("threshold", option.threshold)):
        if known[name]:
            inputs[f"{name}_mean_percent"] = content * _CONCRETE_KG_M3 / option.binder_kg_m3
            given[name] = inputs[f"{name}_mean_percent"], None
    covers = option.cover_mm, _COVER_SD_MM
    try:
        with range_warnings():
            laws = fib_laws.chloride_laws(cement, ratio, zone, given)
    except InputError:
        return _no(tr("This option is outside the range of fib 34 (lesson 14)."))
    depths = cover.chloride_depths_mm(cover.draw(laws, _FIB_SAMPLES), life_years)
    chance = cover.chance(depths, *covers)
    text = tr(
        "fib 34 (lesson 14) predicts that β is {beta} after {life}, for the zone “{zone}”, "
        "{cement}, a water/cement ratio of {ratio} and a standard deviation of the cover of {sd} "
        "mm.",
        beta=beta_text(chance),
        life=duration(life_years),
        cement=tr(CEMENTS[cement]),
        ratio=plain(ratio),
        zone=zone,
        sd=plain(_COVER_SD_MM),
    )
    rows = fib.MIGRATION_COEFFICIENTS[cement]
    if not min(rows) <= ratio <= max(rows):
        text += " " + tr("The water/cement ratio is outside the table of fib 34.")
    shares = _causes(laws, covers, option, site, covs, life_years)
    back = {name: (-change, other, own) for name, (change, own, other) in shares.items()}
    return _answer(text, chance, own_probability, target_beta, inputs, back)


def _no(text: str) -> OtherMethod:
    return OtherMethod(Message("other_method_does_not_apply", text))


def _causes(
    laws: Mapping[str, fib_laws.Input],
    cover_mm: tuple[float, float],
    option: design.Option,
    site: design.Site,
    covs: Mapping[str, float],
    life: float,
) -> dict[str, tuple[float, float, float]]:
    """For each input: the change of fib's β when Life-365's replaces it, and both typical values.

    The changes depend on the order of the replacements, so each is averaged over all orders (its
    Shapley value). Ageing is exchanged as the factor that it puts on ∫D dt, never as an exponent.
    """
    at = cover.draw(laws, _LIFE365_SAMPLES)
    by, start = design.scatter(covs, _LIFE365_SAMPLES, 0), _superposition.START_YEARS
    to_binder = _CONCRETE_KG_M3 / option.binder_kg_m3
    exponents = option.exponent * by["exponent"][:, None]
    clock = _superposition.Clock(np.ones_like(exponents), exponents, np.ones(12))
    aged = clock.mm2(np.full_like(exponents, life))[:, 0] / life
    pairs = {
        "surface": (at["surface"], site.surface_percent * to_binder * by["surface"]),
        "threshold": (at["threshold"], option.threshold * to_binder * by["threshold"]),
        "diffusion": (at["migration"], option.d28_m2s * by["d28"]),
        "ageing": ((start / life) ** at["ageing"], aged),
    }

    def beta(swapped: frozenset[str]) -> float:
        now = {name: pair[name in swapped] for name, pair in pairs.items()}
        places: dict[str, FloatArray] = at | now | {"migration": now["diffusion"]}
        places["ageing"] = np.zeros(())
        if "threshold" in swapped:  # Life-365's concrete starts free of chloride
            places["background"] = np.zeros(())
        # Ageing scales the time, which spares the coefficient's range check.
        depths = cover.chloride_depths_mm(places, life * now["ageing"])
        p = cover.chance(depths, *cover_mm).probability
        return float(np.clip(-ndtri(p), -_WIDEST_BETA, _WIDEST_BETA))

    count = len(pairs)
    sets = [frozenset(each) for size in range(count + 1) for each in combinations(pairs, size)]
    betas, found = {each: beta(each) for each in sets}, {}
    for name, pair in pairs.items():
        change = sum(
            (betas[each | {name}] - betas[each]) / (count * math.comb(count - 1, len(each)))
            for each in sets
            if name not in each
        )
        # The scatter of ageing is so wide that its mean would explain nothing.
        own, other = (np.quantile(1 / x, 0.1) if name == "ageing" else x.mean() for x in pair)
        found[name] = change, float(own), float(other)
    return found


def _answer(
    text: str,
    chance: cover.Chance,
    own_probability: float,
    target_beta: float,
    inputs: dict[str, Any],
    shares: dict[str, tuple[float, float, float]],
) -> OtherMethod:
    shares = dict(sorted(shares.items(), key=lambda each: -abs(each[1][0])))
    own = -float(ndtri(own_probability))
    if chance.resolved and max(abs(own), abs(chance.beta)) < _WIDEST_BETA:
        shares["rest"] = chance.beta - own - sum(each[0] for each in shares.values()), 0, 0
    parts = [
        tr(
            _CAUSES[name],
            own=sig(here, 2),
            other=sig(there, 2),
            change=("+" if change >= 0.05 else "") + fixed(change, 1),
        )
        for name, (change, here, there) in shares.items()
    ]
    why = tr(
        "The methods assume different inputs. From this report's to the other's, β changes through "
        "{causes}.",
        causes="; ".join(parts),
    )
    return OtherMethod(
        Message("other_method", text),
        chance,
        chance.probability > float(ndtr(-target_beta)),
        inputs,
        {name: each[0] for name, each in shares.items()},
        Message("methods_differ", why),
    )
