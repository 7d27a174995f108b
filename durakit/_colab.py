"""The cell that installs the kit on Google Colab, which breaks if its own packages are changed.

This module runs before the kit's dependencies are there, so it needs the standard library only.
"""

import importlib
import re
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from durakit._translation import tr

_FOR_REPORTS_AND_SERVERS = {"jupyterlab", "nbclient", "papermill", "voila", "ziamath"}
_GITHUB = re.compile(r"(https?://(?:www\.)?github\.com/[^/]+/[^/#?]+)([^#?]*)")
_ARCHIVE = re.compile(r"\.(whl|zip|tar\.gz|tgz)([?#].*)?$", re.IGNORECASE)

# It assigns no variable, so that none can be taken for an input of the lesson.
# not translated
_CELL = """\
# {comment}
import importlib.util
import subprocess
import sys

if "google.colab" in sys.modules:
    if not importlib.util.find_spec("durakit"):
        print(subprocess.run(
            [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", {source!a}],
            stderr=subprocess.PIPE, text=True,
        ).stderr, end="")
        importlib.invalidate_caches()
    importlib.import_module("durakit._colab").add_missing()"""


def setup_cell(address: str) -> str:
    """The source of a cell that installs the kit from `address` on Colab, and nowhere else."""
    comment = tr("On Google Colab, this cell installs durakit. Anywhere else it does nothing.")
    return _CELL.format(comment=" ".join(comment.split()), source=pip_source(address))


def pip_source(address: str) -> str:
    """What pip calls a repository, its page on GitHub, a wheel, an archive or a folder."""
    address = re.sub(r"^(?:ssh://)?git@([^:/]+)[:/]", r"https://\1/", address.strip())
    address = re.sub(r"^(?=(www\.)?github\.com/)", "https://", address)
    if not re.match(r"[\w+]+://", address):
        # pip would take a bare word for an option, or for somebody else's package on PyPI.
        return address if re.match(r"[/\\~]|\.\.?[/\\]|\w:", address) else f"./{address}"
    if not address.startswith("http"):
        return address
    page = _GITHUB.match(address)
    if _ARCHIVE.search(address):
        return address.replace("/blob/", "/raw/", 1) if page else address
    if page:
        ref = re.match(r"/(?:tree|commit|releases/tag)/(.+?)/?$", page[2])
        return f"git+{page[1]}" + (f"@{ref[1]}" if ref else "")
    return "git+" + address.rstrip("/").replace("/-/tree/", "@")  # as GitLab names a branch


def add_missing() -> None:
    """Install what lessons and sheets need and is absent. Every installed version stays."""
    # Of two copies of a package, the first on the path is the one in use.
    found = reversed(list(metadata.distributions()))
    installed = {_name(each.name): each.version for each in found if each.name}
    present = installed.keys() | _FOR_REPORTS_AND_SERVERS
    needed = metadata.requires("durakit") or []
    # A marker means an extra, or another system than Colab's.
    if not (missing := [each for each in needed if ";" not in each and _name(each) not in present]):
        return
    # pip refuses a whole file for one of Ubuntu's own versions, such as 0.23ubuntu1.
    standard = re.compile(r"(\d+!)?\d+(\.\d+)*(\.?(a|b|rc|post|dev)\d+)*(\+[\w.]+)?")
    pins = [f"{name}=={at}" for name, at in installed.items() if standard.fullmatch(at or "")]
    with tempfile.TemporaryDirectory() as folder:
        (constraints := Path(folder, "installed.txt")).write_text("\n".join(pins), "utf-8")
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile"]
        done = subprocess.run([*pip, "-c", constraints, *missing], capture_output=True, text=True)
    if done.returncode:
        text = tr("The packages that durakit needs could not be installed.")
        raise RuntimeError(f"{text}\n{done.stderr}")
    importlib.invalidate_caches()


def _name(requirement: str) -> str:
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()
