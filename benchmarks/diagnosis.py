"""Put likely wrong answers to the sheets' checker, and count how many get a named diagnosis.

Run `python benchmarks/diagnosis.py`. The attempts are in `slips/`: the checker was built with the
tuning set in view, and measured on the judging set. A named slip may be the wrong
one: only reading the message beside the mistake tells. The exit status is 1 if a right working
is refused or an attempt cannot be run.
"""

import argparse
import runpy
import sys
from collections import Counter
from pathlib import Path

import numpy as np

from durakit.classroom import _student_functions, judging
from durakit.classroom.sheets import find_sheet


def attempts(sheets, kind):
    for path in sorted(Path(__file__).with_name("slips").glob(f"{kind}_*.py")):
        for attempt in runpy.run_path(str(path))["ATTEMPTS"]:
            if not sheets or attempt[0] in sheets:
                yield attempt


def verdict_on(name, label, attempt, student):
    sheet = find_sheet(name)
    g = sheet.numbers(student, 0)
    question = sheet.questions[str(label)]
    with np.errstate(all="ignore"):  # Slips overflow and divide by zero.
        answer = attempt(g)
        if callable(answer):
            answer = _student_functions.try_function(question, g, answer)
    return judging.judge(question, g, answer)


def outcome(mistake, verdict):
    right = verdict.state == "right"
    if not mistake:
        return "accepted" if right else "refused"
    if right:
        return "passed"
    return "named" if verdict.slip else "general"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sheets", nargs="+", default=[], help="such as 07 08; by default, all")
    parser.add_argument("--student", default="s1", help="the id whose numbers are used")
    parser.add_argument("--set", choices=["tuning", "judging"], default="judging")
    options = parser.parse_args()

    counts = Counter()
    sheets = [each.zfill(2) for each in options.sheets]
    for name, label, mistake, attempt in attempts(sheets, options.set):
        try:
            verdict = verdict_on(name, label, attempt, options.student)
            kind, message = outcome(mistake, verdict), verdict.message
        except Exception as error:  # One stale attempt must not hide the others.
            kind, message = "broken", repr(error)
        counts[kind] += 1
        print(f"{name}.{label} [{kind}] {mistake or 'right working'}\n    {message}")

    slips = counts["named"] + counts["general"] + counts["passed"]
    if not counts:
        parser.error("there are no attempts for those sheets")
    print(f"\nRight workings accepted: {counts['accepted']} of ", end="")
    print(counts["accepted"] + counts["refused"])
    print(f"Slips named: {counts['named']} of {slips} ({counts['named'] / max(slips, 1):.0%})")
    print(f"Slips with a general message: {counts['general']}")
    print(f"Slips passed as right: {counts['passed']}")
    if counts["broken"]:
        print(f"Attempts that could not be run: {counts['broken']}")
    return int(counts["refused"] + counts["broken"] > 0)


if __name__ == "__main__":
    sys.exit(main())
