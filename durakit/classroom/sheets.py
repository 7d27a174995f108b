"""Find a sheet's questions: the kit's or a teacher's, in a Python file beside the solution."""

import re
import runpy
from contextvars import ContextVar
from dataclasses import replace
from functools import cache
from pathlib import Path

from durakit._translation import tr
from durakit.catalogue import lessons
from durakit.classroom._project import NAME as PROJECT
from durakit.classroom._sheet_files import is_kit_sheet, kit_questions, own_questions
from durakit.classroom.questions import FORMAT, Numeric, Sheet
from durakit.units import InputError, suggest

_USUAL_FORMAT = ContextVar("format", default=FORMAT)


def sheet_names() -> list[str]:
    """The kit's sheets, in order."""
    return [lesson.stem for lesson in lessons() if is_kit_sheet(lesson.stem)]


def find_sheet(name: str | Path, format: int | None = None) -> Sheet:
    """Find a sheet of the kit, or a teacher's own.

    Parameters
    ----------
    name : str or Path
        The name or number of one of the kit's sheets, or the path of a worked solution.
    format : int, optional
        The format in which the kit's sheet was handed out. By default, the latest.

    Returns
    -------
    Sheet
        The `SHEET` of the Python file beside the solution, which is run.
    """
    path = Path(name).expanduser()
    if own := own_questions(path):
        # Questions that build on a sheet of the kit mean that sheet as their notebook knew it.
        token = _USUAL_FORMAT.set(_format_of(path))
        try:
            first, latest = _load(own)
        finally:
            _USUAL_FORMAT.reset(token)
    elif path.stem == PROJECT:
        from durakit.classroom._project.sheet import SHEET  # its SciPy would slow every sheet

        return SHEET
    else:
        first, latest = _load_once(kit_questions(_kit_name(path)))
    return latest if (format or _USUAL_FORMAT.get()) >= FORMAT else first


def _load(file: Path) -> tuple[Sheet, Sheet]:
    """The sheet at format 1, and today. Only the kit's older sheets differ between the two."""
    names = runpy.run_path(str(file))
    sheet = names.get("SHEET")
    if not isinstance(sheet, Sheet) or sheet.name != file.stem:
        raise InputError(
            tr("{file} must define {code}.", file=file, code=f"SHEET = Sheet({file.stem!r}, ...)"),
            code="no_sheet_defined",
            parameter="sheet",
        )
    if not is_kit_sheet(sheet.name):
        return sheet, sheet
    return _cautious(names.get("FIRST", sheet)), _cautious(sheet)


def _cautious(sheet: Sheet) -> Sheet:
    """A sheet of the kit, whose formulas are long: no slip is the only way to a factor of 2 or 10.

    Whether a simulation matches a slip is partly luck, so there a slip earns nothing.
    """
    questions = dict(sheet.questions)
    for label, each in questions.items():
        if isinstance(each, Numeric):
            slips = [replace(slip, credit=0) for slip in each.slips] if each.sampled else each.slips
            questions[label] = replace(each, slips=slips, _facts_first=True)
    return replace(sheet, questions=questions)


# A teacher's file is run each time, since it may have been edited.
_load_once = cache(_load)


def _kit_name(path: Path) -> str:
    wanted, names = path.name.lower().removesuffix(".ipynb"), sheet_names()
    for known in names:
        if wanted in (known, known[3:]) or wanted.zfill(2) == known[:2]:
            return known
    if path.suffix == ".ipynb":
        raise InputError(
            tr(
                "The questions of {notebook} must be in {file}, which was not found.",
                notebook=path,
                file=path.with_suffix(".py"),
            ),
            code="missing",
            parameter="sheet",
        )
    raise InputError(
        tr("There is no sheet {name}.", name=repr(str(path))) + suggest(wanted, names),
        code="not_a_choice",
        parameter="sheet",
    )


def _format_of(notebook: Path) -> int:
    text = notebook.read_text(encoding="utf-8", errors="replace") if notebook.is_file() else ""
    stated = re.search(r"open_sheet\([^)]*format *= *(\d+)", text)
    return int(stated[1]) if stated else FORMAT
