"""Standard normal space: the Nataf transformation of named, possibly correlated variables."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.optimize import brentq

from durakit._translation import tr
from durakit.blocks import fixed, plain
from durakit.probability._arguments import check_scalar
from durakit.probability.distributions import Law
from durakit.units import FloatArray, InputError, check, check_choice

Variables = Mapping[str, Law | float]
Correlation = Mapping[tuple[str, str], float] | None
Values = dict[str, FloatArray | float]


@dataclass(frozen=True)
class StandardSpace:
    laws: dict[str, Law]
    constants: dict[str, float]
    cholesky: FloatArray | None

    def physical(self, u: FloatArray) -> Values:
        """The variables at points `u`, whose last axis runs over the random ones."""
        z = u if self.cholesky is None else u @ self.cholesky.T
        laws = enumerate(self.laws.items())
        return {**{name: law.from_standard(z[..., i]) for i, (name, law) in laws}, **self.constants}

    def sample(self, count: int, generator: np.random.Generator) -> Values:
        if self.cholesky is not None:
            return self.physical(generator.standard_normal((count, len(self.laws))))
        drawn = {name: law.sample(count, generator) for name, law in self.laws.items()}
        return {**drawn, **self.constants}


def standard_space(variables: Variables, correlation: Correlation) -> StandardSpace:
    if not isinstance(variables, Mapping) or not variables:
        raise InputError(
            tr("variables must be a dict from each name to a distribution or a number."),
            code="wrong_type",
            parameter="variables",
        )
    laws, constants = {}, {}
    for name, value in variables.items():
        if isinstance(value, Law) and value.sd:
            laws[name] = value
        else:
            constant = value.mean if isinstance(value, Law) else value
            constants[name] = check_scalar(name, constant, infinite=True)
    if correlation is None:
        return StandardSpace(laws, constants, None)
    return StandardSpace(laws, constants, _cholesky(laws, list(variables), correlation))


def _cholesky(laws: dict[str, Law], names: list[str], pairs: Correlation) -> FloatArray | None:
    example = "{('x', 'y'): 0.5}"
    form = tr(
        "correlation must be a dict from pairs of different names to numbers: {example}.",
        example=example,
    )
    if not isinstance(pairs, Mapping):
        raise InputError(form, code="wrong_type", parameter="correlation")
    matrix, index, seen = np.eye(len(laws)), {name: i for i, name in enumerate(laws)}, set()
    for pair, value in pairs.items():
        if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
            raise InputError(form, code="wrong_type", parameter="correlation")
        a, b = (n if n in names else check_choice(tr("A correlated name"), n, names) for n in pair)
        if frozenset((a, b)) in seen:
            raise InputError(
                tr("The correlation of {first} and {second} is given twice.", first=a, second=b),
                code="conflict",
                parameter="correlation",
            )
        seen.add(frozenset((a, b)))
        label = tr("The correlation of {first} and {second}", first=a, second=b)
        rho = check_scalar(label, check(label, value, -1, 1))
        if rho and a in laws and b in laws:
            i, j = index[a], index[b]
            matrix[i, j] = matrix[j, i] = _nataf(label, laws[a], laws[b], rho)
    if np.array_equal(matrix, np.eye(len(laws))):
        return None
    try:
        return np.linalg.cholesky(matrix).astype(float)
    except np.linalg.LinAlgError:
        raise InputError(
            tr("These correlations contradict each other: their matrix is not positive definite."),
            code="not_positive_definite",
            parameter="correlation",
        ) from None


def _nataf(label: str, first: Law, second: Law, rho: float) -> float:
    """The Nataf correlation in normal space that gives the Pearson correlation `rho`."""
    u, weights = special.roots_hermitenorm(64)
    weights = weights / weights.sum()
    x = (first.from_standard(u) - first.mean) / first.sd

    def linear(r: float) -> float:
        y = second.from_standard(r * u[:, None] + np.sqrt(1 - r * r) * u)
        return float((weights * x) @ (y - second.mean) @ weights) / second.sd

    lowest, highest = linear(-1 + 1e-9), linear(1 - 1e-9)
    if not lowest < rho < highest:
        raise InputError(
            tr(
                "{name} is {value}, but with these distributions it must lie strictly between "
                "{low} and {high}.",
                name=label,
                value=plain(rho),
                low=fixed(lowest, 3),
                high=fixed(highest, 3),
            ),
            code="out_of_range",
            parameter="correlation",
        )
    return brentq(lambda r: linear(r) - rho, -1 + 1e-9, 1 - 1e-9)
