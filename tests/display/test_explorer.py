import pytest

from durakit import units
from durakit.display import Choice, Slider, explore


@pytest.fixture
def explorer(shown):
    @explore(
        "A line.",
        cover=Slider("Cover", 137.5, 10, 100, "mm"),
        speed=Slider("Diffusivity", 1.234e-12, 1e-13, 1e-11, "m²/s", log=True),
        name=Choice("Name", "<b>", ["<b>", "c"]),
    )
    def line(ax, cover, speed, name):
        units.check("cover", cover, 20)
        units.warn_outside("cover", cover, 30, 200, why="untested")
        ax.plot([0, cover], [0, 1])
        ax.twinx().plot([0, 1])
        return f"{name} {cover:g} {speed:.3e}"

    return line


def test_it_starts_at_the_notebooks_values_even_outside_the_range(explorer, shown):
    assert "&lt;b&gt; 137.5 1.234e-12" in explorer.message.value
    assert explorer.controls["cover"].description == "Cover (mm)"
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} <= set(shown[0])


@pytest.mark.parametrize(
    ("slider", "stops"),
    [
        (Slider("", 0.37, 0, 0.5, step=0.1), [0, 0.1, 0.2, 0.3, 0.37, 0.4, 0.5]),
        (Slider("", 3, 10, 20, step=5), [3, 5, 10, 15, 20]),
        (Slider("", 0, -0.2, 0.1, step=0.1), [-0.2, -0.1, 0, 0.1]),
        (
            Slider("", 7.5e-13, 7e-13, 1.1e-12, log=True),
            [7e-13, 7.5e-13, 8e-13, 9e-13, 1e-12, 1.1e-12],
        ),
    ],
)
def test_a_slider_stops_on_round_values_and_on_its_start(shown, slider, stops):
    widget = explore("Nothing.", x=slider)(lambda ax, x: None).controls["x"]
    assert [value for _, value in widget.options] == stops
    assert type(widget.value) is (int if isinstance(slider.step, int) else float)


def test_a_move_redraws_and_reset_goes_back_without_a_trace(explorer):
    explorer.reset()
    start = bytes(explorer.image.value)
    explorer.controls["cover"].value = 50
    explorer.controls["name"].value = "c"
    assert bytes(explorer.image.value) != start
    explorer.reset()
    assert bytes(explorer.image.value) == start


def test_a_bad_setting_shows_a_message_in_place_of_the_picture(explorer):
    explorer.controls["cover"].value = 15
    assert "cover is 15" in explorer.message.value
    assert explorer.image.layout.visibility == "hidden"
    explorer.controls["cover"].value = 25
    assert "untested" in explorer.message.value
    assert explorer.image.layout.visibility == "visible"
