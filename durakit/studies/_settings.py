"""The former name of `AssessmentInputs`, which tests/data/test_meaning.py still imports."""

from durakit.studies.assessment import AssessmentInputs as Settings

__all__ = ["Settings"]
