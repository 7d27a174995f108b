"""Hook the book into Sphinx, which reads a temporary folder of pages in place of `docs`."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ConfigError
from sphinx.util import logging

from durakit.reports.html import _equation

from .pages import ASSETS, write_pages
from .search import add_entries

_LOG = logging.getLogger(__name__)


def setup(app: Sphinx) -> dict[str, Any]:
    scratch = tempfile.TemporaryDirectory(prefix="durakit-book-", ignore_cleanup_errors=True)
    folder = Path(scratch.name).resolve()
    source, cache = folder / "pages", Path(app.doctreedir) / "runs"
    # Sphinx's own cache goes too: it is full of this machine's paths, and hides old warnings.
    app.srcdir, app.doctreedir = source, folder / "doctrees"
    source.mkdir()

    def prepare(app: Sphinx) -> None:
        if app.builder.name != "html":
            raise ConfigError(f"The book is made by the builder html, not {app.builder.name}.")
        # myst-nb would leave a folder beside the site.
        env: Any = app.env
        env.mystnb_config = env.mystnb_config.copy(output_folder=str(folder / "notebooks"))
        write_pages(Path(app.confdir), source, folder / ASSETS, cache)

    def finish(app: Sphinx, error: Exception | None) -> None:
        if not error:
            shutil.rmtree(Path(app.outdir) / ASSETS, ignore_errors=True)
            shutil.copytree(folder / ASSETS, Path(app.outdir) / ASSETS)
        scratch.cleanup()

    app.connect("builder-inited", prepare, priority=900)
    app.connect("doctree-read", add_entries)
    app.connect("build-finished", finish)
    app.add_html_math_renderer("ziamath", (_typeset, None), (_typeset, None))
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _typeset(translator: Any, node: nodes.Element) -> None:
    """An equation as SVG, set as the reports set it, in the colour of the text around it."""
    block = isinstance(node, nodes.math_block)
    svg = _equation(node.astext(), {"display_mode": block})
    if not svg.startswith("<svg"):
        _LOG.warning("cannot typeset %s", node.astext(), location=node)
    svg = svg.replace('="black"', '="currentColor"')
    tag = "div" if block else "span"
    translator.body.append(f'<{tag} class="equation">{svg}</{tag}>')
    raise nodes.SkipNode
