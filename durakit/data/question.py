"""What a reader raises when it cannot be sure which column is meant."""

from collections.abc import Sequence

from durakit.units import InputError

__all__ = ["Question"]


class Question(InputError):
    """A reader's question: which column of a file holds a quantity?

    Naming one of the `choices` for the `quantity` in the parameter `columns` answers it.

    Parameters
    ----------
    *message : object
        Why the reader asks, the file's first rows, and the `columns` that would answer it.
    file : str
        The name of the file.
    quantity : str
        A key of the parameter `columns`.
    choices : sequence of str
        The headers that could be meant, the likeliest first.
    why : str
        The reason for asking alone, without the rows and the advice.
    parameter : str, default "columns"
        The input that answers it. Empty if the reader has none, and the file must be changed.
    """

    def __init__(
        self,
        *message: object,
        file: str = "",
        quantity: str = "",
        choices: Sequence[str] = (),
        why: str = "",
        parameter: str = "columns",
    ) -> None:
        super().__init__(*message, code="ambiguous_column", parameter=parameter)
        self.file, self.quantity, self.choices = file, quantity, tuple(choices)
        self.why = why
