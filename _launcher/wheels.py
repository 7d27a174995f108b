"""The folders of wheels under `offline`, one for each system and version of Python."""

import argparse
import platform
import re
import sys
import sysconfig
import tomllib
import zipfile
from pathlib import Path
from urllib.parse import unquote, urlsplit

SYSTEMS = {
    "windows": "x86_64-pc-windows-msvc",
    "windows-arm": "aarch64-pc-windows-msvc",
    "mac": "aarch64-apple-darwin",
    "mac-intel": "x86_64-apple-darwin",
    "linux": "x86_64-manylinux_2_31",
    "linux-arm": "aarch64-manylinux_2_31",
}
VERSION = f"{sys.version_info[0]}.{sys.version_info[1]}"


def system() -> str:
    """What this Python was built for, which under emulation is not the processor."""
    if sys.platform == "win32":
        built = sysconfig.get_platform()
        return {"win-amd64": "windows", "win-arm64": "windows-arm"}.get(built, built)
    built = f"{sys.platform}-{platform.machine()}"
    names = {"darwin-arm64": "mac", "darwin-x86_64": "mac-intel"}
    return (names | {"linux-x86_64": "linux", "linux-aarch64": "linux-arm"}).get(built, built)


def folder(root: Path, name: str | None = None, version: str = VERSION) -> Path:
    return root / "offline" / f"{name or system()}-python{version}"


def options(arguments: list[str]) -> argparse.Namespace:
    def version(text: str) -> str:
        if not (found := re.fullmatch(r"(3\.[1-9]\d)(\.\d+)?", text)):
            raise argparse.ArgumentTypeError(f"give a version such as 3.13, not {text}")
        return found[1]

    parser = argparse.ArgumentParser(
        prog="python start.py offline",
        description="Download into the folder offline what a room with no internet needs.",
    )
    parser.add_argument("--system", choices=SYSTEMS, help="the room's; by default this computer")
    parser.add_argument(
        "--python", type=version, default=VERSION, help=f"the room's; by default {VERSION}"
    )
    return parser.parse_args(arguments)


def mismatch(root: Path) -> str:
    """What to say if there are folders of wheels, but none for this computer."""
    others = sorted(each.name for each in root.glob("offline/*-python3.*"))
    if not others or folder(root).is_dir():
        return ""
    return (
        f"The folder offline was made for {', '.join(others)}, but this computer needs "
        f"{folder(root).name}. {remedy()}"
    )


def remedy() -> str:
    if system() not in SYSTEMS:
        return "Use a 64-bit Python for Windows, macOS or Linux."
    command = f"python start.py offline --system {system()} --python {VERSION}"
    return f"To prepare it, run this where there is internet: {command}"


def addresses(lock: Path) -> dict[str, str]:
    """One wheel of each package in a pylock.toml for one platform: its file name and address."""
    found = {}
    for package in tomllib.loads(lock.read_text("utf-8"))["packages"]:
        wheel = package["wheels"][0]
        url = wheel.get("url") or (lock.parent / wheel["path"]).resolve().as_uri()
        digest = wheel.get("hashes", {}).get("sha256")
        name = unquote(urlsplit(url).path).rpartition("/")[2]
        found[name] = f"{url}#sha256={digest}" if digest else url
    return found


def tags(names: list[str]) -> list[str]:
    """The options with which pip accepts these wheels on any computer."""
    parts = [name.removesuffix(".whl").split("-") for name in names]
    return sorted({f"--platform={tag}" for part in parts for tag in part[-1].split(".")})


def unpack_uv(wheels: Path, program: Path) -> None:
    """Take the installer out of its wheel, which needs no pip. A damaged wheel gives nothing."""
    for wheel in wheels.glob("uv-*.whl"):
        try:
            with zipfile.ZipFile(wheel) as archive:
                name = next(n for n in archive.namelist() if n.endswith(f"scripts/{program.name}"))
                content = archive.read(name)
        except (zipfile.BadZipFile, StopIteration):
            continue
        program.parent.mkdir(exist_ok=True)
        program.write_bytes(content)
        program.chmod(0o755)
