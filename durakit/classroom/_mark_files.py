"""The files of a marking: the mark sheet, each student's feedback, and the class's summary."""

from collections import Counter
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

from durakit._messages import listed
from durakit.blocks import brief, plain
from durakit.classroom._diagnosis import evaluate
from durakit.classroom._feedback import STYLES
from durakit.classroom._mark_statistics import distribution
from durakit.classroom._marks import WHOLE, Entry, Mark, Marking, Problem, scaled, worth
from durakit.classroom._records import answer_text
from durakit.classroom.questions import Choice, Numeric, Question, Written
from durakit.data.roster import Student
from durakit.data.spreadsheet import Rows, csv_bytes, xlsx_bytes
from durakit.files import safe_name

_HEAD = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body{font:16px/1.5 system-ui,sans-serif;color:#1c2126;background:#fff;margin:2rem auto;
padding:0 1rem;max-width:66rem}
h1{border-bottom:3px solid #0072B2}h2{color:#005a8d;margin-top:2rem}
table{border-collapse:collapse;width:100%;font-size:.9rem}th{border-bottom:2px solid #1c2126}
td,th{padding:.3rem .6rem;text-align:left;vertical-align:top}
td{border-bottom:1px solid #e1e4e8;white-space:pre-line;max-width:26rem;overflow-wrap:break-word}
.bars td,.bars th{white-space:nowrap}
.bars td{border:0;padding:.1rem .6rem}.bars td:last-child{width:100%}
.bars span{display:inline-block;height:1em;margin-right:.4em;vertical-align:middle;
background:#0072B2;print-color-adjust:exact}
</style>"""


def render(marking: Marking) -> dict[str, bytes]:
    """Each file by its path in the folder of marks."""
    problems: dict[str, list[Problem]] = {}
    for problem in marking.problems:
        problems.setdefault(problem.student, []).append(problem)
    tables = {
        "Marks": _marks(marking, problems),
        "Problems": _problems(marking),
        "Slips": _slips(marking),
        "Questions": _questions(marking),
        "Answers": _answers(marking),
        "Open questions": _written(marking),
        "Teacher": _entries(marking),
    }
    files = {f"{n.lower()}.csv": csv_bytes(tables[n]) for n in ("Marks", "Problems", "Slips")}
    files |= {"marks.xlsx": xlsx_bytes(tables), "summary.html": _summary(marking, tables)}
    for student in marking.students:
        page = _feedback(marking, student, problems.get(student.id, []))
        files[f"feedback/{safe_name(student.id)}.html"] = page
    return files


def _marks(marking: Marking, problems: dict[str, list[Problem]]) -> Rows:
    rows: list[list[Any]] = [["id", "name", *marking.sheets, "total", "out of", "percent", "notes"]]
    if marking.scale:
        rows[0].append(f"mark out of {marking.scale:g}")
    for student in marking.students:
        marks = [marking.marks.get((student.id, name)) for name in marking.sheets]
        # An empty cell is "not marked", which is not the same as 0.
        points = [mark.points if mark else None for mark in marks]
        total, full = marking.total(student.id)
        share = round(100 * total / full, 1) if total is not None and full else None
        notes = (f"{p.sheet or p.file}: {p.kind}" for p in problems.get(student.id, []))
        noted = "; ".join(dict.fromkeys(notes))
        rows.append([student.id, student.name, *points, total, full, share, noted])
        if marking.scale:
            rows[-1].append(scaled(total, full, marking.scale))
    return rows


def _problems(marking: Marking) -> Rows:
    ordered = sorted(marking.problems, key=lambda p: (p.code == "missing", p.code, p.student))
    rows = ([p.kind, p.student, p.sheet, p.file, p.detail] for p in ordered)
    return [["problem", "id", "sheet", "file", "detail"], *rows]


def _each_answer(marking: Marking) -> Iterator[tuple[str, str, str, Question, Mark]]:
    for (student, name), mark in marking.marks.items():
        for label in mark.verdicts:
            yield student, name, label, mark.sheet.questions[label], mark


def _slips(marking: Marking) -> Rows:
    counts = Counter(
        (name, f"{label}. {question.title}", verdict.slip, verdict.message)
        for _, name, label, question, mark in _each_answer(marking)
        if (verdict := mark.verdicts[label]).slip
    )
    rows = ([count, *slip] for slip, count in counts.most_common())
    return [["students", "sheet", "question", "slip", "what they were told"], *rows]


def _questions(marking: Marking) -> Rows:
    counts: dict[tuple[str, str], Counter[str]] = {
        (name, f"{label}. {question.title}"): Counter()
        for name, sheet in marking.sheets.items()
        for label, question in sheet.questions.items()
        if not isinstance(question, Written)
    }
    for _, name, label, question, mark in _each_answer(marking):
        if not isinstance(question, Written):
            verdict = mark.verdicts[label]
            count = counts.setdefault((name, f"{label}. {question.title}"), Counter())
            count[verdict.state] += 1
            count["by follow-through"] += bool(verdict.follows and verdict.points)
            count["part marks"] += 0 < verdict.points < question.points
            count["marked by you"] += mark.entered(label) is not None
    columns = ["right", "wrong", "unreadable", "blank"]
    columns += ["by follow-through", "part marks", "marked by you"]
    ordered = sorted(counts.items(), key=lambda each: each[0][0])
    rows = ([*key, *(count[each] for each in columns)] for key, count in ordered)
    return [["sheet", "question", *columns], *rows]


def _answers(marking: Marking) -> Rows:
    rows = (
        [student, name, label, answer_text(mark.answers.get(label)), verdict.state, verdict.slip]
        + [mark.earned(label), verdict.points, ", ".join(verdict.follows)]
        for student, name, label, _, mark in _each_answer(marking)
        if (verdict := mark.verdicts[label]).state != "written"
    )
    header = ["id", "sheet", "question", "answer", "verdict", "slip", "points"]
    return [[*header, "automatic", "follows from"], *rows]


def _entries(marking: Marking) -> Rows:
    rows = (
        [student, name, label, mark.verdicts[label].points if label in mark.verdicts else None]
        + [entry.mark, entry.comment]
        for (student, name), mark in marking.marks.items()
        for label, entry in mark.entries.items()
    )
    return [["id", "sheet", "question", "automatic", "your mark", "comment"], *rows]


def _written(marking: Marking) -> Rows:
    rows = (
        [name, f"{label}. {question.title}", student, mark.answers[label]]
        for student, name, label, question, mark in _each_answer(marking)
        if mark.verdicts[label].state == "written"
    )
    return [["sheet", "question", "id", "answer"], *sorted(rows, key=lambda row: row[:2])]


def _summary(marking: Marking, tables: dict[str, Rows]) -> bytes:
    due = len(marking.students) * len(marking.sheets)
    lead = f"{len(marking.marks)} of {due} sheets are marked, with seed {marking.seed}."
    body = [f"<p>{lead} The marks, and the answers to open questions, are in marks.xlsx.</p>"]
    figures, bars = distribution(marking)
    body += ["<h2>The marks</h2>", _table(figures), bars]
    if waiting := sum(bool(mark.waiting) for mark in marking.marks.values()):
        body.append(f"<p>These figures are provisional. Sheets that wait for you: {waiting}.</p>")
    for name, labels in marking.counted.items():
        if labels:
            which = escape(f"{name}: {listed(sorted(labels))}")
            body.append(f"<p>Open questions that count on {which}.</p>")
    body += ["<h2>The slips made most</h2>", _table(tables["Slips"][:21])]
    body += ["<h2>To look at</h2>", _table(tables["Problems"])]
    body += ["<h2>Each question</h2>", _table(tables["Questions"])]
    body += ["<h2>Your marks and comments</h2>", _table(tables["Teacher"])]
    return _page("Summary of the class", body)


def _feedback(marking: Marking, student: Student, problems: list[Problem]) -> bytes:
    body = []
    if len(marking.sheets) > 1 and (total := marking.total(student.id))[0] is not None:
        body.append(f"<p>In all: {_score(total[0], total[1], marking.scale)}.</p>")
    for name in marking.sheets:
        mark = marking.marks.get((student.id, name))
        score = _score(mark.points, mark.out_of, marking.scale) if mark else "not marked"
        body.append(f"<h2>{escape(name)}: {score}</h2>")
        # The kind alone: details may name another student.
        if kinds := dict.fromkeys(problem.kind for problem in problems if problem.sheet == name):
            body.append(f"<p>Noted for your teacher: {', '.join(kinds)}.</p>")
        if mark and mark.entered(WHOLE) is not None:
            body.append("<p>Your teacher gave this mark to the sheet as a whole.</p>")
        if comment := marking.comments.get((student.id, name)):
            body.append(f'<p style="white-space:pre-line">Your teacher: {escape(comment)}</p>')
        if mark and mark.verdicts:
            rows = [_row(label, each, mark) for label, each in mark.sheet.questions.items()]
            body.append(
                _table([["question", "your answer", "expected", "points", "comment"], *rows])
            )
    return _page(f"Feedback for {student.id}" + f" ({student.name})" * bool(student.name), body)


def _score(points: float, out_of: float, scale: float | None) -> str:
    text = f"{points:g} of {out_of:g} points"
    if scale and out_of:
        text += f", or {scaled(points, out_of, scale):g} out of {scale:g}"
    return text


def _row(label: str, question: Question, mark: Mark) -> list[str]:
    verdict, expected = mark.verdicts[label], ""
    if isinstance(question, Numeric):
        expected = answer_text(list(evaluate(question, mark.given)))
    elif isinstance(question, Choice):
        expected = question.right
    comment = f"{STYLES[verdict.state][0]} {verdict.message}".strip()
    lines = ["No answer was recorded." if verdict.state == "blank" else comment]
    entry, counts = mark.entries.get(label, Entry()), question.points or label in mark.counted
    if verdict.state == "written" and (counts or entry.comment):
        lines = ["Your teacher has yet to mark this."] * (label in mark.waiting)
    if verdict.state == "wrong" and verdict.points:
        lines.append(f"This slip earns part of the points: {plain(verdict.points)}.")
    if entry.mark is not None and not isinstance(question, Written):
        lines.append(f"Your teacher gave {entry.mark:g} in place of {verdict.points:g}.")
    if entry.comment:
        lines.append(f"Your teacher: {entry.comment}")
    counts = counts and label not in mark.waiting
    return [
        f"{label}. {question.title}",
        answer_text(mark.answers.get(label)),
        expected,
        f"{mark.earned(label):g}/{worth(question):g}" if counts else "",
        "\n".join(lines),
    ]


def _table(rows: Rows) -> str:
    header = "".join(f"<th>{escape(cell.capitalize())}</th>" for cell in rows[0])
    lines = ("".join(f"<td>{escape(brief(cell))}</td>" for cell in row) for row in rows[1:])
    body = "".join(f"<tr>{line}</tr>\n" for line in lines)
    return f"<table><tr>{header}</tr>\n{body}</table>" if body else "<p>None.</p>"


def _page(title: str, body: Sequence[str]) -> bytes:
    top = f"{_HEAD}<title>{escape(title)}</title></head><body><h1>{escape(title)}</h1>"
    return "\n".join([top, *body, "</body></html>\n"]).encode()
