"""What cover a new structure needs, by fib 34 in full probability and by the codes."""

from durakit.studies.cover_design._inputs import CoverDesignInputs
from durakit.studies.cover_design._result import DesignLifeCheck
from durakit.studies.cover_design._study import CoverDesign, design_cover

__all__ = ["CoverDesign", "CoverDesignInputs", "DesignLifeCheck", "Outcome", "design_cover"]

Outcome = DesignLifeCheck  # its name in earlier releases
