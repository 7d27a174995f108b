"""A service life as a distribution or as a sample, behind one interface."""

from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from durakit._translation import tr
from durakit.blocks import sig
from durakit.probability.distributions import Law
from durakit.units import FloatArray, InputError, check


@runtime_checkable
class HasCdf(Protocol):
    def cdf(self, years: ArrayLike, /) -> FloatArray: ...


Life = HasCdf | ArrayLike

# So little probability may lie below 0 that counting it as damage on the first day changes nothing.
_NEGLIGIBLE = 1e-4
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


def check_life(name: str, life: Life) -> HasCdf | FloatArray:
    """The distribution, or the sample sorted."""
    if isinstance(life, Law) and not life.sd:
        life = life.mean
    if isinstance(life, HasCdf):
        if isinstance(life, Law) and life.cdf(0) > _NEGLIGIBLE:
            raise InputError(
                tr(
                    "{name} ({distribution}) is negative with probability {probability}. Truncate "
                    "it with low=0, or use a lognormal distribution.",
                    name=name,
                    distribution=life,
                    probability=sig(life.cdf(0), 2, trim=True),
                ),
                code="negative_life",
                parameter=name,
            )
        return life
    sample = check(name, life, 0, unit="years", infinite=True)
    if not sample.size or sample.ndim > 1:
        raise InputError(
            tr(
                "{name} must be a distribution or a list of years, but has the shape {shape}.",
                name=name,
                shape=sample.shape,
            ),
            code="wrong_type",
            parameter=name,
        )
    return np.sort(sample.ravel())


def life_cdf(life: HasCdf | FloatArray, years: FloatArray) -> FloatArray:
    """P(life ≤ years). The margin keeps a life of 0.9 inside an inspection at 3 × 0.3."""
    if isinstance(life, np.ndarray):
        return life.searchsorted(years * (1 + 1e-12), side="right") / life.size
    return life.cdf(years)


def integrated_cdf(life: HasCdf | FloatArray, years: FloatArray) -> FloatArray:
    """E[max(years − life, 0)], which is the integral of `life_cdf` from 0."""
    if isinstance(life, np.ndarray):
        count = life.searchsorted(years)
        sums = np.concatenate([[0], np.cumsum(life[: count.max()])])
        return (count * years - sums[count]) / life.size
    # Gauss–Legendre panels end at the distribution's quantiles, so a narrow one is not stepped
    # over.
    last = years.max()
    own = life.from_standard(np.linspace(-7, 7, 57)) if isinstance(life, Law) else np.zeros(0)
    edges = np.unique(np.concatenate([years, np.clip(own, 0, last), np.linspace(0, last, 101)]))
    half = np.diff(edges)[:, None] / 2
    panels = (half * life.cdf(edges[:-1, None] + half * (1 + _NODES))) @ _WEIGHTS
    return np.concatenate([[0], np.cumsum(panels)])[edges.searchsorted(years)]
