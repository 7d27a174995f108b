"""A sheet as the student sees it in Jupyter: their numbers, and feedback on each answer."""

import numbers
import time
from collections.abc import Sequence
from html import escape
from typing import Any

from durakit.blocks import MIME, Block, brief, plain, strict
from durakit.classroom import _building
from durakit.classroom.judging import Verdict, _recordable, echo, judge_sheet, wanted
from durakit.classroom.questions import FORMAT, Function, Numbers, Sheet
from durakit.classroom.sheets import find_sheet, sheet_names
from durakit.units import InputError, check_choice

# A word and a sign say the same as each colour.
_LOOKS = {
    "right": ("✓ Right.", "#009E73"),
    "wrong": ("✗ Not right.", "#D55E00"),
    "unreadable": ("? Cannot be checked.", "#E69F00"),
    "blank": ("", "#999999"),
    "written": ("", "#0072B2"),
}


def open_sheet(name: str, student: str = "", seed: int = 0, *, format: int = FORMAT) -> "Worksheet":
    """Start a sheet, and show its numbers: a student's, or without one the course's own."""
    if format > FORMAT:
        raise InputError("This sheet was made by a later durakit. Update durakit to open it.")
    if not isinstance(student, str):
        raise InputError(f"student is {student!r}, but must be text in quotes: 007 is not 7.")
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral):
        raise InputError(f"The class's seed is {seed!r}, but must be a whole number.")
    sheet = find_sheet(name if name in sheet_names() else f"{name}.ipynb", format)
    worksheet = Worksheet(sheet, student, int(seed))
    worksheet.show_numbers()
    return worksheet


class Worksheet:
    """An open sheet. `given` holds its numbers."""

    def __init__(self, sheet: Sheet, student: str, seed: int) -> None:
        self.given = sheet.numbers(student, seed)
        self._sheet, self._student, self._seed = sheet, student, seed
        self._answers: dict[str, Any] = {}
        self._verdicts: dict[str, Verdict] = {}

    def show_numbers(self) -> None:
        """Show the table of numbers."""
        whose = f"The numbers of {self._student}" if self._student else "The course's numbers"
        rows = [
            (self._sheet.given[name].label, f"given.{name}", brief(value))
            for name, value in _shown(self.given).items()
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
        _publish(self._block("sheet"), html, "\n".join([whose, *map("\t".join, rows)]))

    def check(self, label: str | int, answer: Any = None) -> None:
        """Say whether an answer is right, and record it in the notebook for marking."""
        label = check_choice("The question", str(label), self._sheet.questions)
        question, given, picture = self._sheet.questions[label], self.given._unread(), ""
        if isinstance(question, Function):
            function, answer = answer, _building.try_function(question, given, answer)
            if isinstance(_recordable(answer), list):
                picture = _building.picture(question, given, function)
        self._answers[label] = _recordable(answer)
        # A new answer can change what follows from it, so all are judged, as marking will.
        verdicts = judge_sheet(self._sheet, given, self._answers)
        self._verdicts = {each: verdicts[each] for each in self._answers}
        verdict = verdicts[label]
        lead, color = _LOOKS[verdict.state]
        text = verdict.message
        if shown := echo(question, answer):
            gave = "Your function gave" if isinstance(question, Function) else "You answered"
            text = f"{gave} {shown}. {text}".strip()
        if verdict.state == "wrong" and verdict.points:
            text += f" It earns {plain(verdict.points)} of {plain(question.points)} points."
        asked = wanted(question, given) * (verdict.state != "right")
        html = f"<b>Question {escape(label)}. {lead}</b> {escape(text)} <i>{escape(asked)}</i>"
        if picture:
            alt = "The curve of your function beside the right one"
            html += f'<br><img alt="{alt}" src="data:image/png;base64,{picture}">'
        if verdict.state != "right":
            html += _hints(question.hints)
        record = {"question": label, "answer": self._answers[label], "time": time.time()}
        words = [f"Question {label}.", lead, text, asked * (verdict.state != "blank")]
        _publish(
            self._block("answer") | record,
            _box(html, color),
            " ".join(filter(None, words)),
            picture,
        )

    def score(self) -> None:
        """Show the points so far, and which questions are left."""
        points = sum(verdict.points for verdict in self._verdicts.values())
        done = [label for label, v in self._verdicts.items() if v.state in ("right", "written")]
        left = [label for label in self._sheet.questions if label not in done]
        text = f"{plain(points)} of {plain(self._sheet.points)} points. "
        text += f"Still to do: {', '.join(left)}." if left else "The sheet is complete."
        block = {"kind": "text", "text": text}
        _publish(block, _box(escape(text), _LOOKS["blank" if left else "right"][1]), text)

    def _block(self, kind: str) -> Block:
        whose = {"sheet": self._sheet.name, "student": self._student, "seed": self._seed}
        return {"kind": kind, "format": self._sheet._format, **whose, "numbers": _shown(self.given)}


def _shown(given: Numbers) -> dict[str, Any]:
    return {name: strict(getattr(given, name)) for name in given.__dir__()}


def _hints(hints: Sequence[str]) -> str:
    """Each hint folded inside the one before, so that they open one at a time."""
    html = ""
    for number, hint in reversed(list(enumerate(hints, 1))):
        summary = f'<summary style="cursor:pointer">Hint {number} of {len(hints)}</summary>'
        html = f'<details style="margin-top:.3em">{summary}{escape(hint)}{html}</details>'
    return html


def _box(html: str, color: str) -> str:
    style = f"border-left:4px solid {color};background:{color}1f;padding:.4em .8em;max-width:54em"
    return f'<div style="{style}">{html}</div>'


def _publish(block: Block, html: str, text: str, picture: str = "") -> None:
    # Not through durakit.display, whose matplotlib and widgets would double a sheet's start.
    from IPython.display import display

    html = f'<div class="mathjax_ignore tex2jax_ignore">{html}</div>'
    bundle = {MIME: block, "text/html": html, "text/plain": text}
    display(bundle | ({"image/png": picture} if picture else {}), raw=True)
