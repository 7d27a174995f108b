"""Write a teacher's folder as a whole, one run at a time, without losing an edited file.

A run lists its drafts in a journal, writes them, and swaps them in. A visible notice stands in the
folder during the swap. So the run after a killed one knows whether to finish or to discard.
"""

import json
import os
import re
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from durakit._translation import tr
from durakit.files import (
    backup_of,
    checksum,
    discard,
    draft_of,
    explained,
    free_name,
    missing_folders,
    staged,
    uninterrupted,
)
from durakit.units import InputError

_CHECKSUMS = ".durakit-written.json"
_LOCK, _JOURNAL, _NOTICE = ".durakit-lock", ".durakit-journal.json", "DURAKIT-UNFINISHED.txt"
_DRAFT = re.compile(r"\.[0-9a-f]{32}\.partial")


@dataclass
class _Run:
    folder: Path
    is_written: bool = False


_RUN: ContextVar[_Run | None] = ContextVar("run", default=None)


def check_folder(folder: Path) -> None:
    """Refuse a place that cannot be a folder."""
    for each in (folder, *folder.parents):
        if each.exists() and not each.is_dir():
            raise InputError(
                tr("{path} is a file, not a folder.", path=each),
                code="not_a_folder",
                parameter="out",
            )


@contextmanager
def working_in(folder: Path) -> Iterator[_Run]:
    """Keep other runs out of `folder`, from reading it to `publish`. Ctrl-C says what it holds."""
    if (run := _RUN.get()) and folder.is_relative_to(run.folder):
        yield run
        return
    check_folder(folder)
    run, made = _Run(folder), missing_folders([folder / _LOCK])
    token = _RUN.set(run)
    try:
        with _locked(folder):
            with uninterrupted():
                _recover(folder)
            yield run
    except KeyboardInterrupt:
        raise KeyboardInterrupt(
            tr("Interrupted at the very end: everything in {folder} is written.", folder=folder)
            if run.is_written
            else tr("Interrupted. This run wrote nothing to {folder}; run it again.", folder=folder)
        ) from None
    finally:
        _RUN.reset(token)
        discard([], made)


def is_unedited(path: Path) -> bool:
    """Whether a file is just as `publish` wrote it."""
    return path.is_file() and _checksums(path.parent).get(path.name) == checksum(path)


def publish(
    folder: Path,
    files: Mapping[str, bytes],
    *,
    stale: Sequence[str] = (),
    beside: Mapping[Path, bytes] | None = None,
) -> list[Path]:
    """Write all of `files` or none, and return the copies kept of those that had been edited.

    Unedited files of an earlier run that match a pattern in `stale` are removed. The files `beside`
    are written in the same step, and their caller answers for what they replace.
    """
    with working_in(folder) as run:
        checksums, kept = _checksums(folder), {}
        changes: dict[Path, bytes | None] = dict(beside or {})
        for name, content in files.items():
            path, new = folder / name, checksum(content)
            if (found := _content(path)) != new:
                changes[path] = content
                if found not in (None, checksums.get(name)):
                    old = path.read_bytes()
                    kept[free_name(path.with_stem(f"{path.stem} (kept)"), old)] = old
            checksums[name] = new
        for path in [each for pattern in stale for each in folder.glob(pattern)]:
            name = path.relative_to(folder).as_posix()
            if name not in files and checksums.get(name, "") == _content(path):
                changes[path] = None
        _clear_old_drafts({path.parent for path in (*changes, *map(folder.joinpath, files))})
        _commit(run, {**kept, **changes, folder / _CHECKSUMS: json.dumps(checksums).encode()})
    return list(kept)


def _checksums(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _CHECKSUMS).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _content(path: Path) -> str | None:
    with explained(path):
        return checksum(path) if path.is_file() else None


def _commit(run: _Run, files: dict[Path, bytes | None]) -> None:
    drafts = {path: draft_of(path) for path in files}
    journal, notice = run.folder / _JOURNAL, run.folder / _NOTICE
    steps = [
        [os.path.relpath(path, run.folder), drafts[path].name, _content(path), content is None]
        for path, content in files.items()
    ]
    made = [os.path.relpath(each, run.folder) for each in missing_folders(files)]
    text = tr(
        "A run of durakit stopped while it replaced the files here, so some are old and some are "
        "new. Run the same command again before you use them."
    )
    try:
        with explained(journal):
            journal.write_text(json.dumps([steps, made]))
        with staged(files, drafts) as swap, uninterrupted():
            try:
                with explained(notice):
                    notice.write_text(text, encoding="utf-8")
                swap()
                run.is_written = True
            finally:
                discard([notice])
    finally:
        discard([journal])


def _recover(folder: Path) -> None:
    """Finish the swap of a killed run, or discard its drafts if it had not begun."""
    try:
        steps, made = json.loads((folder / _JOURNAL).read_bytes())
    except (OSError, ValueError, TypeError):
        steps, made = [], []  # no run was killed, or one was before its first draft
    for name, hidden, before, is_removed in steps:
        path = folder / name
        if not _DRAFT.fullmatch(hidden) or os.path.isabs(name) or ".." in Path(name).parts:
            continue
        draft = path.with_name(hidden)
        if (folder / _NOTICE).exists() and _content(path) == before:  # else it was edited since
            with explained(path):
                if is_removed:
                    path.unlink(missing_ok=True)
                elif draft.exists():
                    os.replace(draft, path)
        discard([draft, backup_of(draft)])
    discard([folder / _NOTICE, folder / _JOURNAL], [folder / name for name in made])


def _clear_old_drafts(folders: set[Path]) -> None:
    """Earlier versions kept no journal or lock, so only its age shows that a draft is dead."""
    for path in (each for folder in folders for each in folder.glob(".*.partial")):
        with suppress(OSError):
            if _DRAFT.fullmatch(path.name) and time.time() - path.stat().st_ctime > 600:
                path.unlink()


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The system frees this lock when its process ends, however it ends."""
    path = folder / _LOCK
    with explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        stream = path.open("ab")
    with stream:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # The run that held it may have just removed this file.
            is_ours = os.path.samestat(os.fstat(stream.fileno()), path.stat())
        except (BlockingIOError, PermissionError, FileNotFoundError):
            is_ours = False
        except OSError:
            is_ours = True  # some network drives have no locks
        if not is_ours:
            raise InputError(
                tr(
                    "Another run of durakit is writing to {folder}. Wait for it to end, and run "
                    "this again.",
                    folder=folder,
                ),
                code="in_use",
                parameter="out",
            )
        try:
            yield
        finally:
            if sys.platform == "win32":
                stream.close()  # Windows removes no open file
            discard([path])
