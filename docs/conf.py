"""Sphinx's settings for the book. The extension in `_book` runs the lessons and makes the pages."""

import sys
from pathlib import Path

import durakit

# Imported without bytecode, which would be written into the checkout.
sys.path.insert(0, str(Path(__file__).parent))
_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
__import__("_book.extension")
sys.dont_write_bytecode = _bytecode

project = html_title = "durakit"
release = durakit.__version__
author = copyright = ""
language = "en"
extensions = ["myst_nb", "_book.extension"]

nb_execution_mode = "off"
nb_merge_streams = True
myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_labels = False
myst_dmath_double_inline = True
myst_heading_anchors = 4
myst_update_mathjax = False
smartquotes = False  # they would turn the two hyphens of a flag into a dash
highlight_language = "text"
html_math_renderer = "ziamath"

add_module_names = False
maximum_signature_line_length = 70
python_use_unqualified_type_names = True
toc_object_entries = False

html_theme = "sphinx_book_theme"
html_theme_options = {
    "home_page_in_toc": True,
    "navbar_persistent": [],  # else a second search box, in a bar of its own
    "use_download_button": False,
    "use_fullscreen_button": False,
    "search_bar_text": "Search the book",
    "footer_content_items": ["extra-footer.html"],
    "extra_footer": f"durakit {release}, under the MIT licence. All sample data are simulated.",
}
html_context = {"default_mode": "auto"}
html_search_scorer = str(Path(__file__).parent / "_book" / "scorer.js")
html_static_path = ["_static"]
html_css_files = ["book.css"]
html_js_files = [("book.js", {"defer": "defer"})]
html_favicon = "_static/icon.svg"
html_copy_source = html_show_sourcelink = html_show_copyright = False
html_domain_indices = html_use_index = False
