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
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent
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
USAGE = """\
python start.py                 open the course in JupyterLab
python start.py COMMAND ...     any durakit command, such as app, list, report, handout or grade
python start.py COMMAND --help  that command's options
python start.py test            run the tests; --quick leaves out the slow ones
python start.py dev ...         Python with the development tools, as in: dev -m mypy

What a command needs is installed into .start on first use. Delete that folder to uninstall."""


class StartError(Exception):
    """A failure that the user can mend."""


def main(arguments: list[str]) -> int:
    if arguments[:1] in (["-h"], ["--help"], ["help"]):
        print(USAGE)
        return 0
    part, command = plan(arguments)
    try:
        prepare(part)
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


def prepare(part: str) -> None:
    """Install `part`, unless it is there. A part counts as there only once it is whole."""
    if _ready(part):
        return
    HOME.mkdir(exist_ok=True)
    with _alone():
        if _ready(part):
            return
        _say(f"Installing {PARTS[part][0]} into {HOME}. This happens once.")
        uv, state = _uv(), _state()
        if not state.get("parts") or state.get("python") != _python_version():
            if ENV.exists():
                shutil.rmtree(ENV)
            _run_uv(uv, "venv", "--quiet", "--relocatable", "--python", sys.executable, str(ENV))
            state = {"python": _python_version()}
        command = ["pip", "install", "--python", str(PYTHON), *NO_COMPILER, *PARTS[part][1]]
        command += _pins(uv, command)
        # An install that was cut short may have left half a package.
        command += ["--reinstall"] * bool(state.get("unfinished"))
        if state.get("unfinished") or state.get("recipe") != _recipe():
            state["parts"] = []
        _save(state | {"unfinished": True})
        _run_uv(uv, *command)
        _link_relatively()
        parts = list(PARTS)[: list(PARTS).index(part) + 1]
        _save({"python": state["python"], "recipe": _recipe(), "parts": parts})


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
    """The installer, fetched by pip into a folder of our own, as a system's Python allows."""
    folder, draft = HOME / "uv", HOME / "draft"
    program = folder / ("uv.exe" if os.name == "nt" else "uv")
    if _output(str(program), "--version"):
        return str(program)
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(exist_ok=True)
    command = [*_pip(draft), "install", "--quiet", "--only-binary", ":all:", "--no-user"]
    command += ["--retries", "2", "--target", str(draft / "uv"), "uv>=0.8"]
    environment = os.environ | {"PIP_REQUIRE_VIRTUALENV": "0", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    done = subprocess.run(
        command, cwd=draft, env=environment, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        said = "\n".join(done.stderr.splitlines()[-4:])
        raise StartError(f"Could not download the installer. {NO_NETWORK}\npip said:\n{said}")
    folder.mkdir(exist_ok=True)
    next(path for path in draft.glob(f"uv/*/{program.name}") if path.is_file()).replace(program)
    shutil.rmtree(draft, ignore_errors=True)
    return str(program)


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
    """uv does not read pip's settings, but a campus's mirror and certificates must hold for it."""
    defaults = {"UV_SYSTEM_CERTS": "1", "UV_PYTHON_DOWNLOADS": "never"}
    mirror = os.environ.get("PIP_INDEX_URL")
    if not mirror:
        listed = _output(sys.executable, "-m", "pip", "config", "list").splitlines()
        settings = dict(line.split("=", 1) for line in listed if "=" in line)
        mirror = settings.get("install.index-url", settings.get("global.index-url", "")).strip("'")
    if mirror and "UV_INDEX_URL" not in os.environ:
        defaults["UV_DEFAULT_INDEX"] = mirror
    return defaults | _environment()


def _pins(uv: str, command: list[str]) -> list[str]:
    """The known-good versions, unless one of them has no wheel for this computer."""
    pins = ["--constraints", "requirements.txt"]
    trial = [uv, *command, *pins, "--dry-run"]
    done = subprocess.run(trial, cwd=ROOT, env=_uv_environment(), capture_output=True)
    if not done.returncode:
        return pins
    said = done.stderr.decode(errors="replace").strip()
    if "No solution found" not in said or "network was disabled" in " ".join(said.split()):
        raise StartError(f"Could not fetch the packages. {NO_NETWORK}\nuv said:\n{said}")
    _say("The tested versions do not all exist for this computer: taking the newest that do.")
    return []


def _run_uv(uv: str, *arguments: str) -> None:
    if subprocess.run([uv, *arguments], cwd=ROOT, env=_uv_environment()).returncode:
        raise StartError(
            f"The install failed, for the reason above. {NO_NETWORK} "
            "If a package has no wheel for a very new Python, use the Python before it."
        )


def _link_relatively() -> None:
    """Let the environment find the source after the folder is moved, renamed or copied."""
    for link in ENV.glob("[Ll]ib/**/site-packages/*durakit*.pth"):
        link.write_text(os.path.relpath(ROOT, link.parent) + "\n", encoding="ascii")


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
