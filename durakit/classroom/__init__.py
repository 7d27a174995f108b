"""Exercise sheets that answer back, with personal numbers, handouts and marking."""

from durakit.classroom.questions import (
    Choice,
    Derived,
    Function,
    Given,
    Numbers,
    Numeric,
    Question,
    Sheet,
    Slip,
    Written,
    steps,
)
from durakit.classroom.worksheet import open_sheet

__all__ = [
    "Choice",
    "Derived",
    "Function",
    "Given",
    "Numbers",
    "Numeric",
    "Question",
    "Sheet",
    "Slip",
    "Written",
    "open_sheet",
    "steps",
]
