"""The finite volumes and the implicit time stepping (BDF2) that every transport problem shares."""

from collections.abc import Callable, Container

import numpy as np
from scipy.linalg import solveh_banded
from scipy.linalg.blas import dsbmv
from scipy.linalg.lapack import dptsv

from durakit.units import FloatArray

# For step n, leaning on the step before: the lower bands of the matrix that turns free contents
# into what flows out, each node's link to a face, and the free content at that face.
Exchange = Callable[[int, float], tuple[FloatArray, FloatArray, FloatArray]]
FreePart = Callable[[FloatArray], tuple[FloatArray, FloatArray]]

_MAX_ITERATIONS = 60


def gathered(before: FloatArray, after: FloatArray) -> FloatArray:
    """For each node, the sum of what the gaps on its two sides hand to it, along the last axis."""
    nodes = np.zeros((*before.shape[:-1], before.shape[-1] + 1))
    nodes[..., :-1] = before
    nodes[..., 1:] += after
    return nodes


def volumes_round(gaps: FloatArray) -> FloatArray:
    """The volume round each node: half of the gap on either side."""
    return gathered(gaps, gaps) / 2


def bands_of(links: FloatArray) -> FloatArray:
    """The diagonal and the band under it, for rows of nodes. One row has no link to the next."""
    bands = np.zeros((2, *links.shape[:-1], links.shape[-1] + 1))
    bands[0] = gathered(links, links)
    bands[1, ..., :-1] = -links
    return bands


def march(
    steps: FloatArray,
    start: FloatArray,
    volumes: FloatArray,
    exchange: Exchange,
    highest: float,
    free_part: FreePart | None = None,
    fresh: Container[int] = (),
) -> tuple[FloatArray, float, bool]:
    """Contents of the nodes at each step, the mass error, and whether Newton's method converged.

    No content exceeds `highest`. Without `free_part` all chloride is free, and the problem is
    linear. The steps in `fresh` follow a discontinuity, and restart with backward Euler.
    """
    tolerance = 1e-9 * highest
    contents, entered = np.empty((steps.size, volumes.size)), np.zeros(steps.size)
    contents[0] = start
    sizes, converged = np.diff(steps), True
    for n, size in enumerate(sizes):
        ratio = size / sizes[n - 1] if n and n not in fresh else 0.0
        trend = contents[n] - contents[max(n - 1, 0)]
        lean = ratio**2 / (1 + 2 * ratio)
        past = contents[n] + lean * trend
        # BDF2 can overshoot after a sudden change; a backward Euler step never does.
        if past.min() < -tolerance or past.max() > highest + tolerance:
            ratio, lean, past = 0.0, 0.0, contents[n]
        bands, to_faces, face = exchange(n, lean)
        if free_part is None:
            bands[0] += volumes
            excess = _solve(bands, volumes * (past - face))
            total = face + excess
        else:
            total = contents[n] + ratio * trend
            for _ in range(_MAX_ITERATIONS):
                free, slope = free_part(total)
                excess = free - face
                outflow = dsbmv(len(bands) - 1, 1.0, bands, excess, lower=1)
                residual = volumes * (total - past) + outflow
                if (np.abs(residual) <= tolerance * (volumes + 1e-4 * bands[0])).all():
                    break
                # Solving for the change in free content keeps the matrix symmetric.
                matrix = bands.copy(order="K")
                matrix[0] += volumes / slope
                total = total - _solve(matrix, residual) / slope
            else:
                converged = False
        contents[n + 1] = total
        entered[n + 1] = entered[n] + lean * (entered[n] - entered[n - 1]) - to_faces @ excess
    held = contents @ volumes
    mass_error = float(np.abs(held - held[0] - entered).max() / (held.max() or 1))
    return np.maximum(contents, 0, out=contents), mass_error, converged


def _solve(bands: FloatArray, right: FloatArray) -> FloatArray:
    if len(bands) == 2:  # as `solveh_banded` does, whose checks take longer than one row of nodes
        *_, solution, failed = dptsv(bands[0], bands[1, :-1], right)
        if not failed:
            return solution
    return solveh_banded(bands, right, overwrite_ab=True, lower=True, check_finite=False)
