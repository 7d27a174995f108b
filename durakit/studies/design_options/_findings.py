"""The sentences of a comparison of designs: what it finds."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from durakit._messages import Message, listed, money, quoted_text
from durakit._translation import later, tr, trn
from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.decisions.design import Site
from durakit.decisions.whole_life import RATES_SEARCHED, Switch, Terms
from durakit.studies.design_options._appraisal import (
    PRICED_PER,
    OptionAppraisal,
    Target,
    cheapest,
    least_co2,
)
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


def headline(
    outcomes: Sequence[OptionAppraisal], terms: Terms, target: Target, currency: str
) -> Message:
    """The answer, which can be read without the rest of the report."""
    best, code = cheapest(outcomes), "cheapest"
    if len(outcomes) == 1:
        code = "only_option"
        text = later(
            "{names} is the only option, so nothing was compared. Its expected life-cycle cost "
            "over {period} is {cost}."
        )
    elif len(best) > 1:
        text = later(
            "Options {names} are too close to call: each has an expected life-cycle cost of about "
            "{cost} over {period}."
        )
    else:
        text = later(
            "Option {names} has the lowest expected life-cycle cost: {cost} over {period}."
        )
    cost, period = money(best[0].expected_cost, currency), duration(terms.horizon_years)
    texts = [tr(text, names=names_of(best), cost=cost, period=period)]
    texts += _on_target(outcomes, best, target, currency)
    if on_default_prices(outcomes):
        texts.append(tr("The comparison uses a default price of concrete."))
    return Message(code, " ".join(texts))


def beta_text(outcome: OptionAppraisal) -> str:
    """β at the design life, or its bound where the simulations all agree."""
    found = outcome.reliability
    if np.isfinite(found.beta):
        return fixed(float(found.beta), 2)
    if np.isfinite(found.beta_low):
        return tr("above {value}", value=fixed(float(found.beta_low), 1))
    return tr("below {value}", value=fixed(float(found.beta_high), 1))


def _on_target(
    outcomes: Sequence[OptionAppraisal],
    best: Sequence[OptionAppraisal],
    target: Target,
    currency: str,
) -> Iterator[str]:
    """Whether the cheapest options are durable enough, and if not, which one is."""
    fit = [each for each in outcomes if each.meets_target]
    missing = [each for each in best if not each.meets_target]
    if len(best) == 1 and missing:
        text = later("It misses the durability target: β is {beta} at {life}, against {target}.")
    elif len(best) == 1:
        text = later("It meets the durability target: β is {beta} at {life}, against {target}.")
    elif missing:
        text = later("The durability target, β = {target} at {life}, is missed by {names}.")
    else:
        text = later("Each meets the durability target, β = {target} at {life}.")
    aim = {"target": plain(target.beta), "life": duration(target.years)}
    yield tr(text, beta=beta_text(best[0]), names=names_of(missing), **aim)
    if missing and fit:
        other = cheapest(fit)[0]
        yield tr(
            "The cheapest option that meets it is {name}, at {cost}.",
            name=names_of([other]),
            cost=money(other.expected_cost, currency),
        )
    elif len(missing) < len(outcomes) and not fit:
        yield tr("No option meets it.")
    for each in cheapest(fit) if fit else best:
        if each.other.applies and each.other.misses_target == each.meets_target:
            if each.meets_target:
                text = later("By fib 34, however, {name} misses the target: β is {beta}.")
            else:
                text = later("By fib 34, however, {name} meets the target: β is {beta}.")
            yield tr(text, name=names_of([each]), beta=each.other.beta_text)


def other_method(outcome: OptionAppraisal) -> Message:
    """What fib 34 finds for an option, and why that differs."""
    other = outcome.other
    text = tr("{name}: {finding}", name=names_of([outcome]), finding=other.figure)
    return Message(other.figure.code, f"{text} {other.why}" if other.why else text)


def on_default_prices(outcomes: Sequence[OptionAppraisal]) -> bool:
    """Whether different mixes are compared, though not every one has a price of its own."""
    options = [each.option for each in outcomes]
    mixes = {
        (o.water_cement, o.fly_ash_percent, o.slag_percent, o.silica_fume_percent) for o in options
    }
    return len(mixes) > 1 and any(o.concrete_cost_m3 is None for o in options)


def findings(
    outcomes: Sequence[OptionAppraisal],
    terms: Terms,
    rates: Sequence[Switch],
    prices: Sequence[Switch],
    currency: str,
) -> Iterator[Message]:
    """The trade-off, and what changes the cheapest option."""
    best = cheapest(outcomes)
    if any(each.other.applies for each in outcomes):
        yield other_method(best[0])
    yield _longest_life(outcomes)
    if (usual := min(outcomes, key=lambda each: round(each.cost, 9))) not in best:
        text = tr(
            "With the mean inputs alone, {name} would seem the cheapest, at {cost}. Over the whole "
            "range of its possible service lives, its expected cost is {expected}.",
            name=names_of([usual]),
            cost=money(usual.cost, currency),
            expected=money(usual.expected_cost, currency),
        )
        if usual.cost < best[0].cost * (1 - 1e-9):
            yield Message("cheapest_at_mean_inputs", text)
    repaired = any(each.expected.items["repairs"].count for each in outcomes)
    if not repaired:
        text = tr("No repair is predicted within {period}.", period=duration(terms.horizon_years))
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
    if any(each.meets_target for each in outcomes):
        yield _least_co2(outcomes)
        yield _unbeaten(outcomes)
    else:
        text = tr(
            "Because no option meets the durability target, none is preferred for its CO₂. Try "
            "more cover, a less permeable mix or more protection."
        )
        yield Message("none_meets_target", text)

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
    if len(best) == 1 and best[0].break_evens:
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
        text = later(
            "With the mean inputs, the longest time to corrosion initiation is {time}, for {names}."
        )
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
    front = [each for each in outcomes if each.unbeaten]
    if len(front) == len(outcomes):
        text = tr("No option can be ruled out on service life, cost and CO₂ together.")
    else:
        text = trn(
            "Only {names} needs to be considered: every other option misses the durability "
            "target, or is outperformed on service life, cost and CO₂ together.",
            "Only {names} need to be considered: every other option misses the durability "
            "target, or is outperformed on service life, cost and CO₂ together.",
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
    least = least_co2(outcomes)
    known = least_co2([each for each in outcomes if not each.bill.co2_is_lower_bound])
    if known and known[0] in least:
        text = tr(
            "Among the options that meet the durability target, the lowest expected CO₂ is {co2} "
            "kg/m², with {names}.",
            co2=sig(known[0].expected_co2),
            names=names_of(known),
        )
        return Message("least_co2", text)
    text = tr(
        "Among the options that meet the durability target, the lowest expected CO₂ is not known: "
        "for {name}, {co2} kg/m² is only a lower bound.",
        name=names_of(least),
        co2=sig(least[0].expected_co2),
    )
    if known:
        text += " " + tr(
            "The lowest known value is {co2} kg/m², with {name}.",
            co2=sig(known[0].expected_co2),
            name=names_of(known),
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
