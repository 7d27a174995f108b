"""Advice in place of a widget whose kernel is gone: after a restart, or in a reopened notebook.

No Python runs then, so the advice is an output of its own, which a style sheet hides for as long
as the output before it holds a connected widget. An untrusted notebook loses both the style sheet
and the widget, and so shows the advice.
"""

import atexit
import sys
from typing import Any

from IPython.core.getipython import get_ipython

from durakit._messages import RUN_ALL
from durakit._translation import tr
from durakit.display.outputs import note_html, publish

_WIDGET = "durakit-widget"
_DEAD = f".jp-OutputArea-child:not(:has(.{_WIDGET}:not(.jupyter-widgets-disconnected)))"
# not translated
_STYLE = f"""<style>
.durakit-advice {{display: none}}
{_DEAD} + * .durakit-advice {{display: block; animation: durakit-wait 1s}}
{_DEAD}:has(+ * .durakit-advice) .jp-OutputArea-output:not(.jp-RenderedImage) {{display: none}}
@keyframes durakit-wait {{from, to {{visibility: hidden}}}}
</style>"""


def bundle_of(widget: Any) -> dict[str, Any]:
    """What `display` needs to show a widget. Call `advise_when_dead` just after showing it."""
    widget.add_class(_WIDGET)
    atexit.register(widget.close)  # JupyterLab marks it as dead after a restart, not a shutdown
    # Written out, since a widget of ipywidgets 7 (Google Colab's) has no _repr_mimebundle_.
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {"application/vnd.jupyter.widget-view+json": view}


def advise_when_dead() -> None:
    """Show the advice whenever the output before it is a dead widget."""
    if "google.colab" in sys.modules:  # its page has none of the classes that the style reads
        return
    # Nobody types into the run of a report, of the book or of Voilà, and none is reopened.
    shell: Any = get_ipython()
    if hasattr(shell, "kernel") and shell.get_parent().get("content", {}).get("allow_stdin"):
        advice = " ".join([tr("These controls work only once the notebook has run."), tr(RUN_ALL)])
        html = f'{_STYLE}<div class="durakit-advice">{note_html(advice)}</div>'
        publish({"kind": "live", "code": "widget_dead"}, html, "")
