"""A run lesson, or a blank sheet, as the notebook that myst-nb turns into a page."""

import base64
import io
import json
import re
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode, v4
from PIL import Image

from durakit.blocks import MIME, table_html
from durakit.display.outputs import note_html
from durakit.files import checksum
from durakit.reports import runner

_LESSON = (
    "This page is the lesson as it runs with its default inputs. Its sliders move here. To run "
    'cells, change inputs or use your own files, <a href="../install.html">install the kit</a>.'
)
_SHEET = (
    "This page is the blank sheet, to read. To have your answers checked, with hints, "
    '<a href="../install.html">install the kit</a> and open the sheet in JupyterLab.'
)
_UPLOAD = "In JupyterLab, a button here takes your own file."
_TWO_CONTROLS = (
    "The book moves one control at a time, and this question needs two. To try it, "
    '<a href="../install.html">install the kit</a> and open the notebook.'
)
_HINT = "One control at a time: moving one puts the others back at their start."


class Pictures:
    """A folder of PNG files named by their content, so that equal frames are stored once."""

    def __init__(self, folder: Path, address: str) -> None:
        self._folder, self._address = folder, address

    def add(self, encoded: str) -> str:
        """Store a picture, and return its address as seen from a lesson."""
        content = base64.b64decode(encoded)
        name = f"{checksum(content)[:16]}.png"
        (self._folder / name).write_bytes(content)
        return f"{self._address}/{name}"

    def image(self, encoded: str, alt: str) -> str:
        """The picture as HTML. It links to itself, to be enlarged on a phone."""
        address = self.add(encoded)
        width, height = Image.open(io.BytesIO(base64.b64decode(encoded))).size
        return (
            f'<a class="picture" href="{address}"><img src="{address}" alt="{escape(alt)}" '
            f'width="{width}" height="{height}" loading="lazy" class="dark-light"></a>'
        )


def lesson(cells: list[dict[str, Any]], pictures: Pictures) -> NotebookNode:
    """The page of a lesson, from the cells that `runs` kept."""
    made = []
    for cell in cells:
        if cell["type"] == "markdown":
            made += _markdown(cell["source"], cell["tags"])
        elif cell["type"] == "code":
            made.append(_code(cell["source"], cell["tags"], _outputs(cell, pictures)))
    return _notebook(made, _LESSON)


def sheet(path: Path, numbers: str) -> NotebookNode:
    """The page of a blank sheet. `numbers` is its table, as HTML."""
    made = []
    for cell in runner.load(path).cells:
        if cell.cell_type == "code":
            outputs = [_html(numbers)] if "open_sheet(" in cell.source else []
            made.append(_code(cell.source, cell.metadata.tags, outputs))
        elif "self-study" not in cell.metadata.tags:  # it points at the solutions
            made += _markdown(cell.source, cell.metadata.tags)
    return _notebook(made, _SHEET)


def _markdown(source: str, tags: list[str]) -> list[NotebookNode]:
    if "live-only" in tags:
        return []
    remarks = [f'<p class="remark two-controls">{_TWO_CONTROLS}</p>'] * ("two-controls" in tags)
    return [v4.new_markdown_cell(text) for text in (source, *remarks)]


def _notebook(cells: list[NotebookNode], remark: str) -> NotebookNode:
    cells.insert(1, v4.new_markdown_cell(f'<p class="remark">{remark}</p>'))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    about = {"kernelspec": kernel, "language_info": {"name": "python", "pygments_lexer": "python"}}
    return v4.new_notebook(cells=cells, metadata=about)


def _code(source: str, tags: list[str], outputs: list[NotebookNode]) -> NotebookNode:
    about: dict[str, Any] = {}
    if "hide-input" in tags:
        # A folded cell's first line says what it holds, as in JupyterLab.
        comment = re.match(r"# (.*?)(?: \(click.*)?$", source, re.MULTILINE)
        what = re.sub(r"[{}<>&]", "", comment[1]) if comment else ""
        prompts = {
            f"code_prompt_{verb.lower()}": f"{verb} the code" + (f": {what}" if what else "")
            for verb in ("Show", "Hide")
        }
        about = {"tags": ["hide-input"], "mystnb": prompts}
    return v4.new_code_cell(source, metadata=about, outputs=outputs)


def _html(html: str) -> NotebookNode:
    return v4.new_output("display_data", {"text/html": html})


def _outputs(cell: dict[str, Any], pictures: Pictures) -> list[NotebookNode]:
    explorers = list(cell["explorers"])
    said = ""  # what the last explorer already says under its picture
    outputs = []
    for output in cell["outputs"]:
        data = output.get("data", {})
        block = data.get(MIME, {})
        kind = block.get("kind")
        if kind == "figure" and block["finding"] and explorers:
            said = explorers[0]["start"]["message"]
            html = _explorer(explorers.pop(0), block["caption"], pictures)
        elif kind == "figure":
            image = pictures.image(data["image/png"], block["caption"])
            caption = escape(f"{block['caption']} {block['finding']}".strip())
            html = f"<figure>{image}<figcaption>{caption}</figcaption></figure>"
        elif kind == "live":
            # Captions and progress bars have HTML. A widget has none.
            html = "" if "text/html" in data else f'<p class="remark">{_UPLOAD}</p>'
        elif kind == "note" and note_html(block["text"]) in said:
            html = ""
        elif kind == "table":
            html = f'<div class="scroll">{table_html(block)}</div>' if block["shown"] else ""
        elif kind:
            html = data["text/html"]
        elif "image/png" in data:
            alt = "The plot that the code above draws"
            html = f"<figure>{pictures.image(data['image/png'], alt)}</figure>"
        else:
            outputs.append(nbformat.from_dict(output))
            continue
        if html:
            outputs.append(_html(html))
    return outputs


def _explorer(explorer: dict[str, Any], caption: str, pictures: Pictures) -> str:
    """The start frame, and controls that book.js enables. Each control lists its own frames."""
    start, controls = explorer["start"], explorer["controls"]
    rows = "".join(_control(control, pictures) for control in controls)
    hint = _HINT if len(controls) > 1 else ""
    return (
        f'<figure class="explorer">{rows}<div class="explorer-bar"><small>{hint}'
        "<noscript> The controls need JavaScript.</noscript></small>"
        '<button type="button" disabled>Reset</button></div>'
        f"{pictures.image(start['picture'], caption)}"
        f'<div class="message" aria-live="polite">{start["message"]}</div>'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )


def _control(control: dict[str, Any], pictures: Pictures) -> str:
    frames = [
        frame | {"picture": frame["picture"] and pictures.add(frame["picture"])}
        for frame in control["frames"]
    ]
    start, label = control["start"], escape(control["label"])
    common = (
        f'aria-label="{label}" data-start="{start}" data-frames="{escape(json.dumps(frames))}" '
        f'data-name="{control["name"]}" autocomplete="off" disabled'
    )
    if control["slider"]:
        value = escape(frames[start]["value"])
        field = (
            f'<input type="range" min="0" max="{len(frames) - 1}" value="{start}" '
            f'aria-valuetext="{value}" {common}><output aria-hidden="true">{value}</output>'
        )
    else:
        options = "".join(
            f'<option value="{index}"{" selected" * (index == start)}>{escape(frame["value"])}'
            "</option>"
            for index, frame in enumerate(frames)
        )
        field = f"<select {common}>{options}</select>"
    return f'<label class="control"><span>{label}</span>{field}</label>'
