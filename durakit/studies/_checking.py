"""What the declarations of lessons 11, 14 and 15 add to the checks of `Inputs`."""

from collections.abc import Iterator
from contextlib import contextmanager

from durakit._declaration import Inputs
from durakit.units import InputError


class NoneIsEmpty(Inputs):
    """Inputs in which None stands for a text or a mapping that is empty by default."""

    def __post_init__(self) -> None:
        for name, each in self.declared().items():
            if getattr(self, name) is None and each.default in ("", {}):
                vars(self)[name] = each.default
        super().__post_init__()


@contextmanager
def within(parameter: str) -> Iterator[None]:
    """Attribute to a mapping any `InputError` about one of its keys or values."""
    try:
        yield
    except InputError as error:
        error.parameter = parameter
        raise
