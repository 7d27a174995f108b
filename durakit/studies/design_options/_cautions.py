"""What the reader of a comparison of designs must know, and the defaults that it rests on."""

from collections.abc import Iterator, Mapping, Sequence

from scipy import special

from durakit._messages import Message, listed, money
from durakit._translation import later, tr
from durakit.blocks import duration, plain, sig
from durakit.decisions.design import Option, Site
from durakit.decisions.whole_life import PRICES, Terms
from durakit.models import embodied, life365
from durakit.studies.design_options._appraisal import OptionAppraisal, cheapest
from durakit.studies.design_options._findings import names_of, on_default_prices
from durakit.studies.design_options._inputs import DesignOptionsInputs

_PRICED = {
    "concrete": later("concrete"),
    "steel": later("steel"),
    "inhibitor": later("inhibitors"),
    "barrier": later("barriers"),
    "repairs": later("repairs"),
}
_BARRIERS = {
    "membrane": later(
        "Check the efficiency and the life of the membrane against the Life-365 manual."
    ),
    "sealer": later("Check the efficiency and the life of the sealer against the Life-365 manual."),
}


def cautions(
    outcomes: Sequence[OptionAppraisal], site: Site, terms: Terms, currency: str
) -> Iterator[Message]:
    """What could change the answer, or make it misleading."""
    options = [each.option for each in outcomes]
    if unknown := [each for each in outcomes if each.bill.co2_is_lower_bound]:
        text = tr(
            "The CO₂ of {names} is only a lower bound. There is no default factor for stainless "
            "steel, so that of carbon steel is used, which is too low. Give the supplier's factor "
            "as steel_co2_kg_kg. Until then, such an option is not counted as outperforming "
            "another.",
            names=names_of(unknown),
        )
        yield Message("co2_lower_bound", text)
    yield from _on_prices(outcomes, currency)
    if terms.net_rate < 0:
        text = tr(
            "The discount rate is below inflation, so the real rate is negative. If your discount "
            "rate is already a real rate, set inflation_rate to 0."
        )
        yield Message("negative_net_rate", text)
    if not site.build_up_years and (idle := [o.name for o in options if o.barrier != "none"]):
        text = tr(
            "The barrier of {names} adds cost but no service life here. In this method a barrier "
            "only slows the build-up of surface chloride, which is immediate in this exposure. "
            "Give build_up_years to assess the barrier.",
            names=listed(idle, quoted=True),
        )
        yield Message("barrier_gains_nothing", text)
    if len(set(site.temperatures_c)) == 1:
        text = tr(
            "The temperature is the same all year. Where there are seasons, the annual mean "
            "overestimates the service life (by 9 % in New York). Give twelve monthly means."
        )
        yield Message("constant_temperature", text)
    if site.surface_percent > 1.5 or 0 < site.surface_percent < 0.05:
        text = tr(
            "A surface chloride content of {content} % of the concrete's mass is far from the "
            "method's usual 0.6 to 1 %. Check its unit.",
            content=plain(site.surface_percent),
        )
        yield Message("unusual_surface_content", text)
    if thin := [o.name for o in options if _far_face_matters(o, site)]:
        text = tr(
            "In {names}, chloride is predicted to reach the far face of the slab before corrosion "
            "starts. The model assumes a deep slab, so it overestimates the service life if that "
            "face is sealed or is also exposed to chlorides.",
            names=listed(thin, quoted=True),
        )
        yield Message("thin_slab", text)
    if len({(o.shape, o.size_mm) for o in options}) == 1 and len({o.cover_mm for o in options}) > 1:
        text = tr(
            "The options differ in cover but not in size, so no extra concrete is counted for a "
            "thicker cover. If the member grows with its cover, give each option its size_mm."
        )
        yield Message("same_size", text)
    for each in outcomes:
        if unused := _unused_keys(each.option):
            text = tr(
                "{name} does not use {keys}, because it has no such protection.",
                name=names_of([each]),
                keys=listed(unused),
            )
            yield Message("unused_key", text)


def _on_prices(outcomes: Sequence[OptionAppraisal], currency: str) -> Iterator[Message]:
    unpriced = [each for each in outcomes if each.option.concrete_cost_m3 is None]
    usual, advice = plain(PRICES["concrete"]), tr("Give concrete_cost_m3 for each option.")
    if 0 < len(unpriced) < len(outcomes):
        text = tr(
            "Some mixes have their own price, but the default of {price} US dollars per m³ is used "
            "for {names}.",
            price=usual,
            names=names_of(unpriced),
        )
        yield Message("some_default_prices", f"{text} {advice}")
    elif on_default_prices(outcomes):
        best = cheapest(outcomes)
        room = (best[0].break_evens["concrete"] or 0) - PRICES["concrete"]
        if len(best) > 1:
            effect = later("A small difference in price would decide between the cheapest options.")
        elif room < PRICES["concrete"]:
            effect = later(
                "This may decide the ranking: {name} is no longer the cheapest if its mix costs "
                "{extra} more."
            )
        else:
            effect = later(
                "This is unlikely to decide the ranking: {name} stays the cheapest until its mix "
                "costs {extra} more."
            )
        text = tr(
            "Every mix has the same default price of {price} US dollars per m³, so a better mix "
            "costs nothing extra.",
            price=usual,
        )
        effect = tr(effect, name=names_of(best), extra=money(max(room, 0), currency, "m³"))
        yield Message("same_default_price", f"{text} {effect} {advice}")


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
    texts = [tr("Prices and CO₂ factors are indicative.")]
    if usual := [tr(_PRICED[key]) for key, used in prices.items() if used]:
        texts.append(
            tr("Default prices, in undated US dollars, are used for {items}.", items=listed(usual))
        )
        if currency not in ("", "USD", "$"):
            texts.append(tr("They are not converted to {currency}.", currency=currency))
    missing = {
        tr("inhibitors"): any(o.inhibitor != "none" for o in options),
        tr("barriers"): any(o.barrier != "none" and o.barrier_co2_kg_m2 is None for o in options),
        tr("epoxy coatings"): any(
            o.steel == "epoxy" and o.steel_co2_kg_kg is None for o in options
        ),
    }
    if left_out := [key for key, used in missing.items() if used]:
        texts.append(tr("The CO₂ of {items} is not counted.", items=listed(left_out)))
    yield Message("indicative_prices", " ".join(texts))
    checks = [text for option in options for text in _unconfirmed(option, inputs.co2_factors)]
    if inputs.exposure == "tidal" and not inputs.given("build_up_years"):
        checks.append(
            tr("Check the immediate build-up in the tidal zone against the Life-365 manual.")
        )
    if checks:
        lead = tr("Some values have not been verified in their source.")
        yield Message("unconfirmed", " ".join([lead, *dict.fromkeys(checks)]))


def _unconfirmed(o: Option, co2_factors: Mapping[str, float]) -> Iterator[str]:
    own_threshold = o.threshold_percent_concrete is not None
    if o.inhibitor == "calcium nitrite" and not own_threshold:  # not translated
        yield tr(
            "Check the critical chloride content of {content} % with calcium nitrite against the "
            "Life-365 manual.",
            content=sig(o.threshold, trim=True),
        )
    if o.inhibitor == "amines and esters":  # not translated
        yield tr("Check the effects of amines and esters against the Life-365 manual.")
    if o.steel == "stainless" and not own_threshold:
        yield tr(
            "Check the critical chloride content of {content} % for stainless steel against the "
            "Life-365 manual.",
            content=plain(life365.STEELS[o.steel][0]),
        )
    if o.steel == "epoxy" and o.propagation_years is None:
        yield tr(
            "Check the propagation period of {time} for epoxy-coated bars against the Life-365 "
            "manual.",
            time=duration(o.propagation),
        )
    if o.barrier != "none":
        yield tr(_BARRIERS[o.barrier])
    own = o.steel_co2_kg_kg is not None or (o.steel == "stainless" and "stainless" in co2_factors)
    if not own and "steel" not in co2_factors:
        yield tr(
            "Check the {factor} kg of CO₂ per kg of steel against the supplier's environmental "
            "product declaration.",
            factor=plain(embodied.FACTORS["steel"]),
        )
