"""After any moves, an explorer's picture is the one that plain matplotlib draws on a new figure."""

import datetime
import io

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib import patheffects, ticker
from matplotlib.axis import XTick
from matplotlib.backends.backend_agg import RendererAgg
from PIL import Image

from durakit.display import Slider, explore, figures
from durakit.display._png import quick_png

GRID = np.arange(12.0).reshape(3, 4)
DAYS = [datetime.date(2020, 1, 1), datetime.date(2020, 1, 3)]
SMALL = 1.5


def own_settings(ax):
    mpl.rcParams.update({"xtick.color": "red", "grid.linewidth": 3, "text.hinting": "no_hinting"})


def draw_early(ax):
    ax.figure.canvas.draw()
    ax.xaxis.majorTicks[1].label1.set_color("red")


def paint_while_drawing(ax):
    def label(value, _):
        for tick in ax.xaxis.get_major_ticks():
            tick.gridline.set_color("red")
        return f"{value:g}"

    ax.xaxis.set_major_formatter(label)


def texts(ax):
    style = {"path_effects": [patheffects.withStroke(linewidth=3, foreground="red")]}
    for x, more in enumerate([{}, {"rotation": 90}, {"rotation": 30}, style, {"clip_on": True}]):
        ax.text(x / 4.2, 0.4, "Åjf ²", size=20, transform=ax.transAxes, **more)
    ax.set_title(r"$\sqrt{D\,t}$")


# Each is done at one value of the slider only.
DEEDS = {
    "limits": lambda ax: (ax.set_xlim(-3, 40), ax.margins(y=0.5), ax.invert_yaxis()),
    "autoscale": lambda ax: (ax.plot([-50, 50]), ax.autoscale(False), ax.set_prop_cycle(c="rg")),
    "scales": lambda ax: ax.set(xscale="log", yscale="symlog", xlim=(0.5, 200)),
    "locators": lambda ax: (
        ax.xaxis.set_major_locator(ticker.MultipleLocator(0.3)),
        ax.yaxis.set_major_formatter(ticker.PercentFormatter()),
        ax.minorticks_on(),
    ),
    "categories and units": lambda ax: (ax.clear(), ax.plot(DAYS, ["a", "b"])),
    "offset": lambda ax: (ax.plot([1e9, 2e9]), ax.yaxis.get_offset_text().set_color("red")),
    "tick parameters": lambda ax: ax.tick_params(colors="red", direction="in", rotation=40, pad=9),
    "ticks on the right": lambda ax: (ax.yaxis.tick_right(), ax.yaxis.set_label_position("right")),
    "tick labels": lambda ax: ax.set_xticks([0, 1], ["a", "b"], rotation=30, color="red"),
    "one tick": lambda ax: (ax.set_xticks([1], ["a"], color="red"), ax.set_yticks([])),
    "one label": lambda ax: ax.get_yticklabels()[1].set(color="red", bbox={"color": "0.5"}),
    "one grid line": lambda ax: ax.get_xgridlines()[2].set_color("red"),
    "grid": lambda ax: (ax.grid(False, axis="x"), ax.grid(axis="y", color="red", linestyle=":")),
    "grid on top": lambda ax: (ax.set_axisbelow(False), ax.fill([0, 1, 1], [1, 1, 2])),
    "label": lambda ax: (ax.set_ylabel("y", rotation=0), ax.xaxis.set_label_coords(0.1, 0.1)),
    "titles": lambda ax: (ax.set_title("a", loc="left", pad=-9), ax.legend(["b"], loc="center")),
    "aspect": lambda ax: ax.set_aspect(0.1, anchor="W"),
    "box": lambda ax: (ax.set_box_aspect(1), ax.set_position([0.3, 0.3, 0.3, 0.3])),
    "spines": lambda ax: (ax.spines.top.set_visible(True), ax.spines.left.set_color("red")),
    "moved spine": lambda ax: ax.spines.left.set_position(("data", 0.5)),
    "short spine": lambda ax: ax.spines.bottom.set_bounds(0.2, 0.6),
    "face": lambda ax: ax.set_facecolor("0.5"),
    "paper": lambda ax: ax.figure.set_facecolor("0.5"),
    "axis off": lambda ax: ax.axis("off"),
    "hidden axis": lambda ax: (ax.xaxis.set_visible(False), ax.set_frame_on(False)),
    "twin": lambda ax: ax.twinx().plot([5, 1]),
    "secondary and inset": lambda ax: (
        ax.secondary_yaxis(0.2),
        ax.inset_axes([0.6, 0.2, 0.3, 0.5]),
    ),
    "colorbar": lambda ax: ax.figure.colorbar(ax.imshow(GRID)),
    "table": lambda ax: ax.table([["a", "b"]], loc="center"),
    "suptitle": lambda ax: (ax.figure.suptitle("a"), ax.figure.legend(["b"])),
    "removed": lambda ax: ax.remove(),
    "texts": texts,
    "another font": lambda ax: ax.set_xlabel("\N{SCRIPT SMALL G}\N{MATHEMATICAL BOLD CAPITAL A}"),
    "other words": lambda ax: ax.xaxis.set_major_formatter("{x:.3f}"),
    "other scale": lambda ax: ax.set_yscale("function", functions=(np.exp, np.log)),
    "label's pad": lambda ax: ax.set_xlabel("Age", labelpad=0, loc="left", color="red"),
    "label on top": lambda ax: (ax.xaxis.set_label_position("top"), ax.set_ylabel("a", y=0.2)),
    "beside a label": lambda ax: ax.annotate("a", (1, 0), xycoords=ax.xaxis.label),
    "dashed grid": lambda ax: ax.grid(linestyle="--", gapcolor="red"),
    "glowing grid": lambda ax: ax.grid(path_effects=[patheffects.withSimplePatchShadow()]),
    "settings": own_settings,
    "drawn early": draw_early,
    "painted late": paint_while_drawing,
}


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)))


def line(ax, n):
    ax.plot([0, 1], [1, 2 + n // 2])
    ax.set(xlabel="Age", ylabel="Depth")


class Pair:
    """An explorer of `draw(axes, n)`, and the plain way to draw the same."""

    def __init__(self, draw, panels=1, **subplots):
        self.draw, self.plan, self.known = draw, (panels, SMALL, subplots), {}
        boxes = []

        def watched(axes, n):
            boxes.append(np.ravel(axes))
            draw(axes, n)

        slider = Slider("n", 0, 0, 99, step=1)
        self.explorer = explore("", panels=panels, height=SMALL, subplots=subplots, n=slider)(
            watched
        )
        self.boxes = [each.get_position(original=True) for each in boxes[0]]

    def plain(self, n):
        with figures.styled():
            figure, axes = figures.new_figure(*self.plan)
            figure.set_layout_engine("none")
            for each, box in zip(np.ravel(axes), self.boxes, strict=True):
                each.clear()
                each.set_position([box.x0 + 0.02, box.y0, box.width - 0.03, box.height])
            self.draw(axes, n)
            figures.to_png(figure, figures.SCREEN_DPI)
        return np.asarray(figure.canvas.buffer_rgba())[..., :3]

    def check(self, *moves):
        for n in moves:
            self.explorer.controls["n"].value = n
            assert self.explorer.image.layout.visibility == "visible", self.explorer.message.value
            if n not in self.known:
                self.known[n] = self.plain(n)
            assert np.array_equal(pixels(self.explorer.image.value), self.known[n]), n


@pytest.fixture(scope="module")
def doer():
    def draw(ax, n):
        line(ax, 0)
        if n > 1:
            list(DEEDS.values())[n - 2](ax)

    return Pair(draw)


@pytest.mark.parametrize("name", DEEDS)
def test_what_one_move_does_is_drawn_and_then_gone(doer, name):
    doer.check(1, list(DEEDS).index(name) + 2, 1)


def test_a_drawing_that_fails_half_way_leaves_nothing():
    def draw(ax, n):
        line(ax, n)
        if n == 2:
            for name in ("tick labels", "tick parameters", "twin", "scales"):
                DEEDS[name](ax)
            raise ZeroDivisionError

    pair = Pair(draw)
    pair.check(1)
    pair.explorer.controls["n"].value = 2
    assert pair.explorer.image.layout.visibility == "hidden"
    pair.check(1)


def test_the_first_pictures_data_and_frame_do_not_linger():
    def draw(ax, n):
        if n < 2:
            ax.plot([50, 90], [50, 90])
            ax.set_facecolor("0.5" if n == 0 else "white")
        ax.axhline(1)

    Pair(draw).check(1, 2)


def test_a_text_is_set_again_when_what_is_under_it_or_its_ink_changes():
    def draw(ax, n):
        ax.axhspan(0, 0.5 if n in (1, 2) else 0.6)
        ax.set_ylim(0, 1)
        texts(ax)
        ax.set_ylabel("Depth", color="red" if n == 4 else "black", alpha=0.5 if n == 5 else 1)

    Pair(draw).check(1, 2, 3, 4, 5, 6)


@pytest.mark.parametrize(
    "subplots",
    [{"sharex": True, "sharey": True}, {"subplot_kw": {"projection": "polar"}}],
    ids=["shared", "polar"],
)
def test_shared_and_polar_panels(subplots):
    def draw(axes, n):
        line(axes[0], n)
        if n == 2:
            axes[1].set_yscale("log")
            axes[1].tick_params(labelleft=True, colors="red")

    Pair(draw, 2, **subplots).check(1, 2, 1)


def test_panels_that_share_an_axis_for_one_move():
    def draw(axes, n):
        line(axes[0], n)
        if n == 2:
            axes[1].sharey(axes[0])

    Pair(draw, 2).check(2, 1)


def test_aligned_labels_follow_the_other_panels_ticks():
    def draw(axes, n):
        line(axes[0], 0)
        line(axes[1], 0)
        axes[1].set_ylim(0, 100**n)
        if n in (1, 2):
            axes[0].figure.align_labels()

    Pair(draw, (2, 1)).check(3, 1, 2, 3)


def test_a_plain_move_builds_no_tick_and_sets_no_old_text(monkeypatch):
    explorer = explore("", height=SMALL, n=Slider("n", 0, 0, 9, step=1))(line)
    explorer.controls["n"].value = 2
    monkeypatch.setattr(RendererAgg, "draw_text", None)
    monkeypatch.setattr(XTick, "__init__", None)
    explorer.controls["n"].value = 3
    assert explorer.image.layout.visibility == "visible", explorer.message.value


@pytest.mark.parametrize("shape", [(1, 1), (7, 5)])
def test_pillow_reads_the_quick_png_back(shape):
    rgba = np.random.default_rng(0).integers(0, 256, (*shape, 4), np.uint8)
    png = quick_png(Image.fromarray(rgba))
    Image.open(io.BytesIO(png)).verify()
    assert np.array_equal(pixels(png), rgba[..., :3])
