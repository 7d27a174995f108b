"""The form as `durakit app` serves it, in headless Chromium."""

import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

from lab import PATIENCE_MS, QUIET, find_browser
from playwright.sync_api import expect, sync_playwright

from durakit.files import write_atomic


class App:
    """`outside` collects the requests for other hosts, which are stopped."""

    def __init__(self, server, address, browser, folder):
        self.server, self.address, self.folder, self.outside = server, address, folder, []
        self.origin = address.partition("/?")[0]
        self.context = browser.new_context(viewport={"width": 1280, "height": 900})
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.route(lambda url: urlsplit(url).hostname != "127.0.0.1", self._stop)
        # The page's own policy would stop a request before the route sees it.
        self.context.on("console", self._note)
        self.page = None
        self.new_tab()

    def new_tab(self):
        """Close the tab, and open the printed address in another."""
        if self.page:
            self.page.close()
        self.page = self.context.new_page()
        self.page.goto(self.address)

    def _stop(self, route):
        self.outside.append(route.request.url)
        route.abort()

    def _note(self, message):
        if "Content Security Policy" in message.text:
            self.outside.append(message.text)

    def choose(self, title):
        self.page.get_by_role("combobox", name="Report", exact=True).select_option(title)

    def button(self, name):
        return self.page.get_by_role("button", name=name)

    def field(self, name):
        code = self.page.locator("code", has_text=re.compile(f"^{name}$"))
        return self.page.locator(".dk-field", has=code)

    def upload(self, field, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.field(field).get_by_role(
                "button", name=re.compile("(Add|Add another|Replace) file")
            ).click()
        chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})

    def open_job(self, *paths):
        with self.page.expect_file_chooser() as chooser:
            self.button("Open a job").click()
        chooser.value.set_files(paths)
        self.shows("Opened")

    def shows(self, text, field=None):
        place = self.field(field) if field else self.page.locator(".dk-page")
        expect(place).to_contain_text(text, timeout=PATIENCE_MS)

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("link", name=name).click()
        started.value.save_as(path := self.folder / "downloads" / started.value.suggested_filename)
        return path


@contextmanager
def open_app(folder, *arguments, command="app"):
    """Serve the form or slides from `folder`, for a user whose own python3 kernel does not work."""
    broken = {"argv": ["no-such-python"], "display_name": "Mine", "language": "python"}
    write_atomic(folder / "jupyter/kernels/python3/kernel.json", json.dumps(broken))
    (folder / "tmp").mkdir(exist_ok=True)
    places = {"JUPYTER_PATH": "jupyter", "IPYTHONDIR": "ipython", "TMPDIR": "tmp"}
    environment = os.environ | {name: str(folder / place) for name, place in places.items()}
    command = [sys.executable, "-m", "durakit", command, *arguments, "--no-browser"]
    with (
        (folder / "server.log").open("w") as log,
        subprocess.Popen(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=log, text=True
        ) as server,
    ):
        try:
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET)
                address = re.search(r"http://\S+", server.stdout.readline())
                assert address, (folder / "server.log").read_text()
                yield App(server, address[0], browser, folder)
                browser.close()
        finally:
            server.terminate()
