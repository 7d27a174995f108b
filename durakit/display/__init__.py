"""What a notebook shows: sentences, tables, figures, explorers and recorded results."""

from durakit.blocks import duration, fixed, percent, plain, sig
from durakit.display._photographs import photographs
from durakit.display.controls import Choice, Slider
from durakit.display.explorer import explore
from durakit.display.figures import COLORS, figure, literal
from durakit.display.inputs import begin, current_inputs, show_reading, upload
from durakit.display.outputs import headline, leave_out, note, progress, record, say, steps, table

__all__ = [
    "COLORS",
    "Choice",
    "Slider",
    "begin",
    "current_inputs",
    "duration",
    "explore",
    "figure",
    "fixed",
    "headline",
    "leave_out",
    "literal",
    "note",
    "percent",
    "photographs",
    "plain",
    "progress",
    "record",
    "say",
    "show_reading",
    "sig",
    "steps",
    "table",
    "upload",
]
