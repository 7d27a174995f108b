"""Whether the simulation of a structure's zones fits in memory."""

import os
import sys

from durakit._translation import tr
from durakit.blocks import fixed, sig
from durakit.studies.assessment._inputs import AssessmentInputs
from durakit.units import InputError

_MAX_BYTES = 8e9
# Measured with both agents, in arrays of draws × samples: each zone keeps five, and the zone that
# is being simulated needs about twenty more, or some more again if it is run a second time.
_KEPT, _WORKING = 5, 26
_SOBOL_ROWS = 100  # the points, their copies and their padding to a power of two
_PYTHON_BYTES = 0.7e9


def fits(s: AssessmentInputs, zones: int) -> bool:
    """Whether the simulation is within the stated limit, and within what this machine allows."""
    return _needed(s, zones) <= _room()


def check_fits(s: AssessmentInputs, zones: int) -> None:
    """Refuse a simulation that would run out of memory."""
    if not fits(s, zones):
        message = tr(
            "The simulation would need about {needed} GB of memory, but the limit here is {limit} "
            "GB (zones: {zones}; draws: {draws}; samples: {samples}). Lower samples or draws, or "
            "choose fewer zones with where.",
            needed=sig(_needed(s, zones) / 1e9, 2),
            limit=sig(_room() / 1e9, 2),
            zones=fixed(zones),
            draws=fixed(s.draws),
            samples=fixed(s.samples),
        )
        larger = "draws" if s.draws > s.samples else "samples"
        raise InputError(message, code="too_large", parameter=larger)


def _needed(s: AssessmentInputs, zones: int) -> float:
    return 8.0 * s.samples * (s.draws * (_WORKING + _KEPT * zones) + _SOBOL_ROWS)


def _room() -> float:
    if sys.platform == "win32":
        return _MAX_BYTES
    import resource

    allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
    ceilings = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    ceilings += [] if allowed == resource.RLIM_INFINITY else [allowed]
    return min(_MAX_BYTES, max(min(ceilings) - _PYTHON_BYTES, 0))
