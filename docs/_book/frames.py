"""Draw an explorer's frames. This file runs in a lesson's kernel, after the explorer's cell."""

import base64
import io
import math
from collections.abc import Sequence
from typing import Any

from PIL import Image

MIME = "application/vnd.durakit.frames+json"

# A frame costs about 0.1 s of every build. An explorer's sliders share this many, within bounds.
_SHARED, _FEWEST, _MOST = 20, 6, 13

# What a "Predict first" asks for beyond the ends, and half and twice the start.
_ASKED = {
    "00.age": lambda _: [15, 40],
    "01.threshold": lambda _: [3, 4, 4.5],
    "02.surface": lambda _: [7],
    "03.age": lambda _: [10],
    "03.step_years": lambda _: [2.5],
    "03.surface": lambda _: [1],
    "06.age": lambda _: [8, 9, 10, 19],
    "07.found": lambda _: [0.5],
    "07.failure_cost_per_year": lambda start: [4 * start],
    "08.k": lambda _: [1],
    "10.mean": lambda start: [1.5 * start],
    "10.sd": lambda start: [1.5 * start],
    "12.low": lambda _: [1],
    "13.cover_mm": lambda start: [start - 10],
    "13.threshold_kg_m3": lambda start: [start * 2 / 3],
    "14.cover_mm": lambda start: [start + 15],
    "15.cover_mm": lambda start: [start + 15],
    "15.slag_percent": lambda _: [30, 60],
    "15.silica_fume_percent": lambda _: [5],
    "15.rate": lambda _: [6],
    "16.cut": lambda _: [25, 50],
    "17.active_percent": lambda _: [60],
    "17.line_m": lambda _: [100],
    "18.charge": lambda _: [10, 80, 100],
}


def publish(explorer: Any, lesson: str) -> None:
    """Move each control alone through its stops, and publish what the explorer shows."""
    from IPython.display import display

    explorer.reset()
    start = _frame(explorer)
    sliders = sum(map(_is_slider, explorer.controls.values()))
    count = min(max(_SHARED // max(sliders, 1), _FEWEST), _MOST)
    controls = []
    for name, widget in explorer.controls.items():
        options = getattr(widget, "options", (("no", False), ("yes", True)))
        values = [value for _, value in options]
        first = values.index(widget.value)
        chosen: Sequence[int] = range(len(values))
        if _is_slider(widget):
            asked = _ASKED.get(f"{lesson[:2]}.{name}", lambda _: [])(widget.value)
            chosen = stops(values, first, asked, count)
        frames = {first: start}
        for index in chosen:
            if index != first:
                widget.value = values[index]
                frames[index] = _frame(explorer)
        widget.value = values[first]
        controls.append(
            {
                "name": name,
                "label": widget.description,
                "slider": _is_slider(widget),
                "start": chosen.index(first),
                "frames": [{"value": options[index][0], **frames[index]} for index in chosen],
            }
        )
    display({MIME: {"start": start, "controls": controls}}, raw=True)


def stops(values: Sequence[float], start: int, asked: Sequence[float], count: int) -> list[int]:
    """The indices of the values that get a frame: at least `count`, if there are that many."""
    wanted = [values[0], values[-1], values[start] / 2, values[start] * 2, *asked]
    everywhere = range(len(values))
    chosen = {start} | {min(everywhere, key=lambda i: abs(values[i] - x)) for x in wanted}
    while len(chosen) < min(count, len(values)):
        ordered = sorted(chosen)
        low, high = max(zip(ordered, ordered[1:], strict=False), key=lambda gap: gap[1] - gap[0])
        margin = max((high - low) // 3, 1)
        middle = range(low + margin, high - margin + 1)
        chosen.add(min(middle, key=lambda i: (_oddness(values[i]), abs(2 * i - low - high))))
    return sorted(chosen)


def palette(picture: bytes) -> str:
    """A PNG in at most 256 colours, a third of the size, as base64."""
    stream = io.BytesIO()
    with Image.open(io.BytesIO(picture)) as image:
        image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(stream, "png")
    return base64.b64encode(stream.getvalue()).decode()


def _oddness(value: float) -> tuple[float, bool]:
    """Least for the roundest number: 50, then 45, then 47."""
    digits = f"{value:.5e}".partition("e")[0].replace(".", "").rstrip("0")
    return len(digits) if value else -math.inf, not digits.endswith("5")


def _is_slider(widget: Any) -> bool:
    return hasattr(widget, "orientation")


def _frame(explorer: Any) -> dict[str, str]:
    hidden = explorer.image.layout.visibility == "hidden"
    picture = "" if hidden else palette(bytes(explorer.image.value))
    return {"picture": picture, "message": explorer.message.value}
