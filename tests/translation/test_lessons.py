"""In the pseudo-language, a lesson keeps every number and verdict, and shows no English."""

import pytest
from matplotlib.text import Text

from durakit.blocks import MIME
from durakit.catalogue import lessons, sample_file
from durakit.display import explorer, figures
from durakit.reports.runner import load
from durakit.studies._lesson_inputs import declaration_of
from durakit.units import CHLORIDE_UNITS
from tests.translation.pseudo import escaped, translated_cell, words_in

pytestmark = pytest.mark.slow

FEW = {"samples": 1000, "draws": 32, "histories": 200, "repeats": 20}
CORES = {"data_file": str(sample_file("simulated_cores.csv"))}
CASES = [(path.stem[:2], {}) for path in lessons()] + [
    ("09", CORES),
    ("10", {"data_file": str(sample_file("simulated_carbonation_survey.csv"))}),
    ("14", {"agent": "carbonation"}),
    ("15", {"options_file": str(sample_file("example_options.csv"))}),
    ("16", CORES),
    ("17", {"cover_file": str(sample_file("simulated_covers.csv")), "specified_cover_mm": 45}),
]
# What a file says is quoted as it is.
IN_FILES = words_in(
    *(
        p.read_text("utf-8").split("\n", 1)[1]
        for p in sample_file("roster.csv").parent.glob("*.csv")
    )
)


def texts_of(block):
    if block["kind"] == "table":
        return [
            block["title"],
            *block["columns"],
            *(cell for row in block["shown"] for cell in row),
        ]
    return [
        *block.get("items", []),
        *(block.get(key, "") for key in ("text", "caption", "finding")),
    ]


def blocks_of(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    blocks = (output.get("data", {}).get(MIME, {"kind": "live"}) for output in outputs)
    return [block for block in blocks if block["kind"] != "live"]


def numbers_of(block):
    """What must not depend on the language: codes, tones, the numbers of tables, and results."""
    if block["kind"] == "table":
        return [[cell for cell in row if not isinstance(cell, str)] for row in block["rows"]]
    if block["kind"] == "results":
        return block["values"]
    return [block.get(key) for key in ("kind", "code", "codes", "tone")]


def same(english, pseudo):
    """Equal, but that a sentence or a label may have been translated."""
    if isinstance(english, dict):
        return english.keys() == pseudo.keys() and all(same(english[k], pseudo[k]) for k in english)
    if isinstance(english, list):
        return len(english) == len(pseudo) and all(map(same, english, pseudo))
    return english == pseudo or (isinstance(english, str) and english.count(" ") > 2)


@pytest.mark.parametrize(("number", "values"), CASES, ids=[" ".join([n, *v]) for n, v in CASES])
def test_a_lesson(kernel, run_lesson, speak_pseudo, monkeypatch, number, values):
    notebook = load(lessons()[int(number)])
    declared = declaration_of(notebook.cells).declared()
    more, main, *cells = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    values = {name: FEW[name] for name in FEW if name in declared and values} | values
    main += "".join(f"\n{name} = {value!r}" for name, value in values.items())
    drawn = []

    def lettering(figure, _):
        """In place of a picture, which takes long to render."""
        drawn.extend(text.get_text() for text in figure.findobj(Text))
        return b""

    for module in (figures, explorer):
        monkeypatch.setattr(module, "to_png", lettering)

    def run(sources):
        blocks = []
        for source in [more, main, *sources]:
            blocks += [each for each in kernel.run(source) if isinstance(each, dict)]
            assert not kernel.error, f"{kernel.error!r} in:\n{source}"
        return blocks

    # With the defaults, the lesson's own test has made the English run.
    english = run(cells) if values else blocks_of(run_lesson(number).notebook)
    drawn.clear()
    speak_pseudo()
    choices = {choice for each in declared.values() for choice in each.choices} | {*CHLORIDE_UNITS}
    pseudo = run([translated_cell(cell, choices) for cell in cells])

    for one, other in zip(english, pseudo, strict=True):
        assert same(numbers_of(one), numbers_of(other)), one
    explorers = [v for v in kernel.variables.values() if isinstance(v, explorer.Explorer)]
    controls = [widget.description for each in explorers for widget in each.controls.values()]
    shown = [*(text for block in pseudo for text in texts_of(block)), *drawn, *controls]
    defaults = [[each.default, each.assumed] for each in declared.values()]
    allowed = IN_FILES | words_in(*declared, *choices, defaults, values)
    left = escaped(shown, allowed | words_in(notebook.metadata.get("proper_names", [])))
    assert not left, "\n".join(f"{sorted(words)} in {text!r}" for text, words in left.items())
