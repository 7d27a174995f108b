"""The first page of a condition survey's report."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from durakit._messages import Message, listed, quoted_text
from durakit._translation import later, tr, trn
from durakit.blocks import fixed, percent, plain, sig
from durakit.data.condition import ELECTRODES
from durakit.studies._left_out import left_out
from durakit.studies._precedence import not_used, units_from_files
from durakit.studies._structure import warnings as shared
from durakit.studies._structure.condition import Share
from durakit.studies._structure.condition_phrases import ACTIONS, WARNINGS
from durakit.studies._structure.phrases import (
    APPROACHING,
    EXCEEDED,
    STATUSES,
    drop_if_all,
    limit_text,
    of_zones,
)
from durakit.studies._structure.zoning import WHOLE
from durakit.studies.condition_survey._covers import LEAST_FOR_FRACTILE, CoverSummary
from durakit.studies.condition_survey._results import (
    INCONCLUSIVE,
    LOCAL,
    NONE_FOUND,
    UNSEEN,
    SurveyFindings,
    SurveyZone,
)

_FEW = 10  # independent readings
_LABELS = STATUSES | {
    INCONCLUSIVE: later("Inconclusive"),
    LOCAL: later("Locally active"),
    NONE_FOUND: later("Nothing found"),
    UNSEEN: later("Steel not examined"),
}
_CONCLUSIONS = {
    "damaged": later("Damage was found, and repair is needed."),
    "damaged_and_corroding": later(
        "Repair is needed: there is damage, and probably active corrosion."
    ),
    "corroding": later("The steel is probably corroding on more of the area than is accepted."),
    "locally_damaged": later("There is local damage, which needs repair."),
    APPROACHING: later("Some of the steel is probably corroding, and needs a closer look."),
    INCONCLUSIVE: later("The potentials do not show whether the steel is corroding."),
    LOCAL: later("The steel is probably corroding at a few points."),
    "passive": later("No active corrosion was found."),
    "undamaged": later("No damage was found, but corrosion can be active before any shows."),
}


def share_text(share: float) -> str:
    """A proportion, no finer than a survey can know it, and never rounded to none or all."""
    if 0 < share < 0.001:
        return tr("under {share}", share=percent(0.001))
    return percent(min(share, 0.999), 3) if 0.99 < share < 1 else percent(share, 2 - (share < 0.01))


def _one_patch(share: Share | None) -> bool:
    """Whether the readings map their own area, but are too alike to stand for any other."""
    return (
        share is not None and share.count >= _FEW and share.effective < min(_FEW, share.count / 2)
    )


def share_cell(share: Share | None, always: bool = False) -> str | None:
    """A proportion for a table, with its interval if that is informative, or `always`."""
    if share is None:
        return None
    shown = share.high > share.low and (always or not _one_patch(share))
    return share_text(share.value) + f" ({'–'.join(_ends(share))})" * shown


def _ends(share: Share) -> list[str]:
    digits = 1 if share.high < 0.05 or 0 < share.value < 0.01 else 0
    return [sig(round(100 * end, digits), trim=True) for end in (share.low, share.high)]


def _share_phrase(share: Share) -> str:
    if share.high <= share.low or _one_patch(share):
        return share_text(share.value)
    low, high = _ends(share)
    return tr(
        "{share} (90\xa0% interval: {low} to {high}\xa0%)",
        share=share_text(share.value),
        low=low,
        high=high,
    )


def mean_cell(cover: CoverSummary) -> str:
    """The mean cover with its interval, for a table."""
    ends = cover.mean_interval
    return fixed(cover.mean_mm) + (f" ({fixed(ends[0])}–{fixed(ends[1])})" if ends else "")


def _named(s: SurveyFindings, zones: Iterable[SurveyZone], text: str) -> str:
    """Sentences, headed by their zones unless they hold for the whole."""
    labels = [zone.label for zone in zones if zone is not s.whole]
    return of_zones(labels if len(labels) < len(s.zones) else [], text)


def _conclusion(zone: SurveyZone) -> str:
    damaged = zone.damage_seen
    if zone.finding == EXCEEDED:
        if zone.seen.active and zone.seen.active.value >= zone.inputs.accepted:
            return "damaged_and_corroding" if damaged else "corroding"
        return "damaged" if damaged else "corroding"
    if zone.finding == NONE_FOUND:
        return "passive" if zone.seen.active else "undamaged"
    return "locally_damaged" if damaged else zone.finding


def headline(s: SurveyFindings) -> Message:
    """The worst finding on the steel, and that on the cover. Neither is ever an all-clear."""
    said, code = [], _conclusion(s.worst)
    if code != UNSEEN:
        # Zones that exceed the limit for another reason must not be missed.
        kinds = [code, *(_conclusion(z) for z in s.zones if z.finding == EXCEEDED)]
        for kind in dict.fromkeys(kinds):
            zones = [zone for zone in s.zones if _conclusion(zone) == kind]
            said.append(_named(s, zones, tr(_CONCLUSIONS[kind])))
            if len(zones) == len(s.zones) > 1:
                said.append(tr("This holds in every zone."))
    if code == "passive":
        said.append(tr("The survey does not show how long this will last."))
    if low := [zone for zone in s.zones if zone.low_cover]:
        text = tr(
            "The cover is under the specified {cover}\xa0mm more often than is accepted.",
            cover=plain(s.inputs.specified_cover_mm),
        )
        said.append(_named(s, low, text))
    if code == UNSEEN:
        if not low:
            said += _mean_covers(s)
        said.append(tr("A cover survey does not show whether the steel is corroding."))
        code = "low_cover" if low else "cover_only"
    return Message(code, " ".join(said))


def _mean_covers(s: SurveyFindings) -> Iterator[str]:
    if s.whole.cover:
        yield tr("The mean cover is {cover}\xa0mm.", cover=fixed(s.whole.cover.mean_mm))
    means = [(zone.cover.mean_mm, zone.label) for zone in s.zones if zone.cover]
    if len(means) > 1:
        least, label = min(means)
        yield tr(
            "It is lowest in zone {zone}, at {cover}\xa0mm.",
            zone=quoted_text(label),
            cover=fixed(least),
        )


def reservation(s: SurveyFindings) -> Message:
    """The figures behind the headline: those of the worst zone."""
    zone = s.worst if s.worst.finding not in (NONE_FOUND, UNSEEN) or s.worst.low_cover else s.whole
    facts = [*_steel_facts(zone)]
    if zone.cover and (zone.low_cover or not facts):
        facts += _cover_facts(zone, zone.cover)
    return Message("basis", _named(s, [zone], " ".join(facts)))


def _steel_facts(zone: SurveyZone) -> Iterator[str]:
    seen = zone.seen
    if seen.active and seen.active.value:
        yield tr(
            "The potentials indicate active steel on {share} of the surveyed area, against an "
            "accepted {accepted}.",
            share=_share_phrase(seen.active),
            accepted=limit_text(zone.inputs.accepted),
        )
    elif seen.astm and seen.astm["passive"] == 1:
        yield tr(
            "Every potential is in the passive class of ASTM C876. The most negative is "
            "{least}\xa0mV against CSE.",
            least=fixed(seen.potentials_mv.min()),
        )
    elif seen.astm:
        yield tr(
            "No potential is in the active class of ASTM C876, and {share} are in its uncertain "
            "class. The most negative is {least}\xa0mV against CSE.",
            share=share_text(seen.astm["uncertain"]),
            least=fixed(seen.potentials_mv.min()),
        )
    if seen.damaged and seen.damaged.value:
        text = later("Damage was found on {share} of the area.")
        if seen.damaged.of_locations:
            text = later("Damage was found at {share} of the locations.")
        yield tr(text, share=_share_phrase(seen.damaged))
    elif seen.listed:
        yield tr("Damage was seen, but its extent was not measured.")
    elif seen.delaminated or seen.cracked:
        yield tr("No damaged concrete was recorded.")
    if seen.section_loss:
        yield tr("The worst bar has lost {loss} of its section.", loss=percent(seen.section_loss))
    elif seen.section_loss == 0:
        yield tr("The bars that were measured have lost no section.")


def _cover_facts(zone: SurveyZone, cover: CoverSummary) -> Iterator[str]:
    if cover.mean_interval:
        yield tr(
            "The mean of {count} cover readings is {mean}\xa0mm (90\xa0% interval: {low} to "
            "{high}\xa0mm).",
            count=sig(cover.count),
            mean=fixed(cover.mean_mm),
            low=fixed(cover.mean_interval[0]),
            high=fixed(cover.mean_interval[1]),
        )
    yield tr("The lowest cover is {cover}\xa0mm.", cover=sig(cover.least_mm, trim=True))
    if cover.fractile_mm is not None:
        yield tr(
            "About one location in twenty has less than {cover}\xa0mm.",
            cover=fixed(cover.fractile_mm),
        )
    if cover.under:
        yield tr(
            "The proportion under {cover}\xa0mm is {share}, against an accepted {accepted}.",
            cover=plain(zone.inputs.specified_cover_mm),
            share=_share_phrase(cover.under),
            accepted=percent(zone.inputs.accepted_low_cover),
        )


def under_header(s: SurveyFindings) -> str:
    """The header of the proportion under the specified cover."""
    return tr("Cover under {cover}\xa0mm", cover=plain(s.inputs.specified_cover_mm or 0))


def by_zone(
    s: SurveyFindings, cells: Callable[[SurveyZone], dict[str, Any] | None]
) -> list[dict[str, Any]]:
    """The rows of a table, without the zones and the columns that have nothing to show."""
    rows = [
        ({tr("Zone"): zone.label} if len(s.zones) > 1 else {}) | found
        for zone in s.rows
        if (found := cells(zone))
    ]
    for header in list(rows[0]) if rows else ():
        drop_if_all(rows, header, None)
    return rows


def overview(s: SurveyFindings) -> list[dict[str, Any]]:
    """The table of zones."""
    steel, damaged = s.worst.finding != UNSEEN, s.whole.seen.damaged
    header = tr("Damaged locations") if damaged and damaged.of_locations else tr("Damaged area")

    def cells(zone: SurveyZone) -> dict[str, Any]:
        seen, cover, loss = zone.seen, zone.cover, zone.seen.section_loss
        fractile = None if steel or not cover else cover.fractile_mm
        finding = (s.worst if zone is s.whole else zone).finding
        return {
            tr("Active steel"): share_cell(seen.active),
            header: tr("extent unknown") if seen.listed else share_cell(seen.damaged),
            tr("Largest section loss"): None if loss is None else percent(loss),
            tr("Mean cover (mm)"): cover and mean_cell(cover),
            tr("5\xa0% fractile (mm)"): None if fractile is None else fixed(fractile),
            under_header(s): cover and share_cell(cover.under),
            tr("Status"): tr(_LABELS[finding]) if steel else None,
        }

    return by_zone(s, cells)


def legend(s: SurveyFindings) -> str:
    """How to read the table of zones."""
    said = [
        tr(
            "The values are those of the surveyed area. Brackets give 90\xa0% confidence intervals "
            "for the concrete of which it is a sample."
        )
    ]
    shares = [(z.seen.active, z.seen.damaged, z.cover.under if z.cover else None) for z in s.rows]
    if any(_one_patch(share) for each in shares for share in each):
        said.append(tr("They are left out where the readings are too alike to be such a sample."))
    if len(s.zones) > 1:
        said.append(tr("The zones come from {columns}.", columns=listed(s.columns, quoted=True)))
        if s.readings.weighted and s.worst.finding != UNSEEN:
            said.append(tr("For the steel, the last row weighs the zones as an assessment does."))
        else:
            said.append(tr("The last row pools all the readings."))
        if s.worst.finding != UNSEEN:
            said.append(tr("Its status is that of the worst zone."))
    if any(None in row.values() for row in overview(s)):
        said.append(tr("A dash means that there are no readings, or too few."))
    return " ".join(said)


def _shared(
    s: SurveyFindings, order: Iterable[str], messages: Callable[[SurveyZone], Iterable[Message]]
) -> Iterator[Message]:
    """Each message once, with the zones that it concerns."""
    zones = s.zones + [s.worst] * (s.worst is not s.zones[0])
    found = [{each.code: each for each in messages(zone)} for zone in zones]
    for code in order:
        having = [(zone, own[code]) for zone, own in zip(zones, found, strict=True) if code in own]
        if having:
            yield Message(code, _named(s, (zone for zone, _ in having), having[0][1]))


def actions(s: SurveyFindings) -> list[Message]:
    """What to do, the most urgent first."""

    def of_zone(zone: SurveyZone) -> Iterator[Message]:
        yield from zone.seen.actions()
        if zone.finding == INCONCLUSIVE:
            text = tr("Expose the bars at the most negative potentials, to see if they corrode.")
            yield Message("expose_bars", text)
        if zone.status and not (zone.seen.delaminated or "delaminated" in zone.seen.listed):
            text = tr("Sound the concrete for delamination, and make safe any that is loose.")
            yield Message("sound_concrete", text)
        if zone.finding != UNSEEN and zone.seen.active is None:
            text = tr("Map the half-cell potentials, to find corrosion that does not yet show.")
            yield Message("map_potentials", text)
        if zone.low_cover:
            text = tr(
                "Confirm the lowest covers by drilling, and have the designer judge whether they "
                "need added protection."
            )
            yield Message("low_cover", text)

    order = list(ACTIONS)
    order.insert(1, "sound_concrete")
    found = list(_shared(s, [*order, "expose_bars", "map_potentials", "low_cover"], of_zone))
    if s.whole.cover and s.worst.finding == UNSEEN and s.inputs.specified_cover_mm is None:
        text = tr("Compare these covers with the drawings (the input specified_cover_mm).")
        found.append(Message("compare_cover", text))
    if s.inputs.data_file or s.inputs.carbonation_file:
        text = tr(
            "For the cause of any corrosion and the remaining service life, see the structure "
            "assessment (lesson 13), which uses the samples too."
        )
        return [*found, Message("see_assessment", text)]
    text = tr(
        "Measure chloride contents and carbonation depths, to find the cause of any corrosion and "
        "the remaining service life. The structure assessment (lesson 13) takes them with these "
        "readings."
    )
    return [*found, Message("take_samples", text)]


def warnings(s: SurveyFindings) -> list[Message]:
    """Disagreements first, then the limits of the readings, then what was not used."""
    inputs, r = s.inputs, s.readings
    found = list(_shared(s, WARNINGS, lambda zone: zone.seen.warnings()))
    if s.estimated_cracks:
        text = tr(
            "Corrosion cracks were seen on about {share} of the structure (cracked_share_seen). "
            "They were not located, so this report's table and statuses leave them out. Survey "
            "the damage, and see the structure assessment (lesson 13), which counts them.",
            share=percent(s.estimated_cracks),
        )
        found.insert(0, Message("cracks_not_located", text))
    unseen = [zone for zone in s.zones if zone.finding == UNSEEN]
    if unseen and s.worst.finding != UNSEEN:
        text = tr("Neither potentials nor damage were recorded, so the steel may be corroding.")
        found.append(Message("not_examined", _named(s, unseen, text)))
    if r.potentials and (
        others := [e for e in r.potentials.electrode.split(", ") if ELECTRODES[e]]
    ):
        text = tr(
            "The potentials were converted to copper/copper sulfate (CSE): {shifts}. Check this "
            "against the electrode's data sheet.",
            shifts=listed(
                tr("by {shift}\xa0mV from {electrode}", shift=fixed(ELECTRODES[e]), electrode=e)
                for e in others
            ),
        )
        found.append(Message("converted_potentials", text))
    found += _shared(s, ["few_covers", "equal_covers", "cover_undecided"], _cover_warnings)
    if s.whole.cover and (count := s.whole.cover.bounded):
        text = trn(
            "{count} cover reading is only a bound.",
            "{count} cover readings are only bounds.",
            count,
        )
        text += " " + tr(
            "The statistics take a class at its middle, “more than” at its limit, and “less than” "
            "at half of it. A bound that may lie under a specified cover is counted as under it."
        )
        found.append(Message("bounded_covers", text))
    if len(s.zones) == 1 and s.columns and s.whole.name == WHOLE:
        found.append(shared.pooled(s.columns[0]))
    if s.unzoned:
        text = tr(
            "The readings of {files} are not divided into these zones, so the same readings stand "
            "for several of them.",
            files=listed(s.unzoned),
        )
        found.append(Message("not_zoned", text))
    found += inputs.workbook.warnings + left_out(r.readings, s.columns)
    found += [*r.warnings, *units_from_files(inputs, r.readings)]
    if r.potentials is None:
        found += not_used("no_potentials", tr("No potentials were read."), inputs, ["electrode"])
    if r.covers is None:
        names = ["specified_cover_mm", "accepted_low_cover"]
        found += not_used("no_covers", tr("No covers were read."), inputs, names)
    elif inputs.specified_cover_mm is None:
        reason = tr("No cover was specified.")
        found += not_used("no_specified_cover", reason, inputs, ["accepted_low_cover"])
    return found


def _cover_warnings(zone: SurveyZone) -> Iterator[Message]:
    if zone.cover is None:
        return
    if zone.cover.count < LEAST_FOR_FRACTILE:
        text = tr(
            "There are fewer than {count} cover readings, too few to show the 5\xa0% fractile.",
            count=LEAST_FOR_FRACTILE,
        )
        yield Message("few_covers", text)
    if zone.cover.count > 2 and not zone.cover.mean_interval:
        text = tr("All the covers are equal. Check that they were measured, and not specified.")
        yield Message("equal_covers", text)
    under = zone.cover.under
    if under and under.low < zone.inputs.accepted_low_cover < under.high:
        text = tr(
            "Beyond the points that were read, the proportion under the specified cover could be "
            "above or below the accepted {accepted}. More readings, spread more widely, would "
            "settle it.",
            accepted=percent(zone.inputs.accepted_low_cover),
        )
        yield Message("cover_undecided", text)
