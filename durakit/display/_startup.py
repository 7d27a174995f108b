"""`durakit lab` has each kernel run this first, as PYTHONSTARTUP. So a cell that is run alone
after a restart says to run all cells, where Python would raise a NameError."""


def _track_cells() -> None:
    import contextlib
    import sys

    # A terminal's plain Python runs this too, and so does a kernel of another environment.
    if "IPython" in sys.modules and (shell := sys.modules["IPython"].get_ipython()):
        with contextlib.suppress(ImportError):
            from durakit.display._staleness import track

            track(shell)


_track_cells()
del _track_cells
