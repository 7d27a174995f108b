"""What was seen on the steel, as an assessment's report shows it."""

from typing import Any, cast

import numpy as np

from durakit._translation import later, tr
from durakit.blocks import fixed
from durakit.display._photographs import photographs
from durakit.display._plans import show_plans
from durakit.display.outputs import leave_out, say, table
from durakit.studies._structure.condition import Seen, Share
from durakit.studies._structure.phrases import drop_if_all
from durakit.studies.assessment import Assessment
from durakit.studies.assessment._observations import recorded_damage
from durakit.studies.assessment._phrases import SHARE, seen_text

_MOST_LISTED = 5000  # beyond this, a survey's own file serves better than a copy of it
_CLASSES = {
    "active": later("ASTM active"),
    "uncertain": later("ASTM uncertain"),
    "passive": later("ASTM passive"),
}


def show_steel(a: Assessment) -> None:
    """Show the potentials and the damage of each zone, and plans of the readings with positions.

    Without potentials or records of damage, the cells tagged "steel" are left out of a report.

    Parameters
    ----------
    a : Assessment
        What `assess` returned.
    """
    e = a.evidence
    if e.potentials:
        _potentials(a)
    if e.damage:
        _damage(a)
    if not (e.potentials or e.damage):
        leave_out("steel")
    limits = {zone.seen.limit_mv for zone in a.zones if zone.seen.active}
    show_plans(
        potentials=e.potentials,
        damage=e.damage,
        covers=e.covers,
        samples=e.cores,
        limit_mv=limits.pop() if len(limits) == 1 else None,
    )


def show_photographs(a: Assessment) -> None:
    """Show the photographs. Without any, the cells tagged "photographs" are left out of a report.

    Parameters
    ----------
    a : Assessment
        What `assess` returned.
    """
    if a.settings.photos:
        photographs(cast(dict[str, str], a.settings.photos))
    else:
        leave_out("photographs")


def _rows(a: Assessment, *kinds: str) -> list[tuple[dict[str, Any], Seen]]:
    """The start of a row for each zone in which one of these kinds of reading was taken."""
    return [
        ({tr("Zone"): zone.label} if len(a.zones) > 1 else {}, zone.seen)
        for zone in a.zones
        if any(getattr(zone.seen, kind) is not None for kind in kinds)
    ]


def _banded(share: Share | None) -> str:
    if share is None:
        return tr("not recorded")
    span = SHARE.span(share.low, share.high, cell=True) * share.sampled
    return seen_text(share.value) + (f" ({span})" if span else "")


def _potentials(a: Assessment) -> None:
    rows, limit, none = [], tr("Limit potential (mV CSE)"), tr("not used")
    for row, seen in _rows(a, "active"):
        assert seen.active and seen.astm
        row[tr("Readings")] = seen.active.count
        row[tr("Effective number")] = max(round(seen.active.effective), 1)
        row |= {tr(label): seen_text(seen.astm[name]) for name, label in _CLASSES.items()}
        row[limit] = none if seen.limit_mv is None else fixed(seen.limit_mv)
        rows.append(row | {tr("Active proportion"): _banded(seen.active)})
    drop_if_all(rows, limit, none)
    for label in _CLASSES.values():
        drop_if_all(rows, tr(label), seen_text(0))
    table(tr("Half-cell potentials, with the 90 % interval of the active proportion"), rows)


def _damage(a: Assessment) -> None:
    if any(zone.seen.unmeasured for zone in a.zones):
        say(tr("The survey lists defects, but not the area examined, so it gives no proportions."))
    if not any(recorded_damage(zone) for zone in a.zones):
        say(tr("The survey recorded no damage."))
        return
    rows, absent = [], tr("not recorded")
    for row, seen in _rows(a, "damaged", "section_loss"):
        loss = absent if seen.section_loss is None else seen_text(seen.section_loss)
        rows.append(
            row
            | {
                tr("Delaminated or spalled"): _banded(seen.delaminated),
                tr("Cracked"): _banded(seen.cracked),
                tr("Damaged in any way"): _banded(seen.damaged),
                tr("Largest section loss"): loss,
            }
        )
    if not rows:
        return
    for header in list(rows[0]):
        drop_if_all(rows, header, absent)
    table(tr("Damage, as a proportion of the area examined, with 90 % intervals"), rows)


def list_readings(a: Assessment) -> None:
    """Put every potential and record of damage into the report's spreadsheet."""
    potentials, damage = a.evidence.potentials, a.evidence.damage
    sheets: list[tuple[str, Any, dict[str, Any]]] = []
    if potentials:
        values = {tr("Potential (mV CSE)"): potentials.potentials_mv}
        sheets.append((tr("Half-cell potentials, a row each"), potentials, values))
    if damage:
        shares = {
            tr("Delaminated (%)"): damage.delaminated,
            tr("Cracked (%)"): damage.cracked,
            tr("Section loss (%)"): damage.section_loss,
        }
        values = {header: 100 * x for header, x in shares.items() if not np.isnan(x).all()}
        sheets.append((tr("Records of damage, a row each"), damage, values))
    for title, survey, values in sheets:
        if len(survey.rows) > _MOST_LISTED:
            text = later("The readings of {file} are too many to list: see that file.")
            say(tr(text, file=survey.reading.file))
        else:
            labels = {f"{header} ": cells for header, cells in survey.labels.items()}
            table(title, {tr("Row"): survey.rows} | values | labels, limit=0)
