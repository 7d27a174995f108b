"""Where the environment is kept, and how it finds the source."""

import contextlib
import hashlib
import os
import re
import sys
from pathlib import Path

_CLOUD = re.compile(
    r"(OneDrive|Dropbox)([ -]+.+)?|.+ Dropbox|Mobile Documents|CloudStorage|iCloud ?Drive|My Drive"
)
_FORWARD = '''\
"""Written by start.py: load durakit from its source folder."""

import os
import sys
from importlib.util import module_from_spec, spec_from_file_location

source = os.path.normpath(os.path.join(os.path.dirname(os.path.realpath(__file__)), {source}))
spec = spec_from_file_location("durakit", os.path.join(source, "__init__.py"))
sys.modules["durakit"] = module_from_spec(spec)
spec.loader.exec_module(sys.modules["durakit"])
'''


def synced(folder: Path) -> bool:
    """Whether iCloud, OneDrive, Dropbox or the like seems to manage this folder."""
    names = ("OneDrive", "OneDriveCommercial", "OneDriveConsumer")
    tops = [Path(os.environ[name]) for name in names if os.environ.get(name)]
    # iCloud leaves the Desktop and Documents in place, and lists them in its own folder.
    user = Path.home()
    cloud = user / "Library/Mobile Documents/com~apple~CloudDocs"
    tops += [user / name for name in ("Desktop", "Documents") if os.path.lexists(cloud / name)]
    return any(folder.is_relative_to(top.resolve()) for top in tops) or any(
        _CLOUD.fullmatch(each.name) or os.path.exists(each / ".dropbox.cache")
        for each in folder.parents
    )


def home(root: Path, installed: bool) -> Path:
    """`.start`, or a folder in the user's cache if `root` is synced and has no install yet."""
    note = root / ".start" / "cached-as.txt"
    name = note.read_text("ascii", "replace").strip() if note.is_file() else ""
    # The note travels with the project, so a moved project finds its environment again.
    if not re.fullmatch("[0-9a-f]{12}", name):
        if installed or not synced(root):
            return note.parent
        name = hashlib.sha256(os.fsencode(root)).hexdigest()[:12]
        (_cache() / name / "state.json").unlink(missing_ok=True)  # deleting .start starts afresh
        note.parent.mkdir(exist_ok=True)
        note.write_text(name, "ascii")
    (_cache() / name).mkdir(parents=True, exist_ok=True)
    # The Microsoft Store's Python redirects what it writes there; uv needs the true place.
    return (_cache() / name).resolve()


def _cache() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData/Local") / "durakit"
    if sys.platform == "darwin":
        return Path.home() / "Library/Caches/durakit"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "durakit"


def link(env: Path, root: Path) -> None:
    """Let every Python of `env` find the source, also after the project is moved or copied.

    A .pth file is not enough: iCloud flags it as hidden, and Python then skips it.
    """
    for packages in (*env.glob("lib/*/site-packages"), *env.glob("Lib/site-packages")):
        packages = packages.resolve()
        inside = packages.is_relative_to(root)
        source = root / "durakit"
        path = os.path.relpath(source, packages / "durakit") if inside else str(source)
        _write(packages / "durakit" / "__init__.py", _FORWARD.format(source=ascii(path)))
        for file in packages.glob("*durakit*.pth"):
            _write(file, os.path.relpath(root, packages) + "\n" if inside else "")


def _write(file: Path, text: str) -> None:
    if file.is_file() and file.read_text("ascii", "replace") == text:
        return
    # A room's install may be read-only. Replacing also leaves uv's hard-linked cache alone.
    with contextlib.suppress(OSError):
        file.parent.mkdir(exist_ok=True)
        draft = file.with_suffix(f".{os.getpid()}")
        draft.write_text(text, "ascii")
        draft.replace(file)
