"""Stocks for the tests and the benchmark of the fitted chain: simulated ones, and Ontario's."""

from dataclasses import replace

import numpy as np
import pandas as pd

from durakit.decisions.rating_histories import hindcast, split_histories

ONTARIO_STAYS = {
    (2005, 2013): [9.7, 5.1, 27.9, 32.5],
    (2005, 2009): [7.5, 3.4, 24.2, 32.1],
    (2000, 2006): [2.0, 1.5, 13.8, 22.6],
}
# Bridges under 70 in 2012 or 2013: forecast, seen, and of how many.
ONTARIO_HINDCASTS = {(2005, 2009): (316, 253, 1273), (2000, 2006): (505, 229, 1076)}


def simulate(stays, structures, seed, *, fractional=False, continuous=False, ratings=6, gap=4):
    """Ratings 1 to `gap` years apart. Each stay is drawn outright, with no transition matrix."""
    rng = np.random.default_rng(seed)
    size = (structures, len(stays))
    spent = rng.exponential(stays, size) if continuous else rng.geometric(1 / np.array(stays), size)
    built = rng.integers(2000 - int(sum(stays)), 2001, (structures, 1))
    shape = (structures, ratings)
    gaps = rng.uniform(0.5, gap, shape) if fractional else rng.integers(1, gap + 1, shape)
    years = 2000.0 + gaps.cumsum(axis=1)
    falls = built + spent.cumsum(axis=1) - rng.random((structures, 1))
    return pd.DataFrame(
        {
            "structure": np.arange(structures).repeat(ratings),
            "year": years.ravel(),
            "state": (years[:, :, None] > falls[:, None, :]).sum(axis=2).ravel(),
            "built": built.repeat(ratings),
            "group": rng.choice(list("abcde"), structures, p=[0.5, 0.3, 0.17, 0.02, 0.01]).repeat(
                ratings
            ),
        }
    )


def ontario(folder):
    table = pd.read_csv(folder / "ontario_concrete_bci.csv")
    table = table.rename(columns={"bridge": "structure", "bci": "rating", "material": "group"})
    table["works"] = list(zip(table["last_major_rehab"], table["last_minor_rehab"], strict=True))
    table["state"] = (table[["rating"]].to_numpy() < [90, 80, 70, 60]).sum(axis=1)
    return split_histories(table, 5, big_rise=10)


def hindcast_to_2012(histories, first, last):
    """The reference follows only the bridges that were rated in 2012 or 2013."""
    rows = histories.ratings
    kept = rows[(rows["year"] <= last) | (rows["year"] >= 2012)]
    return hindcast(replace(histories, ratings=kept), first, last)
