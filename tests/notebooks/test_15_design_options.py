import pytest

from durakit.reports.runner import blocks_of
from durakit.studies.design_options import study_design_options

NAME = "15_design_options"


def codes_of_notes(run):
    notes = blocks_of(run.notebook, "note")
    return [code for note in notes for code in note.get("codes", [note.get("code")])]


def test_the_defaults_are_the_reference_cases_and_those_of_the_study(run_lesson):
    run = run_lesson(NAME)
    lives = [option["initiation_years"] for option in run.results["options"]]
    assert lives == pytest.approx([9.44, 24.85, 26.25, 17.77, 115.61], rel=0.01)
    assert run.results == study_design_options().results
    summary = run.tables["Predicted time to corrosion initiation, life-cycle cost and CO₂"]
    assert summary["Expected CO₂ (kg/m²)"][0].startswith("at least")
    assert (run.folder / "report.html").read_text("utf-8").count(">options<") == 5
    assert {"unused_input", "file_replaces_list"}.isdisjoint(codes_of_notes(run))


def test_a_file_with_awkward_names_and_a_life_without_end(run_lesson, tmp_path):
    names = ["=1+1", "<b>$x^$", "_" + "a" * 99]
    rows = ["0,45;4;;rond;C30", "0,4;5;40;;C35", "0,35;6;;;C40"]
    lines = [
        f"{name};{row};{'inox' if name[0] == '_' else ''}"
        for name, row in zip(names, rows, strict=True)
    ]
    header = "Variante;E/C;Enrobage (cm);Laitier (%);Forme;Classe;Acier"
    (tmp_path / "a.csv").write_text("\n".join([header, *lines]), encoding="utf-8")
    run = run_lesson(
        NAME,
        options_file=str(tmp_path / "a.csv"),
        surface_percent_concrete=0.45,
        build_up_years=0,
        discount_rate=0.01,
        currency="$",
        samples=200,
    )
    assert [option["name"] for option in run.results["options"]] == names
    assert run.results["options"][2]["initiation_years"] is None and run.results["net_rate"] < 0
    assert "How a.csv was read" in run.tables and any("'Classe'" in note for note in run.notes)
    assert codes_of_notes(run).count("file_replaces_list") == 1
