"""How often a 90 % interval on a zone's mean holds, from 20 or so correlated readings.

Run `python benchmarks/correlated_readings.py`. The viaduct's rows need `DURAKIT_REAL_DATA`.
"""

import os
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import t

from durakit.data.positions import Positions
from durakit.inference.spatial import effective_size

# Each is a list of blocks of columns × rows. Scattered readings are drawn without replacement.
LAYOUTS = {"scattered": [], "patch": [(4, 5)], "line": [(20, 1)], "three patches": [(3, 3)] * 3}


def places(x, y, metres_per_unit=None, panels=None):
    names = np.array([""] * len(x) if panels is None else list(panels), dtype=str)
    x, y = np.asarray(x, float), np.asarray(y, float)
    return Positions(x, y, names, "x", "y", ("x", "y"), metres_per_unit)


def random_field(rng, sill, steps, shape=(60, 30)):
    """A Gaussian field with the correlogram sill·exp(−lag/steps), by circulant embedding."""
    lags = np.meshgrid(*(n - np.abs(np.arange(2 * n) - n) for n in shape), indexing="ij")
    spectrum = np.fft.rfft2(np.exp(-np.hypot(*lags) / steps)).real.clip(0)
    smooth = np.fft.irfft2(np.sqrt(spectrum) * np.fft.rfft2(rng.normal(size=lags[0].shape)))
    smooth = smooth[: shape[0], : shape[1]]
    return np.sqrt(sill) * smooth + np.sqrt(1 - sill) * rng.normal(size=shape)


def viaduct(folder):
    """The covers of a real deck, 40 along by 5 across."""
    table = pd.read_csv(Path(folder) / "viaduct_cover_grid.csv")
    return table.pivot_table(index="column", columns="row", values="cover_mm").to_numpy()


def coverage(zone, layout, runs, metres_per_unit=None):
    """How often Student's interval holds, without and with the effective size; and its median."""
    rng, found = np.random.default_rng(1), []
    for _ in range(runs):
        values = zone(rng)
        blocks = [
            np.indices(block).reshape(2, -1)
            + rng.integers(np.subtract(values.shape, block) + 1)[:, None]
            for block in LAYOUTS[layout]
        ] or [np.unravel_index(rng.choice(values.size, 20, replace=False), values.shape)]
        x, y = np.hstack(blocks)
        read = values[x, y]
        size = effective_size(read, places(x, y, metres_per_unit))
        miss = abs(read.mean() - values.mean()) / (t.ppf(0.95, read.size - 1) * read.std(ddof=1))
        found.append((miss < read.size**-0.5, miss < size**-0.5, size))
    naive, allowed, sizes = np.transpose(found)
    return naive.mean(), allowed.mean(), np.median(sizes)


def main():
    zones = {
        f"simulated, {sill} exp(-steps/{steps})": partial(random_field, sill=sill, steps=steps)
        for sill, steps in [(0, 1), (0.46, 6.7), (0.8, 3), (0.9, 10)]
    }
    if folder := os.environ.get("DURAKIT_REAL_DATA"):
        covers = viaduct(folder)
        zones["viaduct"] = lambda _: covers
    print("Coverage as if independent -> with the effective size (its median)")
    for name, zone in zones.items():
        for layout in LAYOUTS:
            naive, allowed, size = coverage(zone, layout, 1000)
            print(f"{name:34} {layout:14} {naive:4.0%} -> {allowed:4.0%} ({size:.1f})")


if __name__ == "__main__":
    main()
