import numpy as np
import pytest

from durakit.data.positions import find_positions, never_zones
from durakit.data.surveys import read_covers


@pytest.mark.parametrize(
    ("labels", "x", "y", "metres"),
    [
        ({"X (m)": ["0", "0,5"], "Y (m)": ["1", "1,5"]}, [0, 0.5], [1, 1.5], 1),
        ({"y_ft": ["1", "3"], "x_ft": ["0", "2"]}, [0, 2], [1, 3], 0.3048),
        ({"Position X": ["0", "2"], "Position Y": ["1", "3"]}, [0, 2], [1, 3], None),
        ({"x (m)": ["0", "2"], "y (cm)": ["50", "150"]}, [0, 2], [0.5, 1.5], 1),
        ({"x": ["0 m", "2 m"], "y": ["1 m", "3 m"]}, [0, 2], [1, 3], 1),
        ({"row": ["2", "4"], "column": ["X", "AB"]}, [24, 28], [2, 4], None),
        ({"Ligne": ["L1", "L2"], "Colonne": ["3", "4"]}, [3, 4], [1, 2], None),
        (
            {"Chainage (m)": ["0+990", "1+010"], "Offset": ["2 L", "3 R"]},
            [990, 1010],
            [-2, 3],
            1,
        ),
        ({"Easting": ["5", "6"], "Northing": ["7", "8"]}, [5, 6], [7, 8], None),
        ({"x (m)": ["5", "6"], "Height (m)": ["1", "2"]}, [5, 6], [1, 2], 1),
        ({"Distance (m)": ["5", "6"]}, [5, 6], [0, 0], 1),
        ({"Grid ref": ["B4", "C-12"]}, [2, 3], [4, 12], None),
        ({"x": ["1", ""], "y": ["2", "3"]}, [1, np.nan], [2, np.nan], None),
    ],
)
def test_coordinates(labels, x, y, metres):
    found = find_positions(labels)
    np.testing.assert_allclose([found.x, found.y], [x, y])
    assert found.metres_per_unit == metres
    assert set(found.headers) <= never_zones(labels) | {"Height (m)"}


@pytest.mark.parametrize(
    "labels",
    [
        {},
        {"Column": ["C1", "C2"], "Level": ["1", "2"]},
        {"elevation (ft)": ["2", "6"]},
        {"Distance from the sea (m)": ["20", "600"]},
        {"Station": ["Leeds", "York"]},
    ],
)
def test_what_gives_no_positions(labels):
    assert find_positions(labels) is None


def test_plans_are_told_apart_by_floor_or_by_shared_coordinates():
    x, y = list("01010101"), list("00110011")
    halves = list("11112222")
    found = find_positions({"x": x, "y": y, "slab": halves, "face": list("NNSSNNSS")})
    assert found.panels.tolist() == ["slab 1"] * 4 + ["slab 2"] * 4
    assert found.part([7]).panels.tolist() == ["slab 2"] and found.part([7]).x == [1]
    along = list("01234567")
    assert set(find_positions({"x": along, "y": y, "span": halves}).panels) == {""}
    assert set(find_positions({"x": along, "y": y, "Level": halves}).panels) == {
        "Level 1",
        "Level 2",
    }


def test_positions_and_settings_are_never_zones_but_parts_of_a_structure_are():
    never = ["#", "No.", "Reading no", "Trace", "Scan line", "Probe", "Mode", "Ø (mm)", "X", "Y"]
    never += ["Bar diameter setting (mm)", "Bar size", "Easting", "Latitude", "Chainage (m)"]
    never += ["Half-cell potential (mV)", "Delaminated", "Section loss (%)", "Electrode"]
    zones = ["Level", "Pier", "Span", "Slab", "Face", "Column", "Section", "elevation (ft)"]
    zones += ["Zone", "crack", "Exposure", "Distance from the sea (m)", "Orientation", "Façade"]
    assert never_zones(dict.fromkeys(never + zones[:5] + zones[7:], ("1", "2"))) == set(never)
    assert never_zones(dict.fromkeys(zones, ("1", "2"))) == set()
    assert never_zones({"Direction": ["Northbound", "Southbound"]}) == set()


def test_the_sections_of_a_grid_continue_one_another():
    cells = [(c // 4 + 1, r, c + 1) for r in (1, 2) for c in range(8)]
    columns = zip(*cells, strict=True)
    labels = {
        h: list(map(str, c)) for h, c in zip(("section", "row", "column"), columns, strict=True)
    }
    assert never_zones(labels) == {"section", "row", "column"}
    assert set(find_positions(labels).panels) == {""}
    labels["section"] = ["north" if each == "1" else "south" for each in labels["section"]]
    assert never_zones(labels) == {"row", "column"}


def test_the_x_of_a_cover_survey_is_a_position(tmp_path):
    (file := tmp_path / "c.csv").write_text("x (m),y (m),cover (mm)\n0,1,40\n2,1,45\n")
    assert find_positions(read_covers(file).labels).x.tolist() == [0, 2]
