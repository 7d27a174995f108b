"""Discrete Bayesian networks in which uncertain inputs are the parents of a model's outputs.

`Network.to_pgmpy` gives the pgmpy model. The updates here are the same sums, done on
logarithms with NumPy: quick enough for a slider, and safe from underflow.
"""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from scipy.stats import qmc

from durakit._translation import tr
from durakit.blocks import plain, sig
from durakit.inference._bins import check_edges, states_of
from durakit.inference.histogram import Histogram
from durakit.units import FloatArray, InputError, RangeWarning, check, check_choice, check_count

_MOST_ENTRIES = 5 * 10**7
_BLOCK = 10**6


@dataclass(frozen=True, eq=False)
class Network:
    """Parents with a joint distribution, and children that depend on them. See `build_network`.

    `joint` has an axis for each parent. `tables[child]` has those axes and then the child's: it is
    the conditional probability table P(child

    parents). An update returns a new network, with the posterior as its `joint`.
    """

    parents: tuple[str, ...]
    edges: Mapping[str, FloatArray]
    joint: FloatArray
    tables: Mapping[str, FloatArray]

    @property
    def children(self) -> tuple[str, ...]:
        return tuple(self.tables)

    def marginal(self, name: str) -> Histogram:
        """The marginal distribution of a parent, or the predictive distribution of a child."""
        name = name if name in self.edges else check_choice(tr("The node"), name, self.edges)
        if name in self.tables:
            return Histogram(self.edges[name], self.joint.ravel() @ self._table(name))
        others = tuple(axis for axis, parent in enumerate(self.parents) if parent != name)
        return Histogram(self.edges[name], self.joint.sum(axis=others))

    def observe(self, readings: Mapping[str, ArrayLike]) -> "Network":
        """Hard evidence: each child was read at this value, or at each of these values.

        All the readings are taken to come from one and the same set of parent values.
        """
        log_likelihood = np.zeros(self.joint.size)
        for child, values in readings.items():
            table = self._table(child)
            states = states_of(child, np.ravel(values), self.edges[child])
            seen, times = np.unique(states, return_counts=True)
            log_likelihood += (_log(table[:, seen]) * times).sum(axis=1)
        return self._condition(log_likelihood)

    def weigh(self, likelihoods: Mapping[str, ArrayLike | Histogram]) -> "Network":
        """Virtual evidence (Pearl): the likelihood of what was seen, in each state of a child.

        The prior still counts, so a child does not end up with the distribution that was given.
        """
        log_likelihood = np.zeros(self.joint.size)
        for child, weights in likelihoods.items():
            log_likelihood += _log(self._table(child) @ self._weights(child, weights))
        return self._condition(log_likelihood)

    def jeffrey(
        self,
        targets: Mapping[str, ArrayLike | Histogram],
        passes: int = 1,
        tolerance: float = 1e-3,
    ) -> "Network":
        """Soft evidence by Jeffrey's rule: P′(x) = Σ P(x

        state) q(state), for a child's target q.

        Several children are taken in turn, `passes` times over: iterative proportional fitting. A
        share `tolerance` of each target may lie in states that the network holds impossible, and is
        then left out; more is an error.
        """
        tolerance = float(check("tolerance", tolerance, 0, 0.99))
        steps = []
        for child, target in targets.items():
            table, weights = self._table(child), self._weights(child, target)
            steps.append((child, table[:, weights > 0], weights[weights > 0]))
        joint = self.joint.ravel()
        for _ in range(check_count("passes", passes, 1, 10**5)):
            for child, table, weights in steps:
                predicted = joint @ table
                possible = predicted > 1e-300
                if (lost := weights[~possible].sum()) > tolerance:
                    raise InputError(
                        tr(
                            "{percent} % of the evidence on {node} is impossible: no state of the "
                            "parents that is still possible gives it. Widen their grids, or allow "
                            "for a reading error.",
                            percent=sig(100 * lost, trim=True),
                            node=child,
                        ),
                        code="impossible_evidence",
                    )
                joint = joint * (table @ (weights / np.where(possible, predicted, np.inf)))
                joint = joint / joint.sum()
        return replace(self, joint=joint.reshape(self.joint.shape))

    def with_priors(self, priors: Mapping[str, ArrayLike | Histogram]) -> "Network":
        """The same tables under independent parents: with these priors, or else their marginals."""
        laws = {parent: self.marginal(parent).probabilities for parent in self.parents}
        for name, prior in priors.items():
            parent = name if name in laws else check_choice(tr("The parent"), name, laws)
            laws[parent] = self._weights(parent, prior)
        return replace(self, joint=reduce(np.multiply.outer, laws.values()))

    def variance_reduction(self, child: str) -> dict[str, float]:
        """The share of each parent's variance that one reading of `child` removes, on average."""
        both = self.joint.reshape(-1, 1) * self._table(child)
        predicted = both.sum(axis=0)
        centres = np.meshgrid(*(self.marginal(p).centres for p in self.parents), indexing="ij")
        shares = {}
        for parent, values in zip(self.parents, centres, strict=True):
            law = self.marginal(parent)
            shifts = (values.ravel() - law.mean) @ both
            explained = (shifts[predicted > 0] ** 2 / predicted[predicted > 0]).sum()
            shares[parent] = float(explained / law.sd**2) if law.sd else 0.0
        return shares

    def warn_at_edges(self, most: float = 0.1) -> None:
        """Issue a `RangeWarning` for each parent with more than `most` in an end state."""
        for parent in self.parents:
            end = self.marginal(parent).probabilities[[0, -1]].max()
            if end > most:
                message = tr(
                    "The posterior of {node} has a probability of {probability} in an end state "
                    "of its grid, which is more than {limit}. The grid may truncate the "
                    "distribution.",
                    node=parent,
                    probability=sig(end, trim=True),
                    limit=plain(most),
                )
                warnings.warn(RangeWarning(message, code="grid_too_narrow"), stacklevel=2)

    def to_pgmpy(self) -> Any:
        """The network as a pgmpy `DiscreteBayesianNetwork`, whose states are numbered from 0."""
        # pgmpy takes seconds to import, and warns about its own future while it does.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import pgmpy.inference  # noqa: F401  (so that a caller's import of it is quiet too)
            from pgmpy.factors.discrete import TabularCPD
            from pgmpy.models import DiscreteBayesianNetwork

        model = DiscreteBayesianNetwork()
        for name, given, table in self._conditionals():
            *cards, states = table.shape
            model.add_node(name)
            model.add_edges_from((parent, name) for parent in given)
            columns = table.reshape(-1, states).T
            model.add_cpds(TabularCPD(name, states, columns, list(given) or None, cards or None))
        return model

    def to_xmlbif(self) -> str:
        """The network in XMLBIF 0.3, for other Bayesian-network programs."""
        # pgmpy's own writer takes a time that grows as the square of a table's size.
        add = ElementTree.SubElement
        root = ElementTree.Element("BIF", VERSION="0.3")
        network = add(root, "NETWORK")
        add(network, "NAME").text = "durakit"
        for name, edges in self.edges.items():
            variable = add(network, "VARIABLE", TYPE="nature")
            add(variable, "NAME").text = name
            for state in range(len(edges) - 1):
                add(variable, "OUTCOME").text = f"s{state}"
            add(variable, "PROPERTY").text = f"edges = {' '.join(map(repr, edges.tolist()))}"
        for name, given, table in self._conditionals():
            definition = add(network, "DEFINITION")
            add(definition, "FOR").text = name
            for parent in given:
                add(definition, "GIVEN").text = parent
            add(definition, "TABLE").text = " ".join(map(repr, table.ravel().tolist()))
        ElementTree.indent(root)
        return ElementTree.tostring(root, "utf-8", xml_declaration=True).decode()

    def _conditionals(self) -> Iterator[tuple[str, tuple[str, ...], FloatArray]]:
        """Each node, its parents and its table. Dependent parents are chained to one another."""
        independent = np.allclose(self.joint, self.with_priors({}).joint, rtol=1e-9, atol=1e-300)
        for axis, parent in enumerate(self.parents):
            if independent:
                yield parent, (), self.marginal(parent).probabilities
                continue
            table = self.joint.sum(axis=tuple(range(axis + 1, self.joint.ndim)))
            # Conditional on an impossible state, any distribution will do.
            table = np.where(table.sum(axis=-1, keepdims=True) > 0, table, 1.0)
            yield parent, self.parents[:axis], table / table.sum(axis=-1, keepdims=True)
        for child, table in self.tables.items():
            yield child, self.parents, table

    def _table(self, child: str) -> FloatArray:
        if child not in self.tables:
            raise InputError(
                tr(
                    "Evidence goes on a child node ({children}), not on {name}.",
                    children=", ".join(self.tables),
                    name=repr(child),
                ),
                code="not_a_choice",
            )
        return self.tables[child].reshape(self.joint.size, -1)

    def _weights(self, name: str, weights: ArrayLike | Histogram) -> FloatArray:
        if not isinstance(weights, Histogram):
            return Histogram(self.edges[name], weights).probabilities
        if not np.array_equal(weights.edges, self.edges[name]):
            raise InputError(
                tr("The histogram for {name} must have the same edges as that node.", name=name),
                code="grid_mismatch",
            )
        return weights.probabilities

    def _condition(self, log_likelihood: FloatArray) -> "Network":
        log_joint = _log(self.joint) + log_likelihood.reshape(self.joint.shape)
        if np.isneginf(log_joint).all():
            raise InputError(
                tr(
                    "The evidence is impossible: no state of the parents gives all of it. Widen "
                    "their grids, or allow for a reading error."
                ),
                code="impossible_evidence",
            )
        return replace(self, joint=softmax(log_joint))


def build_network(
    model: Callable[..., Mapping[str, ArrayLike]],
    parents: Mapping[str, Histogram],
    children: Mapping[str, ArrayLike],
    samples: int = 128,
    seed: int = 0,
) -> Network:
    """The network of `model`, which takes the parents by name and returns the children by name.

    `children` gives the edges of each child's states; its two end states also take whatever lies
    beyond them. The tables come from `samples` runs of the model, spread evenly (Halton points)
    through each combination of the parents' states.

    Parameters
    ----------
    model : callable
        The model that links the nodes.
    parents : dict
        The prior of each parent node.
    children : dict
        The edges of the states of each child node.
    samples : int, default 128
        Runs of the model for each combination of the parents' states.
    seed : int, default 0
        Seed of the random numbers.

    Returns
    -------
    Network
        The Bayesian network, before any evidence.

    Examples
    --------
    >>> network = build_network(
    ...     lambda a, b: {"total": a + b},
    ...     {"a": Histogram.uniform(0, 2, 2), "b": Histogram.uniform(0, 2, 2)},
    ...     {"total": [0, 1, 3, 4]},
    ... )
    >>> network.observe({"total": 3.5}).marginal("a").probabilities
    array([0., 1.])
    """
    samples = check_count("samples", samples, 1, _BLOCK)
    grids = {
        name: check_edges(tr("The edges of {name}", name=name), edges)
        for name, edges in children.items()
    }
    names = [*parents, *children]
    if not (parents and children) or len(set(names)) < len(names):
        raise InputError(
            tr("A network needs a parent and a child, and a new name for each node."),
            code="bad_network",
        )
    shape = tuple(len(prior.probabilities) for prior in parents.values())
    cells = math.prod(shape)
    if (entries := cells * sum(len(edges) - 1 for edges in grids.values())) > _MOST_ENTRIES:
        raise InputError(
            tr(
                "The tables would hold {number} numbers, but the limit is {limit}. Use fewer "
                "states or fewer nodes.",
                number=sig(entries, 2, trim=True),
                limit=sig(_MOST_ENTRIES, trim=True),
            ),
            code="too_large",
        )

    points = qmc.Halton(len(shape), rng=check_count("seed", seed, 0, 2**53)).random(samples).T
    values = [
        prior.edges[:-1, None] + np.diff(prior.edges)[:, None] * within
        for prior, within in zip(parents.values(), points, strict=True)
    ]
    tables = {name: np.empty((cells, len(edges) - 1)) for name, edges in grids.items()}
    for block in np.array_split(np.arange(cells), min(cells, 1 + cells * samples // _BLOCK)):
        states = np.unravel_index(block, shape)
        outputs = model(**{n: v[s] for n, v, s in zip(parents, values, states, strict=True)})
        for name, edges in grids.items():
            if name not in outputs or np.isnan(outputs[name]).any():
                raise InputError(
                    tr("The model must return {name}, as numbers, all over the grid.", name=name),
                    code="bad_function_result",
                    parameter="model",
                )
            count = len(edges) - 1
            found = np.searchsorted(edges[1:-1], outputs[name], side="right")
            flat = np.broadcast_to(
                found + count * np.arange(len(block))[:, None], (len(block), samples)
            )
            hits = np.bincount(flat.ravel(), minlength=count * len(block))
            tables[name][block] = hits.reshape(-1, count) / samples
    return Network(
        parents=tuple(parents),
        edges={name: prior.edges for name, prior in parents.items()} | grids,
        joint=reduce(np.multiply.outer, (prior.probabilities for prior in parents.values())),
        tables={name: table.reshape(*shape, -1) for name, table in tables.items()},
    )


def _log(values: FloatArray) -> FloatArray:
    with np.errstate(divide="ignore"):
        return np.log(values)
