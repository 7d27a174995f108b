"""Teach and report the probabilistic durability of reinforced concrete.

The dozen names of `__all__` cover most uses. The rest is in the rooms: `units`, `models`,
`probability`, `data`, `inference`, `decisions`, `studies`, `display`, `classroom` and `reports`.
A name that starts with an underscore is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from durakit.data.profiles import read_profiles
    from durakit.inference.profile_fit import fit_profile
    from durakit.models import carbonation, chloride
    from durakit.probability.distributions import lognormal, normal, uniform
    from durakit.probability.form import form
    from durakit.probability.monte_carlo import monte_carlo
    from durakit.reports.report import make_report
    from durakit.studies.assessment import assess
    from durakit.units import InputError

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "assess",
    "carbonation",
    "chloride",
    "fit_profile",
    "form",
    "lognormal",
    "make_report",
    "monte_carlo",
    "normal",
    "read_profiles",
    "uniform",
]

_MODULES = ("carbonation", "chloride")
_HOMES = {
    "InputError": "units",
    "assess": "studies.assessment",
    "fit_profile": "inference.profile_fit",
    "form": "probability.form",
    "make_report": "reports.report",
    "monte_carlo": "probability.monte_carlo",
    "read_profiles": "data.profiles",
    **dict.fromkeys(("lognormal", "normal", "uniform"), "probability.distributions"),
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `import durakit` and the command start at once.
    if name in _MODULES:
        return import_module(f"durakit.models.{name}")
    if name in _HOMES:
        return getattr(import_module(f"durakit.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'durakit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
