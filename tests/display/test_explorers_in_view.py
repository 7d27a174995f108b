"""Every explorer shows its subject at both ends of every control, and no legend hides it."""

import numpy as np
import pytest
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.figure import Figure

from durakit.catalogue import lessons
from durakit.display import _figure_reuse, explorer, figures
from durakit.reports.runner import load
from durakit.studies._lesson_inputs import declaration_of
from tests.display.test_lessons import FEW

# The least share in view of a panel's points and of each named curve's; the most under a legend.
PANEL, CURVE, HIDDEN = 0.25, 0.15, 0.2


def plotted(axes):
    """The label and the pixels of each curve, cloud, area and bar. Reference lines are left out."""
    for line in axes.lines:
        if line.get_transform() is axes.transData:
            yield line.get_label(), axes.transData.transform(line.get_xydata())
    for each in axes.collections:
        if isinstance(each, PathCollection) and each.get_offset_transform() is axes.transData:
            yield each.get_label(), axes.transData.transform(np.asarray(each.get_offsets()))
        elif isinstance(each, PolyCollection) and each.get_transform() is axes.transData:
            yield from (("", axes.transData.transform(path.vertices)) for path in each.get_paths())
    for patch in axes.patches:
        if patch.get_data_transform() is axes.transData:
            yield "", patch.get_transform().transform(patch.get_path().vertices)


def inside(points, box):
    return ((points >= box.min - 1) & (points <= box.max + 1)).all(axis=1)


def evenly(points):
    """As many points for a short curve as for a long one, so that each weighs the same."""
    return points[np.linspace(0, len(points) - 1, 200).round().astype(int)]


def faults_of(figure):
    legends = [*figure.legends, *filter(None, (axes.get_legend() for axes in figure.axes))]
    for axes in figure.axes:
        axes.get_xlim()  # applies any pending autoscaling
        axes.apply_aspect()
    boxes = [legend.get_window_extent() for legend in legends]
    drawn = False
    for number, axes in enumerate(figure.axes, 1):
        found = [(label, evenly(points)) for label, points in plotted(axes) if len(points)]
        drawn |= bool(found or axes.images or axes.collections)
        if not found:
            continue
        for label, points in found:
            if label[:1] not in "_" and (share := inside(points, axes.bbox).mean()) < CURVE:
                yield f"panel {number} shows {share:.0%} of {label!r}"
        points = np.concatenate([points for _, points in found])
        seen = inside(points, axes.bbox)
        if seen.mean() < PANEL:
            yield f"panel {number} shows {seen.mean():.0%} of its data"
        elif (share := max((inside(points[seen], b).mean() for b in boxes), default=0)) > HIDDEN:
            yield f"a legend hides {share:.0%} of panel {number}"
    if not drawn:
        yield "nothing is plotted"


def inspected(figure, _):
    """In place of a picture, which takes long to render: what is wrong with it."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    with np.errstate(all="ignore"):
        return "; ".join(faults_of(figure)).encode()


def ends(widget):
    values = [value for _, value in getattr(widget, "options", [("", False), ("", True)])]
    return [values[0], values[-1]] if hasattr(widget, "orientation") else values


def faults_when_moved(live):
    def fault():
        hidden = live.image.layout.visibility == "hidden"
        return live.message.value if hidden else bytes(live.image.value).decode()

    yield "at the start", fault()
    for name, widget in live.controls.items():
        start = widget.value
        for value in (each for each in ends(widget) if each != start):
            widget.value = value
            yield f"{name} = {value!r}", fault()
        live._paused = True  # the start has been seen, so it need not be drawn again
        widget.value = start
        live._paused = False


@pytest.mark.slow
@pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)
def test_an_explorer_shows_its_subject_at_both_ends_of_each_control(kernel, monkeypatch, path):
    notebook = load(path)
    declared = declaration_of(notebook.cells).declared()
    more, main, *later = (cell.source for cell in notebook.cells if cell.cell_type == "code")
    main += "".join(f"\n{name} = {FEW[name]}" for name in FEW if name in declared)
    while "explore(" not in later[-1]:
        later.pop()
    made, show = [], explorer.Explorer.show
    monkeypatch.setattr(figures, "to_png", lambda *_: b"")
    monkeypatch.setattr(explorer, "to_png", inspected)
    monkeypatch.setattr(_figure_reuse, "to_png", inspected)
    monkeypatch.setattr(explorer.Explorer, "show", lambda *it: made.append(it) or show(*it))

    faults, count = [], 0
    for cell in (more, main, *later):
        kernel.run(cell)
        assert not kernel.error, f"{kernel.error!r} in:\n{cell}"
        for live, caption in made[count:]:
            faults += [f"{caption[:40]}… {at}: {it}" for at, it in faults_when_moved(live) if it]
        count = len(made)
    assert made and not faults, "\n".join(["", *faults])


@pytest.mark.parametrize(
    "level, legend, fault",
    [(0.5, "upper left", ""), (2, "upper left", "shows 0%"), (0.5, "center", "legend hides")],
)
def test_a_lost_or_hidden_curve_is_noticed(level, legend, fault):
    axes = Figure().subplots()
    axes.plot(np.linspace(0, 1), np.full(50, level), label="A curve with a rather long name")
    axes.axhline(0.2, label="A reference line")
    axes.set(ylim=(0, 1))
    axes.legend(loc=legend)
    found = inspected(axes.figure, 0).decode()
    assert fault in found and bool(found) == bool(fault)
