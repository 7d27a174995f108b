"""uv does not read pip's settings, but a campus's mirror, proxy and certificates must hold."""

import ast
import configparser
import contextlib
import os
from pathlib import Path


def for_uv(listed: str) -> dict[str, str]:
    """The variables that give uv the settings in `listed`, the output of `pip config list`."""
    pairs = (line.partition("=") for line in listed.splitlines())
    found = {key: ast.literal_eval(value) for key, _, value in pairs if value[:1] in ("'", '"')}
    found = found or _files()

    def setting(name: str) -> str:
        variable = os.environ.get("PIP_" + name.upper().replace("-", "_"))
        return variable or found.get(f"install.{name}") or found.get(f"global.{name}", "")

    variables = {}
    if setting("index-url") and not {"UV_INDEX_URL", "UV_DEFAULT_INDEX"} & set(os.environ):
        variables["UV_DEFAULT_INDEX"] = setting("index-url")
    if hosts := setting("trusted-host").split():
        variables["UV_INSECURE_HOST"] = " ".join(hosts + os.getenv("UV_INSECURE_HOST", "").split())
    # As in pip, these two come before the general variables, which conda or the system may set.
    if cert := setting("cert"):
        path = os.path.abspath(os.path.expanduser(cert))
        variables["SSL_CERT_DIR" if os.path.isdir(path) else "SSL_CERT_FILE"] = path
    if proxy := setting("proxy"):
        names = ["HTTP_PROXY", "HTTPS_PROXY"] + ["http_proxy", "https_proxy"] * (os.name != "nt")
        variables |= dict.fromkeys(names, proxy if "://" in proxy else f"http://{proxy}")
    return variables


def _files() -> dict[str, str]:
    """pip's usual files on Linux, where a Python may have no pip to ask."""
    named = os.environ.get("PIP_CONFIG_FILE", "")
    user = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "pip/pip.conf"
    files = ["/etc/xdg/pip/pip.conf", "/etc/pip.conf"]
    files += [named] if os.path.exists(named) else [str(Path.home() / ".pip/pip.conf"), str(user)]
    parser = configparser.RawConfigParser()
    with contextlib.suppress(configparser.Error, UnicodeError):
        parser.read([] if named == os.devnull else files)
    return {
        f"{section}.{key.replace('_', '-')}": value
        for section in parser.sections()
        for key, value in parser.items(section)
    }
