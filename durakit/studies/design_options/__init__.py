"""Design options compared on life, cost and CO₂, after Life-365."""

from durakit.studies.design_options._inputs import EXAMPLE, DesignOptionsInputs
from durakit.studies.design_options._study import DesignStudy, study_design_options

__all__ = ["EXAMPLE", "DesignOptionsInputs", "DesignStudy", "study_design_options"]
