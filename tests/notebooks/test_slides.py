"""How lessons 01 to 09 are divided into slides."""

import json
import shutil

import pytest

from durakit.catalogue import find_notebook
from durakit.cli import main
from durakit.studies._write_cells import rewrite

each_lesson = pytest.mark.parametrize("number", [f"0{n}" for n in range(1, 10)])


def cells_of(number):
    """The slide type, the source and the tags of each cell."""
    cells = json.loads(find_notebook(number).read_bytes())["cells"]
    found = ((cell["metadata"], "".join(cell["source"])) for cell in cells)
    return [(m["slideshow"]["slide_type"], source, m.get("tags", [])) for m, source in found]


@each_lesson
def test_headings_start_slides_and_the_set_up_is_skipped(number):
    cells = cells_of(number)
    assert cells[0][0] == "slide"
    for kind, source, tags in cells:
        assert kind in ("slide", "-", "skip")
        if {"parameters", "more-inputs"} & set(tags) or "\nbegin(" in source:
            assert kind == "skip", source
        assert not (source.startswith("##") and kind == "-"), source


@each_lesson
def test_a_prediction_its_explorer_and_its_answer_are_three_slides_in_a_row(number):
    slides = []
    for kind, source, _ in cells_of(number):
        slides += [[]] * (kind == "slide")
        if kind != "skip":
            slides[-1].append(source)
    asked = [n for n, slide in enumerate(slides) if "**Predict first" in "".join(slide)]
    assert len(asked) == sum("@explore(" in source for _, source, _ in cells_of(number)) > 0
    for n in asked:
        (explorer,), (answer,) = slides[n + 1 : n + 3]
        assert "@explore(" in explorer
        assert answer.startswith("<details><summary>What you should") and answer.endswith("ls>")


def test_writing_the_inputs_again_keeps_the_slides(tmp_path):
    lesson = find_notebook("01")
    shutil.copy(lesson, copy := tmp_path / lesson.name)
    rewrite(copy)
    assert json.loads(copy.read_bytes()) == json.loads(lesson.read_bytes())


def test_a_notebook_without_slides_is_refused(capsys):
    assert main(["slides", "13"]) == 2
    assert "13_structure_assessment.ipynb has no slides" in capsys.readouterr().err
