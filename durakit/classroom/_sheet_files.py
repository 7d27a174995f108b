"""Where a sheet's two files are: its worked solution, and the Python file of its questions."""

from pathlib import Path

from durakit.catalogue import course_folder


def kit_questions(name: str) -> Path:
    """The file of questions that the kit has, or would have, under this name."""
    return course_folder() / "exercises" / "solutions" / f"{name}.py"


def solution_file(name: str | Path, sheet_name: str) -> Path:
    """The notebook that `name` is, or else the kit's solution."""
    path = Path(name).expanduser()
    return path if path.suffix == ".ipynb" else kit_questions(sheet_name).with_suffix(".ipynb")


def is_kit_sheet(name: str) -> bool:
    """A sheet of the kit has its lesson's name. Another file in the kit's folder is a teacher's."""
    lesson = course_folder() / "notebooks" / f"{name}.ipynb"
    return lesson.is_file() and kit_questions(name).is_file()


def own_questions(name: str | Path) -> Path | None:
    """The Python file beside a notebook, unless it is an unchanged copy of the kit's."""
    path = Path(name).expanduser()
    if path.suffix != ".ipynb" or not (beside := path.with_suffix(".py")).is_file():
        return None
    if is_kit_sheet(path.stem) and _lines(beside) == _lines(kit_questions(path.stem)):
        return None
    return beside


def _lines(path: Path) -> list[bytes]:
    return path.read_bytes().splitlines()
