"""The plans on the teachers' page fit the times that the notebooks state."""

import json
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "teachers.md").read_text("utf-8")
HOURS = {"an hour": 60, "an hour and a quarter": 75, "an hour and a half": 90, "two hours": 120}


def rows(heading):
    section = PAGE.split(f"### {heading}\n")[1].split("\n#")[0]
    lines = [line for line in section.splitlines() if line.startswith("|")][2:]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def notebook(item):
    first, second = item.lower().split()
    patterns = {"lesson": f"notebooks/{second}_*", "sheet": f"exercises/{second}_*"}
    (path,) = ROOT.glob(patterns.get(first, f"notebooks/primer_{first}") + ".ipynb")
    return path


def text_of(path):
    return "\n".join("".join(cell["source"]) for cell in json.loads(path.read_bytes())["cells"])


def minutes(item):
    if allowed := re.search(r"\((\d+)\)", item):
        return int(allowed[1])
    stated = re.search(r"\*\*Time:\*\* about (.*?)(?:[.,]| for )", text_of(notebook(item)))[1]
    return HOURS.get(stated) or int(stated.removesuffix(" minutes"))


def items(cell):
    return cell.split(", ") if cell else []


def notebooks(plan):
    return [notebook(item) for item in plan if item != "Break" and "(" not in item]


SHORT = [row[1] for row in rows("Three hours")]
TERM = [item for row in rows("Twelve weeks") for item in items(row[2]) + items(row[4])]


def test_the_three_hours_add_up():
    clock = 0
    for span, item, _ in rows("Three hours"):
        start, end = map(int, span.split("–"))
        assert start == clock and (item == "Break" or end - start == minutes(item))
        clock = end
    assert clock == 180


def test_each_week_adds_up():
    weeks = rows("Twelve weeks")
    assert [int(row[0]) for row in weeks] == list(range(1, 13))
    for _, _, in_class, class_total, at_home, home_total in weeks:
        assert sum(map(minutes, items(in_class))) == int(class_total) <= 180 - 10
        assert sum(map(minutes, items(at_home))) == int(home_total) <= 180


def test_the_term_has_every_lesson_primer_and_sheet_once():
    everything = [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("exercises/*.ipynb")]
    assert sorted(notebooks(TERM)) == sorted(everything)


@pytest.mark.parametrize("plan", [SHORT, TERM], ids=["three hours", "twelve weeks"])
def test_what_a_notebook_needs_comes_before_it(plan):
    paths = [path.resolve() for path in notebooks(plan)]
    for place, path in enumerate(paths):
        needs = re.search(r"\*\*You need\*\*(.*?)(\*\*Time|\n)", text_of(path))[1]
        for link in re.findall(r"\(([^()]*\.ipynb)", needs):
            assert (path.parent / link).resolve() in paths[:place], (path.name, link)
