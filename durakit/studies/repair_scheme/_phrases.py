"""Strategies, sums and works as a client reads them."""

from durakit._messages import Message
from durakit._translation import later, tr
from durakit.blocks import fixed
from durakit.decisions.schemes import SMALL_PATCH_M2, Option, ZoneDamage
from durakit.studies.assessment._phrases import area_text

STRATEGY_NAMES = {
    "monitor": later("Monitoring"),
    "patch": later("Patch repair"),
    "anodes": later("Patch repair with anodes"),
    "coating": later("Patch repair and coating"),
    "cathodic_protection": later("Cathodic protection"),
    "break_out": later("Breaking out"),
    "realkalisation": later("Realkalisation"),
}
IN_SENTENCE = {
    "monitor": later("monitoring"),
    "patch": later("patch repair"),
    "anodes": later("patch repair with anodes"),
    "coating": later("patch repair and coating"),
    "cathodic_protection": later("cathodic protection"),
    "break_out": later("breaking out"),
    "realkalisation": later("realkalisation"),
}
# Why a strategy is not compared.
REASONS = {
    "sound": later("The zone is predicted to stay within the corrosion limit for the period."),
    "chlorides": later("Realkalisation treats carbonation only, and chlorides are a cause here."),
    "corroding": later(
        "Most of the steel has started to corrode, and a coating does not stop corrosion."
    ),
    "mostly_sound": later("Too little of the steel corrodes to justify breaking out the zone."),
    "no_depth_lasts": later("No practical depth of breaking out would last."),
    "cause_unknown": later(
        "The samples do not explain what was seen, so the cause must be found first."
    ),
    "corrosion_not_shown": later("It has not been shown that corrosion causes the damage."),
}
_WORKS = {
    "patch": later("patch damage as it appears"),
    "anodes": later("patch damage as it appears, with galvanic anodes"),
    "coating": later("coat the whole zone, and patch damage as it appears"),
    "cathodic_protection": later("install cathodic protection on the whole zone"),
    "break_out": later("break out the whole zone to {depth}\xa0mm, and reinstate it"),
    "realkalisation": later("realkalise the whole zone"),
}


def work(option: Option, damage: ZoneDamage, measured: bool) -> Message:
    """What an option does now, and what later. Today's damage may not have been `measured`."""
    start = option.start_years
    done = {(line.year, line.item): line.mean_quantity for line in option.lines}
    depth = damage.break_outs.get(start, (0, 0))[0] or 0
    what = tr(_WORKS.get(option.strategy, ""), depth=fixed(depth))
    loose, patched = done.get((0, "make_safe"), 0), done.get((start, "patch"), 0)
    sentences = []
    if start or option.strategy == "monitor":
        if loose >= SMALL_PATCH_M2 and measured:
            sentences.append(tr("Make about {area} safe now.", area=area_text(loose)))
        elif loose:
            sentences.append(tr("Make any loose concrete safe now."))
    if option.strategy == "monitor":
        sentences.append(tr("Monitor the zone."))
    elif start:
        sentences.append(tr("Monitor until year {year}; then {work}.", year=start, work=what))
    else:
        sentences.append(tr("Start now: {work}.", work=what))
        if patched >= SMALL_PATCH_M2:
            text = later("About {area} needs patching today.")
            if not measured:
                text = later("Allow for {area} today (not measured).")
            sentences.append(tr(text, area=area_text(patched)))
    return Message(option.strategy, " ".join(sentences))
