"""A student's record, and the cells of it that identify them."""

import re
import unicodedata
from dataclasses import dataclass, field

from durakit.data import _roster_words as words
from durakit.data.cells import plain_name


@dataclass(frozen=True)
class Student:
    """A student. The id is text, exactly as the roster has it: "007" is not 7.

    `identifiers` are all their ids, logins and e-mail addresses. `columns` is their whole row of
    the roster, as (header, cell) in its order.
    """

    id: str
    name: str = ""
    identifiers: tuple[str, ...] = field(default=(), compare=False, repr=False)
    columns: tuple[tuple[str, str], ...] = field(default=(), compare=False, repr=False)


def identifying(student: Student) -> dict[str, tuple[str, str]]:
    """The (kind, cell) under each header of a student's row that holds an id, login or address."""
    return {
        header: (kind, id_text(cell))
        for header, cell in student.columns
        for kind, pattern in words.IDS.items()
        if re.fullmatch(pattern, plain_name(header)) and id_text(cell) in student.identifiers
    }


def id_text(cell: str) -> str:
    """An id without margins, in Unicode normal form C."""
    return unicodedata.normalize("NFC", str(cell).strip())
