"""`durakit lab` has each kernel run this first, as PYTHONSTARTUP. So a cell that is run alone
after a restart says to run all cells, where Python would raise a NameError."""


def _track_cells() -> None:
    try:
        from IPython.core.getipython import get_ipython

        if shell := get_ipython():  # not the plain Python of a terminal
            from durakit.display._staleness import track

            track(shell)
    except ImportError:
        pass  # a kernel of another environment


_track_cells()
del _track_cells
