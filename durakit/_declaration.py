"""How a study declares its inputs. Its signature and help, the notebook's cells, `durakit list`
and the form all follow from that one declaration."""

import copy
import dataclasses
import functools
import inspect
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, ClassVar, Self, TypeVar, cast, dataclass_transform

from durakit import units
from durakit._limits import MAX_ITEMS, echo, short_errors
from durakit._messages import either
from durakit._quantities import Quantity
from durakit._translation import later, tr
from durakit._type_hints import alternatives, parsed, type_name
from durakit.blocks import brief, fixed
from durakit.parameters import Parameter, convert

_Result = TypeVar("_Result")


@dataclasses.dataclass(frozen=True)
class Input(Parameter):
    """A parameter that a study declares. See `ask` and `assume`."""

    label: str = ""
    quantity: Quantity = Quantity()
    choices: tuple[Any, ...] = ()
    help: str = ""
    section: str = ""
    read: Callable[[str, Any], Any] | None = None
    holds: str = ""
    keys: Mapping[str, "Input"] = dataclasses.field(default_factory=dict)
    assumed: Any = None
    last_resort: bool = False
    most: int = MAX_ITEMS

    @property
    def heading(self) -> str:
        """The label with its unit."""
        label, unit = tr(self.label), tr(self.quantity.unit)
        return f"{label} ({unit})" if unit else label

    @property
    def explanation(self) -> str:  # not translated: it is for the reference
        """The description, with the valid range and the greatest length."""
        limits = self.quantity.limits()
        said = f"{self.description}." + f" It must be {limits}." * bool(limits)
        several = {"list", "dict"} & set(map(type_name, alternatives(parsed(self.type))))
        return said + f" It takes at most {self.most} entries." * bool(several)

    @property
    def is_menu(self) -> bool:
        """Whether its choices are its only values, and not words that stand for a number."""
        return bool(self.choices) and self.type.removesuffix(" | None") in ("str", "int")

    def notes(self, *, choices: bool = True) -> list[str]:
        """The sentences that follow the heading."""
        spelt = [f'"{c}"' if isinstance(c, str) else str(c) for c in self.choices]
        offer = later("One of {choices}") if self.is_menu else later("Or {choices}")
        notes = [
            tr(offer, choices=either(spelt)) if self.choices and choices else "",
            tr(self.help),
            "" if self.assumed is None else tr("If not given: {value}", value=brief(self.assumed)),
        ]
        return [note.rstrip(".") for note in notes if note]

    def _checked(self, value: Any) -> Any:
        value = self._valid(value)
        if isinstance(value, Mapping | list) and len(value) > self.most:
            message = tr(
                "{name} has {count} entries, but the limit is {limit}.",
                name=self.name,
                count=fixed(len(value)),
                limit=fixed(self.most),
            )
            raise units.InputError(message, code="out_of_range", parameter=self.name)
        return value

    def _valid(self, value: Any) -> Any:
        if value is None or (value == "" and self.default in ("", None)):
            return None if self.default is None else value
        if self.read:
            return self.read(self.name, value)
        if self.is_menu or (self.choices and isinstance(value, str)):
            by_text = {str(choice): choice for choice in self.choices}
            if not self.is_menu and units.fold(value) not in map(units.fold, by_text):
                text = later("{name} is {value}, but must be a number or {words}.")
                words = ", ".join(map(repr, by_text))
                message = tr(text, name=self.name, value=echo(value), words=words)
                raise units.InputError(message, code="not_a_choice", parameter=self.name)
            return by_text[units.check_choice(self.name, str(value), by_text)]
        units.check(self.name, list(_numbers(value)), **vars(self.quantity))
        return value


def ask(
    default: Any,
    label: str,
    quantity: Quantity | None = None,
    *,
    choices: Iterable[Any] = (),
    help: str = "",
    section: str = "",
    read: Callable[[str, Any], Any] | None = None,
    holds: str = "",
    keys: Mapping[str, Input] | None = None,
    most: int = MAX_ITEMS,
) -> Any:
    """Declare a field of an `Inputs` class.

    Parameters
    ----------
    default
        Its value if none is typed. Typing it must change nothing; otherwise use `assume`.
    label : str
        A few words, without the unit.
    quantity : Quantity, optional
        The unit and range of the number, or of each number of a list or mapping.
    choices : iterable, optional
        The values of a text or a whole number, or the words that may stand for a number.
    help : str, optional
        What else a user must know, in whole sentences.
    section : str, optional
        A heading for this input and those that follow it in its class.
    read : callable, optional
        `read(name, value)` checks the value instead, where a choice has other spellings.
    holds : str, optional
        The kind of a file, for the form's preview: a key of `app._readers.READERS`.
    keys : mapping, optional
        The columns of a list of mappings, each made by `column`.
    most : int, default 1000
        The greatest length of a list or a mapping.
    """
    kind = quantity or Quantity()
    facts = label, kind, tuple(choices), help, section, read, holds, keys or {}
    declared = Input("", "", default, "", *facts, most=most)
    return dataclasses.field(
        default_factory=lambda: copy.deepcopy(default), metadata={"": declared}
    )


def column(label: str, unit: str = "", choices: Iterable[Any] = ()) -> Input:
    """Describe one key of the mappings in a list, for the form's table."""
    return Input("", "Any", None, "", label, Quantity(unit), tuple(choices))


def assume(
    value: Any,
    label: str,
    quantity: Quantity | None = None,
    *,
    last_resort: bool = False,
    **options: Any,
) -> Any:
    """Declare an input that is None unless typed, since it matters whether it was.

    The field then holds `value`, and `Inputs.given` says that it was not typed. With `last_resort`,
    a file or another input may give the value instead, so a report does not record `value`.
    """
    declared = ask(None, label, quantity, **options).metadata[""]
    return dataclasses.field(
        default=None,
        metadata={"": dataclasses.replace(declared, assumed=value, last_resort=last_resort)},
    )


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Inputs:
    """The inputs of a study, or a group of them: a frozen dataclass of checked values.

    `main` names those that a student sees first, eight at most. Checks between inputs go in
    `__post_init__`, after `super().__post_init__()`.

    >>> class Wall(Inputs, main=["cover_mm"]):
    ...     cover_mm: float = assume(30.0, "Concrete cover", Quantity("mm", 0, 500))
    >>> Wall().cover_mm, Wall().given("cover_mm"), Wall(cover_mm="30").given("cover_mm")
    (30.0, False, True)
    """

    main: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls, main: Iterable[str] = ()) -> None:
        cls.main = tuple(main) or cls.main
        dataclasses.dataclass(cls, frozen=True, kw_only=True)

    def __post_init__(self) -> None:
        declared = self.declared()
        empty = {n: each.default for n, each in declared.items() if each.default in ("", [], {})}
        vars(self).update({n: value for n, value in empty.items() if getattr(self, n) is None})
        typed = {name: convert(each, getattr(self, name)) for name, each in declared.items()}
        refuse_empty_lists(declared, typed)
        assumed = {name: declared[name].assumed for name, value in typed.items() if value is None}
        vars(self).update(typed | copy.deepcopy(assumed), _typed=typed)

    @classmethod
    @functools.cache
    def declared(cls) -> dict[str, Input]:
        """Each input by its name: the class's own first, then those of its groups."""
        fields, found = {each.name: each for each in dataclasses.fields(cast(Any, cls))}, {}
        for group in cls.__mro__:
            section = ""
            for name in inspect.get_annotations(group):
                if name in fields and name not in found:
                    found[name] = _completed(fields[name], section)
                    section = found[name].section
        return found

    @classmethod
    @short_errors()
    def of(cls, values: Mapping[str, Any]) -> Self:
        """As `cls(**values)`, but an unknown name is refused with the nearest match."""
        for name in (name for name in values if name not in cls.declared()):
            message = tr("There is no parameter {name}.", name=echo(name))
            message += units.suggest(name, cls.declared())
            raise units.InputError(message, code="unknown_parameter", parameter=name)
        return cls(**values)

    def typed(self) -> dict[str, Any]:
        """The values as they were typed, with None for those that were not given."""
        return dict(vars(self)["_typed"])

    def given(self, name: str) -> bool:
        """Whether an input that is None or empty by default was typed."""
        if self.declared()[name].default not in (None, "", [], {}):
            raise TypeError(f"{name} has a default, so typing it cannot be told: use assume().")
        return self.typed()[name] not in (None, "", [], {})

    def but(self, **changes: Any) -> Self:
        """A copy with other values. Unlike `dataclasses.replace`, it keeps what was not given."""
        return self.of(self.typed() | changes)


def study(inputs: type[Inputs]) -> Callable[[Callable[..., _Result]], Callable[..., _Result]]:
    """Let users call a function with keywords, where its first argument takes checked `inputs`.

    Its docstring gets their numpydoc entries, before its own "Parameters" or "Returns".
    """

    def decorate(function: Callable[..., _Result]) -> Callable[..., _Result]:
        signature = inspect.signature(function)
        own = dict(list(signature.parameters.items())[1:])

        @functools.wraps(function)
        def run(*arguments: Any, **values: Any) -> _Result:
            others = {name: values.pop(name) for name in own if name in values}
            checked = inputs.of(values)
            try:
                with short_errors():
                    return function(checked, *arguments, **others)
            except units.InputError as error:
                if error.parameter not in (*inputs.declared(), *own):
                    error.parameter = ""  # a model's own argument, which nobody typed
                raise

        kinds = inspect.Parameter
        keywords = [
            kinds(name, kinds.KEYWORD_ONLY, default=each.default)
            for name, each in inputs.declared().items()
        ]
        whole = [*own.values(), *keywords, kinds("unknown", kinds.VAR_KEYWORD)]
        vars(run).update(__signature__=signature.replace(parameters=whole), inputs=inputs)
        run.__doc__ = _documented(inspect.getdoc(function) or "", inputs)
        return run

    return decorate


def assumed_values(
    parameters: Mapping[str, Parameter], values: Mapping[str, Any]
) -> dict[str, Any]:
    """What a run is sure to take for the inputs that were not given."""
    inputs = (each for each in parameters.values() if isinstance(each, Input))
    sure = (each for each in inputs if each.assumed is not None and not each.last_resort)
    return {each.name: each.assumed for each in sure if values.get(each.name) is None}


def refuse_empty_lists(parameters: Mapping[str, Parameter], values: Mapping[str, Any]) -> None:
    """A list that has values by default needs one, unless a file stands for it."""
    for name, value in values.items():
        if value == [] and parameters[name].default and not values.get(f"{name}_file"):
            message = tr("{name} is empty, but needs at least one value.", name=name)
            raise units.InputError(message, code="empty", parameter=name)


def _completed(field: "dataclasses.Field[Any]", section: str) -> Input:
    each: Input = field.metadata[""]
    kind = field.type.__name__ if type(field.type) is type else str(field.type)
    kind = kind.replace("typing.", "") + " | None" * (each.assumed is not None)
    each = dataclasses.replace(each, name=field.name, type=kind, section=each.section or section)
    return dataclasses.replace(each, description=". ".join([each.heading, *each.notes()]))


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, Mapping | list):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from _numbers(each)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield value


def numpydoc_entries(inputs: type[Inputs]) -> str:  # not translated
    """The lines of a "Parameters" section, each after a line break."""
    entries = ""
    for each in inputs.declared().values():
        default = "optional" if each.default is None else f"default {each.default!r}"
        entries += f"\n{each.name} : {each.type.removesuffix(' | None')}, {default}\n"
        entries += textwrap.indent(textwrap.fill(each.explanation, 92), "    ")
    return entries


def _documented(doc: str, inputs: type[Inputs]) -> str:  # not translated
    heading = "\n\nParameters\n----------"
    unknown = "\n**unknown\n    Any other name is refused, with the nearest one."
    before, returns, after = doc.partition("\n\nReturns\n-------")
    before += heading * (heading not in before)
    return f"{before}{numpydoc_entries(inputs)}{unknown}{returns}{after}"
