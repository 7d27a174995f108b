"""What a repair scheme tells the client."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from durakit._messages import Message, codes, listed, money, quoted_text, rounded, sum_text
from durakit._translation import later, tr, trn
from durakit.blocks import duration, percent, plain
from durakit.decisions.schemes import VISIT_YEARS, Option
from durakit.decisions.switching import switching_values
from durakit.studies._structure.condition import WIDESPREAD
from durakit.studies._structure.phrases import of_zones
from durakit.studies._structure.simulation import CHLORIDES
from durakit.studies._structure.verdict import PASSED
from durakit.studies.assessment._phrases import area_text, in_zones
from durakit.studies.repair_scheme import _phrases as words
from durakit.studies.repair_scheme._damage import without_extent
from durakit.studies.repair_scheme._inputs import ITEM_OF
from durakit.studies.repair_scheme._plan import Scheme, ZonePlan
from durakit.studies.repair_scheme._zones import NOMINAL_M2, WAIT_YEARS, works_now

_URGENT = ("make_safe", "structural_check")
# The assessment's advice on repairs and inspections, which the scheme replaces.
_REPLACED = {
    *("repair_now", "plan_repair", "repair_damage", "repair_locally", "protect"),
    *("inspect", "inspect_until_repair", "inspection_does_not_pay", "no_interval_in_horizon"),
    "routine_maintenance",
}
_MOST_NAMED, _FEW_LOCATIONS = 3, 30


def _starts_now(zone: ZonePlan) -> bool:
    return works_now(zone.chosen)


def _where(
    s: Scheme, code: str, applies: Callable[[ZonePlan], object], text: str
) -> Iterator[Message]:
    if labels := [zone.label for zone in s.zones if applies(zone)]:
        yield Message(code, of_zones(labels if len(s.zones) > 1 else [], text))


def _budget(s: Scheme) -> str:
    return sum_text(s.budget or 0, s.currency, 12)


def _up(amount: float) -> int:
    """The whole sum that covers an amount."""
    return max(math.ceil(amount - 1e-9), 1)


def headline(s: Scheme) -> Message:
    """The scheme and its total."""
    working, now = [zone for zone in s.zones if _starts_now(zone)], s.money(s.initial_cost)
    if s.budget is not None and rounded(s.initial_cost) > s.budget:
        now = _budget(s)  # rounding must not cross the budget
    if not s.within_budget:
        code = "budget_too_small"
        text = tr(
            "The budget of {budget} cannot pay for making the structure safe: it is {shortfall} "
            "short. Making safe costs {cost} and cannot wait. No repair is funded.",
            budget=_budget(s),
            cost=sum_text(_up(s.initial_cost), s.currency, 12),
            shortfall=sum_text(_up(s.initial_cost - (s.budget or 0)), s.currency, 12),
        )
    elif working:
        code = "works_now"
        text = tr("The scheme costs about {cost} now: {works}.", cost=now, works=_works(s, working))
    elif any(map(_starts_now, s.unconstrained.zones)):
        code = "works_deferred"
        text = tr("The budget of {budget} pays for no repair now.", budget=_budget(s))
    elif s.assessment.verdict == PASSED:
        code = "repair_can_wait"
        text = tr(
            "The corrosion limit is exceeded, but at these prices and over this period it costs "
            "least to do no repair now."
        )
        exceeded = [z for z in s.zones if z.zone.verdict == PASSED]
        if year := min((z.start_years for z in exceeded if z.start_years), default=0):
            text = tr(
                "The corrosion limit is exceeded, and repairs are needed. At these prices they "
                "cost least if they start in year {year}.",
                year=year,
            )
    elif any(zone.strategy != "monitor" for zone in s.zones):
        code, text = "works_later", tr("The scheme has no repair now; its works come later.")
    else:
        code, text = "monitor_only", tr("The scheme is to monitor the structure, with no repair.")
    sentences = [text]
    if working and (rest := sum(z.chosen.initial_cost for z in s.zones if z not in working)):
        sentences.append(tr("Of this, {cost} is for making other zones safe.", cost=s.money(rest)))
    if working and s.budget is not None:
        sentences.append(tr("This is within the budget of {budget}.", budget=_budget(s)))
    if s.within_budget and s.initial_cost and not working:
        sentences.append(tr("Allow about {cost} now for making it safe.", cost=now))
    low, high = map(s.money, s.total_present_cost_interval)
    whole = later("Its whole-life cost over {period} is about {total} in present value.")
    if low != high:
        whole = later(
            "Its whole-life cost over {period} is about {total} in present value (90\xa0% "
            "interval: {low} to {high})."
        )
    period, total = duration(s.horizon_years), s.money(s.total_present_cost)
    sentences.append(tr(whole, period=period, total=total, low=low, high=high))
    if s.area_assumed:
        text = later("These sums are for a nominal {area} in each zone, since no area was given.")
        if len(s.zones) == 1:
            text = later("These sums are for a nominal {area}, since no area was given.")
        sentences.append(tr(text, area=area_text(NOMINAL_M2)))
    return Message(code, " ".join(sentences))


def _works(s: Scheme, working: list[ZonePlan]) -> str:
    parts = []
    for strategy in dict.fromkeys(zone.strategy for zone in working):
        labels = [zone.label for zone in working if zone.strategy == strategy]
        name = tr(words.IN_SENTENCE[strategy])
        if len(s.zones) > 1 and len(working) <= _MOST_NAMED:
            name = tr("{work} in {zones}", work=name, zones=listed(labels, quoted=True))
        elif len(s.zones) > 1:
            name = trn("{work} in {count} zone", "{work} in {count} zones", len(labels), work=name)
        parts.append(name)
    return "; ".join(parts)


def caveats(s: Scheme) -> Iterator[Message]:
    """What must stand beside the total."""
    if s.assessment.evidence.simulated:
        text = tr("These measurements are simulated: they describe no real structure.")
        yield Message("simulated", text)
    used = {line.item for zone in s.zones for x in zone.options for line in x.lines}
    given = {item for item, figure in s.prices.given if figure == "price"}
    if ours := [x for x in s.prices.items if x in used | {"standing_damage"} and x not in given]:
        text = tr("The prices are indicative, and no quotation.")
        if given:
            labels = listed((tr(s.prices[item].label) for item in ours), 4, quoted=True)
            text = tr("These prices are indicative, and no quotation: {items}.", items=labels)
        unit = later("They suit euros or pounds, and no currency was named.")
        if s.currency:
            unit = later("They suit euros or pounds, and are read as {currency} unconverted.")
        advice = tr("Replace them with local prices before setting a budget.")
        yield Message("indicative_prices", f"{text} {tr(unit, currency=s.currency)} {advice}")
    yield from _where(
        s,
        "damage_predicted",
        lambda z: z.seen is None and z.chosen.initial_cost and not without_extent(z.zone, z.seen),
        tr("No damage survey was given, so today's damaged area is a prediction."),
    )
    if any(zone.seen and not zone.measured for zone in s.zones):
        text = tr(
            "The cracks seen are shared among the zones by their predicted corrosion. A zone may "
            "have none, so map them before ordering work."
        )
        yield Message("cracks_shared", text)
    since = s.assessment.today_years - s.assessment.evidence.ages.max()
    yield from _where(
        s,
        "damage_outdated",
        lambda zone: since >= 1 and zone.zone.seen.damaged,
        tr("The damage file is costed as today's. If it is as old as the samples, survey again."),
    )
    yield from _where(
        s,
        "damage_sampled",
        lambda z: (
            (share := z.zone.seen.damaged)
            and share.value
            and share.count < _FEW_LOCATIONS
            and share.of_locations
        ),
        tr("The damaged area is scaled up from a few locations. Measure it before tendering."),
    )
    yield from _where(
        s,
        "damage_without_extent",
        lambda zone: without_extent(zone.zone, zone.seen),
        tr(
            "Damage was seen but not measured. The predicted area is costed, and at least {share} "
            "of the zone.",
            share=percent(WIDESPREAD),
        ),
    )


def actions(s: Scheme) -> list[Message]:
    """What to do besides each zone's work, the most urgent first."""
    kept = [step for step in s.assessment.actions if step.code not in _REPLACED]
    steps = [step for step in kept if step.code in _URGENT]
    if "make_safe" not in codes(steps):
        text = tr("Hammer-sound the cracked areas, and remove any loose concrete now.")
        steps[:0] = _where(s, "make_safe", lambda z: z.seen, text)
    steps += [step for step in kept if step.code not in _URGENT]
    steps += _where(
        s,
        "inspect_until_repair",
        lambda zone: zone.seen and zone.zone.verdict == PASSED and not _starts_now(zone),
        tr("Until the repair, check for loose concrete at least every year. This is not costed."),
    )
    text = tr(
        "Inspect the structure every {time}, and revise the scheme with what is found.",
        time=duration(min(VISIT_YEARS, s.horizon_years)),
    )
    return [*steps, Message("inspect", text)]


def findings(s: Scheme) -> Iterator[Message]:
    """What the budget costs, and what waiting would."""
    best = s.unconstrained
    if s.budget is not None and s.total_present_cost > best.total_present_cost:
        pairs = zip(s.zones, best.zones, strict=True)
        changed = [ours.label for ours, free in pairs if ours.chosen is not free.chosen]
        text = tr(
            "The budget adds about {extra} to the whole-life cost. The best scheme would cost "
            "about {cost} now.",
            extra=s.money(s.total_present_cost - best.total_present_cost),
            cost=s.money(best.initial_cost),
        )
        if len(s.zones) > 1:
            text += " " + tr("It differs in {zones}.", zones=listed(changed, 4, quoted=True))
        yield Message("cost_of_budget", text)
    elif s.budget is not None and s.within_budget:
        text = tr("The budget is enough for the best scheme.")
        yield Message("budget_enough", text)
    waits = [zone.figures()["cost_of_waiting"] for zone in s.zones if _starts_now(zone)]
    if waits and None not in waits and sum(waits) > 0:
        text = tr(
            "Putting off today's works by {time} would add about {extra} to the whole-life cost.",
            time=duration(WAIT_YEARS),
            extra=s.money(sum(waits)),
        )
        yield Message("cost_of_waiting", text)
    waiting = {z.name for z in best.zones if z.zone.verdict == PASSED and not _starts_now(z)}
    yield from _where(
        s,
        "waits_for_money",
        lambda z: z.zone.verdict == PASSED and not (_starts_now(z) or z.name in waiting),
        tr(
            "The corrosion limit is exceeded, but the repair waits: the budget cannot pay for it, "
            "or saves more elsewhere. The choice weighs costs only, and not strength."
        ),
    )
    yield from _where(
        s,
        "repair_can_wait",
        lambda zone: zone.name in waiting,
        tr(
            "The corrosion limit is exceeded, but at these prices it costs less not to repair "
            "yet. The bars go on corroding meanwhile, and their strength is not assessed here. "
            "Patching ahead of a later treatment was not compared, and may pay."
        ),
    )
    yield from _where(
        s,
        "reassess",
        lambda z: z.strategy == "monitor" and 0 < z.zone.years_left.value < s.horizon_years,
        tr(
            "The corrosion limit is predicted to be reached within the planning period. The cash "
            "flow holds no repair for it: survey again before then, and plan one."
        ),
    )
    if (charge := math.fsum(row["damage_charge"] for row in s.cash_flow)) >= 1:
        text = tr(
            "About {charge} of the whole-life cost is a charge for living with unrepaired damage. "
            "It stands for risk and disruption, and is no payment.",
            charge=s.money(charge),
        )
        yield Message("damage_charge", text)


def decisive_prices(s: Scheme) -> list[dict[str, Any]]:
    """A row for each switching value. `zone` is the worst of those whose choice changes."""
    damage, options = ({z.name: getattr(z, x) for z in s.zones} for x in ("damage", "options"))
    rows = []
    for x in switching_values(damage, options, s.prices, s.settings.discount_rate, s.budget):
        zone = next(zone for zone in s.zones if zone.name in x.changes)
        (strategy, start), item = x.changes[zone.name], s.prices[x.item]
        if x.figure == "price":
            text = later("{item} at {switch} instead of {value} would change the choice to {work}.")
            value, switch = (money(v, s.currency, tr(item.unit)) for v in (x.value, x.switch_value))
        else:
            text = later(
                "{item} lasting {switch} instead of {value} would change the choice to {work}."
            )
            value, switch = duration(x.value), duration(x.switch_value)
        work = tr(words.IN_SENTENCE[strategy])
        if strategy != "monitor":
            when = later("{work} from year {year}") if start else later("{work} now")
            work = tr(when, work=work, year=start)
        text = tr(text, item=tr(item.label), switch=switch, value=value, work=work)
        rows.append(
            {
                "item": x.item,
                "description": tr(item.label),
                "kind": "price" if x.figure == "price" else "life",
                "value": x.value,
                "switch_value": x.switch_value,
                "zone": zone.name,
                "strategy": strategy,
                "start_years": start,
                "changes_today": any(_changes_today(z, x.changes.get(z.name)) for z in s.zones),
                "text": Message("decisive_price", in_zones([zone.zone], s.assessment, text)),
            }
        )
    return rows


def _changes_today(zone: ZonePlan, change: tuple[str, int] | None) -> bool:
    others = (x for x in zone.options if (x.strategy, x.start_years) == change)
    return any(x.initial_cost != zone.chosen.initial_cost for x in others)


def robustness(s: Scheme, decisive: list[dict[str, Any]]) -> Iterator[Message]:
    """The nearest price, or else life, that would change what is done now."""
    if today := [row for row in decisive if row["changes_today"]]:
        # A price comes first: a life can switch merely by moving a renewal past the horizon.
        yield min(today, key=lambda row: row["kind"] != "price")["text"]
    elif any(map(_starts_now, s.zones)):
        text = tr("Halving or doubling any one price or life would not change today's works.")
        yield Message("robust_choice", text)


def _renewal_missed(s: Scheme, zone: ZonePlan) -> bool:
    if zone.strategy not in ("coating", "cathodic_protection", "realkalisation"):
        return False
    last = max(line.year for line in zone.chosen.lines if line.item == zone.strategy)
    return last + (s.prices[zone.strategy].life_years or 0) < s.horizon_years + WAIT_YEARS


def _residual_value(s: Scheme, option: Option) -> float:
    """The present value of the life that its works have left at the horizon, on a straight line."""
    lives = {item: x.life_years for item, x in s.prices.items.items() if x.life_years}
    if option.strategy == "anodes":
        lives["patch"] = lives["anodes"] = max(lives["patch"], lives["anodes"])
    lasting = [x for x in option.lines if x.item in lives]
    left = (x.cost * max(1 - (s.horizon_years - x.year) / lives[x.item], 0) for x in lasting)
    return math.fsum(left) * float(option.discount[-1])


def _residual_value_decides(s: Scheme, zone: ZonePlan) -> bool:
    best = min(zone.options, key=lambda x: x.present_cost)
    credited = min(zone.options, key=lambda x: x.present_cost - _residual_value(s, x))
    return credited.initial_cost != best.initial_cost


def warnings(s: Scheme) -> Iterator[Message]:
    """What limits the chosen strategies, and the inputs that were not used."""
    yield from _where(
        s,
        "prestressing",
        lambda zone: zone.strategy in ("cathodic_protection", "realkalisation"),
        tr(
            "An impressed current can embrittle prestressing steel. If there is any, take "
            "specialist advice first. Check also that the bars are electrically continuous."
        ),
    )
    yield from _where(
        s,
        "renewal_after_horizon",
        lambda zone: _renewal_missed(s, zone),
        tr(
            "The treatment is due for renewal within {time} of the end of the planning period. "
            "That is not costed, and a longer period could change the choice.",
            time=duration(WAIT_YEARS),
        ),
    )
    yield from _where(
        s,
        "residual_value",
        lambda zone: _residual_value_decides(s, zone),
        tr(
            "The best work for today would change if repairs were credited with the life they have "
            "left when the planning period ends. Compare other periods before choosing."
        ),
    )
    yield from _where(
        s,
        "chlorides_not_measured",
        lambda z: z.strategy == "realkalisation" and CHLORIDES not in z.zone.by_agent,
        tr("No chloride was measured. Test for it first, since realkalisation does not treat it."),
    )
    yield from _where(
        s,
        "corrosion_continues",
        lambda z: z.zone.verdict == PASSED and z.strategy in ("patch", "anodes", "coating"),
        tr(
            "This strategy repairs damage, but does not stop the corrosion around the patches. "
            "Further patching is costed; a loss of strength is not."
        ),
    )
    yield from _where(
        s,
        "propping",
        lambda zone: zone.strategy == "break_out" or (zone.seen or 0) >= 0.25,
        tr("Removing so much concrete may need propping or staged work, which is not costed."),
    )
    yield from _where(
        s,
        "strengthening",
        lambda zone: zone.zone.seen.section_loss,
        tr("The bars have lost section. Replacing them, or strengthening, is not costed."),
    )
    typed = s.settings
    for name, item in ITEM_OF.items():
        if typed.given(name) and s.prices[item].price != getattr(typed, name):
            text = tr(
                "{name} was not used, since prices gives {price} for {item}.",
                name=name,
                price=plain(s.prices[item].price),
                item=quoted_text(tr(s.prices[item].label)),
            )
            yield Message("price_overruled", text)
