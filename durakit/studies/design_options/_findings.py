"""The sentences of a comparison of designs: what it finds."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from durakit._messages import Message, listed, money, quoted_text
from durakit._translation import later, tr, trn
from durakit.blocks import duration, percent, plain, sig
from durakit.decisions.design import Site
from durakit.decisions.whole_life import RATES_SEARCHED, Switch, Terms
from durakit.studies.design_options._appraisal import PRICED_PER, OptionAppraisal, cheapest
from durakit.studies.design_options._inputs import DesignOptionsInputs

_BREAK_EVENS = {
    "concrete": later("Its concrete may cost up to {limit} (the price used is {price})."),
    "steel": later("Its steel may cost up to {limit} (the price used is {price})."),
    "inhibitor": later("Its inhibitor may cost up to {limit} (the price used is {price})."),
    "barrier": later("Its barrier may cost up to {limit} (the price used is {price})."),
}


def names_of(outcomes: Iterable[OptionAppraisal]) -> str:
    """The options' names, quoted, for a sentence."""
    return listed((each.option.name for each in outcomes), quoted=True)


def headline(outcomes: Sequence[OptionAppraisal], terms: Terms, currency: str) -> Message:
    """The answer, which can be read without the rest of the report."""
    best, code = cheapest(outcomes), "cheapest"
    if len(outcomes) == 1:
        code, text = (
            "only_option",
            later(
                "{names} is the only option, so nothing was compared. Its predicted life-cycle "
                "cost over {period} is {cost}."
            ),
        )
    elif len(best) == len(outcomes):
        text = later(
            "No option is cheaper than another: each has a predicted life-cycle cost of {cost} "
            "over {period}."
        )
    elif len(best) > 1:
        text = later(
            "Options {names} share the lowest predicted life-cycle cost: {cost} over {period}."
        )
    else:
        text = later(
            "Option {names} has the lowest predicted life-cycle cost: {cost} over {period}."
        )
    cost, period = money(best[0].cost, currency), duration(terms.horizon_years)
    texts = [tr(text, names=names_of(best), cost=cost, period=period)]
    if len(best) == 1:
        texts.append(_initiation(best[0], terms))
    if on_default_prices(outcomes):
        texts.append(tr("The comparison uses a default price of concrete."))
    return Message(code, " ".join(texts))


def on_default_prices(outcomes: Sequence[OptionAppraisal]) -> bool:
    """Whether different mixes are compared, though not every one has a price of its own."""
    options = [each.option for each in outcomes]
    mixes = {
        (o.water_cement, o.fly_ash_percent, o.slag_percent, o.silica_fume_percent) for o in options
    }
    return len(mixes) > 1 and any(o.concrete_cost_m3 is None for o in options)


def _initiation(outcome: OptionAppraisal, terms: Terms) -> str:
    if outcome.life > terms.horizon_years:
        return tr("Corrosion is not predicted to start in that period.")
    return tr("Corrosion is predicted to start after {time}.", time=duration(outcome.life))


def findings(
    outcomes: Sequence[OptionAppraisal],
    terms: Terms,
    rates: Sequence[Switch],
    prices: Sequence[Switch],
    currency: str,
) -> Iterator[Message]:
    """The trade-off, and what changes the cheapest option."""
    yield _longest_life(outcomes)
    repaired = any(len(each.bill.items["repairs"].years) for each in outcomes)
    if not repaired:
        text = tr(
            "With the mean inputs, no repair is predicted within {period}.",
            period=duration(terms.horizon_years),
        )
        yield Message("no_repairs", text)
    net = tr(
        "A discount rate of {rate} with {inflation} inflation gives a real (net) rate of {net}.",
        rate=percent(terms.discount_rate),
        inflation=percent(terms.inflation_rate),
        net=percent(terms.net_rate),
    )
    if len(outcomes) == 1:
        yield Message("net_rate", net)
        return
    yield _least_co2(outcomes)
    yield _unbeaten(outcomes)

    low, high = map(percent, RATES_SEARCHED)
    if rates:
        lead = tr(
            "For discount rates from {low} to {high}, the cheapest option changes.",
            low=low,
            high=high,
        )
        yield Message("rate_switches", f"{net} {lead} {_switches(outcomes, rates, percent)}")
        if rates[0].at < terms.inflation_rate:
            text = tr(
                "With a discount rate below inflation, a late repair counts for more than an early "
                "one, which can favour a shorter service life."
            )
            yield Message("rate_below_inflation", text)
    else:
        text = tr(
            "The cheapest option is the same at every discount rate from {low} to {high}.",
            low=low,
            high=high,
        )
        yield Message("no_rate_switch", f"{net} {text}")
    now = tr(
        "A repair is priced at {price} of repaired area.",
        price=money(terms.repair_cost_m2, currency),
    )
    if prices:
        lead = tr("The cheapest option depends on this price.")
        steps = _switches(outcomes, prices, lambda price: money(price, currency))
        yield Message("price_switches", f"{now} {lead} {steps}")
    elif repaired:
        text = tr("The cheapest option is the same at any price of repair.")
        yield Message("no_price_switch", f"{now} {text}")
    if len(best := cheapest(outcomes)) == 1 and best[0].break_evens:
        lead = tr(
            "{name} stays the cheapest if one price changes within these limits.",
            name=names_of(best),
        )
        limits = (
            tr(
                _BREAK_EVENS[key],
                limit=money(limit or 0, currency, PRICED_PER[key]),
                price=plain(best[0].bill.items[key].price),
            )
            for key, limit in best[0].break_evens.items()
        )
        yield Message("break_even_prices", " ".join([lead, *limits]))


def _longest_life(outcomes: Sequence[OptionAppraisal]) -> Message:
    longest = max(outcomes, key=lambda each: each.life)
    if np.isinf(longest.life):
        text = tr(
            "With the mean inputs, corrosion is predicted never to start in {names}, because the "
            "surface content does not exceed the critical chloride content.",
            names=names_of(each for each in outcomes if np.isinf(each.life)),
        )
        return Message("never_initiates", text)
    tied = [each for each in outcomes if np.isclose(each.life, longest.life, rtol=1e-6)]
    if len(outcomes) == 1:
        text = later("With the mean inputs, the predicted time to corrosion initiation is {time}.")
    elif len(tied) == len(outcomes):
        text = later(
            "No option delays corrosion more than another: it is predicted to start after {time} "
            "in all."
        )
    else:
        text = later("The longest predicted time to corrosion initiation is {time}, with {names}.")
    texts = [tr(text, time=duration(longest.life), names=names_of(tied))]
    if np.isfinite(early := longest.fractile(10)[0]):
        texts.append(
            tr(
                "Because the inputs vary, there is a 10 % probability that it starts within "
                "{time}.",
                time=duration(early),
            )
        )
    return Message("longest_life", " ".join(texts))


def _unbeaten(outcomes: Sequence[OptionAppraisal]) -> Message:
    front = [each for each in outcomes if not each.beaten_by]
    if len(front) == len(outcomes):
        text = tr("No option can be ruled out on service life, cost and CO₂ together.")
    else:
        text = trn(
            "Only {names} needs to be considered: every other option is outperformed on service "
            "life, cost and CO₂ together.",
            "Only {names} need to be considered: every other option is outperformed on service "
            "life, cost and CO₂ together.",
            len(front),
            names=names_of(front),
        )
    return Message("unbeaten", text)


def _switches(
    outcomes: Sequence[OptionAppraisal], switches: Sequence[Switch], shown: Callable[[float], str]
) -> str:
    names = [quoted_text(each.option.name) for each in outcomes]
    first = tr(
        "Below {value}, it is {name}.", value=shown(switches[0].at), name=names[switches[0].below]
    )
    others = (
        tr("From {value}, it is {name}.", value=shown(s.at), name=names[s.above]) for s in switches
    )
    return " ".join([first, *others])


def _least_co2(outcomes: Sequence[OptionAppraisal]) -> Message:
    least = min(outcomes, key=lambda each: each.co2)
    if not least.bill.co2_is_lower_bound:
        tied = [each for each in outcomes if each.co2 == least.co2]
        if len(tied) == len(outcomes):
            text = tr("All options have the same embodied CO₂, {co2} kg/m².", co2=sig(least.co2))
        else:
            text = tr(
                "The lowest embodied CO₂ is {co2} kg/m², with {names}.",
                co2=sig(least.co2),
                names=names_of(tied),
            )
        return Message("least_co2", text)
    text = tr(
        "It is not known which option has the lowest embodied CO₂: for {name}, {co2} kg/m² is only "
        "a lower bound.",
        name=names_of([least]),
        co2=sig(least.co2),
    )
    if known := [each for each in outcomes if not each.bill.co2_is_lower_bound]:
        other = min(known, key=lambda each: each.co2)
        text += " " + tr(
            "The lowest known value is {co2} kg/m², with {name}.",
            co2=sig(other.co2),
            name=names_of([other]),
        )
    return Message("least_co2_unknown", text)


def site_sentence(site: Site, inputs: DesignOptionsInputs) -> Message:
    """The exposure, and which of its numbers are the method's."""
    if site.build_up_years:
        text = later(
            "The surface chloride content reaches {content} % of the concrete's mass after {time}."
        )
    else:
        text = later(
            "The surface chloride content is {content} % of the concrete's mass from the start."
        )
    texts = [tr(text, content=plain(site.surface_percent), time=duration(site.build_up_years))]
    surface, years = inputs.given("surface_percent_concrete"), inputs.given("build_up_years")
    if not (surface and years):
        if years:
            text = later("The maximum is the method's default for the exposure “{exposure}”.")
        elif surface:
            text = later("The build-up time is the method's default for the exposure “{exposure}”.")
        else:
            text = later("These are the method's defaults for the exposure “{exposure}”.")
        texts.append(tr(text, exposure=inputs.exposure))
    if inputs.exposure == "parking garage" and not years:  # not translated
        texts.append(tr("The build-up time is that of New York."))
    low, high = plain(min(site.temperatures_c)), plain(max(site.temperatures_c))
    if not inputs.given("monthly_temperatures_c"):
        texts.append(tr("The monthly temperatures are those of New York."))
    elif low == high:
        texts.append(tr("The temperature is {value} °C all year.", value=low))
    else:
        texts.append(
            tr("The monthly temperatures range from {low} to {high} °C.", low=low, high=high)
        )
    return Message("site", " ".join(texts))
