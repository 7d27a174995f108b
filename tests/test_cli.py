import subprocess
import sys

import pytest

from durakit.catalogue import find_notebook
from durakit.cli import main


def test_list_names_every_lesson(capsys):
    assert main(["list"]) == 0
    assert [line[:2] for line in capsys.readouterr().out.splitlines()] == [
        f"{number:02d}" for number in range(20)
    ]


def test_list_gives_parameters_with_units_and_defaults(capsys):
    assert main(["list", "chloride_profiles"]) == 0
    assert (
        "diffusivity_m2s: float = 1e-12\n    Apparent chloride diffusion coefficient (m²/s)"
        in capsys.readouterr().out
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["report", "chloride_profile"], "Did you mean '01_chloride_profiles'"),
        (["report", "missing.ipynb"], "There is no file"),
        (["report", "file.ipynb"], "not a Jupyter notebook"),
        (["report", "01", "-p", "cover_mm", "30"], "Did you mean 'covers_mm'"),
        (["report", "01", "-p", "surface_kg_m3", "five"], "must be a number"),
        (["report", "01", "-f", "missing.yaml"], "There is no file"),
        (["report", "01", "--out", "file.ipynb"], "is a file, not a folder"),
        (["report", "01", "--jobs", "2"], "goes with --batch"),
        (["report", "01", "--batch", "file.ipynb", "--jobs", "0"], "--jobs is 0"),
        (["lab", "file.ipynb"], "is a file, not a folder"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file.ipynb").write_text("text")
    assert main(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert [path.name for path in tmp_path.iterdir()] == ["file.ipynb"]


@pytest.mark.parametrize("arguments", [[], ["13"]])
def test_list_loads_none_of_the_slow_libraries(arguments):
    code = f"import sys, durakit.cli as c; c.main({['list', *arguments]}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code]).splitlines()[-1].split()
    assert b"durakit.catalogue" in loaded
    assert not {b"nbformat", b"scipy", b"pandas", b"matplotlib"} & set(loaded)


def test_list_reads_a_copy_of_a_lesson_as_it_does_the_lesson(tmp_path, capsys):
    (tmp_path / "mine.ipynb").write_bytes(find_notebook("16").read_bytes())
    assert main(["list", "16"]) == 0
    ours = capsys.readouterr().out
    assert main(["list", str(tmp_path / "mine.ipynb")]) == 0
    assert capsys.readouterr().out == ours != ""
