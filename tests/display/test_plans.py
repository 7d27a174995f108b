"""Plans show each reading where it was taken, and mark a sample only where it surely lies."""

from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from durakit.data.condition import Damage, read_potentials
from durakit.data.positions import find_positions
from durakit.data.profiles import Core
from durakit.display import _plans, figures
from durakit.display._plan_samples import locate

X, Y = (axis.ravel() for axis in np.mgrid[:10, :5])


def texts(labels):
    return {header: tuple(map(str, cells)) for header, cells in labels.items()}


def survey(values, labels):
    return SimpleNamespace(potentials_mv=np.asarray(values, float), labels=texts(labels))


def core(labels, name="C1"):
    return Core(name, np.array([5.0, 15]), np.array([2.0, 1]), 30, labels=labels)


@pytest.fixture
def drawn(monkeypatch):
    """The visible axes of each figure, which is not rendered."""
    found = []

    def keep(canvas, _):
        found.append([ax for ax in canvas.axes if ax.get_visible()])
        return b""

    monkeypatch.setattr(figures, "to_png", keep)
    monkeypatch.setattr(figures, "show_picture", lambda *_: None)
    return found


def band_at(ax, x, y):
    image = ax.images[0]
    cells, (left, right, bottom, top) = image.get_array(), image.get_extent()
    rows, columns = cells.shape
    return cells[
        int(rows * (y - bottom) / (top - bottom)), int(columns * (x - left) / (right - left))
    ]


def test_each_reading_is_in_its_place_and_class(drawn):
    values = np.full(50, -50)
    values[[7, 8, 9, 13]] = -351, -350, -200, -199
    labels = {"x (m)": X[:-1] / 2, "y (m)": Y[:-1] / 2}
    _plans.show_plans(
        potentials=survey(values[:-1], labels), samples=[core({"X (mm)": "1500", "Y (mm)": "500"})]
    )
    ((ax,),) = drawn
    assert [band_at(ax, X[i] / 2, Y[i] / 2) for i in (7, 8, 9, 13, 0)] == [1, 2, 3, 4, 5]
    assert band_at(ax, 4.5, 2) is np.ma.masked and ax.get_aspect() == 1
    assert [(text.get_text(), text.xy) for text in ax.texts] == [("C1", (1.5, 0.5))]


def test_colours_can_be_read_in_grey():
    covers = np.array([20.0, 70])
    for scale in (
        _plans._potential_scale(None),
        _plans._damage_scale(),
        _plans._cover_scale(covers),
    ):
        greys = np.array([to_rgb(color) for color in scale.colors]) @ [0.3, 0.59, 0.11]
        assert np.diff(greys).min() > 0.08


def test_a_large_map_keeps_a_lone_active_reading(drawn):
    x, y = (axis.ravel() for axis in np.mgrid[:2000, :50])
    values = np.where((x == 777) & (y == 33), -450, -150)
    _plans.show_plans(potentials=survey(values, {"x": x, "y": y}))
    ((ax,),) = drawn
    assert band_at(ax, 777, 33) == 1 and ax.images[0].get_array().shape[1] <= 500


def test_lines_scattered_readings_and_no_positions(drawn):
    _plans.show_plans(potentials=survey([-100, -400], {"note": "ab"}))
    assert not drawn
    _plans.show_plans(potentials=survey([-100, -400, -200], {"Chainage (m)": [4, 0, 2]}))
    assert drawn[0][0].collections[0].get_offsets().tolist() == [[0, -400], [2, -200], [4, -100]]
    kinds = np.array([[1, 0, 1, np.nan], [1, 0, 0, np.nan], [0, 0, 0.2, np.nan], [1, 1, 1, 1]])
    labels = texts({"x": [0, 3.3, 10, 5], "y": [1, 7.1, 2, 5]})
    _plans.show_plans(damage=Damage(*kinds, None, labels=labels))
    points = drawn[1][0].collections[0]
    assert dict(zip(points.get_offsets()[:, 0], points.get_array(), strict=True)) == {
        0: 1,
        3.3: 3,
        10: 0,
    }


def test_the_worst_panels_are_kept(drawn):
    slabs = np.repeat(np.arange(1, 16), 50)
    labels = {"slab": slabs, "x": np.tile(X, 15), "y": np.tile(Y, 15)}
    _plans.show_plans(potentials=survey(-30 * slabs, labels))
    assert [ax.get_title() for ax in drawn[0]] == [f"slab {n}" for n in range(4, 16)]


@pytest.mark.parametrize(
    ("labels", "panel"),
    [
        ({"Level": "2", "x (m)": "3", "y (m)": "1"}, "Level 2"),
        ({"level": "1", "x_ft": "10", "y_ft": "3"}, "Level 1"),
        ({"Level": "3", "x (m)": "3", "y (m)": "1"}, None),
        ({"x (m)": "3", "y (m)": "1"}, None),
        ({"Level": "2", "x": "3", "y": "1"}, None),
        ({"Level": "2", "Chainage (m)": "3", "Offset (m)": "1"}, None),
        ({"Level": "2", "x (m)": "3"}, None),
        ({"Level": "2", "x (m)": "300", "y (m)": "1"}, None),
    ],
)
def test_a_sample_is_marked_only_in_its_own_frame(labels, panel):
    plans = texts({"Level": np.repeat([1, 2], 50), "x (m)": np.tile(X, 2), "y (m)": np.tile(Y, 2)})
    marks, unmatched = locate([core(labels, f"{panel}, C1")], plans, find_positions(plans))
    assert all(mark.name == "C1" for mark in marks)
    assert ([mark.panel for mark in marks], unmatched) == (([panel], 0) if panel else ([], 1))


def test_a_sample_of_another_level_is_not_marked_on_a_single_plan():
    plan = texts({"Level": [1] * 50, "x": X, "y": Y})
    cores = [core({"Level": level, "x": "3", "y": "1"}, level) for level in "12"]
    marks, unmatched = locate(cores, plan, find_positions(plan))
    assert ([mark.name for mark in marks], unmatched) == (["1"], 1)


def test_the_slabs_are_rendered(real_data, shown):
    slabs = read_potentials(real_data / "fhwa_slabs_half_cell.csv", electrode="CSE")
    _plans.show_plans(potentials=slabs, limit_mv=-303)
    assert 10_000 < len(shown[0]["image/png"]) < 300_000
