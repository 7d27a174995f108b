"""What lessons 02 and 09 both say of a first increment that is, or may be, depleted."""

from collections.abc import Sequence

from durakit._messages import Message, listed
from durakit._translation import tr, trn


def what_settles_it() -> str:
    """The measurements that show how deep the convection zone is."""
    return tr(
        "To settle this, measure the carbonation depth and give it as skip_mm, or sample the outer "
        "25 mm in increments of about 5 mm."
    )


def left_out(names: Sequence[str]) -> Message:
    """That these cores were fitted without their outer increments, and why."""
    text = trn(
        "In core {names}, the outer concrete holds much less chloride than the curve through the "
        "deeper increments predicts. It has probably been depleted by rain or carbonation, so it "
        "was left out of the fit: it would make Cs too low and D too high.",
        "In {count} cores ({names}), the outer concrete holds much less chloride than the curve "
        "through the deeper increments predicts. It has probably been depleted by rain or "
        "carbonation, so it was left out of the fit: it would make Cs too low and D too high.",
        len(names),
        names=listed(names, 12),
    )
    return Message("depleted_left_out", f"{text} {what_settles_it()}")
