"""pandoc and typst, the two tools of the pdf extra."""

import importlib.util
import subprocess
import tempfile
from pathlib import Path

from durakit.units import InputError

MARKDOWN = (
    "markdown-citations-raw_html-raw_tex-yaml_metadata_block-auto_identifiers-fancy_lists"
    "-example_lists-subscript-superscript+lists_without_preceding_blankline"
)


class ToolError(RuntimeError):
    """What a tool said when it refused its input."""


def installed() -> bool:
    return all(importlib.util.find_spec(name) for name in ("pypandoc", "typst"))


def require(output: str) -> None:
    if not installed():
        raise InputError(
            f'{output} output needs the pdf extra. In the durakit folder, run: pip install ".[pdf]"'
        )


def pandoc(*arguments: str, source: str = "") -> bytes:
    import pypandoc

    command = [pypandoc.get_pandoc_path(), "--fail-if-warnings", *arguments]
    done = subprocess.run(command, input=source.encode(), capture_output=True)
    if done.returncode:
        raise ToolError(done.stderr.decode(errors="replace").strip())
    return done.stdout


def svg_to_png(svg: bytes) -> bytes:
    """A drawing as a picture 1200 pixels wide."""
    import typst

    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "drawing.svg").write_bytes(svg)
        source = Path(scratch, "drawing.typ")
        source.write_text(
            "#set page(width: auto, height: auto, margin: 0pt, fill: none)\n"
            '#image("drawing.svg", width: 4in)'
        )
        try:
            png = typst.compile(str(source), root=scratch, format="png", ppi=300)
        except RuntimeError as error:
            raise ToolError(str(error)) from None
    return png[0] if isinstance(png, list) else bytes(png or b"")
