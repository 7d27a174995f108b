"""Make a student's sheet from a worked solution.

After changing a solution of the kit, run `python -m durakit.classroom._blank`.
"""

import ast
import json
import re
import textwrap
from pathlib import Path
from typing import Any

from durakit._translation import tr
from durakit.catalogue import course_folder
from durakit.classroom._sheet_files import solution_file
from durakit.classroom.questions import FORMAT, Choice, Function, Sheet, Written
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.files import write_atomic
from durakit.units import InputError

Notebook = dict[str, Any]
# A blank cell, its source in the solution, and the labels of the questions that it checks.
Worked = tuple[dict[str, Any], str, list[str]]

_REGION = re.compile(r"(?ms)^([ \t]*)### BEGIN SOLUTION[ \t]*$.*?^[ \t]*### END SOLUTION[ \t]*$")
_MARKER = re.compile(r"(?im)^[ \t]*#+ *(BEGIN|END) +SOLUTION")
_CHECK = re.compile(r"""(?m)^sheet\.check\(\s*["']?(\w+)["']?\s*,\s*(.*?)\s*\)\s*(?:#.*)?$""")
_OPENING = re.compile(r"""(\bopen_sheet\(\s*)(["']).*?\2""")
_SCREEN_ONLY = re.compile(r'(?s)<span class="screen-only">(.*?)</span>')
_LOCAL_LINK = re.compile(r"\[([^\]]*)\]\((?!\w+:|#)[^)]*\.ipynb[^)]*\)")


def blank(solution: Path, sheet: Sheet) -> Notebook:
    """The solution without outputs, cells tagged `solution`, or what nbgrader's markers enclose."""
    try:
        notebook: Notebook = json.loads(solution.read_text(encoding="utf-8-sig"))
        cells = [cell for cell in notebook["cells"] if "solution" not in _tags(cell)]
    except OSError as error:
        raise InputError(
            tr("{file} cannot be read: {reason}.", file=solution, reason=error.strerror),
            code="unreadable",
            parameter="sheet",
        ) from None
    except (ValueError, KeyError, TypeError):
        raise InputError(
            tr("{file} is not a Jupyter notebook.", file=solution),
            code="not_a_notebook",
            parameter="sheet",
        ) from None
    asked, name = [], json.dumps(sheet.name, ensure_ascii=False)
    for cell in cells:
        source = "".join(cell["source"])
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
            cell["metadata"].pop("execution", None)
            checks = _CHECK.findall(source)
            asked += [label for label, _ in checks]
            source = _emptied(source, checks, sheet, solution)
            # A solution that was copied under a new name may still open the sheet it came from.
            source = _OPENING.sub(lambda found: found[1] + name, source)
        else:
            source = _SCREEN_ONLY.sub(r"\1", _REGION.sub("", source)).replace("](../../", "](../")
        if _MARKER.search(source):
            raise InputError(
                tr(
                    "In {file}, each '### BEGIN SOLUTION' needs an '### END SOLUTION', spelt "
                    "exactly like this.",
                    file=solution,
                ),
                code="unpaired_markers",
                parameter="sheet",
            )
        cell["source"] = source.splitlines(keepends=True)
    if sorted(asked) != sorted(sheet.questions):
        raise InputError(
            tr(
                "{file} must check each of its questions exactly once. Questions: {questions}. "
                "Checks found: {checks}.",
                file=solution,
                questions=", ".join(sheet.questions),
                checks=", ".join(asked) or "–",
            ),
            code="checks_differ",
            parameter="sheet",
        )
    notebook["metadata"].pop("widgets", None)
    notebook["metadata"]["durakit"] = {"format": FORMAT, "sheet": sheet.name, "student": ""}
    return notebook | {"cells": cells}


def worked_cells(solution: Path, sheet: Sheet) -> list[Worked]:
    """The cells for a paper: no placeholders but a function's, and no words for the screen only."""
    cells = blank(solution, sheet)["cells"]
    solved = json.loads(solution.read_text(encoding="utf-8-sig"))["cells"]
    worked = []
    for cell, full in zip(cells, (c for c in solved if "solution" not in _tags(c)), strict=True):
        source, labels = "".join(full["source"]), []
        if cell["cell_type"] != "code":
            cell["source"] = _SCREEN_ONLY.sub("", _REGION.sub("", source))
        else:
            labels = [label for label, _ in _CHECK.findall(source)]
            if labels and not any(isinstance(sheet.questions[label], Function) for label in labels):
                cell["source"] = _REGION.sub(lambda found: found[1] and f"{found[1]}...", source)
        worked.append((cell, source, labels))
    return worked


def handed_out(notebook: Notebook, student: str, seed: int) -> Notebook:
    """A blank sheet for one student. It travels alone, so it links to no other notebook."""
    cells = []
    for cell in notebook["cells"]:
        source = "".join(cell["source"])
        if "parameters" in _tags(cell):
            # papermill's inspection of this cell stumbles on a second "=" in a line.
            literal = repr(student).replace("=", r"\x3d")
            who, which = tr("Your id: do not change it"), tr("Your class: do not change it")
            source = f"student: str = {literal}  # {who}\n"  # not translated
            source += f"class_seed: int = {seed}  # {which}"  # not translated
        elif cell["cell_type"] == "markdown":
            source = _LOCAL_LINK.sub(r"*\1*", source)
        if "self-study" not in _tags(cell):
            cells.append(cell | {"source": source.splitlines(keepends=True)})
    stamp = notebook["metadata"]["durakit"] | {"student": student, "seed": seed}
    if not any("parameters" in _tags(cell) for cell in cells):
        raise InputError(
            tr(
                "{sheet} needs a cell tagged `parameters`, to hold the student's id.",
                sheet=stamp["sheet"],
            ),
            code="no_parameters_cell",
            parameter="sheet",
        )
    return notebook | {"cells": cells, "metadata": notebook["metadata"] | {"durakit": stamp}}


def text_of(notebook: Notebook) -> str:
    """A notebook as Jupyter writes it."""
    return json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n"


def _emptied(source: str, checks: list[tuple[str, str]], sheet: Sheet, solution: Path) -> str:
    """Each solution replaced by placeholders that let the untouched cell run."""
    for label, name in checks:
        if not name.isidentifier() or not _REGION.search(source):
            raise InputError(
                tr(
                    "In {file}, question {question} would give its answer away. In one cell, set "
                    "a variable between the markers, then call {call}.",
                    file=solution,
                    question=label,
                    call=f"sheet.check({label!r}, variable)",
                ),
                code="answer_exposed",
                parameter="sheet",
            )
    if any(isinstance(sheet.questions.get(label), Function) for label, _ in checks):
        return _REGION.sub(_skeleton, source)
    lines = []
    for label, name in checks:
        question = sheet.questions.get(label)
        if isinstance(question, Choice):
            lines.append(f'{name} = "..."  # ' + tr("your letter, between the quotes"))
        elif isinstance(question, Written):
            lines.append(f'{name} = """\n...\n"""')
        else:
            lines.append(f"{name} = ...")
    if not lines or any(line.endswith("= ...") for line in lines):
        lines.insert(0, "# " + tr("Your working here"))
    stub = "\n".join(lines)
    gap = "...  # " + tr("your code")
    return _REGION.sub(lambda found: found[1] + gap if found[1] else stub, source)


def _skeleton(region: re.Match[str]) -> str:
    """A region of a function to build: its comments stay, and each step is left to fill in."""
    source = textwrap.dedent("\n".join(region[0].splitlines()[1:-1]))
    lines = {n: line for n, line in enumerate(source.splitlines(), 1) if line.startswith("#")}
    for step in ast.parse(source).body:
        match step:
            case ast.Assign(targets=[target]) | ast.AugAssign(target=target):
                lines[step.lineno] = f"{ast.unparse(target).strip('()')} = ..."
            case ast.Return():
                lines[step.lineno] = "return ..."
            case _:
                lines[step.lineno] = "...  # " + tr("your code")
    return "\n".join(region[1] + lines[number] for number in sorted(lines))


def _tags(cell: dict[str, Any]) -> list[str]:
    return cell["metadata"].get("tags", [])


if __name__ == "__main__":
    for kit in map(find_sheet, sheet_names()):
        target = course_folder() / "exercises" / f"{kit.name}.ipynb"
        write_atomic(target, text_of(blank(solution_file(kit.name, kit.name), kit)))
