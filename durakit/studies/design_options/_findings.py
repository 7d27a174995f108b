"""The sentences of a comparison of designs: what it finds."""

from collections.abc import Iterator, Sequence

import numpy as np

from durakit._messages import Message, listed, money
from durakit.blocks import duration, percent, plain, sig
from durakit.decisions.design import Site
from durakit.decisions.whole_life import RATES_SEARCHED, Switch, Terms
from durakit.studies.design_options._appraisal import PRICED_PER, OptionAppraisal, cheapest
from durakit.studies.design_options._inputs import DesignOptionsInputs


def headline(outcomes: Sequence[OptionAppraisal], terms: Terms, currency: str) -> Message:
    """The answer in a line."""
    best, period = cheapest(outcomes), duration(terms.horizon_years)
    names = listed((each.option.name for each in best), quoted=True)
    cost = money(best[0].cost, currency)
    if len(outcomes) == 1:
        return Message("only_option", f"{names} costs {cost} over {period}, repairs included.")
    verb = "costs" if len(best) == 1 else "tie, and cost"
    return Message("cheapest", f"{names} {verb} least over {period}: {cost}, repairs included.")


def findings(
    outcomes: Sequence[OptionAppraisal],
    terms: Terms,
    rates: Sequence[Switch],
    prices: Sequence[Switch],
    currency: str,
) -> Iterator[Message]:
    """The trade-off, and what changes the cheapest option."""
    names = [f"“{each.option.name}”" for each in outcomes]
    longest = max(outcomes, key=lambda each: each.life)
    if np.isinf(longest.life):
        safe = listed((each.option.name for each in outcomes if np.isinf(each.life)), quoted=True)
        yield Message(
            "never_initiates",
            f"At the mean inputs corrosion never starts in {safe}: "
            "the surface content does not exceed the threshold.",
        )
    else:
        yield Message(
            "longest_life",
            f"“{longest.option.name}” lasts {'longest, ' * (len(outcomes) > 1)}"
            f"{duration(longest.life)} until corrosion starts at the mean inputs. With their "
            f"scatter, one case in ten starts within {duration(longest.fractile(10)[0])}.",
        )
    net = (
        f"A discount rate of {percent(terms.discount_rate)} with {percent(terms.inflation_rate)} "
        f"inflation is a net rate of {percent(terms.net_rate)}."
    )
    if len(outcomes) == 1:
        yield Message("net_rate", net)
        return
    yield _least_co2(outcomes)
    front = [each.option.name for each in outcomes if not each.beaten_by]
    verb = "is the only option" if len(front) == 1 else "are the options"
    yield Message(
        "unbeaten",
        f"{listed(front, quoted=True)} {verb} that no other beats on life, cost and CO₂ together.",
    )

    span = f"from {percent(RATES_SEARCHED[0])} to {percent(RATES_SEARCHED[1])}"
    if rates:
        steps = "".join(f"{names[s.below]} up to {percent(s.at)}, then " for s in rates)
        last = names[rates[-1].above]
        yield Message(
            "rate_switches", f"{net} For discount rates {span}, the cheapest is {steps}{last}."
        )
        if rates[0].at < terms.inflation_rate:
            yield Message(
                "rate_below_inflation",
                "A discount rate below inflation makes a late repair count for more than an early "
                "one, which can favour a shorter life.",
            )
    else:
        yield Message(
            "no_rate_switch",
            f"{net} The cheapest option is the same at every discount rate {span}.",
        )
    now = f"A repair is priced at {money(terms.repair_cost_m2, currency)} repaired."
    if prices:
        steps = "".join(f"{names[s.below]} up to {sig(s.at)}, then " for s in prices)
        last = names[prices[-1].above]
        yield Message(
            "price_switches", f"{now} As that price rises from 0, the cheapest is {steps}{last}."
        )
    else:
        yield Message("no_price_switch", f"{now} No such price changes the cheapest option.")
    if len(best := cheapest(outcomes)) == 1:
        items = best[0].bill.items
        limits = (
            f"its {key} costs {money(limit or 0, currency, PRICED_PER[key])} "
            f"({plain(items[key].price)} here)"
            for key, limit in best[0].break_evens.items()
        )
        yield Message(
            "break_even_prices",
            f"“{best[0].option.name}” stays the cheapest until {', or '.join(limits)}.",
        )


def _least_co2(outcomes: Sequence[OptionAppraisal]) -> Message:
    least = min(outcomes, key=lambda each: each.co2)
    if not least.bill.co2_is_lower_bound:
        tied = [each.option.name for each in outcomes if each.co2 == least.co2]
        text = f"The least CO₂ is {sig(least.co2)} kg/m², with {listed(tied, quoted=True)}."
        return Message("least_co2", text)
    text = f"Which option emits least is not known: “{least.option.name}” emits at least "
    text += f"{sig(least.co2)} kg/m²"
    if known := [each for each in outcomes if not each.bill.co2_is_lower_bound]:
        other = min(known, key=lambda each: each.co2)
        text += f", against {sig(other.co2)} for “{other.option.name}”"
    return Message("least_co2_unknown", f"{text}.")


def site_sentence(site: Site, inputs: DesignOptionsInputs) -> Message:
    """The exposure, and which of its numbers are the method's."""
    when = f"after {duration(site.build_up_years)}" if site.build_up_years else "at once"
    top = plain(site.surface_percent)
    text = f"The surface content reaches {top} % of the concrete's mass {when}."
    surface, years = inputs.given("surface_percent_concrete"), inputs.given("build_up_years")
    if not (surface and years):
        which = "The maximum is" if years else "The build-up is" if surface else "These are"
        place = " in New York" * (inputs.exposure == "parking garage" and not years)
        text += f" {which} the method's for the exposure “{inputs.exposure}”{place}."
    if not inputs.given("monthly_temperatures_c"):
        return Message("site", f"{text} The monthly temperatures are New York's.")
    low, high = min(site.temperatures_c), max(site.temperatures_c)
    span = f"{plain(low)} to " * (low < high) + plain(high)
    return Message("site", f"{text} The monthly temperatures are {span} °C.")
