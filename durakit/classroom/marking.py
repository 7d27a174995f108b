"""Mark a class: judge the recorded answers again, against the numbers that each student was due.

A sheet whose owner or numbers are uncertain gets no mark, and is listed for the teacher.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from durakit._messages import listed
from durakit._translation import tr, trn
from durakit.blocks import plain
from durakit.classroom import (
    _gradebooks,
    _mark_changes,
    _mark_files,
    _output_folder,
    _teacher_table,
)
from durakit.classroom._marks import Change, Mark, Marking, Problem
from durakit.classroom._project import NAME as PROJECT
from durakit.classroom._records import check_seed, shown_numbers
from durakit.classroom._roster_matching import RosterMatcher, Sender
from durakit.classroom._submissions import Submission, read_all
from durakit.classroom.judging import judge_sheet
from durakit.classroom.questions import FORMAT, Sheet
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.data.roster import Student
from durakit.units import InputError, check_positive

__all__ = ["Change", "Mark", "Marking", "Problem", "grade"]


@dataclass(frozen=True)
class _Copy:
    """A file that counts for a student. `notes` holds (code, detail), should it be marked."""

    file: Submission
    drawn_for: str  # the id from which its numbers follow
    notes: list[tuple[str, str]]


def grade(
    submissions: str | Path,
    students: Sequence[Student],
    out: str | Path,
    sheets: Sequence[str | Path] = (),
    seed: int | None = None,
    *,
    personal: bool = True,
    scale: float | None = None,
    count_open: bool = False,
) -> Marking:
    """Mark the notebooks in a folder, and write the marks, the feedback and a summary.

    Parameters
    ----------
    submissions : str or Path
        The folder of notebooks that were handed in.
    students : sequence of Student
        The class.
    out : str or Path
        The folder for the results. The teacher's own marks are read from its `teacher_marks.xlsx`.
    sheets : sequence of str or Path, optional
        The sheets to mark. By default, those that any student has answered.
    seed : int, default 0
        The seed of the handout. It is never taken from a submission.
    personal : bool, default True
        False for sheets that were handed out with the course's numbers.
    scale : float, optional
        Marks are also given out of this number, such as 20.
    count_open : bool, default False
        Whether all open questions count. Otherwise one counts once the teacher has marked it.

    Returns
    -------
    Marking
        Each student's marks, and the problems to check.
    """
    scale = None if scale is None else float(check_positive("scale", scale))
    folder, out = Path(submissions).expanduser(), Path(out).expanduser()
    if not folder.exists():
        raise InputError(
            tr("There is no folder {folder}.", folder=folder),
            code="missing",
            parameter="submissions",
        )
    if folder.resolve() == out.resolve():
        raise InputError(
            tr("The marks need a folder of their own: {folder} holds the submissions.", folder=out),
            code="conflict",
            parameter="out",
        )
    with _output_folder.working_in(out):
        files = read_all(folder, out)
        found = [_formats(name) for name in sheets or _answered(files, folder)]
        formats = {each[FORMAT].name: each for each in found}
        chosen = {name: each[_usual_format(files, name)] for name, each in formats.items()}
        marking = Marking(check_seed(seed or 0), students, chosen, scale=scale)
        if personal:
            _refuse_other_class([each for each in files if each.sheet in chosen], marking)
        matcher = RosterMatcher(students, [*sheet_names(), *chosen], [each.file for each in files])
        known = _known_ids(students)
        copies: dict[tuple[str, str], list[_Copy]] = {}
        for each in files:
            sender = matcher.sender_of(each.file)
            if whose := _admit(each, sender, known, marking, personal, bool(sheets)):
                drawn_for = min(each.stamps)[0]
                copy = _Copy(each, drawn_for, _notes(each, sender, whose, drawn_for))
                copies.setdefault((whose, each.sheet), []).append(copy)
        reported = {(problem.student, problem.sheet) for problem in marking.problems}
        for student in students:
            for name in chosen:
                if (student.id, name) in copies:
                    _mark(student.id, formats[name], copies[student.id, name], marking)
                elif (student.id, name) not in reported:
                    detail = tr("This sheet was not found in any file that could be read.")
                    marking._report("missing", student.id, name, "", detail)
        if not personal:  # a copy of personal numbers has been refused already
            _note_shared_work(files, marking)
        saved = _teacher_table.last_saved(out)
        table = _teacher_table.read_entries(out, marking, count_open)
        _gradebooks.review(marking)
        written = _mark_files.render(marking)
        written |= _gradebooks.render(marking, written)
        changes, record = _mark_changes.compare(out, marking)
        if _teacher_table.last_saved(out) != saved:
            text = tr("Your table of marks was saved during the marking. Run this again.")
            raise InputError(text, code="in_use", parameter="out")
        stale = ("feedback/*", "moodle_*")
        kept = _output_folder.publish(out, written | changes, stale=stale, beside=table | record)
        marking.kept.extend(kept)
    return marking


def _formats(name: str | Path) -> dict[int, Sheet]:
    """A sheet at each format. A teacher's own is the same at all."""
    sheet = find_sheet(name)
    is_own = sheet.name not in sheet_names()
    return {
        n: sheet if is_own or n == FORMAT else find_sheet(name, n) for n in range(1, FORMAT + 1)
    }


def _usual_format(files: list[Submission], name: str) -> int:
    counts = Counter(each.format for each in files if each.sheet == name)
    return max(counts, key=lambda format: (counts[format], format), default=FORMAT)


def _answered(files: list[Submission], folder: Path) -> list[str]:
    seen = {each.sheet for each in files}
    answered = {each.sheet for each in files if _filled(each)}
    names = [name for name in [*sheet_names(), PROJECT] if name in (answered or seen)]
    if names:
        return names
    if own := sorted(seen - {""}):
        raise InputError(
            tr(
                "{name} is not one of the kit's sheets. Give its solution with --sheet.",
                name=repr(own[0]),
            ),
            code="not_a_choice",
            parameter="sheet",
        )
    first = f" {files[0].file}: {files[0].fault[1]}" if files and files[0].fault else ""
    raise InputError(
        tr("{folder} holds no exercise sheet.", folder=folder) + first,
        code="empty",
        parameter="submissions",
    )


def _refuse_other_class(files: list[Submission], marking: Marking) -> None:
    """One sheet with another seed is the student's problem; most of them, the command's."""
    seeds = Counter(seed if who else None for each in files for who, seed in each.stamps)
    for seed, count in seeds.most_common(1):
        if seed != marking.seed and count > seeds[marking.seed]:
            if seed is None:
                message = tr(
                    "Most sheets have the course's numbers, not personal ones. If that is how you "
                    "handed them out (see teacher/class.json in the handout), add "
                    "--course-numbers."
                )
            else:
                message = tr(
                    "Most sheets have seed {found}, not {seed}. If that is how you handed them "
                    "out (see teacher/class.json in the handout), add --seed {found}.",
                    found=seed,
                    seed=marking.seed,
                )
            raise InputError(message, code="conflict", parameter="seed")


def _known_ids(students: Sequence[Student]) -> dict[str, str]:
    """Whose each id is. A sheet may have gone out under a login, before the id was filled in."""
    counts = Counter(each for student in students for each in set(student.identifiers))
    others = {each: s.id for s in students for each in s.identifiers if counts[each] == 1}
    return others | {student.id: student.id for student in students}


def _admit(
    file: Submission,
    sender: Sender,
    known: dict[str, str],
    marking: Marking,
    personal: bool,
    only_chosen: bool,
) -> str:
    """The student for whom this file counts; or "", with the reason listed."""
    owners = {known.get(student, student) for student, _ in file.stamps}
    named = (sender.students & owners) or sender.students or (owners & known.keys())
    whose = min(named) if len(named) == 1 else ""
    sheet = file.sheet or next((name for name in marking.sheets if name in file.file), "")
    others = owners - {whose}
    rename = tr("Put the file in a folder whose name is only the sender's id.")
    if file.fault:
        code, detail = file.fault
    elif sheet not in marking.sheets:
        if not _filled(file) or (only_chosen and sheet in [*sheet_names(), PROJECT]):
            return ""
        code = "unknown_sheet"
        detail = tr("To mark a sheet of your own, give its solution with --sheet.")
    elif not personal and owners != {""}:
        code, detail = "other_numbers", tr("The sheet has personal numbers, not the course's.")
    elif not whose and len(sender.students) > 1:
        code = "two_students"
        detail = tr("The file's path matches {students}.", students=_named(sender.students))
        detail += f" {_whose_numbers(others) if personal else rename}"
    elif not whose and len(owners) == 1:
        code, detail = "unknown_student", tr("The file's path names no student on the roster.")
        detail += f" {_whose_numbers(others) if personal else rename}"
    elif personal and others:
        code, detail = "other_numbers", _whose_numbers(others)
    elif personal and (seeds := {seed for _, seed in file.stamps} - {marking.seed}):
        code = "other_numbers"
        detail = tr("The sheet has seed {found}, not {seed}.", found=min(seeds), seed=marking.seed)
    else:
        return whose
    marking._report(code, whose, sheet, file.file, detail + " " + tr("It was not marked."))
    return ""


def _notes(file: Submission, sender: Sender, whose: str, drawn_for: str) -> list[tuple[str, str]]:
    """Why a file that is marked may yet be somebody else's, and what else is unusual in it."""
    notes = []
    renamed = not file.file.endswith(f"{file.sheet}.ipynb")
    # Without personal numbers, nothing confirms that folder "01" is a student's and not a sheet's.
    like_sheet = not drawn_for and whose.zfill(2) == file.sheet[:2] and whose.isdigit()
    if not sender.students:
        detail = tr(
            "The file's path names no student on the roster. It was marked for the id that it "
            "contains: check who sent it."
        )
        notes.append(("renamed" if renamed else "no_sender", detail))
    elif renamed:
        notes.append(("renamed", tr("The sheet was recognised by its content, and was marked.")))
    if others := (sender.students | sender.others) - {whose}:
        detail = tr(
            "The file's path also matches {students}. It was marked: check who sent it.",
            students=_named(others),
        )
        notes.append(("two_students", detail))
    elif sender.students and (sender.guessed or like_sheet):
        detail = tr(
            "The file's path may match this student only by chance. It was marked: check who sent "
            "it."
        )
        notes.append(("unsure_sender", detail))
    if drawn_for not in ("", whose):
        detail = tr(
            "The sheet was handed out under {other}, another id of this student, and was marked "
            "with the numbers for that id.",
            other=repr(drawn_for),
        )
        notes.append(("other_id", detail))
    return notes


def _note_shared_work(files: list[Submission], marking: Marking) -> None:
    """Two checks at the very same instants show that one file was copied from the other."""
    times = {each.file: each.times for each in files}
    at: dict[tuple[str, float], list[str]] = defaultdict(list)
    for (student, sheet), mark in marking.marks.items():
        for time in times[mark.file]:
            at[sheet, time].append(student)
    for (student, sheet), mark in marking.marks.items():
        if len(times[mark.file]) > 1:
            shared = Counter(other for time in times[mark.file] for other in at[sheet, time])
            if others := {other for other, count in shared.items() if count > 1} - {student}:
                detail = tr(
                    "These answers and those of {students} come from the same file. The sheet was "
                    "marked.",
                    students=_named(others),
                )
                marking._report("same_work", student, sheet, mark.file, detail)


def _named(students: Iterable[str]) -> str:
    return listed(repr(each) if each else tr("the course") for each in sorted(students))


def _whose_numbers(students: Iterable[str]) -> str:
    return tr("The sheet has the numbers of {students}.", students=_named(students))


def _mark(student: str, formats: dict[int, Sheet], admitted: list[_Copy], marking: Marking) -> None:
    copies = [copy.file for copy in admitted]
    drawn_for = max(admitted, key=lambda copy: len(_filled(copy.file))).drawn_for
    name = formats[FORMAT].name

    def report(code: str, file: Submission, detail: str) -> None:
        marking._report(code, student, name, file.file, detail)

    def marked(file: Submission) -> Mark:
        sheet = formats[file.format]
        given = sheet.numbers(drawn_for, marking.seed)
        return Mark(file.file, given, file.answers, judge_sheet(sheet, given, file.answers), sheet)

    for file in list(copies):
        due = shown_numbers(formats[file.format].numbers(drawn_for, marking.seed))
        if not all(_same_numbers(seen, due) for seen in file.numbers):
            detail = tr("The sheet's numbers are not those for its id and seed. It was not marked.")
            report("other_numbers", file, detail)
            copies.remove(file)
    if not copies:
        return
    fullest = max(copies, key=lambda file: (len(_filled(file)), len(file.answers)))
    answers = _filled(fullest)
    if any(answers.get(k) != answer for file in copies for k, answer in _filled(file).items()):
        for file in copies:
            detail = tr(
                "The copies of this sheet differ, and the mark for this copy would be {points}. "
                "The sheet will not be marked until only one copy is left.",
                points=plain(marked(file).points),
            )
            report("duplicate", file, detail)
        return
    for file in copies:
        if file is not fullest:
            detail = tr("This copy adds nothing to {file}, which was used.", file=fullest.file)
            report("duplicate", file, detail)
    if not fullest.answers:
        detail = tr("The sheet was saved before any answer was checked. It was not marked.")
        report("never_run", fullest, detail)
        return
    for code, detail in next(copy.notes for copy in admitted if copy.file is fullest):
        report(code, fullest, detail)
    sheet, usual = formats[fullest.format], marking.sheets[name]._format
    if formats[1] is not formats[FORMAT] and (others := fullest.formats - {fullest.format}):
        detail = tr(
            "The sheet was handed out and marked in format {format}, but holds checks made in "
            "format {other}.",
            format=fullest.format,
            other=min(others),
        )
        report("mixed_formats", fullest, detail)
    elif sheet._format < usual:
        detail = tr(
            "The sheet has format {format}, and the class has format {usual}. It was marked out "
            "of its own total: check that it was handed out in that format.",
            format=sheet._format,
            usual=usual,
        )
        report("earlier_format", fullest, detail)
    if unrun := [label for label in sheet.questions if label not in fullest.answers]:
        detail = trn(
            "No check was recorded for question {questions}, so the mark may be too low.",
            "No check was recorded for questions {questions}, so the mark may be too low.",
            len(unrun),
            questions=listed(unrun),
        )
        advice = tr(
            "The rest was marked. Ask the student to choose Run All Cells, save the sheet and "
            "send it again."
        )
        report("partly_run", fullest, f"{detail} {advice}")
    marking.marks[student, sheet.name] = marked(fullest)


def _filled(file: Submission) -> dict[str, Any]:
    return {label: answer for label, answer in file.answers.items() if answer is not None}


def _same_numbers(seen: dict[str, Any], due: dict[str, Any]) -> bool:
    """A number that only one side has was added to the sheet later, and proves nothing."""
    try:
        return all(
            seen[name] == due[name] or np.allclose(seen[name], due[name], rtol=1e-9, atol=0)
            for name in seen.keys() & due.keys()
        )
    except (TypeError, ValueError, OverflowError):
        return False
