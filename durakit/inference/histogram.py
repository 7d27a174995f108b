"""A discretised continuous variable: what a node of a Bayesian network holds."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import later, tr
from durakit.blocks import plain, sig
from durakit.inference._bins import check_edges, states_of
from durakit.units import FloatArray, InputError, check, check_count


@dataclass(frozen=True, eq=False, init=False)
class Histogram:
    """The probability of each state between `edges`. Weights are scaled to add up to 1.

    Moments are taken at the centres of the states.

    Parameters
    ----------
    edges : array_like
        Edges of the states, in increasing order.
    weights : array_like
        A weight for each state, so one fewer than the edges.

    Examples
    --------
    >>> Histogram([0, 2, 4], [1, 3]).mean
    2.5
    """

    edges: FloatArray
    probabilities: FloatArray

    def __init__(self, edges: ArrayLike, weights: ArrayLike) -> None:
        edges, weights = check_edges("edges", edges), check("weights", weights, 0)
        if weights.shape != (len(edges) - 1,) or not weights.any():
            raise InputError(
                tr(
                    "{edges} edges need {weights} weights, not all zero.",
                    edges=len(edges),
                    weights=len(edges) - 1,
                ),
                code="wrong_length",
            )
        object.__setattr__(self, "edges", edges)
        object.__setattr__(self, "probabilities", weights / weights.sum())

    @classmethod
    def uniform(cls, low: float, high: float, states: int) -> "Histogram":
        """Equal states, equally likely."""
        states = check_count("states", states, 1, 10_000)
        return cls(np.linspace(low, high, states + 1), np.ones(states))

    @classmethod
    def of_values(cls, values: ArrayLike, edges: ArrayLike, name: str = "A value") -> "Histogram":
        """The share of `values` in each state. A value off the grid is an error."""
        edges = check_edges("edges", edges)
        states = states_of(name, np.ravel(values), edges)
        return cls(edges, np.bincount(states, minlength=len(edges) - 1))

    @classmethod
    def of_law(
        cls, law: Any, edges: ArrayLike, name: str = later("The distribution")
    ) -> "Histogram":
        """A distribution, discretised. More than 0.1 % of it off the grid is an error."""
        edges = check_edges("edges", edges)
        below, above = law.cdf(edges), law.sf(edges)
        if (outside := below[0] + above[-1]) > 1e-3:
            raise InputError(
                tr(
                    "{name} has {percent} % of its probability off the grid, which runs from "
                    "{low} to {high}. Widen the grid.",
                    name=tr(name),
                    percent=sig(100 * outside, trim=True),
                    low=plain(edges[0]),
                    high=plain(edges[-1]),
                ),
                code="off_grid",
                parameter=name,
            )
        # Each tail is exact only when measured from its own end.
        return cls(edges, np.where(below[1:] < 0.5, np.diff(below), -np.diff(above)).clip(0))

    @property
    def centres(self) -> FloatArray:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def densities(self) -> FloatArray:
        return self.probabilities / np.diff(self.edges)

    @property
    def mean(self) -> float:
        return float(self.probabilities @ self.centres)

    @property
    def sd(self) -> float:
        return float(np.sqrt(self.probabilities @ (self.centres - self.mean) ** 2))

    def quantile(self, probability: ArrayLike) -> FloatArray:
        """The value below which `probability` lies, with a uniform density within each state."""
        wanted = check("probability", probability, 0, 1)
        used = np.flatnonzero(self.probabilities)
        shares = self.probabilities[used]
        tops = np.cumsum(shares)
        index = np.minimum(np.searchsorted(tops, wanted), len(used) - 1)
        short = np.clip((tops[index] - wanted) / shares[index], 0, 1)
        return self.edges[used[index] + 1] - short * np.diff(self.edges)[used[index]]
