"""Read what was handed in. A notebook is only ever parsed as JSON: nothing in it is run."""

import json
import os
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from durakit._translation import tr
from durakit.blocks import MIME
from durakit.classroom._records import recordable
from durakit.classroom._roster_matching import BLACKBOARD
from durakit.classroom.questions import FORMAT
from durakit.data.decoding import MAX_BYTES


@dataclass
class Submission:
    """One file. `stamps` holds each (student, seed) that it claims; `fault` is (code, detail)."""

    file: str
    fault: tuple[str, str] | None = None
    sheet: str = ""
    stamps: set[tuple[str, int]] = field(default_factory=set)
    numbers: list[dict[str, Any]] = field(default_factory=list)
    answers: dict[str, Any] = field(default_factory=dict)
    times: set[float] = field(default_factory=set)  # when its answers were checked
    format: int = FORMAT  # at which it was handed out
    formats: set[int] = field(default_factory=set)  # at which its checks were run


def read_all(folder: Path, skip: Path) -> list[Submission]:
    """Every file under `folder`, but for hidden ones such as Jupyter's checkpoints."""
    if not folder.is_dir():
        return [_read(folder, folder.name)]
    found, skip = [], skip.resolve()

    def unreadable(error: OSError) -> None:
        name = _printable(Path(error.filename).relative_to(folder).as_posix())
        found.append(_unreadable(name, error))

    for parent, folders, files in os.walk(folder, onerror=unreadable):
        links = [name for name in folders if Path(parent, name).is_symlink()]
        folders[:] = sorted(
            name for name in folders if not _hidden(name) and Path(parent, name).resolve() != skip
        )
        for name in sorted(files + links):
            path = Path(parent, name)
            # A teacher's own sheet travels with the file of its questions.
            if not _hidden(name) and not (path.suffix == ".py" and f"{path.stem}.ipynb" in files):
                found.append(_read(path, path.relative_to(folder).as_posix()))
    return found


def _unreadable(file: str, error: OSError) -> Submission:
    detail = tr("The file cannot be read: {reason}.", reason=error.strerror)
    return Submission(file, ("corrupt", detail))


def _read(path: Path, file: str) -> Submission:
    file = _printable(file)
    try:
        if path.is_symlink() or not path.is_file():
            detail = tr("The file is a symbolic link, and links are not followed.")
            return Submission(file, ("not_a_sheet", detail))
        if path.stat().st_size > MAX_BYTES:
            detail = tr("The file is larger than {size} MB.", size=MAX_BYTES // 10**6)
            return Submission(file, ("corrupt", detail))
        return _parse(json.loads(path.read_bytes()), file)
    except OSError as error:
        return _unreadable(file, error)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError):
        if path.suffix.lower() == ".ipynb":
            detail = tr("The file is damaged, or is not a Jupyter notebook.")
            return Submission(file, ("corrupt", detail))
        detail = tr("The file is not a notebook. If it is an archive, unpack it.")
        return Submission(file, ("not_a_sheet", detail))


def _parse(notebook: dict[str, Any], file: str) -> Submission:
    records = list(_records(notebook))
    # What was run counts. The stamp of the handout serves for a sheet that never was.
    stamp = notebook.get("metadata", {}).get("durakit", {})
    claims = records or ([stamp] if "sheet" in stamp else [])
    if not claims:
        return Submission(file, ("not_a_sheet", tr("The notebook is not an exercise sheet.")))
    if any(claim["format"] < 1 for claim in claims):
        raise ValueError("no such format")  # not translated
    if any(claim["format"] > FORMAT for claim in claims):
        detail = tr("The sheet was made by a later version of durakit. Update durakit.")
        return Submission(file, ("later_format", detail))
    sheets = {_printable(claim["sheet"]) for claim in claims}
    if len(sheets) > 1:
        return Submission(file, ("corrupt", tr("The notebook holds answers to several sheets.")))
    submission = Submission(file, sheet=sheets.pop())
    submission.formats = {int(claim["format"]) for claim in claims}
    stamped = stamp.get("format", 0) if stamp.get("sheet") == submission.sheet else 0
    submission.format = int(stamped if stamped in range(1, FORMAT + 1) else max(submission.formats))
    for claim in claims + [stamp] * bool(stamp.get("student")):
        submission.stamps.add((_printable(claim["student"]), int(claim.get("seed", 0))))
    submission.numbers = [dict(record["numbers"]) for record in records]
    answers = (record for record in records if record["kind"] == "answer")
    # Of several tries the last counts, never the best. An empty check does not undo one.
    for record in sorted(answers, key=lambda record: float(record["time"])):
        label, answer = _printable(record["question"]), recordable(record["answer"])
        if answer is not None or label not in submission.answers:
            submission.answers[label] = answer
        if answer is not None:
            submission.times.add(float(record["time"]))
    return submission


def _records(notebook: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            block = output.get("data", {}).get(MIME, {})
            if block.get("kind") in ("sheet", "answer"):
                yield block


def _hidden(name: str) -> bool:
    if (receipt := BLACKBOARD.fullmatch(name)) and receipt[2] == ".txt":
        return True  # Blackboard writes one for each attempt
    return name.startswith(".") or name in ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")


def _printable(text: str) -> str:
    return unicodedata.normalize("NFC", text.encode(errors="replace").decode())
