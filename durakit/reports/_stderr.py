"""What a notebook wrote to standard error is for its author, not for the report's reader."""

import re

import nbformat
from nbformat import NotebookNode

from durakit.blocks import MIME
from durakit.units import RangeWarning

# Python's form: the place, the category, the message, and perhaps the line of source.
_WARNING = re.compile(r"(?m)^.*?:\d+: (\w*Warning): (.*)(?:\n  \S.*)?")
_CHATTER = ("Matplotlib is building the font cache",)  # not translated


def take(notebook: NotebookNode) -> list[str]:
    """Remove standard error from a run notebook, and return its distinct lines.

    A model's range warning bears on the results, so it stays, as a note.
    """
    lines: list[str] = []
    for cell in notebook.cells:
        streams = [each for each in cell.get("outputs", []) if each.get("name") == "stderr"]
        if not streams:
            continue
        text = "".join(each.text for each in streams).replace("\r\n", "\n")
        cautions = [said for kind, said in _WARNING.findall(text) if kind == RangeWarning.__name__]
        cell.outputs = [each for each in cell.outputs if each.get("name") != "stderr"]
        cell.outputs += [_note(caution) for caution in dict.fromkeys(cautions)]
        # Of a progress bar, only its last state.
        lines += [line.rpartition("\r")[2] for line in _WARNING.sub(r"\1: \2", text).split("\n")]
    told = (line.rstrip() for line in lines if not any(each in line for each in _CHATTER))
    return [line for line in dict.fromkeys(told) if line]


def _note(text: str) -> NotebookNode:
    bundle = {MIME: {"kind": "note", "text": text, "code": RangeWarning().code}, "text/plain": text}
    output: NotebookNode = nbformat.v4.new_output("display_data", bundle)
    return output
