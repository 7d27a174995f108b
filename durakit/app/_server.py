"""Voilà on the loopback address, behind a token, serving the form or one lesson's slides."""

import asyncio
import errno
import logging
import mimetypes
import secrets
import signal
import socket
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from tornado import httpserver, httputil, routing, web
from traitlets.config import Config
from voila.app import Voila
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.tornado.handler import TornadoVoilaHandler

from durakit._translation import tr
from durakit.data.template import FILE_NAME, template_bytes
from durakit.units import InputError

_HOST = "127.0.0.1"
# An upload is one message. Far above our limit, so that a file too large is told so.
_LARGEST_MESSAGE = 2**31
_EXTENSIONS = ["@jupyter-widgets/jupyterlab-manager", "@voila-dashboards/widgets-manager8"]
_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob: ws://{host}; "  # not translated
)
_POLICY += "frame-ancestors 'none'"
_TICK_S = 0.5
_ABANDONED_S = 120  # long enough for a slow page to load, or to reconnect
_LAST_EDITS_S = 2


def serve(notebook: Path, port: int | None, open_browser: bool, slides: bool = False) -> None:
    """Serve the form with `notebook` chosen, or its slides, until Ctrl-C or SIGTERM."""
    sockets = _bind(port)
    # The Windows registry may call .js or .css plain text, which browsers then refuse. A new
    # MimeTypes holds only Python's own table.
    for suffix, kind in mimetypes.MimeTypes().types_map[True].items():
        mimetypes.add_type(kind, suffix)
    with tempfile.TemporaryDirectory(prefix="durakit-app-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        server = _Server(config=_config(slides), log_level=logging.CRITICAL, config_file_paths=[])
        server.sockets, server.folder, server.open_browser = sockets, folder, open_browser
        server.ip, server.port = _HOST, sockets[0].getsockname()[1]
        server.token, server.connection_dir_root = secrets.token_hex(24), scratch
        server.slides = slides
        server.initialize([str(notebook.absolute() if slides else _write_page(folder, notebook))])
        template = Path(__file__).with_name("slides" if slides else "template")
        server.template_paths = [str(template), *server.template_paths]
        server.tornado_settings = {
            "websocket_max_message_size": _LARGEST_MESSAGE,
            "allow_remote_access": False,
            "headers": {"Content-Security-Policy": _POLICY.format(host=f"*:{server.port}")},
        }
        # A tab that is closed while it loads is no error, and addresses hold the token.
        for name in ("tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        asyncio.set_event_loop(asyncio.new_event_loop())
        server.start()


def _bind(port: int | None) -> list[socket.socket]:
    if port is not None and not 0 <= port <= 65535:
        raise InputError(
            tr("--port is {port}, but must be from 0 to 65535.", port=port), code="out_of_range"
        )
    try:
        listener = socket.create_server((_HOST, port or 0))
    except OSError as error:
        why = tr("Port {port} cannot be used.", port=port)
        if error.errno == errno.EADDRINUSE:
            why = tr("Port {port} is already in use.", port=port)
        raise InputError(
            " ".join([why, tr("Give another --port, or none to take a free one.")]),
            code="port_in_use",
        ) from None
    listener.setblocking(False)
    return [listener]


def _write_page(folder: Path, notebook: Path) -> Path:
    """The one notebook that Voilà runs, alone in its folder. Each tab gets a kernel for it."""
    places = [str(each) for each in (notebook.absolute(), folder, Path.cwd())]
    # not translated
    cell = nbformat.v4.new_code_cell(f"from durakit.app._page import show\nshow(*{places!r})")
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    page = nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": kernel})
    page.metadata["title"] = tr("durakit: make a report")
    path = folder / "page" / "form.ipynb"
    path.parent.mkdir()
    path.write_text(nbformat.writes(page), encoding="utf-8")
    return path


class _OwnKernel(KernelSpecManager):
    """Ignores installed kernelspecs: a user's own `python3` may be another environment."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, kernel_dirs=[])

    def get_kernel_spec(self, kernel_name: str) -> Any:
        spec = super().get_kernel_spec(kernel_name)
        # Or each tab would print the kernel's notices in the user's terminal.
        spec.argv = [*spec.argv, "--IPKernelApp.log_level=ERROR"]
        return spec


def _config(slides: bool) -> Config:
    def without_mathjax(page: dict[str, Any], **_: Any) -> dict[str, Any]:
        """Labels are text, even with two dollar signs in them."""
        off = [*page.get("disabledExtensions", []), "@jupyterlab/mathjax-extension"]
        return page | {"disabledExtensions": off}

    voila = {
        "kernel_spec_manager_class": _OwnKernel,
        "allow_template_override": "NO",
        "allow_theme_override": "NO",
        "file_allowlist": [],
        "extension_allowlist": _EXTENSIONS,
        "page_config_hook": None if slides else without_mathjax,
        "strip_sources": not slides,
        "show_tracebacks": True,
    }
    # Building a form sends hundreds of messages at once, and none may be dropped.
    return Config(VoilaConfiguration=voila, ZMQChannelsWebsocketConnection={"limit_rate": False})


class _Server(Voila):
    sockets: list[socket.socket]
    folder: Path
    slides: bool

    def init_handlers(self) -> list[Any]:
        (reports := self.folder / "reports").mkdir()
        ours = {TornadoVoilaHandler: _Page, VoilaShutdownKernelHandler: _Shutdown}
        return [
            (r"/reports/(.*)", _Download, {"path": str(reports)}),
            (f"/{FILE_NAME}", _EmptyWorkbook),
            *((path, ours.get(kind, kind), *rest) for path, kind, *rest in super().init_handlers()),
        ]

    def listen(self) -> None:
        # Cookies are not kept apart by port, so two servers need two names.
        self.identity_provider.cookie_name = cookie = f"durakit-{self.port}"
        gate = _Gate(self.app, self.token, cookie, self.cookie_secret)
        httpserver.HTTPServer(gate, max_buffer_size=_LARGEST_MESSAGE).add_sockets(self.sockets)
        loop, stopping = asyncio.get_event_loop(), asyncio.Event()
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: stopping.set())
        address = f"http://{_HOST}:{self.port}/?token={self.token}"
        said = tr("The form is at {address}\nPress Ctrl-C to stop it.", address=address)
        if self.slides:
            said = tr(
                "The slides are at {address}\nThe arrow keys turn them, and F fills the screen. "
                "Press Ctrl-C here to stop.",
                address=address,
            )
        print(said, flush=True)
        if self.open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        loop.run_until_complete(_watch(self.kernel_manager, stopping))
        loop.run_until_complete(self.kernel_manager.shutdown_all(now=True))


async def _watch(kernels: Any, stopping: asyncio.Event) -> None:
    """Until `stopping`, end the kernels of tabs that crashed or were closed while they loaded.

    It polls, since Ctrl-C does not wake a selector loop on Windows. Time is counted in ticks, so
    that a tab can reconnect after the computer has slept.
    """
    alone: dict[str, float] = {}
    while not stopping.is_set():
        await asyncio.sleep(_TICK_S)
        alone = {
            each["id"]: alone.get(each["id"], 0) + _TICK_S
            for each in kernels.list_kernels()
            if not each["connections"] and each["execution_state"] != "busy"
        }
        for name in (name for name, seconds in alone.items() if seconds > _ABANDONED_S):
            with suppress(KeyError, web.HTTPError):  # it has ended meanwhile
                await kernels.shutdown_kernel(name, now=True)


class _Page(TornadoVoilaHandler):
    async def get(self, path: str | None = None) -> None:
        # Reading it sets the cookie, without which the page's request to end its kernel is refused.
        _ = self.xsrf_token
        await super().get(path)


class _Shutdown(VoilaShutdownKernelHandler):
    async def post(self, kernel_id: str) -> None:
        await asyncio.sleep(_LAST_EDITS_S)  # the kernel may still be saving the job
        await super().post(kernel_id)


class _Gate(routing.Router):
    """Refuses every request without the token or its cookie. Voilà guards only some addresses."""

    def __init__(self, app: web.Application, token: str, cookie: str, secret: bytes) -> None:
        self.app, self.token, self.cookie, self.secret = app, token.encode(), cookie, secret

    def find_handler(
        self, request: httputil.HTTPServerRequest, **options: Any
    ) -> httputil.HTTPMessageDelegate:
        header = request.headers.get("Authorization", "").removeprefix("token ").encode()
        offered = [*request.query_arguments.get("token", []), header]
        cookie = request.cookies.get(self.cookie)
        if any(secrets.compare_digest(each, self.token) for each in offered) or (
            cookie and web.decode_signed_value(self.secret, self.cookie, cookie.value)
        ):
            return self.app.find_handler(request, **options)
        return self.app.get_handler_delegate(request, _Refusal)


@web.stream_request_body
class _Refusal(web.RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")  # not translated
        self.finish(tr("Open the whole address that durakit printed, with its token.\n"))

    def data_received(self, chunk: bytes) -> None:
        """The body of a refused request is not kept."""


class _EmptyWorkbook(web.RequestHandler):
    def get(self) -> None:
        self.set_header("Content-Type", "application/octet-stream")
        self.finish(template_bytes())


class _Download(web.StaticFileHandler):
    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", "no-store")
        if path.endswith(".html"):
            # not translated
            policy = "sandbox; default-src 'none'; img-src data:; style-src 'unsafe-inline'"
            self.set_header("Content-Security-Policy", policy)
