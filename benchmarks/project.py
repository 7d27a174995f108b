"""What the kit's own assessment, and guesses, earn in the term project.

python benchmarks/project.py [STUDENTS] [SEED]
"""

import re
import sys
import tempfile
from pathlib import Path

import numpy as np

import durakit
from durakit.classroom._project.sheet import SHEET, project_of
from durakit.classroom.handout import make_handout
from durakit.classroom.judging import judge_sheet
from durakit.data.roster import Student
from durakit.data.surveys import read_carbonation, read_covers


def parameters(folder):
    """What a student takes from the brief and the files, for lessons 13, 17 and 18."""
    brief = (folder / "brief.md").read_text("utf-8")

    def number(pattern):
        return float(re.search(pattern, brief)[1])

    cement = number(r"(\d+) kg of cement")
    names = {"data": "chloride", "cover": "covers", "potential": "potentials"}
    names |= {"carbonation": "carbonation", "damage": "damage"}
    return {f"{k}_file": str(next(folder.glob(f"{name}.*"))) for k, name in names.items()} | {
        "age_years": number(r"(\d+) years old"),
        "cement_kg_m3": cement,
        "threshold_kg_m3": number(r"content as ([\d.]+) %") * cement / 100,
        "threshold_cov": 0.2,
        "group_by": "Zone",
        "areas_m2": {k: float(v) for k, v in re.findall(r"\| ([a-z ]+) \| (\d+) \|", brief)},
    }


def assessed(folder):
    """Answers 1 and 3 to 7, from the kit's readers and its assessment alone."""
    given = parameters(folder)
    zones = {zone["name"]: zone for zone in durakit.assess(**given).results["zones"]}
    age = given["age_years"]
    each_zone = [{"where": {"Zone": name}} for name in given["areas_m2"]]

    def with_interval(zone, key, factor=1):
        values = [zone[key], *zone[f"{key}_interval"]]
        return [200 if value is None else factor * value for value in values]

    return {
        "1": max(zones, key=lambda name: zones[name]["probability_now"]),
        "3": [read_covers(given["cover_file"], **z).covers_mm.mean() for z in each_zone],
        "4": [
            read_carbonation(given["carbonation_file"], age_years=age, **z).depths_mm.mean()
            for z in each_zone
        ],
    } | {
        label: with_interval(zones[name], "probability_now", 100)
        + with_interval(zones[name], "years_to_target")
        for label, name in zip("567", given["areas_m2"], strict=True)
    }


def earned(given, answers):
    return [each.points for each in judge_sheet(SHEET, given, answers).values()][:7]


def best_constant(classes):
    """For each question, the one answer that earns this very class the most."""
    ranges = [[x, max(x - w, 0), x + w] for x in range(5, 150, 5) for w in range(5, 45, 5)]
    states = [[1, 0, 5, *each] for each in ranges]
    states += [[*each, 0, 0, 0] for each in ranges if each[2] <= 100]
    options = {
        "2": "abcd",
        "3": [[x] * 3 for x in range(30, 60)],
        "4": [[x] * 3 for x in range(1, 15)],
    } | dict.fromkeys("567", states)
    best = {}
    for label, answers in options.items():
        credit = SHEET.questions[label].credit
        best[label] = max(answers, key=lambda a: sum(credit(given, a) for given in classes))
    return best


def main(count=12, seed=5):
    students = [Student(f"s{number}") for number in range(count)]
    numbers = [SHEET.numbers(student.id, seed) for student in students]
    print("Points for questions 1 to 7, and out of 20. The cause is given: it is read off plots.")
    with tempfile.TemporaryDirectory() as out:
        make_handout(out, students, seed=seed, project=True)
        totals = []
        for student, given in zip(students, numbers, strict=True):
            answers = assessed(Path(out, "students", student.id, "term_project"))
            answers["2"] = project_of(given).structure.feature
            totals.append(sum(points := earned(given, answers)))
            print(student.id, answers["2"], points, round(totals[-1], 1), flush=True)
    print(f"assess: mean {np.mean(totals):.1f}, lowest {min(totals):.1f}")
    large = [SHEET.numbers(f"s{number}", seed) for number in range(60)]
    guesses = {
        "the best constant": best_constant(large),
        "the widest intervals": dict.fromkeys("567", [1, 0, 100, 50, 0, 200]),
    }
    for name, answers in guesses.items():
        points = [earned(g, answers | {"1": g.zones.split(", ")[0]}) for g in large]
        print(name, np.mean(points, axis=0).round(1), f"mean {np.mean(points) * 7:.1f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
