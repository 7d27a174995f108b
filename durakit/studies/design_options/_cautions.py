"""What the reader of a comparison of designs must know, and the defaults that it rests on."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy import special

from durakit._messages import Message, listed, money
from durakit.blocks import duration, plain, sig
from durakit.decisions.design import Option, Site
from durakit.decisions.whole_life import PRICES, Terms
from durakit.models import embodied, life365
from durakit.studies.design_options._appraisal import OptionAppraisal, cheapest
from durakit.studies.design_options._inputs import DesignOptionsInputs


def cautions(
    outcomes: Sequence[OptionAppraisal], site: Site, terms: Terms, currency: str
) -> Iterator[Message]:
    """What could change the answer, or make it misleading."""
    options = [each.option for each in outcomes]
    if unknown := [each.option.name for each in outcomes if each.bill.co2_is_lower_bound]:
        yield Message(
            "co2_lower_bound",
            f"The CO₂ of {listed(unknown, quoted=True)} is only a lower bound. Stainless steel "
            "has no default factor, so ordinary steel's stands in, and the true one is higher. "
            "Give the supplier's as steel_co2_kg_kg. Until then, such an option is not counted as "
            "beating another.",
        )
    yield from _on_prices(outcomes, currency)
    best = cheapest(outcomes)
    rival = min(outcomes, key=lambda each: each.sampled_costs.mean())
    gap = best[0].sampled_costs - rival.sampled_costs
    if rival not in best and gap.mean() > 2 * gap.std() / np.sqrt(gap.size):
        yield Message(
            "cheapest_on_average",
            f"Averaged over the scatter of the lives, “{rival.option.name}” is the cheapest "
            f"instead: {money(rival.sampled_costs.mean(), currency)} against "
            f"{sig(best[0].sampled_costs.mean())}.",
        )
    if terms.net_rate < 0:
        yield Message(
            "negative_net_rate",
            "The discount rate is below inflation, so the net rate is negative. If the first "
            "is already net of inflation, set inflation_rate to 0.",
        )
    if not site.build_up_years and (idle := [o.name for o in options if o.barrier != "none"]):
        yield Message(
            "barrier_gains_nothing",
            f"The barrier of {listed(idle, quoted=True)} costs money but gains nothing here. The "
            "method only slows the build-up, and this one is instant. Give build_up_years to "
            "value it.",
        )
    if len(set(site.temperatures_c)) == 1:
        yield Message(
            "constant_temperature",
            "The temperature is the same all year. Where there are seasons, the annual mean gives "
            "too long a life (by 9 % in New York): give twelve monthly means.",
        )
    if site.surface_percent > 1.5 or 0 < site.surface_percent < 0.05:
        yield Message(
            "unusual_surface_content",
            f"A surface content of {plain(site.surface_percent)} % of the concrete's mass is far "
            "from the method's 0.6 to 1. Is it in that unit?",
        )
    if thin := [o.name for o in options if _far_face_matters(o, site)]:
        yield Message(
            "thin_slab",
            f"In {listed(thin, quoted=True)}, chloride reaches the slab's far face before "
            "corrosion starts. The slab is taken as deep, so the life is too long if that face is "
            "sealed or salted.",
        )
    if len({(o.shape, o.size_mm) for o in options}) == 1 and len({o.cover_mm for o in options}) > 1:
        yield Message(
            "same_size",
            "The options differ in cover but not in size, so more cover needs no more concrete. "
            "If it does, give each option its size_mm.",
        )
    for option in options:
        if unused := _unused_keys(option):
            yield Message(
                "unused_key", f"“{option.name}” does not have what {listed(unused)} would apply to."
            )


def _on_prices(outcomes: Sequence[OptionAppraisal], currency: str) -> Iterator[Message]:
    def mix(o: Option) -> tuple[float, ...]:
        return o.water_cement, o.fly_ash_percent, o.slag_percent, o.silica_fume_percent

    unpriced = [each for each in outcomes if each.option.concrete_cost_m3 is None]
    usual = f"{plain(PRICES['concrete'])} US dollars per m³"
    if not unpriced:
        return
    if len(unpriced) < len(outcomes):
        names = listed((each.option.name for each in unpriced), quoted=True)
        yield Message(
            "some_default_prices",
            f"Some mixes have a price, but {names} took the default of {usual}. "
            "Give concrete_cost_m3 for each.",
        )
    elif len({mix(each.option) for each in outcomes}) > 1:
        best = cheapest(outcomes)[0]
        room = (best.break_evens["concrete"] or 0) - PRICES["concrete"]
        verdict = "may decide" if room < PRICES["concrete"] else "is unlikely to decide"
        decides = (
            f"That {verdict} the winner: “{best.option.name}” loses once its mix costs "
            f"{money(max(room, 0), currency, 'm³')} more than the others. "
        )
        if len(cheapest(outcomes)) > 1:
            decides = "Any difference in price would break the tie. "
        yield Message(
            "same_default_price",
            f"Every mix has the same default price, {usual}, so a better mix comes free. "
            f"{decides}Give concrete_cost_m3 for each.",
        )


def _far_face_matters(option: Option, site: Site) -> bool:
    """Whether its reflection would add 2 % to the content at the bar."""
    if option.shape != "slab" or option.threshold >= site.surface_percent:
        return False
    share = option.threshold / site.surface_percent
    farther = 2 * option.size_mm / option.cover_mm - 1
    return bool(special.erfc(farther * special.erfcinv(share)) > 0.02 * share)


def _unused_keys(option: Option) -> list[str]:
    keys = ["inhibitor_cost_l"] * (option.inhibitor == "none")
    if option.barrier == "none":
        keys += ["barrier_years", "reapply", "barrier_cost_m2", "barrier_co2_kg_m2"]
    return [key for key in keys if getattr(option, key)]


def basis(options: Sequence[Option], inputs: DesignOptionsInputs) -> Iterator[Message]:
    """Which defaults this run rests on."""
    currency = inputs.currency
    prices = {"concrete": any(o.concrete_cost_m3 is None for o in options)}
    prices["steel"] = any(o.steel_cost_kg is None for o in options)
    prices["inhibitor"] = any(o.inhibitor != "none" and o.inhibitor_cost_l is None for o in options)
    prices["barrier"] = any(o.barrier != "none" and o.barrier_cost_m2 is None for o in options)
    prices["repairs"] = not inputs.given("repair_cost_m2")
    text = "Prices and CO₂ factors are indicative."
    if usual := [key for key, used in prices.items() if used]:
        text += f" The default prices used for {listed(usual)} are undated US dollars"
        text += f", not converted to {currency}." if currency not in ("", "USD", "$") else "."
    missing = {
        "inhibitors": any(o.inhibitor != "none" for o in options),
        "barriers": any(o.barrier != "none" and o.barrier_co2_kg_m2 is None for o in options),
        "epoxy coatings": any(o.steel == "epoxy" and o.steel_co2_kg_kg is None for o in options),
    }
    if left_out := [key for key, used in missing.items() if used]:
        text += f" The CO₂ of {listed(left_out)} is not counted."
    yield Message("indicative_prices", text)
    items = [item for option in options for item in _unconfirmed(option, inputs.co2_factors)]
    at_once = inputs.exposure == "tidal" and not inputs.given("build_up_years")
    items += ["the tidal zone's instant build-up"] * at_once
    if items:
        yield Message(
            "unconfirmed",
            f"Unconfirmed, since no source for them was read: {'; '.join(dict.fromkeys(items))}.",
        )


def _unconfirmed(o: Option, co2_factors: Mapping[str, float]) -> Iterator[str]:
    own_threshold = o.threshold_percent_concrete is not None
    if o.inhibitor == "calcium nitrite" and not own_threshold:
        yield "the thresholds with calcium nitrite"
    if o.inhibitor == "amines and esters":
        yield "the effects of amines and esters"
    if o.steel == "stainless" and not own_threshold:
        yield f"stainless steel's threshold of {plain(life365.STEELS[o.steel][0])} %"
    if o.steel == "epoxy" and o.propagation_years is None:
        yield f"the {duration(o.propagation)} of propagation with epoxy-coated bars"
    if o.barrier != "none":
        yield f"how a {o.barrier} slows the build-up, and for how long"
    own = o.steel_co2_kg_kg is not None or (o.steel == "stainless" and "stainless" in co2_factors)
    if not own and "steel" not in co2_factors:
        yield f"steel's {plain(embodied.FACTORS['steel'])} kg of CO₂ per kg"
