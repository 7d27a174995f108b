import json
from functools import partial

import pytest
from IPython import display

from durakit.classroom import Choice, Function, Numeric, open_sheet
from durakit.classroom.handout import make_handout


def built(question, given, *arguments):
    """The function that a student should write."""
    return question.compute(question.case_of(given, arguments))


@pytest.fixture
def shown(monkeypatch):
    """What a sheet displays, as a kernel would store it."""
    bundles = []
    monkeypatch.setattr(display, "display", lambda bundle, raw: bundles.append(bundle))
    return bundles


@pytest.fixture
def answer(shown, monkeypatch):
    """Answer a handed-out sheet in place, without a kernel: rightly, but for `changes`."""
    # Marking reads no picture, and drawing one takes most of the time.
    monkeypatch.setattr("durakit.classroom._student_functions.picture", lambda *_: "")

    def run(path, changes=(), **claimed):
        notebook = json.loads(path.read_bytes())
        stamp = notebook["metadata"]["durakit"] | claimed
        shown.clear()
        sheet = open_sheet(stamp["sheet"], stamp["student"], stamp["seed"])
        for label, question in sheet._sheet.questions.items():
            if isinstance(question, Function):
                right = partial(built, question, sheet.given)
            elif isinstance(question, Numeric):
                right = question.compute(sheet.given)
            else:
                right = question.right if isinstance(question, Choice) else "My view."
            sheet.check(label, dict(changes).get(label, right))
        outputs = [{"output_type": "display_data", "data": each, "metadata": {}} for each in shown]
        next(c for c in notebook["cells"] if c["cell_type"] == "code")["outputs"] = outputs
        path.write_text(json.dumps(notebook), encoding="utf-8")
        return path

    return run


@pytest.fixture
def hand_out(tmp_path):
    """Hand sheet 01 out, and return the path of each student's copy."""

    def run(students, seed=None):
        make_handout(tmp_path / "class", students, ["01"], seed)
        files = (tmp_path / "class" / "students").rglob("*.ipynb")
        return {json.loads(f.read_bytes())["metadata"]["durakit"]["student"]: f for f in files}

    return run
