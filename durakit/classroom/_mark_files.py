"""The files of a marking: the mark sheet, each student's feedback, and the class's summary."""

from collections import Counter
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

from durakit._messages import listed
from durakit._translation import language, later, tr, trn
from durakit.blocks import brief, plain
from durakit.classroom._diagnosis import evaluate
from durakit.classroom._feedback import STYLES
from durakit.classroom._mark_statistics import distribution
from durakit.classroom._marks import WHOLE, Entry, Mark, Marking, Problem, scaled, worth
from durakit.classroom._records import answer_text
from durakit.classroom.questions import Choice, Estimate, Numeric, Question, Written
from durakit.data.roster import Student
from durakit.data.spreadsheet import Rows, csv_bytes, xlsx_bytes
from durakit.files import safe_name

_HEAD = (  # not translated
    """<head><meta charset="utf-8">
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
)
# The CSV files keep these headers in any language. Pages and the workbook show their titles.
_TITLES = {
    "id": later("Student id"),
    "sheet": later("Sheet"),
    "question": later("Question"),
    "problem": later("Problem"),
    "file": later("File"),
    "detail": later("Detail"),
    "students": later("Students"),
    "slip": later("Mistake"),
    "what they were told": later("Feedback given"),  # not translated
}


def render(marking: Marking) -> dict[str, bytes]:
    """Each file by its path in the folder of marks."""
    problems: dict[str, list[Problem]] = {}
    for problem in marking.problems:
        problems.setdefault(problem.student, []).append(problem)
    marks, listing, slips = _marks(marking, problems), _problems(marking), _slips(marking)
    files = {
        "marks.csv": csv_bytes(marks),
        "problems.csv": csv_bytes(listing),
        "slips.csv": csv_bytes(slips),
    }
    listing = _titled([listing[0], *([tr(kind), *rest] for kind, *rest in listing[1:])])
    slips, questions, entries = _titled(slips), _questions(marking), _entries(marking)
    tables = {
        tr("Marks"): marks,
        tr("Problems"): listing,
        tr("Mistakes"): slips,
        tr("Questions"): questions,
        tr("Answers"): _answers(marking),
        tr("Open questions"): _written(marking),
        tr("Teacher"): entries,
    }
    sections = {
        tr("The most common mistakes"): slips[:21],
        tr("Problems to check"): listing,
        tr("Results by question"): questions,
        tr("Your marks and comments"): entries,
    }
    files |= {"marks.xlsx": xlsx_bytes(tables), "summary.html": _summary(marking, sections)}
    for student in marking.students:
        page = _feedback(marking, student, problems.get(student.id, []))
        files[f"feedback/{safe_name(student.id)}.html"] = page
    return files


def _titled(rows: Rows) -> Rows:
    return [[tr(_TITLES[header]) for header in rows[0]], *rows[1:]]


def _title(label: str, question: Question) -> str:
    return f"{label}. {tr(question.title)}"


def _marks(marking: Marking, problems: dict[str, list[Problem]]) -> Rows:
    totals = ["total", "out of", "percent", "notes"]  # not translated
    rows: list[list[Any]] = [["id", "name", *marking.sheets, *totals]]
    if marking.scale:
        rows[0].append(f"mark out of {marking.scale:g}")  # not translated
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
        (name, _title(label, question), verdict.slip, verdict.message)
        for _, name, label, question, mark in _each_answer(marking)
        if (verdict := mark.verdicts[label]).slip
    )
    rows = ([count, *slip] for slip, count in counts.most_common())
    header = ["students", "sheet", "question", "slip", "what they were told"]  # not translated
    return [header, *rows]


def _questions(marking: Marking) -> Rows:
    counts: dict[tuple[str, str], Counter[str]] = {
        (name, _title(label, question)): Counter()
        for name, sheet in marking.sheets.items()
        for label, question in sheet.questions.items()
        if not isinstance(question, Written)
    }
    for _, name, label, question, mark in _each_answer(marking):
        if not isinstance(question, Written):
            verdict = mark.verdicts[label]
            count = counts.setdefault((name, _title(label, question)), Counter())
            count[verdict.state] += 1
            count["follows"] += bool(verdict.follows and verdict.points)
            count["part"] += 0 < verdict.points < question.points
            count["entered"] += mark.entered(label) is not None
    columns = {
        "right": tr("Right"),
        "wrong": tr("Wrong"),
        "unreadable": tr("Unreadable"),
        "blank": tr("Blank"),
        "follows": tr("Follow-through marks"),
        "part": tr("Partial marks"),
        "entered": tr("Marked by you"),
    }
    ordered = sorted(counts.items(), key=lambda each: each[0][0])
    rows = ([*key, *(count[each] for each in columns)] for key, count in ordered)
    return [[tr("Sheet"), tr("Question"), *columns.values()], *rows]


def _answers(marking: Marking) -> Rows:
    rows = (
        [student, name, label, mark._texts[label], verdict.state, verdict.slip]
        + [mark.earned(label), verdict.points, ", ".join(verdict.follows)]
        for student, name, label, _, mark in _each_answer(marking)
        if (verdict := mark.verdicts[label]).state != "written"
    )
    header = [tr("Student id"), tr("Sheet"), tr("Question"), tr("Answer"), tr("Verdict")]
    header += [tr("Mistake"), tr("Points"), tr("Automatic mark"), tr("Follows from question")]
    return [header, *rows]


def _entries(marking: Marking) -> Rows:
    rows = (
        [student, name, label, mark.verdicts[label].points if label in mark.verdicts else None]
        + [entry.mark, entry.comment]
        for (student, name), mark in marking.marks.items()
        for label, entry in mark.entries.items()
    )
    header = [tr("Student id"), tr("Sheet"), tr("Question")]
    return [[*header, tr("Automatic mark"), tr("Your mark"), tr("Comment")], *rows]


def _written(marking: Marking) -> Rows:
    rows = (
        [name, _title(label, question), student, mark.answers[label]]
        for student, name, label, question, mark in _each_answer(marking)
        if mark.verdicts[label].state == "written"
    )
    header = [tr("Sheet"), tr("Question"), tr("Student id"), tr("Answer")]
    return [header, *sorted(rows, key=lambda row: row[:2])]


def _summary(marking: Marking, sections: dict[str, Rows]) -> bytes:
    lead = trn(
        "{count} sheet out of {due} has been marked, with seed {seed}.",
        "{count} sheets out of {due} have been marked, with seed {seed}.",
        len(marking.marks),
        due=len(marking.students) * len(marking.sheets),
        seed=marking.seed,
    )
    body = [
        _tag("p", lead + " " + tr("The marks and the answers to open questions are in marks.xlsx."))
    ]
    figures, bars = distribution(marking)
    body += [_tag("h2", tr("Distribution of the marks")), _table(figures), bars]
    if waiting := sum(bool(mark.waiting) for mark in marking.marks.values()):
        text = trn(
            "These figures are provisional: {count} sheet is waiting for your marks.",
            "These figures are provisional: {count} sheets are waiting for your marks.",
            waiting,
        )
        body.append(_tag("p", text))
    for name, labels in marking.counted.items():
        if labels:
            text = trn(
                "On {sheet}, open question {questions} counts towards the mark.",
                "On {sheet}, open questions {questions} count towards the mark.",
                len(labels),
                sheet=name,
                questions=listed(sorted(labels)),
            )
            body.append(_tag("p", text))
    for title, rows in sections.items():
        body += [_tag("h2", title), _table(rows)]
    return _page(tr("Summary of the class"), body)


def _feedback(marking: Marking, student: Student, problems: list[Problem]) -> bytes:
    body = []
    if len(marking.sheets) > 1 and (total := marking.total(student.id))[0] is not None:
        body.append(_tag("p", _score(tr("Total"), total[0], total[1], marking.scale)))
    for name in marking.sheets:
        if mark := marking.marks.get((student.id, name)):
            body.append(_tag("h2", _score(name, mark.points, mark.out_of, marking.scale)))
        else:
            body.append(_tag("h2", tr("{sheet}: not marked", sheet=name)))
        # The kind alone: details may name another student. An answer's own row says if it waits.
        own = (each for each in problems if each.sheet == name and each.code != "to_mark")
        if kinds := dict.fromkeys(tr(each.kind) for each in own):
            text = tr("Reported to your teacher: {problems}.", problems=", ".join(kinds))
            body.append(_tag("p", text))
        if mark and mark.entered(WHOLE) is not None:
            body.append(_tag("p", tr("Your teacher gave this mark to the sheet as a whole.")))
        if comment := marking.comments.get((student.id, name)):
            text = escape(tr("Your teacher's comment: {comment}", comment=comment))
            body.append(f'<p style="white-space:pre-line">{text}</p>')
        if mark and mark.verdicts:
            header = [tr("Question"), tr("Your answer"), tr("Expected answer"), tr("Points")]
            rows = [_row(label, each, mark) for label, each in mark.sheet.questions.items()]
            body.append(_table([[*header, tr("Comment")], *rows]))
    whose = student.id + f" ({student.name})" * bool(student.name)
    return _page(tr("Feedback for {student}", student=whose), body)


def _score(name: str, points: float, out_of: float, scale: float | None) -> str:
    values = {"sheet": name, "points": plain(points), "full": plain(out_of)}
    if scale and out_of:
        values |= {"mark": plain(scaled(points, out_of, scale)), "scale": plain(scale)}
        return tr("{sheet}: {points} of {full} points, or {mark} out of {scale}", **values)
    return tr("{sheet}: {points} of {full} points", **values)


def _row(label: str, question: Question, mark: Mark) -> list[str]:
    verdict, expected = mark.verdicts[label], ""
    if isinstance(question, Numeric):
        expected = answer_text(list(evaluate(question, mark.given)))
    elif isinstance(question, Choice):
        expected = question.right
    elif isinstance(question, Estimate):
        expected = question.expected(mark.given)
    comment = f"{tr(STYLES[verdict.state][0])} {verdict.message}".strip()
    lines = [tr("No answer was recorded.") if verdict.state == "blank" else comment]
    entry, counts = mark.entries.get(label, Entry()), question.points or label in mark.counted
    if verdict.state == "written" and (counts or entry.comment):
        lines = [tr("Your teacher has not marked this answer yet.")] * (label in mark.waiting)
    points = plain(verdict.points)
    if verdict.state == "wrong" and verdict.points:
        lines.append(
            tr("Despite this mistake, you earn part of the points: {points}.", points=points)
        )
    if entry.mark is not None and not isinstance(question, Written):
        lines.append(
            tr(
                "Your teacher gave {mark} in place of {points}.",
                mark=plain(entry.mark),
                points=points,
            )
        )
    if entry.comment:
        lines.append(tr("Your teacher's comment: {comment}", comment=entry.comment))
    counts = counts and label not in mark.waiting
    return [
        _title(label, question),
        mark._texts[label],
        expected,
        f"{plain(mark.earned(label))}/{plain(worth(question))}" if counts else "",
        "\n".join(lines),
    ]


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _table(rows: Rows) -> str:
    header = "".join(_tag("th", cell) for cell in rows[0])
    lines = ("".join(_tag("td", brief(cell)) for cell in row) for row in rows[1:])
    body = "".join(f"<tr>{line}</tr>\n" for line in lines)
    return f"<table><tr>{header}</tr>\n{body}</table>" if body else _tag("p", tr("There are none."))


def _page(title: str, body: Sequence[str]) -> bytes:
    code = language() if language().isalpha() else "en"  # it may be the path of a catalogue
    top = f'<!doctype html>\n<html lang="{code}">{_HEAD}{_tag("title", title)}</head><body>'
    return "\n".join([top, _tag("h1", title), *body, "</body></html>\n"]).encode()
