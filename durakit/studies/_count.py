"""The former home of `Count`, from which lesson 10 still imports it."""

from durakit.studies._structure.observed_proportion import Count

__all__ = ["Count"]
