"""What a notebook shows: sentences, tables, figures, explorers and recorded results."""

from durakit.blocks import duration, percent, sig
from durakit.display.controls import Choice, Slider
from durakit.display.explorer import explore
from durakit.display.figures import COLORS, figure, literal
from durakit.display.inputs import begin, show_reading, upload
from durakit.display.outputs import headline, note, progress, record, say, steps, table

__all__ = [
    "COLORS",
    "Choice",
    "Slider",
    "begin",
    "duration",
    "explore",
    "figure",
    "headline",
    "literal",
    "note",
    "percent",
    "progress",
    "record",
    "say",
    "show_reading",
    "sig",
    "steps",
    "table",
    "upload",
]
