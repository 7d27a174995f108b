"""Write every page that Sphinx reads: the manual, the lessons, the sheets and the reference."""

import base64
import posixpath
import re
import shutil
from pathlib import Path

import nbformat

from durakit._address import configured
from durakit.data.template import FILE_NAME
from durakit.files import write_atomic

from . import downloads, notebooks, reference, runs
from .downloads import ASSETS

# The manual's order. A page that is not named here comes last.
_MANUAL = (
    "readme install marking project questions slides app reports files assessment condition "
    "repair_scheme options bridge_stock models validation performance glossary"
)
_WALK_THROUGHS = ("students", "teachers", "engineers")
_NOT_MANUAL = ("index", "sheets", "sample", "reference", *_WALK_THROUGHS)
_PLACES = {"README.md": "readme.md", "notebooks": "index.md", "exercises": "sheets.md"}
_CODE_OR_LINK = re.compile(
    r"(?ms)^```.*?^```|`[^`\n]*`|(!?)\[((?:[^\[\]`]|`[^`\n]*`)*)\]\((?!\w+:)([^)#\s]+)(#[^)]*)?\)"
)
_FENCE = re.compile(r'(?m)^```(\w+)(?: title="([^"]+)")?$')
_SAMPLE = f"""
<p class="doors"><a href="{ASSETS}/sample/report.html">Open the report</a>
<a href="{ASSETS}/sample/tables.xlsx" download>tables.xlsx</a>
<a href="{ASSETS}/sample/results.json" download>results.json</a></p>
<iframe class="sample" title="The sample report" src="{ASSETS}/sample/report.html"></iframe>
"""
_INPUTS = """
## Sample inputs

Try the kit on these tables, whose data are simulated. The last file is the empty survey workbook.
"""
_WORKBOOK = f"""
<p class="doors"><a href="{ASSETS}/{FILE_NAME}" download>Download the survey workbook</a>
<a href="sample.html#sample-inputs">Sample inputs</a></p>
"""


def write_pages(docs: Path, source: Path, assets: Path, cache: Path) -> None:
    """Fill `source` with pages, and `assets` with the files that they point at."""
    root, address = docs.parent, configured()
    numbered = sorted(root.glob("notebooks/[0-9][0-9]_*.ipynb"))
    lessons = [*numbered[:1], *sorted(root.glob("notebooks/primer_*.ipynb"))[::-1], *numbered[1:]]
    sheets = sorted(root.glob("exercises/[0-9][0-9]_*.ipynb"))
    done = runs.run_all(lessons, sheets, root / "notebooks/13_structure_assessment.ipynb", cache)
    for name, content in done["sample"].items():
        write_atomic(assets / "sample" / name, base64.b64decode(content))
    kit, samples = downloads.kit_links(root, assets, address), downloads.sample_links(assets)

    manual = {path.name: path for path in sorted(docs.glob("*.md"))}
    manual["readme.md"] = root / "README.md"
    places = {f"docs/{name}": name for name in manual} | _PLACES | {"docs": "index.md"}
    places |= {name: name for name in (f"{p.parent.name}/{p.name}" for p in lessons + sheets)}
    links = Links(root, source, places)

    pictures = notebooks.Pictures(assets, f"../{ASSETS}")
    made = {path: notebooks.lesson(done[path.stem], pictures) for path in lessons}
    made |= {path: notebooks.sheet(path, done["sheets"][path.stem]) for path in sheets}
    titles = {}
    for path, notebook in made.items():
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = links.moved(cell.source, path)
        offer = downloads.notebook_links(path, assets, address)
        notebook.cells.insert(2, nbformat.v4.new_markdown_cell(offer))
        title = notebook.cells[0].source.splitlines()[0].lstrip("# ")
        titles[path] = f"{path.stem[:2]} {title}" if path in numbered else title
        write_atomic(source / path.relative_to(root), nbformat.writes(notebook))

    def entries(paths: list[Path]) -> list[str]:
        return [f"{titles[path]} <{path.parent.name}/{path.stem}>" for path in paths]

    order = _MANUAL.split()
    names = [name for name in (Path(file).stem for file in manual) if name not in _NOT_MANUAL]
    names.sort(key=lambda name: order.index(name) if name in order else len(order))
    endings = {
        "index.md": _toctree(list(_WALK_THROUGHS), ":hidden:", ":caption: Getting started")
        + "\n## The lessons\n"
        + _toctree(entries(lessons), ":caption: Lessons")
        + _toctree(["sheets", "sample"], ":hidden:", ":caption: Practice")
        + "\n## The manual\n"
        + _toctree([*names, "reference"], ":caption: Manual"),
        "sheets.md": _toctree(entries(sheets)),
        "sample.md": _SAMPLE + _INPUTS + samples,
        "reference.md": reference.shortcuts() + _toctree(reference.write_packages(source)),
    }
    for name, path in manual.items():
        text = _FENCE.sub(_captioned, links.moved(path.read_text(encoding="utf-8"), path))
        if name == "readme.md":
            text = re.sub(r"\A# .*", lambda _: f"# Overview\n{kit}", text)
        if name == "install.md":
            text = text.replace("\n## Get the kit\n", f"\n## Get the kit\n{kit}", 1)
            ending = "\n## Setting the address\n"  # of the section on Colab
            text = text.replace(ending, downloads.setup_text(address) + ending, 1)
        if name == "engineers.md":  # at the end of its first step, which is on the files
            text = text.replace("\n## 2. ", f"{_WORKBOOK}\n## 2. ", 1)
        write_atomic(source / name, text + endings.get(name, ""))


class Links:
    """Relative links, written for a git host, made to lead to the same thing in the book."""

    def __init__(self, root: Path, source: Path, places: dict[str, str]) -> None:
        self._root, self._source, self._places = root, source, places

    def moved(self, text: str, page: Path) -> str:
        """`text` of the file `page`. A file that the book does not hold is named, not linked."""
        name = page.relative_to(self._root).as_posix()
        here = posixpath.dirname(f"/{self._places[name]}")

        def move(match: re.Match[str]) -> str:
            image, words, path, anchor = match.groups("")
            target = posixpath.normpath(posixpath.join(posixpath.dirname(name), path))
            if not path or not (self._root / target).exists():
                return match[0]  # code, or a broken link, of which Sphinx warns
            if image:
                place = f"images/{target}"
                (self._source / place).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(self._root / target, self._source / place)
            elif not (place := self._places.get(target, "")):
                return words
            return f"{image}[{words}]({posixpath.relpath(f'/{place}', here)}{anchor})"

        return _CODE_OR_LINK.sub(move, text)


def _captioned(fence: re.Match[str]) -> str:
    language = "text" if fence[1] == "csv" else fence[1]
    return f"```{{code-block}} {language}\n:caption: {fence[2]}\n" if fence[2] else f"```{language}"


def _toctree(entries: list[str], *options: str) -> str:
    return "\n".join(["", "```{toctree}", ":maxdepth: 1", *options, "", *entries, "```", ""])
