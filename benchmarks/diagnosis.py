"""Put wrong answers to the sheets' checker, and count its true and its false diagnoses.

Run `python benchmarks/diagnosis.py`. Every attempt of `slips/sheets_*.py` is made with 20
students' numbers. A diagnosis is a message that states a cause, and is known by its codes.
`slips/labels_*.toml` says whether it is true of the attempt (the labels are model-labelled):

    ["01.2 365 minutes in a year"]  # the sheet, the question and the mistake
    "a_code" = true
    "one_code+another" = false

A diagnosis without a label counts as false, and is listed. The exit status is 1 if 1 % or more
of the wrong answers get a false diagnosis, a right working is refused or an attempt cannot be run.
"""

import argparse
import runpy
import subprocess
import sys
import tomllib
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from durakit.classroom import _student_functions, judging
from durakit.classroom.sheets import find_sheet

SLIPS = Path(__file__).with_name("slips")
# A checker that searched for a mistake until something fitted. Older ones give no codes.
SEARCHING = "fb0ff32"
BOUND = 0.01
# These say how the answer stands to the right one, and not why, so they are also counted apart.
RELATIONS = {"power_of_ten", "twice_too_large", "half_the_value", "the_wrong_sign", "reverse_order"}
RELATIONS |= {"a_ratio_upside_down", "the_opposite_event", "the_shortest_interval"}


def attempts(sheets=(), which="*"):
    for path in sorted(SLIPS.glob(f"sheets_{which}.py")):
        for attempt in runpy.run_path(str(path))["ATTEMPTS"]:
            if not sheets or attempt[0] in sheets:
                yield attempt


def labels():
    texts = [path.read_text(encoding="utf-8") for path in sorted(SLIPS.glob("labels_*.toml"))]
    return tomllib.loads("\n".join(texts))


def verdict_on(sheet, label, attempt, g):
    question = sheet.questions[str(label)]
    with np.errstate(all="ignore"):  # Slips overflow and divide by zero.
        answer = attempt(g)
        if callable(answer):
            answer = _student_functions.try_function(question, g, answer)
    return judging.judge(question, g, answer, lenient=sheet.lenient)


def diagnosis(verdict):
    """The codes of the cause that a verdict states, or "" if it states none."""
    if verdict.slip_codes:
        return "+".join(verdict.slip_codes)
    return verdict.code if verdict.slip or "round" in verdict.code else ""


def outcome(mistake, verdict, truths):
    if not mistake:
        return "accepted" if verdict.state == "right" else "refused"
    if verdict.state == "right":
        return "passed"
    if not diagnosis(verdict):
        return "silent"
    return {True: "true", False: "false", None: "unlabelled"}[truths.get(diagnosis(verdict))]


def measure(sheets=(), students=20, which="*"):
    """The verdicts by outcome, attempt and diagnosis, and the marks that each mistake earns."""
    known, numbers = labels(), {}
    found, marks = defaultdict(list), defaultdict(Counter)
    for name, label, mistake, attempt in attempts(sheets, which):
        sheet, title = find_sheet(name), f"{name}.{label} {mistake}".strip()
        if name not in numbers:
            numbers[name] = [sheet.numbers(f"s{n + 1}", 0) for n in range(students)]
        for g in numbers[name]:
            try:
                verdict = verdict_on(sheet, label, attempt, g)
            except Exception as error:  # One stale attempt must not hide the others.
                found["broken", title, ""].append(repr(error))
                continue
            kind = outcome(mistake, verdict, known.get(title, {}))
            found[kind, title, diagnosis(verdict)].append(verdict.message)
            if mistake and kind != "passed":
                marks[title][verdict.points] += 1
    return found, marks


def tally(found):
    counts = Counter()
    for (kind, _, codes), messages in found.items():
        counts[kind] += len(messages)
        counts["relation"] += len(messages) * (kind == "true" and codes in RELATIONS)
    # An answer within the tolerance is not wrong, whatever its working.
    counts["wrong"] = sum(counts[kind] for kind in ("true", "false", "unlabelled", "silent"))
    counts["false"] += counts["unlabelled"]
    return counts


def report(found, marks, shown):
    for (kind, title, codes), messages in found.items():
        if kind in shown:
            print(f"[{kind}] {title} -> {codes} ({len(messages)})\n    {messages[0]}")
    uneven = {title: dict(points) for title, points in marks.items() if len(points) > 1}
    for title, points in uneven.items():
        print(f"[uneven] {title}: students by points {points}")

    counts = tally(found)
    wrong = max(counts["wrong"], 1)
    print(f"\nWrong answers: {counts['wrong']}, from {len(marks)} mistakes")
    print(f"False diagnoses: {counts['false']} ({counts['false'] / wrong:.2%})", end="")
    print(f", of which {counts['unlabelled']} have no label")
    print(f"True diagnoses: {counts['true']} ({counts['true'] / wrong:.1%})", end="")
    print(f", of which {counts['relation']} only state a relation to the right answer")
    print(f"No diagnosis: {counts['silent']} ({counts['silent'] / wrong:.1%})")
    print(f"Mistakes whose wrong answers earn different marks: {len(uneven)}")
    print(f"Wrong workings passed as right: {counts['passed']}")
    print(f"Right workings refused: {counts['refused']} of", counts["accepted"] + counts["refused"])
    print(f"Attempts that could not be run: {counts['broken']}")
    return int(counts["false"] >= BOUND * wrong or counts["refused"] + counts["broken"] > 0)


def main():
    kinds = ["unlabelled", "refused", "broken", "false", "true", "silent", "passed"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sheets", nargs="+", default=[], help="such as 07 08; by default, all")
    parser.add_argument("--set", default="*", help="such as blind; by default, all")
    parser.add_argument("--students", type=int, default=20, help="how many students' numbers")
    parser.add_argument("--show", nargs="*", choices=kinds, default=kinds[:4], help="what to list")
    parser.add_argument("--earlier", action="store_true", help=f"use the checker of {SEARCHING}")
    options = parser.parse_args()

    if options.earlier:
        import release

        rest = ["--students", str(options.students), "--show", *options.show]
        rest += ["--sheets", *options.sheets] if options.sheets else []
        with release.unpacked(SEARCHING) as tree:
            command = [sys.executable, "-P", __file__, *rest]
            return subprocess.run(command, env=release.environment(tree), check=False).returncode
    found, marks = measure(
        [each.zfill(2) for each in options.sheets], options.students, options.set
    )
    if not found:
        parser.error("there are no attempts for those sheets")
    return report(found, marks, options.show)


if __name__ == "__main__":
    sys.exit(main())
