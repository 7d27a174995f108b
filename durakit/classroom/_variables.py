"""What the diagnosis knows of a number: its unit and its roles. Its label is only ever shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from durakit._legacy import sheet_labels
from durakit.units import check_choice

ANSWER = "_answer_"  # before a question's label, the name of its answer among the numbers

ROLES = (
    "mean",
    "median",
    "standard_deviation",
    "variance",
    "cov",
    "probability",
    "count",
    "interval",  # the step of a loop
    "horizon",  # where a loop ends
)


@dataclass(frozen=True)
class Variable:
    """A number of a sheet, an argument of a function, or an earlier answer."""

    label: str
    unit: str
    roles: frozenset[str]
    choices: tuple[Any, ...] = ()  # the single values that it can have


def variable(label: str, unit: str | None = None, role: str | Sequence[str] = "") -> Variable:
    """A variable as it was declared. Without a unit, its label says what is missing."""
    roles = checked_roles(role)
    if unit is None:
        unit = sheet_labels.unit_in(str(label))
        roles = roles or frozenset(sheet_labels.roles_in(str(label)))
    return Variable(label, {"s": "seconds", "year": "years"}.get(unit, unit), roles)


def checked_roles(role: str | Sequence[str]) -> frozenset[str]:
    """None, one or several of the known roles."""
    return frozenset(check_choice("role", each, ROLES) for each in as_set(role))


def as_set(names: str | Sequence[str]) -> frozenset[str]:
    """None, one or several names."""
    return frozenset([names] if isinstance(names, str) else names) - {""}
