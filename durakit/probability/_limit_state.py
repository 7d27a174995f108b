"""Calling a user's limit state function, whether or not it is vectorised."""

import difflib
import inspect
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from durakit._translation import tr
from durakit.probability._design_point import Cases, Margin
from durakit.probability._standard_space import StandardSpace, Values
from durakit.units import FloatArray, InputError, RangeWarning

AGE = "age_years"


class UserFunction:
    """A limit state or a life, called with the variables that its signature names."""

    def __init__(self, function: Callable[..., Any], names: Iterable[str], aged: bool) -> None:
        names = list(names)
        if not callable(function):
            raise InputError(
                tr(
                    "A function of the variables is needed, but {value} was given.",
                    value=repr(function),
                ),
                code="wrong_type",
            )
        if aged and AGE in names:
            raise InputError(
                tr("Give either ages_years or a variable named {name}, not both.", name=AGE),
                code="conflict",
                parameter="ages_years",
            )
        self.function, self.aged = function, aged
        self.names = _accepted(function, [*names, AGE] if aged else names)
        if aged and AGE not in self.names:
            raise InputError(
                tr("ages_years is given, but the function has no argument {name}.", name=AGE),
                code="conflict",
                parameter="ages_years",
            )

    def __call__(self, values: Values, count: int) -> FloatArray:
        """One result for each of `count` points. A model's `InputError` passes through."""
        given = {name: values[name] for name in self.names}
        arrays = {name: value for name, value in given.items() if isinstance(value, np.ndarray)}
        for array in arrays.values():
            # `x -= 1` would spoil the sample for the next age.
            array.setflags(write=False)
        with np.errstate(all="ignore"):
            if not arrays:
                return np.full(count, self._one(given))
            try:
                result = self.function(**given)
            except InputError:
                raise
            except (TypeError, ValueError):
                result = None
            if np.shape(result) == (count,):
                return _numbers(result)
            # Written for single numbers, with `math`, `if` or `min`: slow, but right.
            points = ({name: array[i] for name, array in arrays.items()} for i in range(count))
            return np.array([self._one(given | point) for point in points])

    def or_nan(self, values: Values, count: int) -> FloatArray:
        """The same, but NaN at each point that a model refuses, found by bisecting the batch."""
        try:
            return self(values, count)
        except InputError:
            if count == 1:
                return np.array([np.nan])
        results = []
        for start, end in ((0, count // 2), (count // 2, count)):
            part = {k: v[start:end] if isinstance(v, np.ndarray) else v for k, v in values.items()}
            results.append(self.or_nan(part, end - start))
        return np.concatenate(results)

    def _one(self, point: Values) -> float:
        try:
            result = self.function(**point)
        except (ValueError, ArithmeticError) as error:
            if isinstance(error, ArithmeticError) or _is_domain_error(error):
                return np.nan
            raise
        if result is None or np.size(result) != 1:
            raise InputError(
                tr(
                    "The function must return one number, but returned {value}.", value=repr(result)
                ),
                code="bad_function_result",
            )
        return _numbers(result).item()


def _is_domain_error(error: Exception) -> bool:
    """Whether `math` raised where NumPy gives NaN. Python 3.14 changed the wording."""
    starts = ("math domain", "expected a ")  # not translated
    return type(error) is ValueError and str(error).startswith(starts)


def _numbers(result: Any) -> FloatArray:
    array = np.asarray(result)
    if array.dtype == bool:
        raise InputError(
            tr(
                "The function returns True or False. Return a number: for a limit state, "
                "resistance minus load, which is 0 or less at failure."
            ),
            code="bad_function_result",
        )
    return array.astype(float, copy=False)


def _accepted(function: Callable[..., Any], names: list[str]) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    named = [p for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    spare = [name for name in names if name not in {p.name for p in named}]
    for parameter in (p for p in named if p.name not in names):
        near = difflib.get_close_matches(parameter.name, spare, n=1, cutoff=0.75)
        # A misspelt name must not leave its argument at the default in silence.
        if near or parameter.default is parameter.empty:
            said = [
                tr(
                    "The function takes {name}, which is not among the variables ({names}).",
                    name=repr(parameter.name),
                    names=", ".join(names),
                )
            ]
            if near:
                said.append(tr("Is {name} misspelt?", name=repr(near[0])))
            if parameter.name == AGE:
                said.append(tr("Give ages_years."))
            raise InputError(
                " ".join(said),
                code="missing",
                parameter="variables",
            )
    if any(p.kind is p.VAR_KEYWORD for p in parameters):
        return names
    return [name for name in names if name not in spare]


def in_standard_space(function: UserFunction, space: StandardSpace, ages: FloatArray) -> Margin:
    """The limit state in standard space, with one case for each age."""
    flat_ages = ages.ravel()

    def values_at(u: FloatArray, cases: Cases) -> Values:
        values = space.physical(u.reshape(-1, u.shape[-1]))
        if len(u) != len(cases):
            values |= {name: np.tile(values[name], len(cases)) for name in space.laws}
        if function.aged:
            values[AGE] = flat_ages[cases].repeat(u.shape[1])
        return values

    def margin(u: FloatArray, cases: Cases) -> FloatArray:
        shape, finite = (len(cases), u.shape[1]), np.isfinite(u)
        if (count := shape[0] * shape[1]) and np.count_nonzero(finite) == u.size:
            # A copy, since the function may return a read-only argument or a buffer that it reuses.
            return function.or_nan(values_at(u, cases), count).reshape(shape).copy()
        g, real = np.full(shape, np.nan), np.broadcast_to(finite.all(axis=-1), shape)
        if real.any():
            points = np.broadcast_to(u, (*shape, u.shape[-1]))[real]
            g[real] = margin(points[:, None], cases[real.nonzero()[0]])[:, 0]
        return g

    # At the medians a refusal or a warning is about the user's input; later it is about our steps.
    function(values_at(np.zeros((ages.size, 1, len(space.laws))), np.arange(ages.size)), ages.size)
    return margin


@contextmanager
def quietly() -> Iterator[None]:
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore", RangeWarning)
        yield
