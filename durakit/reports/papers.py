"""A handout on paper: each student's sheets as PDF, and the teacher's keys.

pandoc converts a sheet once. Names and numbers reach typst as JSON, so they are never markup.
"""

import json
import math
import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from durakit._translation import tr, trn
from durakit.blocks import Block, brief, plain, sig
from durakit.classroom import _blank, _diagnosis
from durakit.classroom._project import NAME as PROJECT
from durakit.classroom._records import shown_numbers
from durakit.classroom._sheet_files import solution_file
from durakit.classroom.judging import wanted
from durakit.classroom.questions import (
    FORMAT,
    Choice,
    Function,
    Numbers,
    Numeric,
    Question,
    Sheet,
    Written,
)
from durakit.classroom.sheets import find_sheet
from durakit.data.roster import Student
from durakit.files import safe_name, write_atomic, write_new
from durakit.reports import _pandoc, pdf
from durakit.reports.document import _prose
from durakit.units import InputError

_CHECKING = re.compile(
    r"(?m)^(import |from \S+ import [^(\n]*$|sheet = open_sheet\(.*\)$|given = sheet\.given$"
    r"|sheet\.(check|score)\(|[ \t]*### (BEGIN|END) SOLUTION).*\n?"
)
_NUMBER = re.compile(r"`(?:(\w+) = )?given\.(\w+)`")
_NEEDS_ERFC = re.compile(r"\berfc?(inv)?\b|\bndtri?\b|\bnorm\.(cdf|sf|ppf|isf)\b")


@dataclass
class Papers:
    """What was written for the teacher, and what the teacher should know before printing."""

    keys: list[Path] = field(default_factory=list)
    to_print: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def require() -> None:
    """Refuse before anything is written, if the PDF tools are missing."""
    if not _pandoc.installed():
        raise InputError(
            tr(
                "--pdf needs the pdf extra. In the durakit folder, make the handout with "
                '`python start.py handout`, or run: pip install ".[pdf]"'
            ),
            code="missing_extra",
        )


def make_papers(
    out: Path, students: Sequence[Student], sheets: Sequence[str | Path], seed: int
) -> Papers:
    """Add papers and keys to the handout that `make_handout` wrote. No file is overwritten."""
    require()
    out, done = out.expanduser(), Papers()
    homes = {
        out / "students" / (safe_name(student.id) if student.id else ""): student
        for student in students or [Student("")]
    }
    for name in sheets:
        job = _briefs(homes, seed) if name == PROJECT else _sheet(name, homes, seed, done.warnings)
        if not job.copies:
            continue
        with _press(job, done.warnings) as typeset:
            for path, copy in job.copies.items():
                content = typeset("paper", [copy])
                if not path.exists():
                    write_atomic(path, content)
                elif path.read_bytes() != content:
                    text = tr("{file} differs from a new paper, and was left as it was.", file=path)
                    done.warnings.append(text)
            everyone, teacher = list(job.copies.values()), out / "teacher"
            if name != PROJECT:
                key = typeset("key", everyone)
                done.keys.append(write_new(teacher / f"key_{job.name}.pdf", key))
            if students:
                pile = typeset("paper", everyone)
                done.to_print.append(write_new(teacher / f"papers_{job.name}.pdf", pile))
    with tempfile.TemporaryDirectory() as scratch:
        names = "".join(student.id + student.name for student in students)
        done.warnings += pdf.font_warnings(names, Path(scratch))
    if PROJECT in sheets:
        done.warnings.append(tr("Of the project, only the briefs are PDF. It needs a computer."))
    return done


@dataclass
class _Job:
    """One text for everyone, and by the path of each paper what is the student's own."""

    name: str
    title: str
    blocks: list[Block]
    copies: dict[Path, dict[str, Any]]
    worked: Sequence[tuple[str, str]] = ()
    erfc: bool = False


def _sheet(name: str | Path, homes: dict[Path, Student], seed: int, warnings: list[str]) -> _Job:
    sheet, copies = find_sheet(name), {}
    for home, student in homes.items():
        if _is_earlier(notebook := home / f"{sheet.name}.ipynb"):
            text = tr(
                "{file} is of an earlier format, which a paper would not match, so it has none. "
                "For papers, write the handout to a new folder.",
                file=notebook,
            )
            warnings.append(text)
        else:
            copies[notebook.with_suffix(".pdf")] = _who(student, seed) | _own(sheet, student, seed)
    solution = solution_file(name, sheet.name)
    cells = _blank.worked_cells(solution, sheet)
    heading = re.match(r"# (.*)", "".join(cells[0][0]["source"]))
    worked = [
        (f"{label}. {tr(question.title)}", _CHECKING.sub("", solved).strip())
        for _, solved, labels in cells
        for label in labels
        if isinstance(question := sheet.questions[label], Function | Written)
    ]
    blocks = list(_blocks(cells, sheet, solution, warnings))
    erfc = any(_NEEDS_ERFC.search(solved) for _, solved, _ in cells)
    return _Job(sheet.name, heading[1] if heading else sheet.name, blocks, copies, worked, erfc)


def _briefs(homes: dict[Path, Student], seed: int) -> _Job:
    job = _Job(PROJECT, tr("Term project"), [], {})
    for number, (home, student) in enumerate(homes.items()):
        file = home / PROJECT / "brief.md"
        job.copies[file.with_suffix(".pdf")] = _who(student, seed) | {"number": number}
        job.blocks += [
            {"kind": "typst", "typst": f"#if who.number == {number} ["},  # not translated
            {"kind": "markdown", "text": file.read_text("utf-8", errors="replace")},
            {"kind": "typst", "typst": "]"},
        ]
    return job


def _is_earlier(notebook: Path) -> bool:
    try:
        return bool(json.loads(notebook.read_bytes())["metadata"]["durakit"]["format"] < FORMAT)
    except (OSError, ValueError, KeyError, TypeError):
        return False


@contextmanager
def _press(job: _Job, warnings: list[str]) -> Iterator[Callable[[str, list[Any]], bytes]]:
    """A function that sets the "paper" or the "key" of some of the job's copies."""
    import typst

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        tree, prose = _pandoc.read(job.blocks)
        for index, (block, nodes) in enumerate(zip(job.blocks, prose, strict=True)):
            raw = block.get("typst") or pdf._block(block, folder, index)
            tree["blocks"] += _filled(nodes) or [{"t": "RawBlock", "c": ["typst", raw]}]
        source = json.dumps(tree)
        body = _pandoc.pandoc("-f", "json", "-t", "typst", source=source, warnings=warnings)
        parts = [Path(__file__).with_name(n).read_bytes() for n in ("template.typ", "paper.typ")]
        parts += [b"#print(who => [", body, b"])"]
        (folder / "paper.typ").write_bytes(b"\n".join(parts))
        compiler = typst.Compiler(str(folder / "paper.typ"), root=scratch)
        shared = _words() | {"title": job.title, "worked": job.worked}
        shared["erfc"] = _erfc_rows() * job.erfc

        def typeset(kind: str, copies: list[Any]) -> bytes:
            data = json.dumps(shared | {"kind": kind, "copies": copies})
            (folder / "paper.json").write_text(data, encoding="ascii")
            try:
                return cast(bytes, compiler.compile())
            except RuntimeError as error:
                raise InputError(
                    tr("{sheet} cannot be set as PDF: {error}", sheet=job.name, error=error),
                    code="cannot_typeset",
                    parameter="sheet",
                ) from None

        yield typeset


def _blocks(
    cells: Sequence[_blank.Worked], sheet: Sheet, solution: Path, warnings: list[str]
) -> Iterator[Block]:
    """What a paper shows of the notebook. A block with the key `typst` is set as it is."""
    numbers: list[Block] = [{"kind": "typst", "typst": "#numbers(who)"}]  # not translated
    shown = [c for c in cells if not {"live-only", "screen-only", "parameters"} & set(_tags(c[0]))]
    for (cell, _, labels), following in zip(shown, [*shown[1:], None], strict=True):
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            # The heading of the score goes with the score.
            if not following or following[1].strip() != "sheet.score()" or "\n" in source.strip():
                source = _NUMBER.sub(_symbol_outside, source).replace("`given`", tr("the table"))
                yield from _prose(source, cell.get("attachments", {}), solution.parent)
        elif cell["cell_type"] == "code":
            if "open_sheet(" in source and numbers:
                yield numbers.pop()
            if code := _CHECKING.sub("", source).strip():
                yield {"kind": "typst", "typst": f"#listing({pdf._string(code)})"}  # not translated
                if not labels:
                    yield {"kind": "note", "text": tr("To run this code, you need a computer.")}
                    text = tr(
                        "The paper of {sheet} shows this code, but not its output: {code}. Put "
                        "any data in the sheet's text or among its numbers.",
                        sheet=sheet.name,
                        code=code.splitlines()[0],
                    )
                    warnings.append(text)
            for label in labels:
                question = sheet.questions[label]
                need = tr("This question needs a computer.") * ("computer" in _tags(cell))
                if isinstance(question, Function):
                    need = tr("Write the missing lines here. To run them, you need a computer.")
                elif getattr(question, "sampled", False) and not need:
                    need = tr("To simulate this, you need a computer.")
                arguments = f"who, {pdf._string(label)}, {pdf._string(need)}"  # not translated
                yield {"kind": "typst", "typst": f"#answer({arguments})"}  # not translated
    yield from numbers


def _tags(cell: dict[str, Any]) -> list[str]:
    return cell["metadata"].get("tags", [])


def _symbol_outside(found: re.Match[str]) -> str:
    return f"*{found[1]}* = " * bool(found[1]) + f"`given.{found[2]}`"  # not translated


def _filled(node: Any) -> Any:
    """pandoc's nodes, with a call for the student's number in place of each `given.name`."""
    if isinstance(node, dict):
        return {key: _filled(value) for key, value in node.items()}
    if not isinstance(node, list):
        return node
    nodes = []
    for index, each in enumerate(node):
        match each:
            case {"t": "Code", "c": [_, code]} if found := re.fullmatch(r"given\.(\w+)", code):
                after = [n["c"] for n in node[index + 1 : index + 3] if n["t"] == "Str"]
                texts = ", ".join(map(pdf._string, (found[1], "".join(after[:1]))))
                each = {"t": "RawInline", "c": ["typst", f"#number(who, {texts});"]}
        nodes.append(_filled(each))
    return nodes


def _who(student: Student, seed: int) -> dict[str, Any]:
    who = " · ".join(filter(None, [student.name, student.id]))
    drawn = tr("Seed {seed}", seed=seed) * bool(who)
    return {"who": who or tr("The course's numbers"), "personal": bool(who), "seed": drawn}


def _own(sheet: Sheet, student: Student, seed: int) -> dict[str, Any]:
    given = sheet.numbers(student.id, seed)
    numbers = {
        name: {"label": tr(each.label), "value": brief(value), "unit": _symbol(each.unit)}
        for name, value in shown_numbers(given).items()
        for each in [sheet.given[name]]
    }
    return {
        "numbers": numbers,
        "questions": {label: _question(each, given) for label, each in sheet.questions.items()},
    }


def _symbol(unit: str | None) -> str | None:
    """What follows a number in a sentence. None is a unit that only the label gives."""
    return "" if unit and unit.startswith(("fraction", "no unit")) else unit and tr(unit)


def _question(question: Question, given: Numbers) -> dict[str, Any]:
    points = question.worth if isinstance(question, Written) else question.points
    asked, slots, right, room = "", [], [tr("See the worked answers, at the end.")], 40
    if isinstance(question, Choice):
        slots, right, room = [""], [f"{question.right}: {tr(question.reasons[question.right])}"], 0
    elif isinstance(question, Function):
        room = 0
    elif isinstance(question, Numeric):
        values = _diagnosis.evaluate(question, given)
        asked = wanted(question, given, form=False)
        slots = [unit and tr(unit) for unit in question.units_of(values.size)]
        right = [
            " ".join([plain(value), *["±", sig(margin, 3, trim=True)] * bool(margin), unit]).strip()
            for value, margin, unit in zip(values, question.margin(values), slots, strict=True)
        ]
    worth = trn("{points} point", "{points} points", 1 if points == 1 else 2, points=plain(points))
    answer = {"title": tr(question.title), "points": worth, "right": right}
    return answer | {"asked": asked, "slots": slots, "room": room}


def _erfc_rows() -> list[list[str]]:
    """A calculator has neither erfc nor the normal distribution."""
    return [
        ["z", *(f"+{plain(step / 50)}" for step in range(10))],
        *(
            [plain(row / 5), *(sig(math.erfc(row / 5 + step / 50), 4) for step in range(10))]
            for row in range(15)
        ),
    ]


def _words() -> dict[str, Any]:
    return {
        "name": tr("Name"),
        "answer": tr("Answer"),
        "key": tr("Answer key"),
        "worked_title": tr("Worked answers"),
        "key_columns": [tr("Question"), tr("Answer and tolerance"), tr("Points")],
        "per": tr("per cent").split()[0],
        "erfc_title": tr(
            "Values of erfc(z), to interpolate in. Also, erf(z) = 1 − erfc(z), and the standard "
            "normal distribution has Φ(−u) = 1 − Φ(u) = erfc(u/√2) / 2."
        ),
    }
