"""The term project: a simulated structure for each student, its files, and how it is marked."""

NAME = "term_project"  # of its sheet
