"""Where the course's files are, and how to find or copy them."""

from pathlib import Path

from durakit._address import configured, is_unchanged, with_setup
from durakit._translation import tr
from durakit.files import write_atomic
from durakit.units import InputError, suggest

_PACKAGE = Path(__file__).parent
_GLOSSARY = "docs/glossary.md"


def course_folder() -> Path:
    """The folder that holds `notebooks` and `exercises`: inside a wheel, or beside a checkout."""
    bundled = _PACKAGE / "course"
    return bundled if bundled.is_dir() else _PACKAGE.parent


def lessons() -> list[Path]:
    """The course's notebooks, in order."""
    return sorted((course_folder() / "notebooks").glob("[0-9][0-9]_*.ipynb"))


def _notebooks() -> list[Path]:
    """The lessons, then the primers."""
    return [*lessons(), *sorted((course_folder() / "notebooks").glob("primer_*.ipynb"))]


def sample_file(name: str) -> Path:
    """One of the simulated data files that come with the kit."""
    return _PACKAGE / "data" / "samples" / name


def find_notebook(name: str | Path) -> Path:
    """A lesson by its name (with or without its number) or number, or a notebook by its path."""
    path = Path(name).expanduser()
    if path.suffix.lower() == ".ipynb" and path.is_file():
        return path
    wanted = str(name).lower().removesuffix(".ipynb")
    for lesson in _notebooks():
        if wanted in (lesson.stem, lesson.stem[3:]) or wanted.zfill(2) == lesson.stem[:2]:
            return lesson
    if path.suffix.lower() == ".ipynb":
        raise InputError(
            tr("There is no file {name}.", name=name), code="missing", parameter="notebook"
        )
    nearest = suggest(wanted, [lesson.stem for lesson in _notebooks()])
    raise InputError(
        tr(
            "There is no notebook {name}.{nearest} `durakit list` shows them all.",
            name=repr(str(name)),
            nearest=nearest,
        ),
        code="not_a_choice",
        parameter="notebook",
    )


def copy_course(
    target: Path, *, solutions: bool = False, setup: bool = False
) -> tuple[list[Path], list[Path]]:
    """Copy the lessons, sheets, glossary and sample files into `target`, never overwriting.

    With `setup`, and an address in `DURAKIT_ADDRESS`, each notebook gets the cell that installs
    the kit. Returns the files written, and those left alone because they differ from the kit's.
    """
    address = configured() if setup else None
    course = course_folder()
    folders = {
        "notebooks": course / "notebooks",
        "exercises": course / "exercises",
        "samples": sample_file(""),
    }
    if solutions:
        folders["exercises/solutions"] = course / "exercises" / "solutions"
    sources = {
        target / name / path.name: path
        for name, folder in folders.items()
        for path in sorted(folder.glob("[!.]*"))
        if path.is_file()
    }
    sources[target / _GLOSSARY] = course / _GLOSSARY
    written, kept = [], []
    for copy, source in sources.items():
        content = with_setup(source.read_bytes(), address if source.suffix == ".ipynb" else None)
        if not copy.exists():
            write_atomic(copy, content)
            written.append(copy)
        elif not copy.is_file() or not is_unchanged(copy.read_bytes(), content):
            kept.append(copy)
    return written, kept
