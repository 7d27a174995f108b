"""Lessons and sheets in a kernel with Google Colab's versions. Colab's own page is not tested."""

import ast
import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import nbformat
import pytest
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec
from uv import find_uv_bin

from durakit import _colab
from durakit._colab import pip_source, setup_cell
from durakit._messages import RUN_ALL
from durakit.blocks import MIME
from durakit.classroom.marking import grade
from durakit.data._student_ids import Student

ROOT = Path(__file__).parents[2]
VIEW = "application/vnd.jupyter.widget-view+json"
# From pip-freeze.gpu.txt in googlecolab/backend-info.
COLAB = {"ipywidgets": "7.7.1", "ipython": "7.34.0", "ipykernel": "6.17.1", "traitlets": "5.7.1"}
COLAB |= {"jupyter-client": "7.4.9", "pip": "24.1.2"}
# Colab has these too. At the project's own versions, they are in uv's cache.
STACK = "babel huggingface-hub matplotlib networkx numpy pandas scikit-learn scipy statsmodels"
# What the kit can see of Colab: its module, and its handler of failed imports.
AS_COLAB = """
import sys, types
sys.modules["google.colab"] = types.ModuleType("google.colab")
get_ipython().set_custom_exc((ImportError,), lambda *_, **__: print("Colab's advice"))
"""
ENVIRONMENT = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")}


@pytest.mark.parametrize(
    ("address", "source"),
    [
        ("https://github.com/a/kit/", "git+https://github.com/a/kit"),
        (" github.com/a/kit#readme", "git+https://github.com/a/kit"),
        ("https://github.com/a/kit/tree/autumn/v2", "git+https://github.com/a/kit@autumn/v2"),
        ("https://github.com/a/kit/releases/tag/v1", "git+https://github.com/a/kit@v1"),
        ("https://github.com/a/kit/blob/main/k.whl", "https://github.com/a/kit/raw/main/k.whl"),
        ("git@github.com:a/kit.git", "git+https://github.com/a/kit.git"),
        ("https://git.example.org/a/kit/-/tree/v1", "git+https://git.example.org/a/kit@v1"),
        ("git+https://example.org/kit.git@v1", "git+https://example.org/kit.git@v1"),
        ("https://example.org/kit.zip?dl=1", "https://example.org/kit.zip?dl=1"),
        ("/content/drive/My Drive/kit", "/content/drive/My Drive/kit"),
        ("durakit", "./durakit"),
        ("--upgrade", "./--upgrade"),
    ],
)
def test_an_address_becomes_what_pip_installs(address, source):
    assert pip_source(address) == source


def test_the_address_stays_text():
    address = '/l\'été "2"\\{x}\n$HOME; import os #'
    nodes = ast.walk(ast.parse(setup_cell(address)))
    assert address in [node.value for node in nodes if isinstance(node, ast.Constant)]


@pytest.mark.parametrize("in_colab", [False, True])
def test_the_cell_does_nothing_where_nothing_is_missing(monkeypatch, in_colab):
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: pytest.fail("pip was run"))
    if in_colab:
        monkeypatch.setitem(sys.modules, "google.colab", sys)
    else:
        monkeypatch.setattr("importlib.util.find_spec", lambda _: None)
    exec(setup_cell("/nowhere"), {})


def test_a_failure_of_pip_is_shown(monkeypatch):
    monkeypatch.setattr(_colab.metadata, "requires", lambda _: ["absent>=1"])
    failed = subprocess.CompletedProcess([], 1, "", "No matching distribution")
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: failed)
    with pytest.raises(RuntimeError, match="No matching distribution"):
        _colab.add_missing()


class Page:
    """Stands for the browser: it runs cells, and knows widgets by their messages alone."""

    def __init__(self, client):
        self.client, self.widgets = client, {}

    def run(self, source):
        return self._outputs(self.client.execute(source, allow_stdin=True, stop_on_error=False))

    def run_all(self, notebook):
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            cell.outputs = self.run(cell.source)
            assert not [each for each in cell.outputs if each.output_type == "error"], cell.source

    def send(self, widget, buffers=(), **data):
        message = self.client.session.msg("comm_msg", {"comm_id": widget, "data": data})
        self.client.session.send(self.client.shell_channel.socket, message, buffers=list(buffers))
        return self._outputs(message["header"]["msg_id"])

    def within(self, widget, model):
        """The widgets of one kind in a box."""
        children = self.widgets[widget].get("children", [])
        found = [w for c in children for w in self.within(c.removeprefix("IPY_MODEL_"), model)]
        return [widget] if self.widgets[widget]["_model_name"] == f"{model}Model" else found

    def _outputs(self, request):
        outputs = []
        while True:
            message = self.client.get_iopub_msg(timeout=300)
            kind, content = message["msg_type"], message["content"]
            if kind in ("comm_open", "comm_msg"):
                data, state = content["data"], self.widgets.setdefault(content["comm_id"], {})
                state |= data.get("state", {})
                paths = (path[0] for path in data.get("buffer_paths", []))
                state |= zip(paths, map(bytes, message["buffers"]), strict=True)
            elif kind in ("display_data", "execute_result", "stream", "error"):
                outputs.append(nbformat.v4.output_from_msg(message))
            is_ours = message["parent_header"].get("msg_id") == request
            if is_ours and content.get("execution_state") == "idle":
                return outputs


@contextmanager
def opened(python, folder):
    manager = KernelManager()
    command = [str(python), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    manager._kernel_spec = KernelSpec(argv=command, language="python")
    manager.start_kernel(cwd=folder, env=ENVIRONMENT | {"IPYTHONDIR": str(folder / ".ipython")})
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(timeout=120)
        assert (page := Page(client)).run(AS_COLAB) == []
        yield page
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def uv(*arguments, cwd):
    command = [find_uv_bin(), *arguments]
    environment = ENVIRONMENT | {"UV_COMPILE_BYTECODE": "0"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def versions(folder):
    found = json.loads(uv("pip", "list", "-p", "env", "--format", "json", cwd=folder))
    return {each["name"].lower().replace("_", "-"): each["version"] for each in found}


def views(outputs):
    return [each.data[VIEW]["model_id"] for each in outputs if VIEW in each.get("data", {})]


def codes(outputs):
    return [each.get("data", {}).get(MIME, {}).get("code") for each in outputs]


def check_lesson(page, folder):
    lesson = nbformat.read(ROOT / "notebooks" / "01_chloride_profiles.ipynb", 4)
    page.run_all(lesson)
    cell = next(cell for cell in lesson.cells if "def at_the_bar" in cell.source)
    assert "widget_dead" not in codes(cell.outputs)
    (box,) = views(cell.outputs)
    cover, reset = page.within(box, "SelectionSlider")[0], page.within(box, "Button")[0]
    image, words = (page.widgets[page.within(box, kind)[0]] for kind in ("Image", "HTML"))

    def move(to):
        index = page.widgets[cover]["_options_labels"].index(to)
        page.send(cover, method="update", state={"index": index})
        return image["value"]

    # By the error function, corrosion starts after 20.1 years at 30 mm, and 55.9 at 50 mm.
    at_30 = move("30")
    assert "20.1" in words["value"]
    assert move("50") != at_30 and image["value"].startswith(b"\x89PNG")
    assert "55.9" in words["value"]
    page.send(reset, method="custom", content={"event": "click"})
    assert "20.1" in words["value"]
    assert page.widgets[cover]["_options_labels"][page.widgets[cover]["index"]] == "30"

    code = "from durakit.display import upload\nupload(lambda path: print(path.read_text()))"
    (button,) = page.within(views(page.run(code))[0], "FileUpload")
    for count in (1, 2):  # the same file, twice
        state = {"metadata": [{"name": "a.csv"}], "data": [None], "_counter": count}
        paths = [["data", 0]]
        shown = page.send(button, [b"x,y"], method="update", state=state, buffer_paths=paths)
        assert shown[-1].text == "x,y\n"
    assert (folder / "uploads" / "a.csv").read_bytes() == b"x,y"

    (box,) = views(page.run("explore('', a=Slider('a<b', 1, 0, 2))(lambda ax, a: None);"))
    assert page.widgets[page.within(box, "SelectionSlider")[0]]["description"] == "a&lt;b"

    inputs = next(c for c in lesson.cells if "parameters" in c.metadata.get("tags", []))
    page.run(inputs.source.replace("= 5.0", "= 6.0"))
    (refusal,) = (each for each in page.run("print(study)") if each.output_type == "error")
    assert "surface_kg_m3" in refusal.evalue and RUN_ALL in refusal.evalue
    move("40")
    assert RUN_ALL in words["value"]


def check_sheet(page, folder):
    sheet = nbformat.read(ROOT / "exercises" / "solutions" / "01_chloride_profiles.ipynb", 4)
    for cell in sheet.cells:
        cell.source = cell.source.replace('student: str = ""', 'student: str = "007"')
    page.run_all(sheet)
    assert "Not right" in page.run("sheet.check(1, [1, 2])")[0].data["text/plain"]
    assert "not a power" in page.run("2.0^2")[0].traceback[0]
    assert page.run("import absent")[0].text == "Colab's advice\n"

    (folder / "in" / "007").mkdir(parents=True)
    sheet.metadata = {}  # marking must not depend on what Colab keeps of it
    nbformat.write(sheet, folder / "in" / "007" / "01_chloride_profiles.ipynb")
    marking = grade(folder / "in", [Student("007")], folder / "marks")
    assert not marking.problems
    states = {v.state for v in marking.marks["007", "01_chloride_profiles"].verdicts.values()}
    assert "right" in states and states <= {"right", "written"}


@pytest.mark.slow
def test_one_cell_prepares_colab_for_a_lesson_and_a_sheet(tmp_path):
    uv("build", "--wheel", "--out-dir", tmp_path / "the kit", cwd=ROOT)
    uv("venv", "--python", sys.executable, "env", cwd=tmp_path)
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    stack = [line for line in lines if line.split("==")[0] in STACK.split()]
    (tmp_path / "stack.txt").write_text("\n".join(stack), "utf-8")
    widgets, *others = (f"{name}=={version}" for name, version in COLAB.items())
    uv("pip", "install", "-p", "env", "-r", "stack.txt", "ipython-genutils", *others, cwd=tmp_path)
    uv("pip", "install", "-p", "env", "--no-deps", widgets, cwd=tmp_path)  # with no server
    python = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
    cell, before = setup_cell(str(next(tmp_path.glob("the kit/*.whl")))), versions(tmp_path)
    assert COLAB.items() <= before.items()

    with opened(python, tmp_path) as page:
        assert [each for each in page.run(cell) if each.output_type == "error"] == []
        after = versions(tmp_path)
        assert before.items() < after.items()
        assert {"durakit", "pgmpy", "python-calamine"} <= after.keys() - before.keys()
        assert not {"jupyterlab", "papermill", "voila"} & after.keys()
        check_lesson(page, tmp_path)
    with opened(python, tmp_path) as page:
        assert page.run(cell) == []
        check_sheet(page, tmp_path)
