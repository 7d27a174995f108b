"""What start.py does: keep an environment in `.start`, and run commands in it.

Only the standard library is used, and the Python that runs this is never changed.
"""

import contextlib
import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
import time
import tomllib
from collections.abc import Iterator
from pathlib import Path

from _launcher import folders, pip_settings, wheels

ROOT = Path(__file__).resolve().parents[1]
HOME = ROOT / ".start"
ENV = HOME / "env"
PYTHON = ENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STATE = HOME / "state.json"
STANDALONE_PIP = "https://bootstrap.pypa.io/pip/pip.pyz"

# Each part holds those before it.
PARTS = {
    "course": ("the course", ["--editable", "."]),
    "pdf": ("the PDF and Word writers", ["--editable", ".[pdf]"]),
    "dev": ("the development tools", ["--editable", ".[pdf]", "--group", "dev"]),
}
# A laptop has no compiler: wheels only, but for two packages of pure Python.
NO_COMPILER = ["--only-binary", ":all:", "--no-binary", "durakit", "--no-binary", "odfpy"]
PDF_OPTIONS = ("--pdf", "--docx", "--docx-template", "--template", "--reference-doc")
NO_NETWORK = (
    "This step needs the internet, once. Check the connection (behind a proxy, set HTTPS_PROXY) "
    "and the free disk space, then run the same command again."
)
NO_PDF = (
    "The PDF and Word writers have no build for this computer, so reports are in HTML only, "
    "which a browser can print. On ARM Windows, the x64 Python from python.org has them: "
    "delete the folder .start and start with that Python."
)
USAGE = """\
python start.py                 open the course in JupyterLab
python start.py COMMAND ...     any durakit command, such as app, list, report, handout or grade
python start.py COMMAND --help  that command's options
python start.py offline         prepare the install for a room with no internet; see its --help
python start.py test            run the tests; --quick leaves out the slow ones
python start.py dev ...         Python with the development tools, as in: dev -m mypy

What a command needs is installed into .start on first use. Delete that folder to uninstall.
In a synced folder (iCloud, OneDrive, Dropbox) it goes into your local cache, and says where.\
"""


class StartError(Exception):
    """A failure that the user can mend."""


class NoSolutionError(StartError):
    """The index or the folder answered, but lacks a package for this computer."""


class NoPdfError(NoSolutionError):
    """What is lacking is a writer of PDF or Word files."""


def main(arguments: list[str]) -> int:
    if arguments[:1] in (["-h"], ["--help"], ["help"]):
        print(USAGE)
        return 0
    part, command = plan(arguments)
    try:
        if arguments[:1] == ["offline"]:
            return pack(**vars(wheels.options(arguments[1:])))
        _settle()
        if arguments[:1] == ["app"]:
            _prepare_form()
        else:
            prepare(part)
        folders.link(ENV, ROOT)
        if arguments[:1] == ["test"]:
            os.chdir(ROOT)
        return _hand_over(command)
    except StartError as error:
        message = str(error)
    except OSError as error:
        message = f"{error}. Keep the project in a folder that you can write to, and close any "
        message += "JupyterLab that was started from it."
    except KeyboardInterrupt:
        message = "Interrupted. Run the same command again to carry on."
    print(f"durakit: {message}", file=sys.stderr)
    return 1


def plan(arguments: list[str]) -> tuple[str, list[str]]:
    """The part that a command needs, and the arguments for the environment's Python."""
    if not arguments or (arguments[0].startswith("-") and arguments[0] != "--version"):
        arguments = ["lab", *arguments]
    first, *rest = arguments
    if first == "dev":
        return "dev", rest
    if first == "test":
        quick = ["-m", "not slow"] * ("--quick" in rest)
        return "dev", ["-m", "pytest", "-n", "auto", *quick, *(a for a in rest if a != "--quick")]
    # argparse takes "--temp=FILE" for "--template FILE".
    options = [word.partition("=")[0] for word in rest if word.startswith("--") and word != "--"]
    asking = {"report": PDF_OPTIONS, "handout": ("--pdf",)}.get(first, ())
    pdf = any(full.startswith(o) for o in options for full in asking)
    # With -P, a student's own random.py cannot stand in for the library's.
    return "pdf" if pdf or first == "app" else "course", ["-P", "-m", "durakit", *arguments]


def _settle() -> None:
    global HOME, ENV, PYTHON, STATE
    home = folders.home(ROOT, installed=bool(_state().get("parts")))
    HOME, ENV, PYTHON, STATE = (home / p.relative_to(HOME) for p in (HOME, ENV, PYTHON, STATE))


def _prepare_form() -> None:
    """The form can do without PDF. Only an explicit --pdf looks for the writers again."""
    if not (_state().get("no_pdf") and _ready("course")):
        with contextlib.suppress(NoPdfError):
            return prepare("pdf")
        prepare("course")
        with _alone():
            _save(_state() | {"no_pdf": True})
    _say(NO_PDF)


def prepare(part: str) -> None:
    """Install `part`, unless it is there. A part counts as there only once it is whole."""
    if _ready(part):
        return
    HOME.mkdir(exist_ok=True)
    with _alone():
        if _ready(part):
            return
        if not HOME.is_relative_to(ROOT):
            _say("This folder is synced, so the install goes into your local cache.")
        _say(f"Installing {PARTS[part][0]} into {HOME}. This happens once.")
        if mismatch := wheels.mismatch(ROOT):
            _say(f"{mismatch}\nTrying the internet instead.")
        uv, state = _uv(), _state()
        if not state.get("parts") or state.get("python") != _python_version():
            if ENV.exists():
                shutil.rmtree(ENV)
            _run_uv(uv, "venv", "--quiet", "--relocatable", "--python", sys.executable, str(ENV))
            state = {"python": _python_version()}
        command = ["pip", "install", "--python", str(PYTHON), *NO_COMPILER, *PARTS[part][1]]
        trial = [uv, *command, "--dry-run"]
        command += _from_folder(trial, part) or _pins(trial)
        # An install that was cut short may have left half a package.
        command += ["--reinstall"] * bool(state.get("unfinished"))
        if state.get("unfinished") or state.get("recipe") != _recipe():
            state["parts"] = []
        _save(state | {"unfinished": True})
        _run_uv(uv, *command)
        parts = list(PARTS)[: list(PARTS).index(part) + 1]
        _save({"python": state["python"], "recipe": _recipe(), "parts": parts})


def pack(system: str | None, python: str) -> int:
    """Fill a folder of wheels. uv chooses them, since pip would apply this computer's markers."""
    _settle()
    HOME.mkdir(exist_ok=True)
    folder, draft = wheels.folder(ROOT, system, python), HOME / "draft"
    _say(f"Downloading the packages into {folder}. This takes a few minutes.")
    with _alone():
        command = [_uv(), "pip", "compile", "--quiet", "--only-binary", ":all:"]
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir()
        project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
        # hatchling asks for "editables" only once it is building.
        tools = ["uv>=0.8", "editables", *project["build-system"]["requires"]]
        (draft / "tools.in").write_text("\n".join(tools), "utf-8")
        command += ["pyproject.toml", str(draft / "tools.in"), "-o", str(draft / "pylock.toml")]
        command += ["--python", sys.executable, "--python-version", python]
        command += ["--python-platform", wheels.SYSTEMS[system]] if system else []
        try:
            _pins([*command, "--extra", "pdf"])
        except NoPdfError:
            _say("The PDF and Word writers have no build for that system, and are left out.")
            _pins(command)
        found = wheels.addresses(draft / "pylock.toml")
        (draft / "wheels.txt").write_text("\n".join(found.values()), "utf-8")
        command = [*_pip(draft), "download", "--quiet", "--no-deps", "--only-binary", ":all:"]
        command += ["--python-version", python, "--implementation", "cp", *wheels.tags([*found])]
        command += ["--dest", str(folder), "--requirement", str(draft / "wheels.txt")]
        _run_pip(command, "the packages")
        shutil.rmtree(draft, ignore_errors=True)
    for stale in [file for file in folder.glob("*.whl") if file.name not in found]:
        stale.unlink(missing_ok=True)
    size = sum((folder / name).stat().st_size for name in found) / 1e6
    print(
        f"{len(found)} packages ({size:.0f} MB) are ready. Copy {ROOT}, without its folder .start, "
        f"to each computer, and start it as usual. Each needs Python {python}."
    )
    return 0


def _ready(part: str) -> bool:
    state = _state()
    return (
        part in state.get("parts", [])
        and state.get("recipe") == _recipe()
        and state.get("python") == _python_version()
    )


def _state() -> dict:
    try:
        return json.loads(STATE.read_bytes())
    except (OSError, ValueError):
        return {}


def _save(state: dict) -> None:
    draft = STATE.with_suffix(".new")
    draft.write_text(json.dumps(state), encoding="utf-8")
    draft.replace(STATE)


def _recipe() -> str:
    files = (ROOT / "pyproject.toml", ROOT / "requirements.txt")
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _python_version() -> str:
    """Empty if the environment's Python no longer runs, as after an upgrade of the system's."""
    return _output(str(PYTHON), "-I", "-S", "-c", "import sys; print(sys.version_info[:2])")


def _output(*command: str) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    except OSError:
        return ""
    return "" if done.returncode else done.stdout.strip()


@contextlib.contextmanager
def _alone() -> Iterator[None]:
    """One install at a time. The system frees the lock however its holder ends."""
    with open(HOME / "lock", "wb") as file:
        waiting = False
        while not _lock(file.fileno()):
            if not waiting:
                _say("Waiting for the install that another window has begun.")
            waiting = True
            time.sleep(0.5)
        yield


def _lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # some network drives have no locks
    return True


def _uv() -> str:
    """The installer, in a folder of our own, since a system's Python may not be changed."""
    folder, draft = HOME / "uv", HOME / "draft"
    program = folder / ("uv.exe" if os.name == "nt" else "uv")
    if not _output(str(program), "--version"):
        wheels.unpack_uv(wheels.folder(ROOT), program)
    if _output(str(program), "--version"):
        return str(program)
    if wheels.folder(ROOT).is_dir():
        _say(f"The folder offline has no installer that runs here. {wheels.remedy()}")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(exist_ok=True)
    command = [*_pip(draft), "install", "--quiet", "--only-binary", ":all:", "--no-user"]
    command += ["--retries", "2", "--target", str(draft / "uv"), "uv>=0.8"]
    _run_pip(command, "the installer")
    folder.mkdir(exist_ok=True)
    next(path for path in draft.glob(f"uv/*/{program.name}") if path.is_file()).replace(program)
    shutil.rmtree(draft, ignore_errors=True)
    return str(program)


def _run_pip(command: list[str], what: str) -> None:
    environment = os.environ | {"PIP_REQUIRE_VIRTUALENV": "0", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    done = subprocess.run(
        command,
        cwd=HOME / "draft",
        env=environment,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        said = "\n".join(done.stderr.splitlines()[-4:])
        raise StartError(f"Could not download {what}. {NO_NETWORK}\npip said:\n{said}")


def _pip(scratch: Path) -> list[str]:
    """This Python's pip, or else ensurepip's, or else the standalone one: Debian has neither."""
    if _output(sys.executable, "-m", "pip", "--version"):
        return [sys.executable, "-m", "pip"]
    _output(sys.executable, "-m", "venv", str(scratch / "env"))
    python = str(scratch / PYTHON.relative_to(HOME))
    if _output(python, "-m", "pip", "--version"):
        return [python, "-m", "pip"]
    from http.client import HTTPException
    from urllib.request import urlopen

    try:
        with urlopen(STANDALONE_PIP, timeout=30) as reply:
            (scratch / "pip.pyz").write_bytes(reply.read())
    except (OSError, HTTPException) as error:
        raise StartError(
            f"This Python has no pip, and none could be downloaded ({error}). {NO_NETWORK} "
            "On Debian or Ubuntu, installing the package python3-venv also provides pip."
        ) from None
    return [sys.executable, str(scratch / "pip.pyz")]


def _uv_environment() -> dict[str, str]:
    defaults = {"UV_SYSTEM_CERTS": "1", "UV_PYTHON_DOWNLOADS": "never"}
    # Once any project in OneDrive has linked to uv's cache, links to it fail in other folders too.
    if os.name == "nt" or folders.synced(ROOT):
        defaults["UV_LINK_MODE"] = "copy"
    listed = _output(sys.executable, "-m", "pip", "config", "list")
    return defaults | _environment() | pip_settings.for_uv(listed)


def _from_folder(trial: list[str], part: str) -> list[str]:
    """The options that install from the folder of wheels, if it serves. It needs no pins."""
    folder = wheels.folder(ROOT)
    if part == "dev" or not folder.is_dir():
        return []
    options = ["--offline", "--no-index", "--find-links", str(folder.relative_to(ROOT))]
    try:
        _resolve([*trial, *options])
    except StartError as error:
        if isinstance(error, NoPdfError) and wheels.system() == "windows-arm":
            raise
        _say(f"{error.__cause__}\n{folder} is incomplete or out of date. {wheels.remedy()}")
        _say("Trying the internet instead.")
        return []
    return options


def _pins(trial: list[str]) -> list[str]:
    """The known-good versions, unless one of them has no wheel for this computer."""
    pins = ["--constraints", "requirements.txt"]
    with contextlib.suppress(NoSolutionError):
        _resolve([*trial, *pins])
        return pins
    _resolve(trial)
    _say("The tested versions do not all exist for this system: taking the newest that do.")
    return []


def _resolve(command: list[str]) -> None:
    done = subprocess.run(command, cwd=ROOT, env=_uv_environment(), capture_output=True)
    if not done.returncode:
        return
    said = done.stderr.decode(errors="replace").strip()
    # uv also finds "no solution" for the build tools when it cannot reach the index.
    failures = ("network was disabled", "Failed to fetch", "error sending request", "client error")
    if "No solution found" not in said or any(each in " ".join(said.split()) for each in failures):
        error = StartError(f"Could not fetch the packages. {NO_NETWORK}\nuv said:\n{said}")
    elif "pypandoc" in said or "typst" in said:
        error = NoPdfError(f"{NO_PDF}\nuv said:\n{said}")
    else:
        error = NoSolutionError(
            "The index has no build of a package for this system and Python. Check any mirror that "
            f"pip is set to, or use another version of Python.\nuv said:\n{said}"
        )
    raise error from RuntimeError(said)


def _run_uv(uv: str, *arguments: str) -> None:
    if subprocess.run([uv, *arguments], cwd=ROOT, env=_uv_environment()).returncode:
        raise StartError(
            f"The install failed, for the reason above. {NO_NETWORK} "
            "If a package has no wheel for a very new Python, use the Python before it."
        )


def _environment() -> dict[str, str]:
    kept = {k: v for k, v in os.environ.items() if k not in ("PYTHONHOME", "PYTHONPATH")}
    path = os.pathsep.join([str(PYTHON.parent), kept.get("PATH", os.defpath)])
    return kept | {"VIRTUAL_ENV": str(ENV), "PATH": path}


def _hand_over(arguments: list[str]) -> int:
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execve(PYTHON, command, _environment())
    # Windows cannot replace a process. Ctrl-C reaches the child too, which must finish first.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run(command, env=_environment()).returncode


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
