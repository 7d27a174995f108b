"""Write each student's sheets, and apart from them the teacher's answer keys."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from durakit._address import configured, is_unchanged, with_setup
from durakit._translation import tr
from durakit.classroom import _answer_keys, _blank, _output_folder
from durakit.classroom._project import NAME as PROJECT
from durakit.classroom._project import documents
from durakit.classroom._records import check_seed
from durakit.classroom._sheet_files import own_questions, solution_file
from durakit.classroom.judging import clashes
from durakit.classroom.questions import FORMAT, Sheet
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.data.roster import Student
from durakit.data.spreadsheet import csv_bytes, xlsx_bytes
from durakit.files import discard
from durakit.units import InputError


@dataclass(frozen=True)
class Handout:
    """What was written. `untouched` differ from a blank sheet; `kept` are copies of edited keys.

    `newer` are keys for sheets that went out at a later format than the rest of their class.
    """

    seed: int
    sheets: list[str]
    untouched: list[Path]
    kept: list[Path]
    newer: list[Path] = field(default_factory=list)


def make_handout(
    out: str | Path,
    students: Sequence[Student] = (),
    sheets: Sequence[str | Path] = (),
    seed: int | None = None,
    *,
    project: bool = False,
) -> Handout:
    """Write each student's sheets and the teacher's answer keys. No sheet is overwritten.

    With an address in `DURAKIT_ADDRESS`, each notebook gets the cell that installs the kit.

    Parameters
    ----------
    out : str or Path
        The folder that receives `students/ID/` for each student, and `teacher/`.
    students : sequence of Student, optional
        The class. By default there is one set of sheets, with the course's numbers.
    sheets : sequence of str or Path, optional
        Sheets of the kit by name or number, or paths of worked solutions. By default, the kit's.
    seed : int, optional
        The seed of the class. By default, that of the handout already in `out`, or else 0.
    project : bool, default False
        Whether to write the term project. No other sheet is then written unless it is named.

    Returns
    -------
    Handout
        What was written.
    """
    out, address = Path(out).expanduser(), configured()
    with _output_folder.working_in(out):
        seed = _class_seed(out / "teacher" / "class.json", seed)
        students = students or [Student("")]
        chosen, blanks, extras = [], {}, {}
        project = project or PROJECT in sheets
        for name in [each for each in sheets if each != PROJECT] or sheet_names() * (not project):
            sheet = find_sheet(name)
            chosen.append(sheet)
            blanks[sheet.name] = _blank.blank(solution_file(name, sheet.name), sheet)
            if own := own_questions(name):
                _check_own(sheet, own, students, seed)
                extras[own.name] = own.read_bytes()
            _blank.handed_out(blanks[sheet.name], "", seed)  # refuses before anything is written
        held = {name: _answer_keys.sheets_in(out, name, students, seed) for name in blanks}
        earlier = _earlier_formats(out / "teacher")
        earlier |= {name: n for name in held for _, n in held[name].values() if n < FORMAT}
        record = {"format": FORMAT, "seed": seed} | ({"earlier": earlier} if earlier else {})
        keys, newer = {"class.json": json.dumps(record).encode()}, []
        for sheet in chosen:
            # An earlier format's key stays as it is, since it alone fits those sheets.
            stem = f"key_{sheet.name}" + f"_format_{FORMAT}" * (sheet.name in earlier)
            key, own_file = out / "teacher" / f"{stem}.csv", extras.get(f"{sheet.name}.py")
            if rows := _answer_keys.rows(key, sheet, students, seed, held[sheet.name], own_file):
                newer += [key.with_suffix(".xlsx")] * (sheet.name in earlier)
                keys[f"{stem}.csv"] = csv_bytes(rows)
                keys[f"{stem}.xlsx"] = xlsx_bytes({"Answer key": rows})  # not translated
        if project:
            found = _answer_keys.sheets_in(out, PROJECT, students, seed)
            takers = _answer_keys.takers(out / "teacher" / f"key_{PROJECT}.csv", students, found)
            keys |= documents.teacher_files(takers, seed)
        untouched, fresh = [], {}
        for student in students:
            folder = _answer_keys.home(out, student)
            files = {
                f"{name}.ipynb": _blank.text_of(_blank.handed_out(each, student.id, seed)).encode()
                for name, each in blanks.items()
            }
            if project:
                files |= documents.student_files(student.id, seed)
            for name, content in (files | extras).items():
                content = with_setup(content, address if name.endswith(".ipynb") else None)
                if not (folder / name).exists():
                    fresh[folder / name] = content
                elif not is_unchanged((folder / name).read_bytes(), content):
                    untouched.append(folder / name)
        (out / "teacher").mkdir(mode=0o700, exist_ok=True)
        try:
            kept = _output_folder.publish(out / "teacher", keys, beside=fresh)
        finally:
            discard([], [out / "teacher"])
    return Handout(seed, [*blanks, *[PROJECT] * project], untouched, kept, newer)


def _earlier_formats(teacher: Path) -> dict[str, int]:
    """The sheets that first went out from this folder at an earlier format."""
    if not (teacher / "class.json").exists():
        return {}
    record = json.loads((teacher / "class.json").read_bytes())
    if (format := record.get("format", 1)) == FORMAT:
        return dict(record.get("earlier", {}))
    if format not in range(1, FORMAT):
        raise InputError(
            tr(
                "The handout in {folder} was made by a later version of durakit. Update durakit.",
                folder=teacher.parent,
            ),
            code="later_format",
            parameter="out",
        )
    names = {key.stem.removeprefix("key_") for key in teacher.glob("key_*")}
    names |= {sheet.stem for sheet in teacher.parent.glob("students/**/*.ipynb")}
    return dict.fromkeys(sorted(names), format)


def _class_seed(record: Path, seed: int | None) -> int:
    if seed is not None:
        seed = check_seed(seed)
    if not record.exists():
        return seed or 0
    try:
        before = int(json.loads(record.read_bytes())["seed"])
    except (ValueError, KeyError, TypeError):
        raise InputError(
            tr("{file} is damaged. Write the handout to a new folder.", file=record),
            code="damaged",
            parameter="out",
        ) from None
    if seed not in (None, before):
        raise InputError(
            tr(
                "{folder} holds a handout with seed {before}, not {seed}. A class has only one "
                "seed: choose a new folder.",
                folder=record.parents[1],
                before=before,
                seed=seed,
            ),
            code="conflict",
            parameter="seed",
        )
    return before


def _check_own(sheet: Sheet, file: Path, students: Sequence[Student], seed: int) -> None:
    """The kit's tests do this for its own sheets."""
    if sheet.name in sheet_names():
        raise InputError(
            tr(
                "{file} has the name of one of the kit's sheets, but differs from it. Give it and "
                "its notebook a name of their own, or remove it to hand out the kit's questions.",
                file=file,
            ),
            code="conflict",
            parameter="sheet",
        )
    for student in students:
        if found := clashes(sheet, sheet.numbers(student.id, seed)):
            lead = (
                tr(
                    "{file} cannot be marked with the numbers of student {student}.",
                    file=file,
                    student=repr(student.id),
                )
                if student.id
                else tr("{file} cannot be marked with its default numbers.", file=file)
            )
            raise InputError(
                " ".join([lead, found[0], tr("Narrow the choices or the tolerance.")]),
                code="slips_clash",
                parameter="sheet",
            )
