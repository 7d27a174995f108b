"""The sentences of a comparison of designs: what it finds."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from durakit import _messages
from durakit.blocks import duration, percent, plain, sig
from durakit.decisions.whole_life import RATES_SEARCHED, Switch, Terms
from durakit.studies._option_outcomes import PRICED_PER, Outcome


def listed(names: Iterable[str], quote: bool = True) -> str:
    """Names in a sentence."""
    texts = [f"“{name}”" if quote else name for name in names]
    return _messages.listed(texts)


def money(amount: float, currency: str, per: str = "m²") -> str:
    """A price or a cost, with its unit."""
    return " ".join(f"{sig(amount, 3, trim=True)} {currency} per {per}".split())


def cheapest(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The cheapest option, or those that tie."""
    least = min(each.cost for each in outcomes)
    return [each for each in outcomes if each.cost <= least * (1 + 1e-9)]


def headline(outcomes: Sequence[Outcome], terms: Terms, currency: str) -> str:
    """The answer in a line."""
    best, period = cheapest(outcomes), duration(terms.horizon_years)
    names, cost = listed(each.option.name for each in best), money(best[0].cost, currency)
    if len(outcomes) == 1:
        return f"{names} costs {cost} over {period}, repairs included."
    verb = "costs" if len(best) == 1 else "tie, and cost"
    return f"{names} {verb} least over {period}: {cost}, repairs included."


def findings(
    outcomes: Sequence[Outcome],
    terms: Terms,
    rates: Sequence[Switch],
    prices: Sequence[Switch],
    currency: str,
) -> Iterator[str]:
    """The trade-off, and what changes the cheapest option."""
    names = [f"“{each.option.name}”" for each in outcomes]
    longest = max(outcomes, key=lambda each: each.life)
    if np.isinf(longest.life):
        safe = listed(each.option.name for each in outcomes if np.isinf(each.life))
        yield (
            f"At the mean inputs corrosion never starts in {safe}: "
            "the surface content does not exceed the threshold."
        )
    else:
        yield (
            f"“{longest.option.name}” lasts {'longest, ' * (len(outcomes) > 1)}"
            f"{duration(longest.life)} until corrosion starts at the mean inputs. With their "
            f"scatter, one case in ten starts within {duration(longest.fractile(10)[0])}."
        )
    net = (
        f"A discount rate of {percent(terms.discount_rate)} with {percent(terms.inflation_rate)} "
        f"inflation is a net rate of {percent(terms.net_rate)}."
    )
    if len(outcomes) == 1:
        yield net
        return
    yield _least_co2(outcomes)
    front = [each.option.name for each in outcomes if not each.beaten_by]
    verb = "is the only option" if len(front) == 1 else "are the options"
    yield f"{listed(front)} {verb} that no other beats on life, cost and CO₂ together."

    span = f"from {percent(RATES_SEARCHED[0])} to {percent(RATES_SEARCHED[1])}"
    if rates:
        steps = "".join(f"{names[s.below]} up to {percent(s.at)}, then " for s in rates)
        last = names[rates[-1].above]
        yield f"{net} For discount rates {span}, the cheapest is {steps}{last}."
        if rates[0].at < terms.inflation_rate:
            yield (
                "A discount rate below inflation makes a late repair count for more than an early "
                "one, which can favour a shorter life."
            )
    else:
        yield f"{net} The cheapest option is the same at every discount rate {span}."
    now = f"A repair is priced at {money(terms.repair_cost_m2, currency)} repaired."
    if prices:
        steps = "".join(f"{names[s.below]} up to {sig(s.at)}, then " for s in prices)
        last = names[prices[-1].above]
        yield f"{now} As that price rises from 0, the cheapest is {steps}{last}."
    else:
        yield f"{now} No such price changes the cheapest option."
    if len(best := cheapest(outcomes)) == 1:
        items = best[0].bill.items
        limits = (
            f"its {key} costs {money(limit or 0, currency, PRICED_PER[key])} "
            f"({plain(items[key].price)} here)"
            for key, limit in best[0].break_evens.items()
        )
        yield f"“{best[0].option.name}” stays the cheapest until {', or '.join(limits)}."


def _least_co2(outcomes: Sequence[Outcome]) -> str:
    least = min(outcomes, key=lambda each: each.co2)
    if not least.bill.co2_is_lower_bound:
        tied = [each.option.name for each in outcomes if each.co2 == least.co2]
        return f"The least CO₂ is {sig(least.co2)} kg/m², with {listed(tied)}."
    text = f"Which option emits least is not known: “{least.option.name}” emits at least "
    text += f"{sig(least.co2)} kg/m²"
    if known := [each for each in outcomes if not each.bill.co2_is_lower_bound]:
        other = min(known, key=lambda each: each.co2)
        text += f", against {sig(other.co2)} for “{other.option.name}”"
    return text + "."
