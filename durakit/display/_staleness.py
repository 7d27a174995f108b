"""No stale result in a notebook: a cell is right, or says to run all cells."""

RUN_ALL = "Run all cells: in the menu, choose Run ▸ Run All Cells."
