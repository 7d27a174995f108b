"""The models' range warnings, as sentences for a study's result."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from durakit.units import RangeWarning


@contextmanager
def range_notes() -> Iterator[list[str]]:
    """Yield a list that, on leaving, holds each range warning once. Other warnings pass on."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RangeWarning)
        yield notes
    for each in caught:
        if not issubclass(each.category, RangeWarning):
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
        elif str(each.message) not in notes:
            notes.append(str(each.message))
