"""What is handed out: each student's brief, sheet and files; the teacher's truths and rubric."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.classroom import _blank
from durakit.classroom._marks import worth
from durakit.classroom._project import NAME, laboratory
from durakit.classroom._project.sheet import SHEET, project_of
from durakit.classroom._project.structure import DENSITY, FEATURES, THRESHOLD_COV, Structure
from durakit.classroom.questions import FORMAT, Estimate
from durakit.data.roster import Student
from durakit.data.spreadsheet import csv_bytes, xlsx_bytes

_BRIEF = later(
    """# Assessment and repair of our {kind}

*This structure, its owner and all its data are simulated.*

Dear colleague,

Our reinforced concrete {kind} is {age} years old, is exposed to chloride, and has never been \
repaired. We have just had it surveyed, and enclose the files as the laboratory sent them. Please \
tell us where the steel is corroding and why, how long the other zones have left, and what we \
should do.

{zones}

- The drawings specify a cover of {cover} mm. The bars are 16 mm in diameter.
- The concrete has {cement} kg of cement in each m³, and a density of {density} kg/m³.
- Take the critical chloride content as {critical} % of the cement's mass on average, with a \
coefficient of variation of {cov}.
- Assume that the diffusion coefficient no longer changes, and that the carbonation depth grows as \
the square root of time.
- We accept corrosion initiation on about 10 % of a zone's area (a reliability index of 1.3). A \
zone's remaining life is the time from today until it reaches that limit.
- We can spend at most {budget} EUR now. Plan for 50 years, at a discount rate of 4 % a year, with \
the indicative prices of lesson 18.

Yours faithfully,
The owner

## What to hand in

Assess the structure (lessons 13 and 17), and propose a repair scheme (lesson 18). Check how each \
file was read before you trust a result. Record your findings in {sheet}, choose Run All Cells, \
save it, and hand in that notebook.
"""
)
_OPENING = later(
    """# Term project

Read `term_project/brief.md` first. The survey's files are beside it. Work in the lessons or in \
notebooks of your own, and record your findings here: run the next two cells, then replace the \
three dots in each question and run its cell.

This sheet tells you that an answer is recorded, and never whether it is right. Your estimates are \
marked against what your data can tell, so a sound analysis earns full marks even if the samples \
were unlucky. In questions 5 to 7, good estimates earn half of the points. The rest are for their \
90 % intervals, which must be neither much wider nor much narrower than the data justify."""
)
_CAUSES = (
    later("Chloride has gone deeper than elsewhere, and its content is highest at the surface."),
    later("The bars are much closer to the surface than the drawings specify."),
    later("Carbonation has reached many of the bars."),
    later("Chloride has gone deeper than elsewhere, but the surface has lost much of it."),
)
_MEANS = later("Give a list of the three zones' means in mm, in the order of `given.zones`.")
_STATE = later(
    "The zones are in the order of `given.zones`. On what proportion of this one's area has "
    "corrosion started, in per cent? And what is its remaining life, in years from today? Give "
    "each with its 90 % interval, as `[estimate, lower end, upper end]`. Write 0 years if the "
    "limit is exceeded, and 200 for 200 years or more."
)
_ASKED = {
    "1": later("In which zone is the largest proportion of the steel corroding? Give its name."),
    "2": later("Which statement describes that zone best? Give its letter."),
    "3": _MEANS,
    "4": _MEANS,
    "5": _STATE,
    "6": _STATE,
    "7": _STATE,
    "8": later(
        "How did you read the files? State the units and conversions, what you did with readings "
        "that are missing or under the detection limit, and how you checked the result."
    ),
    "9": later(
        "Why is the worst zone corroding? Give your evidence, rule out the other causes, and say "
        "what is least certain and which measurement would settle it."
    ),
    "10": later(
        "For each zone, what would you do, when, and at what cost? Compare at least two strategies "
        "for the worst zone, and show what the budget allows."
    ),
    "11": later("Tell the owner, who is no engineer, what to do and why, in at most 200 words."),
}
_GAPS = dict.fromkeys("12", '"..."') | dict.fromkeys("34567", "[..., ..., ...]")
_RUBRIC = later(
    """# Term project: rubric

Each student's truth, and what their data could tell, are in key_term_project.xlsx. Judge the work \
against the data. `durakit grade` marks questions 1 to 7. Enter your marks for questions 8 to 11 \
in teacher_marks.xlsx, and run it again."""
)
_WITHIN = later("Each mean lies within the data's 90 % interval, give or take 0.5 mm.")
_OVERLAP = later(
    "Both estimates lie within the data's 90 % intervals (2). If so, the student's interval and "
    "the data's share at least half of the range that they cover together (2). This is judged on "
    "the life, or on the area where the life is 0."
)
_GOOD_WORK = {
    "1": later("Names the zone that the data single out."),
    "2": later("Names the feature that the data show. Option a earns half where d is right."),
    "3": _WITHIN,
    "4": _WITHIN,
    "5": _OVERLAP,
    "6": _OVERLAP,
    "7": _OVERLAP,
    "8": later(
        "Brings the chloride and its critical content to one unit (1). States the units of the "
        "covers and potentials, and the electrode (1). Accounts for detection limits, the lost "
        "reading and the row of means (1). Checks one result by hand or on a plot (1)."
    ),
    "9": later(
        "Supports the cause with figures that compare the zones (2). Rules out the other causes "
        "(1). Sets the prediction beside the potentials and the damage (1). Names the main "
        "uncertainty, and a measurement that would reduce it (1)."
    ),
    "10": later(
        "Chooses a strategy that suits the cause, as below (2). Compares two strategies by "
        "whole-life cost (2). Keeps to the budget, makes loose concrete safe, and says what must "
        "wait (2). Times the work on the other zones by their remaining lives (1)."
    ),
    "11": later(
        "Opens with the decision, its cost and its date (2). Words a prediction as one, with its "
        "range (1). Is plain, and agrees with the other answers (1)."
    ),
}
_REMEDIES = (
    later(
        "Patches leave chloride beside them, and a coating comes too late. Cathodic protection or "
        "breaking out deals with the cause."
    ),
    later(
        "The concrete is no worse than elsewhere. Chloride is at the bars, so they need cathodic "
        "protection, or new concrete with more cover."
    ),
    later(
        "Chloride is not the cause. Realkalisation or new concrete restores passivity, and a "
        "coating can slow the corrosion."
    ),
    later(
        "The first increment must not be fitted as it stands, and does not show a mild exposure. "
        "The repair is as for a."
    ),
)


def student_files(student: str, seed: int) -> dict[str, bytes]:
    """Each file by its path in the student's folder."""
    given = SHEET.numbers(student, seed)
    project = project_of(given)
    files = {"brief.md": _brief(project.structure).encode()} | laboratory.files(project, given._key)
    sheet = _blank.text_of(_blank.handed_out(_notebook(), student, seed)).encode()
    return {f"{NAME}.ipynb": sheet} | {f"{NAME}/{name}": each for name, each in files.items()}


def teacher_files(students: Sequence[Student], seed: int) -> dict[str, bytes]:
    """The key and the rubric, by name."""
    titles = {label: f"{label}. {tr(each.title)}" for label, each in SHEET.questions.items()}
    estimates = {k: each for k, each in SHEET.questions.items() if isinstance(each, Estimate)}
    told: list[list[Any]] = [["id", "name", "seed", *(titles[label] for label in estimates)]]
    truths: list[list[Any]] = [["id", "name", tr("Zone"), tr("Area (m²)"), tr("Budget")]]
    truths[0] += [tr("Area corroding (%)"), tr("Remaining life (years)"), tr("Median cover (mm)")]
    truths[0] += [tr("Median carbonation depth (mm)"), tr("Hidden feature")]
    for student in students:
        given, who = SHEET.numbers(student.id, seed), [student.id, student.name]
        told.append([*who, seed, *(each.expected(given) for each in estimates.values())])
        structure = project_of(given).structure
        for number, zone in enumerate(structure.zones):
            true = np.round([100 * zone.share, zone.life, *zone.medians[[0, 3]]], 1).tolist()
            feature = _causes()[structure.feature] * (number == structure.worst)
            truths.append([*who, zone.name, zone.area, structure.budget, *true, feature])
    criteria = [[titles[k], plain(worth(q)), tr(_GOOD_WORK[k])] for k, q in SHEET.questions.items()]
    remedies = [*zip(_causes().values(), map(tr, _REMEDIES), strict=True)]
    rubric = [
        tr(_RUBRIC),
        _table([tr("Criterion"), tr("Points"), tr("What good work shows")], criteria),
        _table([tr("Hidden feature"), tr("What a good scheme recognises")], remedies),
    ]
    return {
        f"key_{NAME}.xlsx": xlsx_bytes({tr("What the data tell"): told, tr("Truth"): truths}),
        f"key_{NAME}.csv": csv_bytes(told),
        f"truth_{NAME}.csv": csv_bytes(truths),
        f"rubric_{NAME}.md": ("\n\n".join(rubric) + "\n").encode(),
    }


def _causes() -> dict[str, str]:
    return {key: f"({key}) {tr(text)}" for key, text in zip(FEATURES, _CAUSES, strict=True)}


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _brief(structure: Structure) -> str:
    site, areas = structure.site, [(zone.name, plain(zone.area)) for zone in structure.zones]
    return tr(
        _BRIEF,
        kind=site.kind,
        age=site.age,
        zones=_table([tr("Zone"), tr("Area (m²)")], areas),
        cover=site.cover,
        cement=site.cement,
        density=DENSITY,
        critical=plain(site.critical),
        cov=plain(THRESHOLD_COV),
        budget=plain(structure.budget),
        sheet=f"`{NAME}.ipynb`",
    )


def _notebook() -> _blank.Notebook:
    # not translated
    opening = (
        "from durakit.classroom import open_sheet\n\n"
        f'sheet = open_sheet("{NAME}", student, class_seed, format={FORMAT})\ngiven = sheet.given'
    )
    texts = [("markdown", tr(_OPENING)), ("code", ""), ("code", opening)]
    for label, question in SHEET.questions.items():
        asked = f"## {label}. {tr(question.title)}\n\n"
        asked += tr(
            "{question} (Points: {points}.)",
            question=tr(_ASKED[label]),
            points=plain(worth(question)),
        )
        asked += "".join(f"\n\n{each}" for each in _causes().values()) * (label == "2")
        gap = _GAPS.get(label, '"""\n...\n"""')
        if label in ("5", "6", "7"):
            # not translated
            code = f"percent = {gap}\nyears = {gap}\nsheet.check({label}, [percent, years])"
        else:
            code = f"answer = {gap}\nsheet.check({label}, answer)"
        texts += [("markdown", asked), ("code", code)]
    cells: list[dict[str, Any]] = [
        {"cell_type": kind, "id": f"cell-{number}", "metadata": {}, "source": source}
        | ({"outputs": [], "execution_count": None} if kind == "code" else {})
        for number, (kind, source) in enumerate([*texts, ("code", "sheet.score()")])
    ]
    cells[1]["metadata"]["tags"] = ["parameters"]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}  # not translated
    metadata = {"kernelspec": kernel, "durakit": {"format": FORMAT, "sheet": NAME}}
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
