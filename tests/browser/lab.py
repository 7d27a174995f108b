"""JupyterLab as `durakit lab` starts it, in headless Chromium. The benchmarks use it too."""

import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from durakit.files import write_atomic

PATIENCE_MS = 120_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Playwright's own way to stop requests turns the cache off, and JupyterLab is slow to load.
_LOCAL = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]

# From a key press on a slider until the browser has decoded the next picture.
_NUDGE = """async ([box, key]) => {
    const image = box.querySelector("img"), handle = box.querySelector(".noUi-handle");
    const loaded = new Promise((done, fail) => {
        image.addEventListener("load", done, {once: true});
        setTimeout(() => fail(new Error("no new picture: " + box.innerText)), 60000);
    });
    const start = performance.now();
    handle.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    await loaded;
    await image.decode();
    return performance.now() - start;
}"""
_PIXELS = """image => {
    const canvas = Object.assign(document.createElement("canvas"), {width: 780, height: 400});
    canvas.getContext("2d").drawImage(image, 0, 0, 780, 400);
    return canvas.toDataURL();
}"""

_MESSAGE_ID = re.compile(rb'"msg_id": ?"([^"]+)"')


def _start(frame):
    """The part of a kernel's message that holds its headers."""
    return frame[:2000].encode() if isinstance(frame, str) else frame[:2000]


def find_browser():
    names = (os.environ.get("DURAKIT_BROWSER", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


class Lab:
    """`outside` collects the requests for other hosts, which are stopped."""

    def __init__(self, page, address, folder, token):
        self.page, self.folder, self.outside = page, folder, []
        self._address, self._token = address, token
        self._idle = page.get_by_text("(ipykernel) | Idle")
        self._requests, self._replies = [], set()
        page.on("websocket", self._listen)
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", self._note_host)

    def _note_host(self, request):
        if urlsplit(request.url).hostname not in (None, "127.0.0.1"):
            self.outside.append(request.url)

    def open(self, path):
        """Close any other notebook, and open this one. The page is loaded once only."""
        if "/lab" in self.page.url:
            self._close()
            self.menu("File", "filebrowser:open-path")
            self.page.locator(".jp-Dialog input").fill(f"/{path}")
            self.page.locator(".jp-Dialog .jp-mod-accept").click()
        else:
            self.page.goto(f"{self._address}/lab/tree/{path}?reset")
        self.page.locator(".jp-Notebook .jp-Cell").first.wait_for()
        self._idle.wait_for()

    def _close(self):
        notebooks = self.page.locator(".jp-NotebookPanel")
        if notebooks.count():
            self.menu("File", "application:close-all")
        discard = self.page.locator(".jp-Dialog .jp-mod-warn")
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while notebooks.count():
            assert time.monotonic() < deadline, "the notebook does not close"
            if discard.is_visible():
                discard.click()
            self.page.wait_for_timeout(100)

    def run(self, path):
        """Open a notebook of the course, choose Run All Cells, and wait for the last."""
        self.open(path)
        self.run_all()

    def menu(self, title, command):
        self.page.get_by_role("menuitem", name=title, exact=True).click()
        self.page.locator(f'.lm-Menu [data-command="{command}"]').click()

    def run_all(self):
        with self._running():
            self.menu("Run", "runmenu:run-all")

    def cell(self, text):
        """The last cell of code that has this text. Of a folded cell, only the first line shows."""
        return self.page.locator(".jp-CodeCell").filter(has_text=text).last

    def run_cell(self, text, source=None):
        """Run one cell, perhaps after typing a new source into it. Returns its outputs."""
        cell = self.cell(text).element_handle()
        if source:
            cell.query_selector(".cm-content").fill(source)
        else:
            cell.query_selector(".jp-InputPrompt:visible, .jp-Placeholder-prompt:visible").click()
        with self._running():
            self.page.keyboard.press("ControlOrMeta+Enter")
        return self.cell(source or text).locator(".jp-Cell-outputArea")

    def restart(self):
        self.menu("Kernel", "kernelmenu:restart")
        with self.page.expect_response(lambda response: "/restart" in response.url):
            self.page.locator(".jp-Dialog .jp-mod-accept").click()
        self._idle.wait_for()

    def save(self):
        with self.page.expect_response(
            lambda response: response.request.method == "PUT" and "/contents/" in response.url
        ):
            self.page.keyboard.press("ControlOrMeta+s")

    @contextmanager
    def _running(self):
        """Wait for the reply to each request to run a cell. A folded cell shows no prompt."""
        sent, deadline = len(self._requests), time.monotonic() + PATIENCE_MS / 1000
        yield
        while not self._requests[sent:] or not self._replies.issuperset(self._requests[sent:]):
            assert time.monotonic() < deadline, "the kernel does not answer"
            self.page.wait_for_timeout(100)

    def _listen(self, channel):
        def sent(frame):
            if b'"execute_request"' in (frame := _start(frame)):
                self._requests.append(_MESSAGE_ID.search(frame)[1])

        def received(frame):
            if b'"execute_reply"' in (frame := _start(frame)):
                self._replies.update(_MESSAGE_ID.findall(frame))

        channel.on("framesent", sent)
        channel.on("framereceived", received)

    def errors(self):
        kinds = ("stderr", "error")
        found = ", ".join(f'[data-mime-type="application/vnd.jupyter.{k}"]' for k in kinds)
        return self.page.locator(found).all_inner_texts()

    def explorers(self, count):
        boxes = self.page.locator(".durakit-explorer")
        expect(boxes).to_have_count(count, timeout=PATIENCE_MS / 6)
        return boxes.all()

    def nudge(self, explorer, back=False):
        """Move an explorer's first slider one step. Returns the milliseconds until it repaints."""
        handle = explorer.locator(".noUi-handle").first
        handle.scroll_into_view_if_needed()
        now, low, high = (
            float(handle.get_attribute(f"aria-value{x}")) for x in ("now", "min", "max")
        )
        key = "ArrowLeft" if now >= high or (back and now > low) else "ArrowRight"
        return self.page.evaluate(_NUDGE, [explorer.element_handle(), key])

    def pixels(self, explorer):
        return explorer.locator("img").evaluate(_PIXELS)

    def end_kernels(self):
        self._close()
        token = {"Authorization": f"token {self._token}"}
        for session in self.page.request.get(f"{self._address}/api/sessions", headers=token).json():
            self.page.request.delete(f"{self._address}/api/sessions/{session['id']}", headers=token)


@contextmanager
def open_lab(folder, height=1000):
    """Copy the course into `folder`/course and serve it, with none of the user's settings."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(folder / name) for name in places}
    token = environment["JUPYTER_TOKEN"] = secrets.token_hex()
    # JupyterLab draws only the cells in view; the tests need them all.
    settings = folder / "JUPYTER_CONFIG_DIR/lab/user-settings/@jupyterlab"
    for name, values in [
        ("notebook-extension/tracker", {"windowingMode": "none"}),
        ("apputils-extension/notification", {"fetchNews": "false"}),
    ]:
        write_atomic(settings / f"{name}.jupyterlab-settings", json.dumps(values))
    command = [sys.executable, "-m", "durakit", "lab", folder / "course", "--no-browser"]
    with (folder / "server.log").open("w") as log:
        server = subprocess.Popen(
            [*command, "--port", str(port)], env=environment, stdout=log, stderr=log
        )
    try:
        while "is running at" not in (said := (folder / "server.log").read_text()):
            assert server.poll() is None, said
            time.sleep(0.1)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(
                executable_path=find_browser(), args=QUIET + _LOCAL
            )
            page = browser.new_page(viewport={"width": 1280, "height": height})
            page.on("dialog", lambda dialog: dialog.accept())
            lab = Lab(page, f"http://127.0.0.1:{port}", folder / "course", token)
            page.goto(f"http://127.0.0.1:{port}/login?token={token}&next=/api/status")
            yield lab
            browser.close()
    finally:
        server.terminate()
        server.wait()
