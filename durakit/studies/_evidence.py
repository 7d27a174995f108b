"""The former home of `gather`, from which tests/data/test_meaning.py still imports it."""

from durakit.studies._structure.evidence import gather

__all__ = ["gather"]
