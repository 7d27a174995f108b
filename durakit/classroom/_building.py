"""The name under which benchmarks/marking.py replaces the drawing of a student's function."""

from durakit.classroom._student_functions import picture

__all__ = ["picture"]
