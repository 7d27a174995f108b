"""A batch table: one structure or scenario a row, one parameter a column."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from durakit._limits import short_errors
from durakit._messages import Message
from durakit._translation import tr
from durakit.data import _rows, cells
from durakit.data._vocabulary import english
from durakit.data.cells import CELL
from durakit.data.table import Table, read_table
from durakit.parameters import Parameter
from durakit.units import InputError, fold, suggest

_NAMES = ("name", "nom", "scenario", "id", "structure", "ouvrage", "nombre", "nome")
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "remarque", "commentaire")
_NO_ERROR = Message("", "")


@dataclass(frozen=True)
class Scenario:
    """A row: its number in the file, its name, and the parameters that it sets or why it cannot."""

    number: int
    name: str
    values: dict[str, Any]
    error: Message = _NO_ERROR


@short_errors()
def read_scenarios(file: str | Path, parameters: Mapping[str, Parameter]) -> list[Scenario]:
    """Read a batch table. An empty cell sets nothing; `where.bridge` sets one key of `where`."""
    known = "|".join(re.escape(cells.plain_name(name)) for name in (*parameters, *_NAMES))
    try:
        table = read_table(file, {"parameter": [rf"({known})( .*)?"]}, ["parameter"], numeric=False)
    except InputError as refusal:
        if refusal.code != "no_header_row":
            raise
        # Every header is misspelt: read it anyway, to say what each should be.
        table = read_table(file, {"parameter": [".+"]}, ["parameter"], numeric=False)
    table.leave_out(
        (row[0].startswith(("# ", "```")) and not any(row[1:]) for _, row in table.rows),
        Message("note", "note"),
    )
    label, targets = _columns(table, parameters)
    marks = {column: table.separators(column) for column in targets}
    summaries_from = _summaries_from(table.texts(label or 0))
    scenarios = []
    for index, (number, row) in enumerate(table.rows):
        values: dict[str, Any] = {}
        error = _NO_ERROR
        if index >= summaries_from:
            problem = tr(
                "{cell} looks like a summary of the rows above, and was not run. To run it, "
                "rename it.",
                cell=CELL,
            )
            error = _message(table.cell_error(index, label or 0, problem, code="summary_row"))
        for column, (name, key) in ((c, target) for c, target in targets.items() if row[c]):
            value: Any = str(row[column])
            if _rows.is_error(row[column]) or _rows.is_formula(row[column]):
                problem = tr(
                    "{cell} is a spreadsheet error, or a formula that was never computed. Type "
                    "its value.",
                    cell=CELL,
                )
                error = error or _message(
                    table.cell_error(index, column, problem, code="spreadsheet_error")
                )
            if re.search("float|int", parameters[name].type):
                try:
                    value = _number(row[column], marks[column], parameters[name])
                except ValueError as slip:
                    error = error or _message(
                        table.cell_error(index, column, str(slip), code="bad_value")
                    )
            values[name] = {**values.get(name, {}), key: value} if key else value
        name = str(row[label]) if label is not None else ""
        scenarios.append(Scenario(number, name or values.get("title", ""), values, error))
    return scenarios


def _message(error: InputError) -> Message:
    return Message(error.code, str(error))


def _summaries_from(names: list[str]) -> int:
    """Where rows such as "Total" start, below the others. "Nominal" or "Max" is a scenario."""
    start = len(names)
    while start and _rows.summary_kind(names[start - 1]) == (_rows.SUMMARY, ""):
        start -= 1
    extremes = all(cells.header_name(name).startswith(("min", "max")) for name in names[start:])
    return len(names) if start < 2 or extremes else start


def _columns(
    table: Table, parameters: Mapping[str, Parameter]
) -> tuple[int | None, dict[int, tuple[str, str]]]:
    """The column that names the rows, and for the others the parameter and key that they set."""
    by_key = {fold(name): name for name in parameters}
    label: int | None = None
    targets: dict[int, tuple[str, str]] = {}
    for column, header in enumerate(table.headers):
        stem, _, key = header.partition(".")
        name = by_key.get(re.sub("[ -]", "_", fold(stem)))
        if name and (not key or parameters[name].type.startswith("dict")):
            if any(n == name and (k == key or not k or not key) for n, k in targets.values()):
                raise table.error(
                    tr("Two columns set {name}. Set it in one of them.", name=name), code="conflict"
                )
            targets[column] = (name, key)
        elif label is None and english(fold(header)) in _NAMES:
            label = column
        elif header and english(fold(header)) not in _REMARKS:
            cure = suggest(header, parameters) or " " + tr(
                "`durakit list NOTEBOOK` shows the parameters."
            )
            raise InputError(
                tr(
                    "{file}: Column {header} is not a parameter.",
                    file=table.file,
                    header=repr(header),
                )
                + cure,
                code="unknown_parameter",
            )
    return label, targets


def _number(text: str, marks: tuple[str, str], parameter: Parameter) -> str:
    """A number as Python spells it, whatever the table's language. Other text stays as it is."""
    if isinstance(text, cells.Exact) and text.endswith("%"):
        raise ValueError(tr("{cell} is a percentage. Give a plain number: 4 % is 0.04.", cell=CELL))
    if not re.fullmatch(r"[-+−]?[\d.,\s'’]+([eE][-+]?\d+)?", text) or text.isdecimal():
        return str(text)
    if "list" in parameter.type and "," in text and "," not in marks[0]:
        raise ValueError(
            tr("{cell} is not a JSON list. Write it in brackets: [30, 50].", cell=CELL)
        )
    if "list" in parameter.type and re.fullmatch(r"[1-9]\d*,\s*\d\d+", text):
        raise ValueError(
            tr(
                "{cell} may be one number or two. Write it in brackets, with decimal points.",
                cell=CELL,
            )
        )
    return repr(cells.parse(text, *marks).number)
