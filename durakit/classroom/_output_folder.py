"""Write a teacher's files again without losing one that the teacher has edited."""

import json
from collections.abc import Mapping
from pathlib import Path

from durakit._translation import tr
from durakit.files import checksum, write_new, write_together
from durakit.units import InputError

_CHECKSUMS = ".durakit-written.json"


def check_folder(folder: Path) -> None:
    """Refuse a place that cannot be a folder."""
    for each in (folder, *folder.parents):
        if each.exists() and not each.is_dir():
            raise InputError(
                tr("{path} is a file, not a folder.", path=each),
                code="not_a_folder",
                parameter="out",
            )


def publish(
    folder: Path,
    files: Mapping[str, bytes],
    *,
    stale: str = "",
    beside: Mapping[Path, bytes] | None = None,
) -> list[Path]:
    """Write all of `files` or none, and return the copies kept of those that had been edited.

    Unedited files of an earlier run that match the pattern `stale` are removed. The files `beside`
    are written in the same step, and their caller answers for what they replace.
    """
    try:
        checksums = dict(json.loads((folder / _CHECKSUMS).read_bytes()))
    except (OSError, ValueError, TypeError):
        checksums = {}
    kept = []
    changes: dict[Path, bytes | str | None] = dict(beside or {})
    for name, content in files.items():
        path = folder / name
        if path.is_file() and checksum(path) not in (checksums.get(name), checksum(content)):
            kept.append(write_new(path.with_stem(f"{path.stem} (kept)"), path.read_bytes()))
        changes[path] = content
        checksums[name] = checksum(content)
    for path in list(folder.glob(stale)) if stale else []:
        name = path.relative_to(folder).as_posix()
        if name not in files and path.is_file() and checksums.get(name) == checksum(path):
            changes[path] = None
    write_together(changes | {folder / _CHECKSUMS: json.dumps(checksums)})
    return kept
