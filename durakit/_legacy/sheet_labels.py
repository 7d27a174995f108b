"""What the English wording of a sheet implies, for sheets that state no units, roles or codes.

This is the only place that reads a label, a title or a slip's text. It is called once, when the
number, question or slip is made.
"""

import re

_ROLES = {
    "mean": "mean",
    "median": "median",
    "standard_deviation": r"deviation|scatter|spread|volatility|\bsd\b|error",
    "variance": "variance",
    "cov": r"\bCoV\b|coefficient of variation",
    "count": r"\b(horizon|period|last|until|number|count|specimens|steps)\b",
    "interval": "horizon|period|interval|step",
}


def unit_in(label: str) -> str:
    """What stands in the label's last brackets.

    >>> unit_in("Cover (nominal) (mm)"), unit_in("Ageing exponent")
    ('mm', '')
    """
    found = re.search(r"\(([^()]*)\)\s*$", label)
    return found[1] if found else ""


def roles_in(label: str) -> list[str]:
    """The roles that a label or a title names.

    >>> roles_in("Standard error of the mean (mm)")
    ['mean', 'standard_deviation']
    """
    return _found(_ROLES, label)


def code_of(name: str) -> str:
    """A slip's code. One that is named as a common slip gets the code of that slip."""
    return name.replace(" ", "_")


def _found(patterns: dict[str, str], text: str) -> list[str]:
    return [key for key, pattern in patterns.items() if re.search(pattern, text, re.IGNORECASE)]
