"""Hand out sheets to 20 students, and mark their mostly wrong answers today and with the release.

Run `python benchmarks/marking.py`. The times are CPU times of the whole command. The exit status is
1 unless marking is five times as quick as with the release.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
from release import TODAY, environment, unpacked

from durakit.classroom import Function, Numeric, open_sheet
from durakit.classroom.sheets import find_sheet

RELEASE = "dfc3585"


def timed(tree, *arguments):
    command, start = [sys.executable, "-P", "-m", "durakit", *arguments], os.times()
    subprocess.run(command, check=True, capture_output=True, env=environment(tree))
    end = os.times()
    return end.children_user + end.children_system - start.children_user - start.children_system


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
                slipped = question.slips[0].compute(sheet.given) if question.slips else 2 * right
                options = [right, slipped, 1.7 * right]
                sheet.check(label, options[rng.integers(3)])
            else:
                sheet.check(label, "a")
    notebook["cells"][2]["outputs"] = [
        {"output_type": "display_data", "data": call.args[0], "metadata": {}}
        for call in display.call_args_list
    ]
    path.write_text(json.dumps(notebook))


def main(folder, release):
    roster, students = folder / "roster.csv", folder / "class" / "students"
    roster.write_text("\n".join(["id", *(f"s{number:03}" for number in range(20))]))
    sheets = [f"--sheet={path.stem}" for path in sorted(release.glob("exercises/*.ipynb"))]
    handout = timed(TODAY, "handout", *sheets, "--roster", roster, "--out", folder / "class")
    files, rng = sorted(students.glob("*/*.ipynb")), np.random.default_rng(0)
    for path in files:
        answer(path, rng)
    timed(release, "grade", "--help")  # so that compiling it is not counted
    seconds = []
    for tree in (TODAY, release):
        out = folder / f"marks{len(seconds)}"
        seconds.append(timed(tree, "grade", students, "--roster", roster, "--out", out))
        assert len((out / "problems.csv").read_bytes().splitlines()) == 1
    now, then = seconds
    print(f"{len(files)} sheets: handout {handout:.1f} s, marking {now:.1f} s.")
    print(f"The release takes {then:.1f} s to mark them, or {then / now:.1f} times as long.")
    return then < 5 * now


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, unpacked(RELEASE) as tree:
        sys.exit(main(Path(scratch), tree))
