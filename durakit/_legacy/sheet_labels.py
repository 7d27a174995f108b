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
_TOPICS = {
    "end_point": r"\bends?\b|horizon|short|last|first",
    "variance": "varian|root|square",
    "cov": r"\bCoV\b|deviation",
    "percent": "%|per ?cent|fraction",
    "order": "swap|order|round",
    "sign": "sign|minus",
    "reciprocal": "upside|one over|inver|ratio",
    "complement": "opposite|below|cdf|1 −",
    "median": "mean|median",
    "omission": "left out|multiply|weight|start|forg|missing|lost|without",
    "time_unit": "second|days|years",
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


def topics_in(text: str) -> list[str]:
    """What a slip's name and advice speak of. Any of their words may be a unit or a number."""
    words = set(re.findall(r"[\w/·°]+", text)) - {"unit", "substitution", *_TOPICS}
    return [*_found(_TOPICS, text), *words]


def _found(patterns: dict[str, str], text: str) -> list[str]:
    return [key for key, pattern in patterns.items() if re.search(pattern, text, re.IGNORECASE)]
