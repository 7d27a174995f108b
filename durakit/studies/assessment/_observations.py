"""What was seen on the steel, in sentences, and how it compares with the prediction."""

from collections.abc import Iterator

from scipy.special import ndtr

from durakit._messages import Message, listed
from durakit._translation import later, tr, trn
from durakit.blocks import percent
from durakit.studies._structure.condition import WIDESPREAD, Share
from durakit.studies._structure.condition_phrases import ACTIONS
from durakit.studies._structure.simulation import CARBONATION, CHLORIDES
from durakit.studies._structure.verdict import FAR, PASSED
from durakit.studies.assessment._forecast import StructureForecast
from durakit.studies.assessment._phrases import by_zone, seen_text
from durakit.studies.assessment._zone_forecast import Zone

_MANY = 0.2  # of the potentials
_MEASURED = {
    CHLORIDES: later("the chloride contents"),
    CARBONATION: later("the carbonation depths"),
}
# Each kind of damage, with its extent, with its proportion of locations, and with neither.
_KINDS = {
    "delaminated": (
        later("delamination or spalling ({share} of the area)"),
        later("delamination or spalling (at {share} of the locations)"),
        later("delamination or spalling"),
    ),
    "cracked": (
        later("cracks ({share} of the area)"),
        later("cracks (at {share} of the locations)"),
        later("cracks"),
    ),
}
# By code: what disagrees, and what would settle it.
_DISAGREEMENTS = {
    "steel_worse_than_samples": (
        later(
            "The evidence disagrees: the half-cell potentials show more corrosion than {measured} "
            "explain. The samples may have missed the worst locations, or the concrete may be "
            "saturated."
        ),
        later(
            "To settle the disagreement, expose bars where the potentials are most negative, and "
            "measure the cover, chloride and carbonation there."
        ),
    ),
    "damage_not_explained": (
        later(
            "The evidence disagrees: {measured} do not explain the damage. The samples may have "
            "missed local low cover or leaks, or the damage may have another cause."
        ),
        later(
            "To settle the disagreement, expose bars at the damage, and measure the cover, "
            "chloride and carbonation there."
        ),
    ),
    "damage_with_passive_steel": (
        later(
            "The evidence disagrees: damage was seen, but the potentials show little or no active "
            "corrosion. Dry or delaminated concrete can hide corrosion from a half-cell, or the "
            "damage may have another cause, such as frost."
        ),
        later("To settle the disagreement, expose bars at the damage and see whether they rust."),
    ),
    "samples_worse_than_steel": (
        later(
            "The evidence disagrees: {measured} indicate more corrosion than the half-cell "
            "potentials show. The concrete may have been dry, or corrosion may be yet to start. "
            "The status follows the samples."
        ),
        later(
            "To settle the disagreement, expose bars beside the worst samples and see whether "
            "they rust."
        ),
    ),
}


def _value(share: Share | None) -> float:
    return share.value if share else 0.0


def cracks_entered(zone: Zone) -> float:
    """The zone's part of `cracked_share_seen`."""
    return zone.unlocated_cracks or 0.0


def recorded_damage(zone: Zone) -> bool:
    """Whether a file records damage in a zone."""
    return bool(_value(zone.seen.damaged) or zone.seen.section_loss or zone.seen.listed)


def damaged(zone: Zone) -> bool:
    """Whether damage was recorded in a zone, or cracks were entered that count against it."""
    return recorded_damage(zone) or bool(cracks_entered(zone) and zone._observed_verdict != FAR)


def examined(zone: Zone) -> bool:
    """Whether anything was recorded on the zone's steel or on damage to its cover."""
    seen = zone.seen
    return bool(seen.listed) or any(
        each is not None
        for each in (seen.active, seen.damaged, seen.section_loss, zone.unlocated_cracks)
    )


def active(zone: Zone, a: StructureForecast) -> bool:
    """Whether the potentials are active on at least the accepted proportion."""
    return bool(_value(zone.seen.active) >= ndtr(-a.settings.target_beta))


def corroding(zone: Zone, a: StructureForecast) -> bool:
    """Whether a zone exceeds the limit for another reason than its damage."""
    general = zone.predicted_verdict == PASSED or active(zone, a) or not damaged(zone)
    return zone.verdict == PASSED and general


def distressed(zone: Zone, a: StructureForecast) -> bool:
    """Whether something was seen beside which nothing reassuring may be said."""
    return damaged(zone) or zone.seen.status(float(ndtr(-a.settings.target_beta))) is not None


def observed(zone: Zone, a: StructureForecast) -> list[str]:
    """What was seen in a zone, as sentences that follow its name."""
    seen, found = zone.seen, []
    for kind, (of_area, of_locations, alone) in _KINDS.items():
        if extent := _value(getattr(seen, kind)):
            text = of_locations if getattr(seen, kind).of_locations else of_area
            found.append(tr(text, share=seen_text(extent)))
        elif kind in seen.listed:
            found.append(tr(alone))
    if seen.section_loss:
        found.append(tr("bar section losses of up to {loss}", loss=seen_text(seen.section_loss)))
    if brief := bool(found and _value(seen.active)):
        share = seen_text(_value(seen.active))
        found.append(tr("active half-cell potentials ({share} of the readings)", share=share))
    sentences = [tr("The survey found {findings}.", findings=listed(found))] * bool(found)
    if cracks_entered(zone) and damaged(zone) and not _value(seen.cracked):
        text = later("Corrosion cracks were seen on {share} of the whole structure.")
        sentences.append(tr(text, share=percent(a.settings.cracked_share_seen, 2)))
    if seen.active and not brief:
        sentences.append(_potentials(zone, seen.active.value))
    return sentences


def inconclusive(zone: Zone) -> float:
    """The proportion of potentials that tell nothing, if it is too large to pass over."""
    seen = zone.seen
    uncertain = seen.astm["uncertain"] if seen.astm and seen.limit_mv is None else 0.0
    return uncertain if uncertain > max(_value(seen.active), _MANY) else 0.0


def _potentials(zone: Zone, share: float) -> str:
    if uncertain := inconclusive(zone):
        text = later(
            "Half-cell potentials indicate active corrosion at {share} of the locations measured, "
            "and are inconclusive at {uncertain}."
        )
        if not share:
            text = later(
                "No half-cell potential is clearly active, but {uncertain} are inconclusive."
            )
    elif share == 1:
        text = later("Half-cell potentials indicate active corrosion at every location measured.")
    elif share:
        text = later(
            "Half-cell potentials indicate active corrosion at {share} of the locations measured."
        )
    else:
        text = later("No half-cell potential indicates active corrosion.")
    return tr(text, share=seen_text(share), uncertain=seen_text(uncertain))


def disagreements(zone: Zone, a: StructureForecast) -> list[str]:
    """The codes of the ways in which the kinds of evidence on a zone disagree."""
    seen, explained, found = zone.seen, zone.predicted_now.value, []
    accepted, potentials = float(ndtr(-a.settings.target_beta)), _value(zone.seen.active)
    damage = max(_value(seen.damaged), cracks_entered(zone) * damaged(zone))
    if explained < accepted:
        # Damage follows initiation by years, so it cannot cover more than is corroding.
        if damage > explained or (
            (seen.section_loss or seen.unmeasured) and explained < WIDESPREAD
        ):
            found.append("damage_not_explained")
        elif seen.active and seen.status(accepted) and potentials > zone.predicted_now.high:
            found.append("steel_worse_than_samples")
    if seen.active and potentials < accepted:
        if damaged(zone) and potentials <= damage / 2:
            # Corrosion that is active on part of the damage is no disagreement.
            found += ["damage_with_passive_steel"] * (round(potentials, 9) < WIDESPREAD)
        elif zone.predicted_verdict == PASSED and potentials < explained / 2:
            found.append("samples_worse_than_steel")
    return found


def unexplained(zone: Zone, a: StructureForecast) -> bool:
    """Whether more was seen than the concrete samples explain."""
    return bool({"damage_not_explained", "steel_worse_than_samples"} & set(disagreements(zone, a)))


def conflicts(a: StructureForecast) -> list[Message]:
    """Where the kinds of evidence disagree."""

    def said(zone: Zone) -> Iterator[Message]:
        for code in disagreements(zone, a):
            text = _DISAGREEMENTS[code][0]
            if code == "damage_not_explained" and active(zone, a):
                text = later(
                    "The evidence disagrees: {measured} do not explain the damage or the active "
                    "potentials. The samples may have missed local low cover, leaks or cracks."
                )
            yield Message(code, tr(text, measured=listed(tr(_MEASURED[x]) for x in zone.counts)))

    return by_zone(a, said)


def remedies(a: StructureForecast) -> list[Message]:
    """What would settle each zone's disagreement. One opening of the concrete settles them all."""
    return by_zone(
        a,
        lambda zone: [
            Message("settle_disagreement", tr(_DISAGREEMENTS[code][1]))
            for code in disagreements(zone, a)[:1]
        ],
    )


def actions(a: StructureForecast) -> list[Message]:
    """What the damage demands, the most urgent first, whichever zone it is in."""

    def own(zone: Zone) -> list[Message]:
        # The plan for a whole zone, and a disagreement, have their own repair and examination.
        covered = {"repair_damage", "repair_locally"} if corroding(zone, a) else set()
        if corroding(zone, a) or disagreements(zone, a):
            covered.add("confirm_active")
        return [step for step in zone.seen.actions() if step.code not in covered]

    steps = by_zone(a, own)
    if a.settings.cracked_share_seen and not any(map(recorded_damage, a.zones)):
        text = tr(
            "Hammer-sound the cracked areas, remove any loose concrete, and repair what is cracked."
        )
        steps.append(Message("repair_damage", text))
    return sorted(steps, key=lambda step: list(ACTIONS).index(step.code))


def warnings(a: StructureForecast) -> list[Message]:
    """What limits each zone's survey, but for what `conflicts` says or the finding makes idle."""

    def own(zone: Zone) -> list[Message]:
        idle = {"correlated_potentials"}  # the table of potentials gives their effective number
        idle.add("few_potentials" if active(zone, a) else "activity_without_damage")
        if disagreements(zone, a):
            idle |= {"damage_without_activity", "activity_without_damage"}
        return [each for each in zone.seen.warnings() if each.code not in idle]

    return by_zone(a, own)


def sources(a: StructureForecast) -> Iterator[str]:
    """The readings on the steel, for a list of the evidence."""
    if potentials := a.evidence.potentials:
        yield trn(
            "{count} half-cell potential (measured against {electrode})",
            "{count} half-cell potentials (measured against {electrode})",
            len(potentials.rows),
            electrode=potentials.electrode,
        )
    if damage := a.evidence.damage:
        yield trn("{count} record of damage", "{count} records of damage", len(damage.rows))


def shared_between_zones(a: StructureForecast) -> Iterator[str]:
    """A sentence on each survey that lacks the zones' column, and so speaks for several."""
    e = a.evidence
    for text, survey, shares in (
        (
            later(
                "The half-cell potentials are not labelled by {columns}, so the same readings "
                "were applied to {zones}."
            ),
            e.potentials,
            [zone.seen.active for zone in a.zones],
        ),
        (
            later(
                "The records of damage are not labelled by {columns}, so the same records were "
                "applied to {zones}."
            ),
            e.damage,
            [zone.seen.damaged for zone in a.zones],
        ),
    ):
        counts = [share.count for share in shares if share]
        if survey and sum(counts) > len(survey.rows):
            everywhere = len(set(counts)) == 1 and sum(counts) == len(a.zones) * len(survey.rows)
            zones = tr("every zone") if everywhere else tr("several zones")
            yield tr(text, columns=listed(a.columns, quoted=True), zones=zones)
