"""Failure probabilities by crude Monte Carlo, quasi-Monte Carlo and importance sampling.

A limit state takes variables by name and is 0 or less at failure. `variables` maps each name to a
distribution or a number, and `correlation` maps pairs of names to Pearson correlations. Samples are
drawn in chunks, so memory does not grow with their number. In a terminal a long run shows a
progress bar; elsewhere give `progress`, a function that is called with the fraction done.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby, islice
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special
from scipy.stats import qmc
from tqdm import tqdm

from durakit._translation import later, tr
from durakit.blocks import fixed, plain, sig
from durakit.probability import _importance_density
from durakit.probability._arguments import Seed, as_generator
from durakit.probability._bisection import AgeBisection
from durakit.probability._limit_state import AGE, UserFunction, in_standard_space, quietly
from durakit.probability._standard_space import (
    Correlation,
    StandardSpace,
    Values,
    Variables,
    standard_space,
)
from durakit.probability.form import form
from durakit.units import (
    FloatArray,
    InputError,
    RangeWarning,
    check,
    check_choice,
    check_count,
    check_years,
)

# Small enough for a model's temporary arrays to stay in the processor's cache.
_CHUNK = 2**15
# Bisection calls the function on ever fewer points, so it starts from several chunks.
_JOINED = 16
_BINS = 2**12
_TAIL = 0.025
# Sobol' points are not independent: their error is read from independent scramblings.
_SCRAMBLINGS = 16
_CURE = later("If a distribution reaches impossible values, truncate it with low= or high=.")

_Progress = Callable[[float], None] | None


@dataclass(frozen=True)
class Estimate:
    """A probability and its 95 % confidence interval, `low` to `high`: one value per age.

    With no failure in the sample only `high` and `beta_low` say anything, and `beta` is NaN.
    Importance sampling also gives `effective_samples`, Kish's effective sample size, and
    `collapsed`, true where the weights are too degenerate for the interval to hold.

    >>> print(estimate(0, 1000))
    P < 0.00368, β > 2.68 (no failure in 1000 samples)
    """

    probability: FloatArray
    low: FloatArray
    high: FloatArray
    failures: NDArray[np.int_]
    samples: int
    effective_samples: FloatArray | None = None
    collapsed: NDArray[np.bool_] | bool = False

    @property
    def beta(self) -> FloatArray:
        """−Φ⁻¹(P), or NaN where the sample is too small to tell P from 0 or from 1."""
        beta = -special.ndtri(self.probability)
        return np.where(np.isfinite(beta), beta, np.nan)[()]

    @property
    def beta_low(self) -> FloatArray:
        """The lower end of the interval on β."""
        return -special.ndtri(self.high)

    @property
    def beta_high(self) -> FloatArray:
        """The upper end of the interval on β."""
        return -special.ndtri(self.low)

    def __str__(self) -> str:
        lines = []
        columns = np.broadcast(self.probability, self.low, self.high, self.failures, self.collapsed)
        for p, low, high, failures, collapsed in columns:
            count = fixed(self.samples)
            if p == 0:
                line = f"P < {sig(high, trim=True)}, β > {fixed(-special.ndtri(high), 2)}"
                if not failures:
                    line = tr(
                        "{bounds} (no failure in {samples} samples)", bounds=line, samples=count
                    )
            elif p == 1:
                line = f"1 − P < {sig(1 - low, trim=True)}, β < {fixed(-special.ndtri(low), 2)}"
                if failures == self.samples:
                    line = tr("{bounds} (all {samples} samples fail)", bounds=line, samples=count)
            else:
                line = tr(
                    "P = {p} ({low} to {high}), β = {beta}",
                    p=sig(p, 4, trim=True),
                    low=sig(low, 4, trim=True),
                    high=sig(high, 4, trim=True),
                    beta=fixed(-special.ndtri(p), 2),
                )
            if collapsed:
                line = tr("{estimate}: not reliable, the weights have collapsed", estimate=line)
            lines.append(tr("no estimate: FORM found no design point") if np.isnan(p) else line)
        return "\n".join(lines)


def estimate(failures: ArrayLike, samples: int) -> Estimate:
    """The share of failures in independent samples, with the exact Clopper–Pearson interval."""
    total = check_count("samples", samples)
    count = check("failures", failures, 0, total)
    if (count % 1).any():
        raise InputError(
            tr("failures must be whole numbers: a count, not a probability."),
            code="wrong_type",
            parameter="failures",
        )
    low = np.where(count > 0, special.betaincinv(count, total - count + 1, _TAIL), 0.0)
    high = np.where(count < total, special.betaincinv(count + 1, total - count, 1 - _TAIL), 1.0)
    return Estimate(count / total, low[()], high[()], count.astype(int)[()], total)


def draw(
    variables: Variables,
    samples: int,
    seed: Seed = 0,
    *,
    correlation: Correlation = None,
    sampling: str = "random",
) -> dict[str, FloatArray]:
    """A sample of every variable, by name. `sampling` is "random" or "sobol"."""
    space, count = standard_space(variables, correlation), check_count("samples", samples)
    drawn, start = {name: np.empty(count) for name in variables}, 0
    for _, size, values in _chunks(space, count, seed, _is_sobol(sampling), 1, None):
        for name, column in drawn.items():
            column[start : start + size] = values[name]
        start += size
    return drawn


def monte_carlo(
    limit_state: Callable[..., Any],
    variables: Variables,
    samples: int = 100_000,
    seed: Seed = 0,
    *,
    ages_years: ArrayLike | None = None,
    correlation: Correlation = None,
    sampling: str = "random",
    progress: _Progress = None,
    monotonic: bool = False,
) -> Estimate:
    """The probability of failure, by Monte Carlo simulation.

    One sample serves every age. Where the age at failure has a formula, `life_probability` is
    faster.

    Parameters
    ----------
    limit_state : callable
        Takes the variables by name, and returns a number that is 0 or less at failure.
    variables : dict
        A distribution or a number for each name, in the units that `limit_state` expects.
    samples : int, default 100000
        Number of samples.
    seed : int or numpy.random.Generator, default 0
        Seed of the random numbers.
    ages_years : array_like, optional
        Ages [years]. With them, `limit_state` also takes `age_years`.
    correlation : dict, optional
        Pearson correlations by pair of names, such as `{("x", "y"): 0.5}` (the Nataf model). Other
        pairs are independent.
    sampling : {"random", "sobol"}, default "random"
        Crude Monte Carlo, or quasi-Monte Carlo with scrambled Sobol' points.
    progress : callable, optional
        Called with the fraction done, in place of the terminal's progress bar.
    monotonic : bool, default False
        Set it if the limit state never rises with age: bisection on the ages then gives the same
        counts in far fewer calls. The claim is checked at every age on 1,000 samples and on the
        extremes of each variable. If it is false, a `RangeWarning` says so and every age is
        evaluated.

    Returns
    -------
    Estimate
        The probability, its 95 % confidence interval and β: one value for each age.

    Examples
    --------
    >>> from durakit.probability.distributions import normal
    >>> result = monte_carlo(lambda r, s: r - s, {"r": normal(5, 0.8), "s": normal(3, 0.6)})
    >>> print(f"{result.beta:.1f}")
    2.0
    """
    function = UserFunction(limit_state, variables, aged=ages_years is not None)
    ages = check_years("ages_years", 0 if ages_years is None else ages_years)

    def failures(values: Values, size: int) -> ArrayLike:
        cases = [values] if ages_years is None else [values | {AGE: age} for age in ages.flat]
        return [np.count_nonzero(_evaluate(function, case, size) <= 0) for case in cases]

    space = standard_space(variables, correlation)
    if monotonic and ages_years is not None:
        bisection = AgeBisection(partial(_evaluate, function), ages)
        return _count(bisection, ages.shape, space, samples, seed, sampling, progress, _JOINED)
    return _count(failures, ages.shape, space, samples, seed, sampling, progress)


def life_probability(
    life_years: Callable[..., Any],
    variables: Variables,
    ages_years: ArrayLike,
    samples: int = 100_000,
    seed: Seed = 0,
    *,
    correlation: Correlation = None,
    sampling: str = "random",
    progress: _Progress = None,
) -> Estimate:
    """P(life ≤ age) at each age, from a function that gives the age at failure (inf for never).

    Each life is computed once and serves every age, so many ages cost little more than one.
    """
    function = UserFunction(life_years, variables, aged=False)
    ages = check_years("ages_years", ages_years)

    def failures(values: Values, size: int) -> ArrayLike:
        return _count_at_or_below(_evaluate(function, values, size), ages.ravel())

    space = standard_space(variables, correlation)
    return _count(failures, ages.shape, space, samples, seed, sampling, progress)


def importance_sampling(
    limit_state: Callable[..., Any],
    variables: Variables,
    samples: int = 10_000,
    seed: Seed = 0,
    *,
    ages_years: ArrayLike | None = None,
    correlation: Correlation = None,
    progress: _Progress = None,
) -> Estimate:
    """A small probability, by importance sampling around every design point found.

    The points are sought from many starts, which takes several thousand calls beyond `samples`. NaN
    at an age where none is found. Where a few samples carry most of the weight, the interval cannot
    be trusted: `collapsed` is true and a `RangeWarning` says so. `failures` counts the samples of
    the importance density that fail.
    """
    space, total = standard_space(variables, correlation), check_count("samples", samples, 100)
    function = UserFunction(limit_state, variables, aged=ages_years is not None)
    ages = check_years("ages_years", 0 if ages_years is None else ages_years)
    margin, generator = in_standard_space(function, space, ages), as_generator(seed)
    with quietly():
        found = form(limit_state, variables, ages_years=ages_years, correlation=correlation)
        points = found.standard_point.reshape(ages.size, len(space.laws))
        mixtures = [
            _importance_density.fit(margin, i, point, generator) for i, point in enumerate(points)
        ]
    # In logarithms: the sums of the weights, of their squares, and of those where g is undefined.
    sums, failures = np.full((3, ages.size), -np.inf), np.zeros(ages.size, dtype=int)
    for _, size in _sizes(total, 1, progress):
        for i, mixture in enumerate(mixtures):
            if mixture is None:
                continue
            u, components = mixture.draw(size, generator)
            aged = {AGE: ages.flat[i]} if function.aged else {}
            # Near the design point g must be defined. The other components reach absurd values.
            g, near = np.empty(size), components == 0
            if near.any():
                g[near] = _evaluate(function, space.physical(u[near]) | aged, int(near.sum()))
            with quietly():
                g[~near] = margin(u[None, ~near], np.array([i]))[0]
            logs = mixture.log_weights(u[g <= 0 if mixture.aims_at_failure else g > 0])
            for row, terms in enumerate([logs, 2 * logs, mixture.log_weights(u[np.isnan(g)])]):
                sums[row, i] = np.logaddexp.reduce(terms, initial=sums[row, i])
            failures[i] += np.count_nonzero(g <= 0)

    absent = np.array([mixture is None for mixture in mixtures], dtype=bool)
    direct = np.array([mixture is None or mixture.aims_at_failure for mixture in mixtures])
    with np.errstate(all="ignore"):
        mean, undefined = np.exp(sums[::2]) / total
        effective = np.nan_to_num(np.exp(2 * sums[0] - sums[1]))
        half = -special.ndtri(_TAIL) * mean * np.sqrt(np.maximum(1 / effective - 1 / total, 0))
    # With no rare event in the sample, nothing bounds its probability.
    ends = np.where(effective > 0, [mean, mean - half, mean + half], [[0], [0], [1]])
    rare = np.where(absent, np.nan, np.clip(ends, 0, 1))
    collapsed = (effective < np.clip(total / 100, 10, 100)) & (rare[2] > 1e-300)

    def warn(where: NDArray[np.bool_], code: str, text: str) -> None:
        if function.aged:
            when = ", ".join(map(plain, ages.ravel()[where][:5])) + ", …" * int(where.sum() > 5)
            fact = tr("Importance sampling is not reliable at {ages} years.", ages=when)
        else:
            fact = tr("Importance sampling is not reliable.")
        warnings.warn(RangeWarning(f"{fact} {text}", code=code), stacklevel=3)

    if collapsed.any():
        warn(
            collapsed,
            "weights_collapsed",
            tr(
                "Its weights have collapsed: {samples} samples have an effective sample size of "
                "{effective}. Take more samples, or use monte_carlo.",
                samples=fixed(total),
                effective=fixed(effective[collapsed].min()),
            ),
        )
    if (unknown := undefined > np.maximum(half, 1e-300)).any():
        warn(
            unknown,
            "limit_state_undefined",
            tr(
                "The limit state is undefined with a probability near {probability}, which the "
                "confidence interval leaves out.",
                probability=sig(undefined[unknown].max(), 1),
            )
            + f" {tr(_CURE)}",
        )
    probability, low, high = np.where(direct, rare, 1 - rare[[0, 2, 1]]).reshape(3, *ages.shape)
    # Beyond what a float can hold, the interval still gives a finite bound on β.
    low, high = np.minimum(low, 1 - 2**-53), np.maximum(high, 1e-300)
    failures, effective, collapsed = (
        each.reshape(ages.shape)[()] for each in (failures, effective, collapsed)
    )
    return Estimate(probability, low, high, failures, total, effective, collapsed)


def _count(
    failures: Callable[[Values, int], ArrayLike],
    shape: tuple[int, ...],
    space: StandardSpace,
    samples: int,
    seed: Seed,
    sampling: str,
    progress: _Progress,
    joined: int = 1,
) -> Estimate:
    total, sobol = check_count("samples", samples), _is_sobol(sampling)
    groups = min(_SCRAMBLINGS, total) if sobol else 1
    counts, sizes = np.zeros((groups, *shape)), np.zeros(groups)
    chunks = _chunks(space, total, seed, sobol, groups, progress)
    for group, size, values in _join(chunks, joined) if joined > 1 else chunks:
        counts[group] += np.reshape(failures(values, size), shape)
        sizes[group] += size
    exact = estimate(counts.sum(axis=0), total)
    if groups < _SCRAMBLINGS:
        return exact
    # The floor is the rounding of a count, which scramblings that all agree would hide.
    spread = np.maximum((counts.T / sizes).T.std(axis=0, ddof=1), 0.5 / sizes[0])
    half = special.stdtrit(groups - 1, 1 - _TAIL) * spread / np.sqrt(groups)
    # Student's interval needs several events in each scrambling.
    many = np.minimum(exact.failures, total - exact.failures) >= 5 * groups
    low = np.where(many, np.maximum(exact.probability - half, 0), exact.low)[()]
    high = np.where(many, np.minimum(exact.probability + half, 1), exact.high)[()]
    return Estimate(exact.probability, low, high, exact.failures, total)


def _count_at_or_below(lives: FloatArray, ages: FloatArray) -> NDArray[np.int_]:
    """How many lives are at or below each age, exactly.

    Sorting them all would take longer than computing them. So they are counted in narrow bins, and
    only those that share a bin with an age are sorted.
    """
    last = max(ages.max(initial=0), 1e-6)

    def bin_of(years: FloatArray) -> NDArray[np.intp]:
        return (np.clip(years, 0, 1.001 * last) * (_BINS / last)).astype(np.intp)

    of_lives, of_ages = bin_of(lives), bin_of(ages)
    counts = np.bincount(of_lives, minlength=int(1.002 * _BINS))
    shared = np.zeros(counts.size, dtype=bool)
    shared[of_ages] = True
    counts[shared] = 0
    close = np.sort(lives[shared[of_lives]])
    return counts.cumsum()[of_ages] + close.searchsorted(ages, side="right")


def _is_sobol(sampling: str) -> bool:
    return check_choice("sampling", sampling, ("random", "sobol")) == "sobol"


def _sizes(total: int, groups: int, progress: _Progress) -> Iterator[tuple[int, int]]:
    """The group and size of each chunk, with progress reported at most a hundred times."""
    hidden = progress is not None or not (sys.stderr and sys.stderr.isatty())
    done = 0
    with tqdm(total=total, unit_scale=True, delay=1, leave=False, disable=hidden) as bar:
        for group in range(groups):
            share = total // groups + (group < total % groups)
            for start in range(0, share, _CHUNK):
                size = min(_CHUNK, share - start)
                yield group, size
                bar.update(size)
                done += size
                if progress and 100 * done // total > 100 * (done - size) // total:
                    progress(done / total)


def _chunks(
    space: StandardSpace, total: int, seed: Seed, sobol: bool, groups: int, progress: _Progress
) -> Iterator[tuple[int, int, Values]]:
    # Drawing is half the time of a cheap model, and SFC64 is NumPy's fastest generator.
    generator = np.random.Generator(np.random.SFC64(as_generator(seed).integers(2**63, size=4)))
    quasi = sobol and bool(space.laws)
    engines = [qmc.Sobol(len(space.laws), rng=generator) for _ in range(groups if quasi else 0)]
    for group, size in _sizes(total, groups, progress):
        if not quasi:
            yield group, size, space.sample(size, generator)
            continue
        with warnings.catch_warnings():
            # A power of 2 is best, but any number of scrambled points is unbiased.
            warnings.filterwarnings("ignore", "The balance properties")  # not translated
            points = engines[group].random(size)
        # Half a step of the 30-bit grid keeps the points off 0.
        yield group, size, space.physical(special.ndtri(points + 2.0**-31))


def _join(
    chunks: Iterator[tuple[int, int, Values]], count: int
) -> Iterator[tuple[int, int, Values]]:
    """The same points, `count` chunks of a group at a time."""
    for group, own in groupby(chunks, itemgetter(0)):
        while batch := list(islice(own, count)):
            _, sizes, parts = zip(*batch, strict=True)
            arrays = (name for name, value in parts[0].items() if isinstance(value, np.ndarray))
            whole = {name: np.concatenate([part[name] for part in parts]) for name in arrays}
            yield group, sum(sizes), parts[0] | whole


def _evaluate(function: UserFunction, values: Values, size: int) -> FloatArray:
    """The function on a chunk. A sample that has no answer is an error: none is dropped."""
    try:
        results = function(values, size)
    except InputError as error:
        if error.code in ("bad_function_result", "function_undefined"):
            raise
        raise InputError(
            f"{error} {tr(_CURE)}", code=error.code, parameter=error.parameter
        ) from None
    if np.isnan(results).any():
        i = np.isnan(results).argmax()
        point = (
            f"{n} = {sig(np.broadcast_to(values[n], size)[i], 4, trim=True)}"
            for n in function.names
        )
        fact = tr("The function is NaN at {point}.", point=", ".join(point))
        raise InputError(f"{fact} {tr(_CURE)}", code="function_undefined")
    return results
