"""Teach and report the probabilistic durability of reinforced concrete.

`durakit.assess` assesses a structure. Import the rest from the rooms: `units`, `models`,
`probability`, `data`, `inference`, `decisions`, `studies`, `display`, `classroom` and `reports`.
A name that starts with an underscore is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from durakit.studies.assessment import assess

__all__ = ["assess"]

__version__ = "0.1.0"

_HOMES = {"assess": "studies.assessment"}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `import durakit` and the command start at once.
    if name not in _HOMES:
        raise AttributeError(f"module 'durakit' has no attribute {name!r}")
    return getattr(import_module(f"durakit.{_HOMES[name]}"), name)
