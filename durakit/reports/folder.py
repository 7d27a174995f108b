"""A report's folder: replaced as a whole, and never at the cost of a file that a user changed.

`report.ipynb` carries the checksums of the other files and of its own cells, so a later run can
tell what is still the kit's.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from durakit.files import checksum, explained, free_name, write_new, write_together
from durakit.files import uninterrupted as uninterrupted

NOTEBOOK = "report.ipynb"
_WORD = "report.docx"
FILES = (_WORD, "report.html", "report.pdf", "tables.xlsx", "results.json", NOTEBOOK)


def seal(notebook: NotebookNode, files: Mapping[str, bytes], fingerprint: str) -> dict[str, bytes]:
    """`files` and the notebook that vouches for them. `fingerprint` identifies the inputs."""
    sums = {name: checksum(content) for name, content in files.items()}
    sums[NOTEBOOK] = cells_checksum(notebook)
    notebook.metadata["durakit"] = {"fingerprint": fingerprint, "checksums": sums}
    return {**files, NOTEBOOK: nbformat.writes(notebook).encode()}


def cells_checksum(notebook: Mapping[str, Any]) -> str:
    """A checksum of what the cells say; running or saving the notebook does not change it."""
    cells = [("".join(c["source"]), c["metadata"].get("tags", [])) for c in notebook["cells"]]
    return checksum(json.dumps(cells).encode())


def is_current(folder: Path, fingerprint: str) -> bool:
    """Whether `folder` holds a whole, unchanged report of the inputs with this fingerprint."""
    stored, unchanged = _inspect(folder)
    return stored.get("fingerprint") == fingerprint and unchanged == set(stored["checksums"])


def publish(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Make `files` the report in `folder`. Returns the copies kept of files that were not ours."""
    stored, unchanged = _inspect(folder)
    # Many write their own report.docx beside ours. It stays, unless its name is needed.
    ours = _WORD in files or _WORD in stored.get("checksums", ())
    names = [name for name in FILES if ours or name != _WORD]
    foreign = [folder / n for n in names if n not in unchanged and (folder / n).exists()]
    # An earlier run's PDF or Word file would contradict the new report, so it is removed.
    return replace({folder / name: files.get(name) for name in names}, foreign)


def replace(files: Mapping[Path, bytes | None], foreign: Iterable[Path]) -> list[Path]:
    """Write all of `files` or none, with a copy of each `foreign` one. Returns the copies."""
    copies = {}
    for path in foreign:
        with explained(path):
            content = path.read_bytes()
        copies[free_name(path.with_stem(f"{path.stem} (kept)"), content)] = content
    missing = {path: content for path, content in copies.items() if not path.exists()}
    write_together({**missing, **files})
    return list(copies)


def keep(path: Path) -> Path:
    """Copy a file that is about to be replaced to "name (kept).ext"."""
    return write_new(path.with_stem(f"{path.stem} (kept)"), path.read_bytes())


def _inspect(folder: Path) -> tuple[dict[str, Any], set[str]]:
    """What the folder's notebook says of its report, and which files still match it."""
    try:
        notebook = json.loads((folder / NOTEBOOK).read_bytes())
        stored = notebook["metadata"]["durakit"]
        found = {name: checksum(folder / name) for name in FILES if (folder / name).is_file()}
        found[NOTEBOOK] = cells_checksum(notebook)
        return stored, {name for name in found if stored["checksums"].get(name) == found[name]}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}, set()
