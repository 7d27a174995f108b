"""What a sheet asks: its numbers, its questions, and the mistakes that each question recognises.

The wording of a question is in the sheet's notebook. Here is what judges the answer. Labels,
titles, names and advice are only shown: marks and diagnoses follow from units, roles and codes.
"""

import json
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from durakit._legacy import sheet_labels
from durakit._translation import tr
from durakit.classroom._variables import ANSWER, Variable, checked_roles, variable
from durakit.files import checksum
from durakit.units import FloatArray, InputError, check_fraction, suggest

# Of handouts and recorded answers. Within a format, a student's numbers never change: neither the
# draw below, nor the name or the choices of a number, nor the meaning of a question's label.
FORMAT = 2


@dataclass(frozen=True)
class _Number:
    label: str
    _: KW_ONLY
    unit: str | None = None
    role: str | Sequence[str] = ""
    _variable: Variable = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        vars(self).update(_variable=variable(self.label, self.unit, self.role))


@dataclass(frozen=True)
class Given(_Number):
    """A number of the sheet: the course's own value, and those that a student may draw.

    One whose name starts with an underscore is not shown; it serves to derive others.
    `unit` is "" for a pure number. `role` is "mean", "median", "standard_deviation", "variance",
    "cov", "probability", "count", or the "interval" or "horizon" of a loop; or several of these.
    Without a `unit`, both are read from an English label, such as "Mean cover (mm)".
    """

    default: Any
    choices: Sequence[Any] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        # Among very many choices, such as seeds, a coincidence is too rare to matter.
        values = self.choices if 0 < len(self.choices) <= 200 else [self.default]
        single = tuple(x for x in values if isinstance(x, Real))
        vars(self).update(_variable=replace(self._variable, choices=single))


@dataclass(frozen=True)
class Derived(_Number):
    """A number computed from the others, such as simulated readings. Round it as a lab would.

    It takes a `unit` and a `role` as `Given` does.
    """

    compute: Callable[["Numbers"], ArrayLike]


def steps(low: float, high: float, step: float) -> tuple[float, ...]:
    """Round values from `low` to `high`, both included.

    Parameters
    ----------
    low : float
        The first value.
    high : float
        The last value.
    step : float
        The distance between values.

    Examples
    --------
    >>> steps(0.1, 0.4, 0.1)
    (0.1, 0.2, 0.3, 0.4)
    """
    return tuple(float(f"{low + i * step:.10g}") for i in range(round((high - low) / step) + 1))


class Numbers:
    """One student's numbers, as attributes. A list of values comes as a NumPy array."""

    def __init__(self, values: Mapping[str, Any], labels: Mapping[str, str] | None = None) -> None:
        variables = {name: variable(label) for name, label in (labels or {}).items()}
        vars(self).update(_values=values, _variables=variables, _used={}, _known={})

    def __getattr__(self, name: str) -> Any:
        values = vars(self).get("_values", {})
        if name not in values:
            text = tr("The sheet gives no number named {name}.", name=repr(name))
            raise AttributeError(text + suggest(name, dir(self)))
        if name not in self._known:
            value = values[name]
            self._known[name] = value.compute(self) if isinstance(value, Derived) else value
        value = self._used[name] = self._known[name]
        if isinstance(value, float | int | str):  # np.ndim is slow, and this is the hot path
            return value
        return np.array(value, dtype=float) if np.ndim(value) else value

    def __setattr__(self, name: str, value: Any) -> None:
        raise InputError(
            tr("{name} cannot be changed. Use a variable of your own.", name=f"given.{name}"),
            code="read_only",
            parameter=name,
        )

    def __dir__(self) -> list[str]:
        return [name for name in vars(self).get("_values", {}) if not name.startswith("_")]

    def but(self, **changes: Any) -> "Numbers":
        """The same numbers with some replaced, to compute what a mistake would give."""
        for name in changes.keys() - self._values.keys():
            getattr(self, name)  # raises, with the nearest name
        return self.extended(**changes)

    def extended(self, **more: Any) -> "Numbers":
        """The same numbers with others added, to use a formula that was written for those."""
        return self._with(more, self._variables)

    def _with(self, changes: Mapping[str, Any], variables: Mapping[str, Variable]) -> "Numbers":
        other = Numbers({**self._values, **changes})
        vars(other).update(_variables=variables, _used=self._used)
        return other

    def _unread(self) -> "Numbers":
        """A copy that will tell which numbers are read from it, or from those made of it."""
        return Numbers(self._values)._with({}, self._variables)

    def answer_to(self, label: str) -> Any:
        """The answer to an earlier question: the right one, or in follow-through the student's."""
        value = getattr(self, f"{ANSWER}{label}")
        return float(np.ravel(value)[0]) if np.size(value) == 1 else value


@dataclass(frozen=True)
class Slip:
    """A usual mistake: its name for the class summary, advice, and the answer that it leads to.

    `credit` is the share of the question's points that it still earns. `code` stands for it in a
    verdict, and is by default its name. `topics` is accepted, and has no effect.
    """

    name: str
    advice: str
    compute: Callable[[Numbers], ArrayLike]
    credit: float = 0.0
    _: KW_ONLY
    code: str | None = None
    topics: str | Sequence[str] = ()
    _code: str = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        check_fraction(tr("The credit of {name}", name=repr(self.name)), self.credit)
        vars(self).update(_code=sheet_labels.code_of(self.name) if self.code is None else self.code)


@dataclass(frozen=True)
class Numeric:
    """A question answered with a number or a list of numbers.

    An answer is right within `relative` times the expected value, plus `absolute`, which may be
    a function of that value. `unit` is the answer's, or one for each value. An answer that is
    `sampled` comes from random numbers, so within its wide margin, it takes three values to
    recognise a mistake.
    `role` is as for `Given`, and "" for none. Without it, it is read from an English title.
    """

    title: str
    compute: Callable[[Numbers], ArrayLike]
    slips: Sequence[Slip] = ()
    hints: Sequence[str] = ()
    relative: float = 0.01
    absolute: float | Callable[[FloatArray], ArrayLike] = 0.0
    points: float = 2
    unit: str | Sequence[str] = ""
    sampled: bool = False
    _: KW_ONLY
    role: str | Sequence[str] | None = None
    # Where a slip gives a plain factor or the like, state that and not the slip.
    _facts_first: bool = field(default=False, repr=False, compare=False)
    _roles: frozenset[str] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        role = sheet_labels.roles_in(self.title) if self.role is None else self.role
        vars(self).update(_roles=checked_roles(role))

    def units_of(self, size: int) -> list[str]:
        """The unit of each value."""
        return [self.unit] * size if isinstance(self.unit, str) else list(self.unit)

    def cases_of(self, given: Numbers) -> list[Numbers]:
        """The numbers from which the answer's values are computed."""
        return [given]

    def margin(self, expected: FloatArray) -> FloatArray:
        """How far from `expected` an answer may lie."""
        absolute = self.absolute(expected) if callable(self.absolute) else self.absolute
        return self.relative * np.abs(expected) + np.asarray(absolute)


@dataclass(frozen=True)
class Function(Numeric):
    """A function for the student to write, which returns one number: its `result`.

    `arguments` gives each argument's name and label, and `cases` their values in each trial.
    `compute` and the mistakes find them among the numbers. The sheet records what the student's
    function returns, so marking runs no code. Its curve is drawn against the first argument.
    `argument_units` and `argument_roles` are by name, each as for `Given`.
    """

    points: float = 3
    unit: str = ""
    _: KW_ONLY
    arguments: Mapping[str, str]
    cases: Callable[[Numbers], Sequence[Sequence[Any]]]
    result: str
    argument_units: Mapping[str, str] = field(default_factory=dict)
    argument_roles: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    _variables: Mapping[str, Variable] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["_variables"] = {
            name: variable(label, self.argument_units.get(name), self.argument_roles.get(name, ""))
            for name, label in self.arguments.items()
        }

    def cases_of(self, given: Numbers) -> list[Numbers]:
        """The numbers with the arguments of each trial."""
        return [self.case_of(given, case) for case in self.cases(given)]

    def _results(self, given: Numbers) -> FloatArray:
        """What it returns in each trial, for a later question that uses the function."""
        return np.ravel([self.compute(case) for case in self.cases_of(given)])

    def case_of(self, given: Numbers, case: Sequence[Any]) -> Numbers:
        """The numbers with these arguments."""
        return given._with(dict(zip(self.arguments, case, strict=True)), self._variables)


@dataclass(frozen=True)
class Choice:
    """A multiple-choice question. `reasons` says, for each letter, why it is right or wrong."""

    title: str
    right: str
    reasons: Mapping[str, str]
    hints: Sequence[str] = ()
    points: float = 1

    def __post_init__(self) -> None:
        if self.right not in self.reasons or any(key != key.lower() for key in self.reasons):
            raise InputError(
                tr(
                    "{title} needs a reason for each option, under the option's lower-case letter.",
                    title=repr(self.title),
                ),
                code="missing",
                parameter="reasons",
            )


@dataclass(frozen=True)
class Written:
    """An open question. The answer is collected for the teacher, who may mark it out of `worth`."""

    title: str
    hints: Sequence[str] = ()
    worth: float = 2

    @property
    def points(self) -> float:
        """None: no program can judge it."""
        return 0


@dataclass(frozen=True)
class Estimate:
    """A finding of the term project. The sheet records it, and only marking says what it earns.

    `fault` says what is wrong with an answer's form, or is "". `credit` is the share of the points
    that a well-formed answer earns, and `expected` what the student's data could tell.
    """

    title: str
    fault: Callable[[Numbers, Any], str]
    credit: Callable[[Numbers, Any], float]
    expected: Callable[[Numbers], str]
    points: float = 2
    hints: Sequence[str] = ()


Question = Numeric | Choice | Written | Estimate


@dataclass(frozen=True)
class Sheet:
    """The numbers and questions of one sheet. `name` is its notebook's, without the ending.

    With `lenient`, follow-through earns its points and an answer in another unit earns half.
    """

    name: str
    given: Mapping[str, Given | Derived]
    questions: Mapping[str, Question]
    lenient: bool = False
    _format: int = field(default=FORMAT, repr=False)

    def at_first_format(
        self, defaults: Mapping[str, Any], added: Sequence[str], **changed: Question
    ) -> "Sheet":
        """The sheet as it went out at format 1, which the tests hold to that release's answers.

        `defaults` are the numbers that it had; `added` the numbers and questions that it had not.
        A question that has changed since is passed as `q4=...`.
        """
        given = {
            name: replace(each, default=defaults[name])
            if name in defaults and isinstance(each, Given)
            else each
            for name, each in self.given.items()
            if name not in added
        }
        questions = {
            k: changed.get(f"q{k}", q) for k, q in self.questions.items() if k not in added
        }
        return Sheet(self.name, given, questions, _format=1)

    @property
    def points(self) -> float:
        """Full marks."""
        return sum(question.points for question in self.questions.values())

    def numbers(self, student: str = "", seed: int = 0) -> Numbers:
        """A student's numbers in the class with this seed; the course's own for no student."""
        student = unicodedata.normalize("NFC", student)
        values: dict[str, Any] = {}
        for name, given in self.given.items():
            if isinstance(given, Derived):
                values[name] = given
            elif student and len(given.choices):
                # A hash, not a generator: it is the same in every NumPy and on every platform,
                # and a number added to the sheet leaves the others as they were.
                draw = checksum(json.dumps([seed, student, self.name, name]).encode())
                values[name] = given.choices[int(draw, 16) % len(given.choices)]
            else:
                values[name] = given.default
        variables = {name: each._variable for name, each in self.given.items() if name[0] != "_"}
        for label, question in self.questions.items():
            if type(question) is Numeric:
                unit = question.unit if isinstance(question.unit, str) else ""
                text = tr("Your answer to question {question}", question=label)
                text += f" ({tr(unit)})" * bool(unit)
                values[ANSWER + label] = answer = Derived(text, question.compute, unit=unit)
                variables[ANSWER + label] = answer._variable
            elif isinstance(question, Function):
                values[ANSWER + label] = Derived("", question._results, unit="")
        return Numbers(values)._with({}, variables)
