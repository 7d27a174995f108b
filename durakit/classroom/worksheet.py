"""A sheet as the student sees it in Jupyter: their numbers, and feedback on each answer."""

import numbers
import time
from html import escape
from typing import Any

from durakit._messages import RUN_ALL, listed
from durakit._translation import later, tr, trn
from durakit.blocks import Block, brief, plain
from durakit.classroom import _feedback, _student_functions
from durakit.classroom._records import CARET, recordable, shown_numbers
from durakit.classroom._sheet_files import own_questions
from durakit.classroom._skipped_cells import Progress, not_run, resumed, running_cell, watch_errors
from durakit.classroom._variables import ANSWER
from durakit.classroom.judging import Verdict, echo, judge_sheet, lacks_cause, wanted
from durakit.classroom.questions import FORMAT, Estimate, Function, Sheet
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.units import InputError, check_choice

# Now, since the cell that opens a sheet is the first to fail if the one above it was skipped.
watch_errors()


def open_sheet(name: str, student: str = "", seed: int = 0, *, format: int = FORMAT) -> "Worksheet":
    """Start a sheet, and show its numbers.

    Parameters
    ----------
    name : str
        The name of the sheet's notebook, without its ending.
    student : str, optional
        The student's id. By default the sheet has the course's own numbers.
    seed : int, default 0
        The seed of the class.
    format : int, optional
        The format in which the sheet was handed out. By default, the latest.

    Returns
    -------
    Worksheet
        The open sheet, with its numbers in `given`.
    """
    if format > FORMAT:
        raise InputError(
            tr("This sheet was made by a later version of durakit. Update durakit to open it."),
            code="later_format",
            parameter="format",
        )
    if not isinstance(student, str):
        raise InputError(
            tr(
                "student is {value}, but must be text in quotes: 007 is not 7.", value=repr(student)
            ),
            code="wrong_type",
            parameter="student",
        )
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral):
        raise InputError(
            tr("The class's seed is {value}, but must be a whole number.", value=repr(seed)),
            code="wrong_type",
            parameter="seed",
        )
    is_kits = name in sheet_names()
    sheet = find_sheet(name if is_kits else f"{name}.ipynb", format)
    worksheet = Worksheet(sheet, student, int(seed))
    worksheet.show_numbers()
    if is_kits and (own := own_questions(f"{name}.ipynb")) and b"SHEET = " in own.read_bytes():
        _feedback.note(
            "questions_ignored",
            tr(
                "{file} differs from the kit's questions, and is not used. To use it, give it and "
                "this notebook a name of their own, and put that name in open_sheet.",
                file=own,
            ),
            "unreadable",
        )
    return worksheet


class Worksheet:
    """An open sheet. `given` holds its numbers."""

    def __init__(self, sheet: Sheet, student: str, seed: int) -> None:
        self.given = sheet.numbers(student, seed)
        self._sheet, self._student, self._seed = sheet, student, seed
        labels = list(sheet.questions)
        self._progress = resumed(Progress((self._block("sheet"), labels), labels))
        self._unexplained: dict[str, list[Any]] = {label: [] for label in labels}

    @property
    def _verdicts(self) -> dict[str, Verdict]:
        return self._judged()

    def _judged(self, tries: int = 0) -> dict[str, Verdict]:
        """A new answer can change what follows from it, so all are judged, as marking will."""
        verdicts = judge_sheet(
            self._sheet, self.given._unread(), self._progress.answers, tries=tries
        )
        # A student who was told whether an estimate is right would search for it.
        text = tr("Your answer is recorded. It will be marked after you hand in the sheet.")
        for label in self._estimates:
            if verdicts[label].state in ("right", "wrong"):
                verdicts[label] = Verdict("written", text, code="recorded")
        return verdicts

    @property
    def _estimates(self) -> list[str]:
        return [k for k, each in self._sheet.questions.items() if isinstance(each, Estimate)]

    def show_numbers(self) -> None:
        """Show the table of numbers."""
        whose = tr("The course's numbers")
        if self._student:
            whose = tr("The numbers for student {student}", student=self._student)
        rows = [
            (tr(self._sheet.given[name].label), f"given.{name}", brief(value))
            for name, value in shown_numbers(self.given).items()
        ]
        cell = '<td style="text-align:left">'
        body = "".join(
            f"<tr>{cell}{escape(label)}</td>{cell}<code>{escape(name)}</code></td>"
            f"{cell}{escape(value)}</td></tr>"
            for label, name, value in rows
        )
        html = (
            f'<b>{escape(whose)}</b><table style="margin-left:0;table-layout:auto">{body}</table>'
        )
        _feedback.publish(self._block("sheet"), html, "\n".join([whose, *map("\t".join, rows)]))

    def check(self, label: str | int, answer: Any = None) -> None:
        """Say whether an answer is right, and record it in the notebook for marking.

        Parameters
        ----------
        label : str or int
            The question's label, such as "1".
        answer : number, list of numbers, str or function, optional
            The answer, in the form and units that the question asks for.
        """
        label = check_choice(tr("The question"), str(label), self._sheet.questions)
        question, given, picture = self._sheet.questions[label], self.given._unread(), ""
        skipped = self._progress.unchecked(before=label)
        if isinstance(question, Function):
            # A name that a skipped cell sets must not be recorded as the student's wrong answer.
            function, raises = answer, (NameError,) if skipped else ()
            answer = _student_functions.try_function(question, given, function, raises)
            if isinstance(recordable(answer), list):
                picture = _student_functions.picture(question, given, function)
        recorded = self._progress.answers[label] = recordable(answer)
        # Each new answer that gets no diagnosis gets the next hint; running a cell again does not.
        before = self._unexplained[label]
        tries = before.index(recorded) if recorded in before else len(before)
        verdict = self._judged(tries)[label]
        if lacks_cause(verdict) and recorded not in before:
            before.append(recorded)
        lead, color = _feedback.STYLES[verdict.state]
        lead = f"{tr('Question {question}.', question=label)} {tr(lead)}".strip()
        text = verdict.message
        is_number = isinstance(recorded, list) and verdict.state == "wrong"
        if is_number and _student_functions.has_caret(running_cell()):
            text = f"{tr(CARET)} {text}"
        if shown := echo(question, answer):
            gave = later("You answered {answer}.")
            if isinstance(question, Function):
                gave = later("Your function gave {answer}.")
            text = f"{tr(gave, answer=shown)} {text}".strip()
        if verdict.state == "wrong" and verdict.points:
            text += " " + tr(
                "Your answer earns {points} of {full} points.",
                points=plain(verdict.points),
                full=plain(question.points),
            )
        # The message for an unreadable answer has already said what form it needs.
        asked = wanted(question, given, form=verdict.state != "unreadable")
        asked *= verdict.state != "right"
        sources = [each for each in skipped if ANSWER + each in given._used]
        if verdict.state == "wrong" and sources:
            cause = tr("Your answer may follow from an earlier one.")
            text += f" {cause} {not_run(sources)} {tr(RUN_ALL)}"
        html = f"<b>{escape(lead)}</b> {escape(text)} <i>{escape(asked)}</i>"
        if picture:
            alt = escape(tr("The curve of your function beside the right one"))
            html += f'<br><img alt="{alt}" src="data:image/png;base64,{picture}">'
        if verdict.state != "right":
            html += _feedback.folded_hints(question.hints)
        record = {"question": label, "answer": recorded, "time": time.time()}
        words = [lead, text, asked * (verdict.state != "blank")]
        _feedback.publish(
            self._block("answer") | record,
            _feedback.box(html, color),
            " ".join(filter(None, words)),
            picture,
        )

    def score(self) -> None:
        """Show the points so far, which questions are left, and which checks were not run."""
        if not self._progress.answers:
            text = tr(
                "The checks have not been run since the notebook was opened, so there is no score "
                "yet."
            )
            _feedback.note("checks_not_run", f"{text} {tr(RUN_ALL)}", "unreadable")
            return
        verdicts = self._verdicts
        points = sum(verdict.points for verdict in verdicts.values())
        left = [label for label, v in verdicts.items() if v.state not in ("right", "written")]
        text = tr(
            "You have {points} of {full} points.",
            points=plain(points),
            full=plain(self._sheet.points),
        )
        if self._estimates:
            text = tr("This sheet shows no points until it is marked.")
        to_do = trn(
            "Question {questions} is still to do.",
            "Questions {questions} are still to do.",
            len(left),
            questions=listed(left),
        )
        text += " " + (to_do if left else tr("The sheet is complete."))
        if skipped := self._progress.unchecked():
            text += " ".join(["", tr("This score may be too low."), not_run(skipped), tr(RUN_ALL)])
            _feedback.note("checks_partly_run", text, "unreadable")
        else:
            _feedback.note("score", text, "blank" if left else "right")

    def _block(self, kind: str) -> Block:
        whose = {"sheet": self._sheet.name, "student": self._student, "seed": self._seed}
        return {
            "kind": kind,
            "format": self._sheet._format,
            **whose,
            "numbers": shown_numbers(self.given),
        }
