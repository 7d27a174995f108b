"""Which epistemic uncertainty moves a forecast most, and so what is worth measuring next."""

from typing import Any

from durakit.decisions._uncertainty_ranking import Doubt

__all__ = ["AGEING_DOUBT", "COVER_DOUBT", "THRESHOLD_DOUBT", "Doubt"]

# Our assumptions of how wrong an unmeasured input may be. A third either way spans Duprat's
# thresholds for poor and good concrete; 0.4 is about DuraCrete's ageing for Portland cement.
COVER_DOUBT = 0.2
THRESHOLD_DOUBT = 1 / 3
AGEING_DOUBT = (0.0, 0.4)


def __getattr__(name: str) -> Any:
    if name != "rank_doubts":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from durakit._legacy import forecast

    return getattr(forecast, name)
