"""Where a teacher has put the kit, which is on no index, and what follows from that address."""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from durakit._colab import pip_source, setup_cell
from durakit._translation import tr
from durakit.units import InputError

VARIABLE = "DURAKIT_ADDRESS"

_TAG = "durakit-setup"
_ARCHIVES = (".zip", ".whl", ".tar.gz")
_SECRET = re.compile(r"(?i)(token|key|sig|signature|secret|password|auth|credential)=")
_URL = re.compile(r"(https?|git|file)://[\w.:\[\]-]*/[\w.~%/@+=&?#:,-]+")
_GITHUB = re.compile(r"(?i)(?:(?:https?|git)://)?(?:www\.)?github\.com/")
_SSH = re.compile(r"^(?:ssh://git@([\w.-]+)/|git@([\w.-]+):)")
_REPOSITORY = re.compile(r"(/[^@]+?)(\.git)?(?:(?:@|/-/tree/|/src/branch/)(.+))?")
_ON_GITHUB = re.compile(r"(/[\w.-]+/[\w.-]+?)(\.git)?(?:(?:@|/tree/|/commit/|/releases/tag/)(.+))?")
_INSIDE = re.compile(r"/tree/.+/(notebooks|exercises|docs)(/|$)")  # a folder, not a branch


@dataclass(frozen=True)
class Address:
    """What one address gives. A link that cannot work for its kind is empty."""

    source: str  # for pip
    page: str = ""  # for a browser: the repository's page, or the file itself
    binder: str = ""  # to be followed by a notebook's path in the kit, as is `colab`
    colab: str = ""


def configured() -> Address | None:
    """The address in the environment, if there is one."""
    text = os.environ.get(VARIABLE, "").strip().strip('"')  # cmd's `set` keeps the quotes
    return parse(text) if text else None


def parse(text: str) -> Address:
    """A repository, or a zip or wheel. No refusal repeats it, since it may hold a password."""
    is_git = text.startswith("git+")
    text = Path(text).as_uri() if Path(text).is_absolute() else text.removeprefix("git+")
    text = _SSH.sub(r"https://\1\2/", text)  # students have no key
    if on_github := _GITHUB.match(text):
        text = "https://github.com/" + text[on_github.end() :]
    if re.match(r"\w+://[^/]*@", text) or _SECRET.search(text):
        raise InputError(
            tr(
                "{variable} holds a user name, a password or a token, which every student would "
                "see. Put the kit where it can be read without one.",
                variable=VARIABLE,
            ),
            code="credentials",
            parameter=VARIABLE,
        )
    text = text.replace(" ", "%20")
    try:
        url = urlsplit(text if _URL.fullmatch(text) else "")
        _ = url.port  # a password with a slash in it would pass for one
    except ValueError:
        url = urlsplit("")
    path, on_web = url.path.rstrip("/"), url.scheme in ("http", "https")
    if (url.netloc or url.scheme == "file") and not _INSIDE.search(path):
        if path.lower().endswith(_ARCHIVES) and not is_git:
            file = pip_source(text.rstrip("/"))
            return Address(file, file * on_web)
        found = (_ON_GITHUB if on_github else _REPOSITORY).fullmatch(path)
        if found and on_github:
            home, ref = f"https://github.com{found[1]}", unquote(found[3] or "HEAD")
            return Address(
                f"{home}/archive/{quote(ref)}.zip",  # needs no git
                home + f"/tree/{quote(ref)}" * bool(found[3]),
                _binder(f"gh{found[1]}", ref),
                f"https://colab.research.google.com/github{found[1]}/blob/{quote(ref, safe='')}/",
            )
        # Any other page might be a course's home page, or a link that shares a file.
        known = url.netloc.startswith("gitlab.") or url.netloc in ("codeberg.org", "bitbucket.org")
        if found and "/-/" not in found[1] and (is_git or url.scheme == "git" or known or found[2]):
            home, ref = f"{url.scheme}://{url.netloc}{found[1]}", unquote(found[3] or "")
            clone = home + (found[2] or ".git" * known)
            return Address(
                f"git+{clone}" + f"@{ref}" * bool(ref),
                home * on_web,
                _binder(f"git/{quote(clone, safe='')}", ref or "HEAD") * on_web,
            )
    raise InputError(
        tr(
            "{variable} must be the https address of a repository on GitHub or GitLab, of another "
            "git repository (ending in .git), or of a file ending in .zip, .tar.gz or .whl.",
            variable=VARIABLE,
        ),
        code="bad_address",
        parameter=VARIABLE,
    )


def _binder(repository: str, ref: str) -> str:
    return f"https://mybinder.org/v2/{repository}/{quote(ref, safe='')}?urlpath=lab/tree/"


def with_setup(content: bytes, address: Address | None) -> bytes:
    """A notebook's file with the setup cell under its title. With no address, it is unchanged."""
    if not address:
        return content
    notebook = _without_setup(content)
    # Reports and papers leave out what is `live-only`.
    about = {"tags": [_TAG, "live-only"], "slideshow": {"slide_type": "skip"}}
    source = setup_cell(address.source).splitlines(keepends=True)
    cell: dict[str, Any] = {"cell_type": "code", "metadata": about, "source": source}
    cell |= {"execution_count": None, "outputs": []}
    if notebook.get("nbformat_minor", 0) >= 5:
        cell["id"] = _TAG
    cells = notebook["cells"]
    cells.insert(int(bool(cells) and cells[0]["cell_type"] != "code"), cell)
    return (json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()


def is_unchanged(found: bytes, wanted: bytes) -> bool:
    """Whether a file is the one that would be written, but for a setup cell that it has gained."""
    if found == wanted or _TAG.encode() not in found:
        return found == wanted
    try:
        return _without_setup(found) == json.loads(wanted)
    except (ValueError, LookupError, TypeError, AttributeError):
        return False


def _without_setup(content: bytes) -> dict[str, Any]:
    notebook = json.loads(content)
    cells = [cell for cell in notebook["cells"] if _TAG not in cell["metadata"].get("tags", [])]
    return notebook | {"cells": cells}
