"""The rule that turns a remaining service life into a verdict."""

from durakit.decisions.assessment import Estimate
from durakit.studies._structure.phrases import APPROACHING, EXCEEDED, SATISFACTORY

PASSED, NEAR, FAR = VERDICTS = ("passed", "near", "far")  # worst first
STATUS_OF = {PASSED: EXCEEDED, NEAR: APPROACHING, FAR: SATISFACTORY}
NEAR_YEARS = 10.0


def verdict_of(years_left: Estimate) -> str:
    """The limit is far only if the whole interval of the remaining life says so."""
    if years_left.value <= 0:
        return PASSED
    return FAR if years_left.low > NEAR_YEARS else NEAR
