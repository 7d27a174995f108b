"""What the book offers to take away: each notebook, the sample inputs, and the kit itself."""

import io
import zipfile
from html import escape
from pathlib import Path

from durakit._address import Address, with_setup
from durakit._colab import setup_cell
from durakit.catalogue import sample_file
from durakit.data.template import FILE_NAME, template_bytes
from durakit.files import write_atomic

ASSETS = "_made"  # the site's folder of pictures and of files to download
ARCHIVE = "durakit.zip"

# Named one by one, since a teacher's rosters, keys and marks lie in the same folder.
_KIT = (
    "LICENSE README.md pyproject.toml requirements.txt environment.yml start.py _*.py _launcher/* "
    "*.bat *.cmd *.command *.desktop binder/* durakit/**/* notebooks/[0-9][0-9]_*.ipynb "
    "notebooks/primer_*.ipynb docs/*.* docs/_book/* docs/_static/*"
)


def notebook_links(path: Path, assets: Path, address: Address | None) -> str:
    """Publish a lesson or a blank sheet, and return its page's links as Markdown."""
    name = f"{path.parent.name}/{path.name}"
    write_atomic(assets / name, with_setup(path.read_bytes(), address))
    links = [_link(f"../{ASSETS}/{name}", "Download the notebook", download=True)]
    if address and address.binder:
        links.append(_link(address.binder + name, "Open in Binder"))
    if not address or address.source.startswith(
        ("file:", "git+file:")
    ):  # Colab cannot reach a disk
        return _doors(links)
    steps = (
        "Download the notebook, and choose *File ▸ Upload notebook* in "
        "[Colab](https://colab.research.google.com/). Its first cell of code installs the kit."
    )
    if address.colab:
        # Colab opens the repository's file, which has no setup cell.
        link = _link(address.colab + name, "open the notebook in Colab")
        steps += f"\n\nOr copy the cell below, {link}, paste it at the top, and run it first."
        steps += f"\n\n{_cell(address)}"
    fold = f'<details class="colab"><summary>Open in Colab</summary>\n\n{steps}\n\n</details>'
    return f"{_doors(links)}\n{fold}"


def kit_links(root: Path, assets: Path, address: Address | None) -> str:
    """The way to the kit: its address, or else a copy that the book carries."""
    if not (address and address.page):
        write_atomic(assets / ARCHIVE, _archive(root))
        return _doors([_link(f"{ASSETS}/{ARCHIVE}", "Download the kit", download=True)])
    text = _doors([_link(address.page, "Get the kit")])
    if ".whl" in address.source:
        text += (
            "\nThis is a wheel, which has no `start.py`. In an environment of your own, type these "
            f'commands instead:\n\n```sh\npip install "{address.source}"\ndurakit lab\n```\n'
        )
    return text


def setup_text(address: Address | None) -> str:
    """The setup cell, for the manual."""
    return f"\nThis is the setup cell for this course:\n\n{_cell(address)}\n" if address else ""


def sample_links(assets: Path) -> str:
    """Publish the sample inputs and the empty survey workbook, and return their links."""
    files = {f"samples/{p.name}": p.read_bytes() for p in sorted(sample_file("").glob("*.csv"))}
    files[FILE_NAME] = template_bytes()
    for name, content in files.items():
        write_atomic(assets / name, content)
    return _doors([_link(f"{ASSETS}/{name}", Path(name).name, download=True) for name in files])


def _archive(root: Path) -> bytes:
    paths = {path for pattern in _KIT.split() for path in root.glob(pattern)}
    # A sheet of the kit has its lesson's name. Any other, and its solution, is the teacher's own.
    lessons = {path.stem for path in root.glob("notebooks/[0-9][0-9]_*.ipynb")}
    paths |= {path for path in root.glob("exercises/**/*") if path.stem in lessons}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(filter(Path.is_file, paths)):
            name = path.relative_to(root)
            if not any(part.startswith((".", "__pycache__")) for part in name.parts):
                archive.write(path, f"durakit/{name.as_posix()}")
    return stream.getvalue()


def _cell(address: Address) -> str:
    return f"```python\n{setup_cell(address.source).rstrip()}\n```"


def _link(target: str, words: str, *, download: bool = False) -> str:
    return f'<a href="{escape(target)}"{" download" * download}>{words}</a>'


def _doors(links: list[str]) -> str:
    return f'\n<p class="doors">{" ".join(links)}</p>\n'
