"""Writing files without losing anyone's work."""

import errno
import hashlib
import itertools
import os
import re
import shutil
import signal
import threading
import unicodedata
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from durakit._translation import tr

_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def write_atomic(path: Path, content: bytes | str) -> None:
    """Write `path` whole or not at all, replacing what is there. Text is UTF-8."""
    write_together({path: content})


def write_together(files: Mapping[Path, bytes | str | None]) -> None:
    """Write all of `files` or leave them all as they were. None removes a file.

    The error names the file at fault, such as one that is open in Excel on Windows.
    """
    with staged(files, {path: draft_of(path) for path in files}) as swap:
        swap()


@contextmanager
def staged(
    files: Mapping[Path, bytes | str | None], drafts: Mapping[Path, Path]
) -> Iterator[Callable[[], None]]:
    """Write the drafts, and give the function that puts them all in place."""
    backups: dict[Path, Path] = {}
    folders = missing_folders(files)

    def swap() -> None:
        changed: list[Path] = []
        with uninterrupted():
            try:
                for path, content in files.items():
                    with explained(path):
                        if content is None:
                            path.unlink(missing_ok=True)
                        else:
                            os.replace(drafts[path], path)
                    changed.append(path)
            except BaseException as error:
                if stuck := _undo(changed, backups):
                    raise OSError(f"{error} {stuck}") from error
                raise

    try:
        for path, content in files.items():
            with explained(path):
                if content is not None:
                    path.parent.mkdir(parents=True, exist_ok=True)
                    drafts[path].write_bytes(_bytes(content))
                if len(files) > 1 and path.exists():
                    backups[path] = backup_of(drafts[path])
                    shutil.copy2(path, backups[path])
        yield swap
    finally:
        with uninterrupted():
            discard([*drafts.values(), *backups.values()], folders)


def missing_folders(paths: Iterable[Path]) -> list[Path]:
    """The folders that writing these files would make, innermost first."""
    above = {each for folder in {p.parent for p in paths} for each in (folder, *folder.parents)}
    return sorted((each for each in above if not os.path.lexists(each)), reverse=True)


def discard(spares: Iterable[Path], folders: Iterable[Path] = ()) -> None:
    """Remove these files, and those of the folders that are empty."""
    for remove in (*(each.unlink for each in spares), *(each.rmdir for each in folders)):
        with suppress(OSError):
            remove()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and requests to end back until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    numbers = (getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n))
    usual = {
        number: signal.signal(number, lambda number, _: held.append(number))
        for number in numbers
        if signal.getsignal(number) is not None  # a handler set outside Python cannot be put back
    }
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Say in plain words, in place of an error number, why `path` cannot be written."""
    try:
        yield
    except OSError as error:
        held = isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)
        if held and os.path.isfile(path):
            raise PermissionError(
                tr(
                    "{path} is open in another program, or is protected, so it cannot be "
                    "replaced. Close it and run again.",
                    path=path,
                )
            ) from error
        raise type(error)(
            tr("Cannot write {path}: {value}.", path=path, value=error.strerror or error)
        ) from error


def _undo(changed: list[Path], backups: dict[Path, Path]) -> str:
    """Put the earlier files back. Says which could not be; their backups are then kept."""
    stuck = []
    for path in reversed(changed):
        try:
            if path in backups:
                os.replace(backups[path], path)
            else:
                path.unlink(missing_ok=True)
        except OSError:
            stuck.append(tr("{path} could not be put back as it was.", path=path))
            if path in backups:
                stuck.append(tr("The earlier one is {file}.", file=backups.pop(path)))
    return " ".join(stuck)


def draft_of(path: Path) -> Path:
    """A name beside `path`, since a file made in a private folder stays private on Windows."""
    return path.with_name(f".{uuid.uuid4().hex}.partial")


def backup_of(draft: Path) -> Path:
    """Where the file that a draft replaces is kept during the swap."""
    return draft.with_suffix(".earlier")


def _bytes(content: bytes | str) -> bytes:
    return content.encode() if isinstance(content, str) else content


def write_new(path: str | Path, content: bytes | str) -> Path:
    """Write `content` to `path`, or to "name (2).ext" if other content is there. Returns where.

    Parameters
    ----------
    path : str or Path
        The name that is wanted.
    content : bytes or str
        What to write.

    Returns
    -------
    Path
        Where it was written.
    """
    target = free_name(Path(path), _bytes(content))
    if not target.exists():
        write_atomic(target, content)
    return target


def free_name(path: Path, content: bytes) -> Path:
    """The first of `path`, "name (2).ext" and so on that is unused or already holds `content`."""
    for copy in itertools.count(1):
        target = path if copy == 1 else path.with_name(f"{path.stem} ({copy}){path.suffix}")
        if not target.exists() or (target.is_file() and target.read_bytes() == content):
            break
    return target


def safe_name(text: str) -> str:
    """A file name for `text` that is valid on every system and stays inside its folder.

    A text that had to be changed gets a suffix from its hash, so two texts never share a name
    unless they differ only in letter case.

    >>> safe_name("007"), safe_name("Pier 3 – côté mer"), safe_name("../x")
    ('007', 'Pier 3 – côté mer', 'x-d6b96a97')
    """
    text = unicodedata.normalize("NFC", text)
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f\x7f]+', "_", text).strip(" ._")
    name = name.encode()[:120].decode(errors="ignore")
    if _RESERVED_ON_WINDOWS.match(name):
        name = f"_{name}"
    return name if name and name == text else f"{name or 'unnamed'}-{checksum(text.encode())[:8]}"


def checksum(content: bytes | Path) -> str:
    """The SHA-256 of some bytes or of a file, in hexadecimal."""
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    with content.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
