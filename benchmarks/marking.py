"""Hand out and mark all the sheets for 20 students, beside only parsing the same files.

Run `python benchmarks/marking.py`. The exit status is 1 if marking takes 60 s or more. Most of
that time goes into diagnosing wrong answers.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np

from durakit.classroom import Function, Numeric, open_sheet
from durakit.classroom.sheets import find_sheet


def timed(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "durakit", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def built(question, given, kind):
    compute = question.slips[0].compute if kind == 1 and question.slips else question.compute
    factor = 1.7 if kind == 2 else 1
    return lambda *case: factor * compute(question.case_of(given, case))


def answer(path, rng):
    """A third of the numbers right, a third slips, and a third that match nothing."""
    notebook = json.loads(path.read_bytes())
    stamp = notebook["metadata"]["durakit"]
    # Marking reads no picture, and drawing them all would take half a minute.
    with (
        mock.patch("IPython.display.display") as display,
        mock.patch("durakit.classroom._student_functions.picture", return_value=""),
    ):
        sheet = open_sheet(stamp["sheet"], stamp["student"], stamp["seed"])
        for label, question in find_sheet(stamp["sheet"]).questions.items():
            if isinstance(question, Function):
                sheet.check(label, built(question, sheet.given, rng.integers(3)))
            elif isinstance(question, Numeric):
                right = np.asarray(question.compute(sheet.given))
                options = [right, question.slips[0].compute(sheet.given), 1.7 * right]
                sheet.check(label, options[rng.integers(3)])
            else:
                sheet.check(label, "a")
    notebook["cells"][2]["outputs"] = [
        {"output_type": "display_data", "data": call.args[0], "metadata": {}}
        for call in display.call_args_list
    ]
    path.write_text(json.dumps(notebook))


def main(folder):
    roster, students = folder / "roster.csv", folder / "class" / "students"
    roster.write_text("\n".join(["id", *(f"s{number:03}" for number in range(20))]))
    handout = timed("handout", "--roster", roster, "--out", folder / "class")
    files, rng = sorted(students.glob("*/*.ipynb")), np.random.default_rng(0)
    for path in files:
        answer(path, rng)
    start = time.perf_counter()
    for path in files:
        json.loads(path.read_bytes())
    parsing = time.perf_counter() - start
    marking = timed("grade", students, "--roster", roster, "--out", folder / "marks")
    assert len((folder / "marks" / "problems.csv").read_bytes().splitlines()) == 1
    print(f"{len(files)} sheets: handout {handout:.1f} s, marking {marking:.1f} s.")
    print(f"Marking takes {marking / parsing:.0f} times as long as parsing the files.")
    return marking >= 60


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
