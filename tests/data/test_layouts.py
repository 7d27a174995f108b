import re

import pytest

from durakit.data import cells
from durakit.data.layout import Fault, find_layout
from durakit.units import InputError


def score(header, below):
    """A header names the cover, over a number; a fuller one is better."""
    columns = [i for i, name in enumerate(header) if re.search("cover", name.lower())]
    under = (row[i] for i in columns for row in below if i < len(row))
    return 2 - 1 / (1 + sum(map(bool, header))) if any(map(cells.looks_numeric, under)) else 0


@pytest.fixture
def layout(tmp_path):
    def read(text):
        (tmp_path / "f.csv").write_text(text, "utf-8")
        return find_layout(tmp_path / "f.csv", score, "a cover")

    return read


def column(layout, index):
    return [row[index] for _, row in layout.rows if row[index]]


@pytest.mark.parametrize("empty", [5, 30, 300])
@pytest.mark.parametrize("separator", [",", ";", "\t", ", "])
def test_a_sparse_start_never_joins_two_cells(layout, empty, separator):
    rows = [("point", "cover (mm)"), *((str(i + 1), "") for i in range(empty))]
    rows += [(str(empty + 1), "48"), (str(empty + 2), "52")]
    assert column(layout("\n".join(map(separator.join, rows))), 1) == ["48", "52"]


@pytest.mark.parametrize("header", ["cover (mm)", "cover, mm", '"cover, north"', "cover (mm, N)"])
def test_one_column_of_decimal_commas(layout, header):
    assert column(layout(f"{header}\n42,5\n38\n40,5\n"), 0) == ["42,5", "38", "40,5"]


@pytest.mark.parametrize(
    ("head", "headers"),
    [
        ("spot,cover (mm),\n,1,2", ["cover 1 (mm)", "cover 2 (mm)"]),
        ("spot,cover (mm)\n,a,b", ["cover a (mm)", "cover b (mm)"]),
        ("spot,cover_mm,\nid,reading 1,reading 2", [f"cover reading {i} (mm)" for i in (1, 2)]),
        ("spot,cover,\n,(mm),\n,1,2", ["cover 1 (mm)", "cover 2 (mm)"]),
        ("spot,cover,\n,1,2\n,mm,mm", ["cover 1 (mm)", "cover 2 (mm)"]),
        ("spot,cover [cm],cover [cm]\n,1,2", ["cover 1 [cm]", "cover 2 [cm]"]),
        ("spot,cover (mm),\nReading no.,1,2", ["cover 1 (mm)", "cover 2 (mm)"]),
        ("spot,cover (mm),", ["cover (mm)", ""]),
    ],
)
def test_sub_headers_join_their_header(layout, head, headers):
    found = layout(f"{head}\nP1,38,41\nP2,42,37\n")
    assert found.headers == ["spot", *headers]
    assert [row for _, row in found.rows] == [["P1", "38", "41"], ["P2", "42", "37"]]


def test_small_readings_are_no_sub_headers(layout):
    assert column(layout("spot,cover (mm),\nP1,1,2\nP2,4,3\n"), 1) == ["1", "4"]


def test_cells_beyond_the_header_are_kept(layout):
    found = layout("spot;cover (mm)\nP1;38\nP2;42;17\n")
    assert (found.headers, column(found, 2)) == (["spot", "cover (mm)", ""], ["17"])


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("cover (mm),,\n1,2,3\n4,2,5\n", "ambiguous_header", None),
        ("spot,cover (mm),\n,28,56\nP1,40,41\n", "ambiguous_header", None),
        ("Pier 3, cover (mm)\n42,5\n38,0\n", "ambiguous_separator", None),
        (
            "spot,cover (mm)\nP1,40\nP2,41\n\nspot,cover (cm)\nP3,4\nP4,5\n",
            "two_tables",
            "rows 1 and 5",
        ),
        ("spot,cover (mm)\nP1,40\ncover (mm),spot\n41,7\n42,8\n", "two_tables", "two tables"),
        ("cover (mm)\n40\n41\n\ncover (cm)\n4\n5\n", "two_tables", "two tables"),
        (
            "spot,cover (mm)\nP1,40\nP2,41\n\nspot,cover (mm),face\nP3,44,N\n",
            "two_tables",
            "two tables",
        ),
        ("spot,cover\n,mm\nP1,40\nspot,cover\n,cm\nP2,4\n", "units_change", None),
        ("spot,cover (mm)\nP1,40\n\nspot,rebound\nP1,31\nP2,33\n", "two_tables", "another table"),
        ("spot,cover (mm),,spot,cover (mm)\nP1,40,,Q1,20\n", "two_tables", "side by side"),
        ("spot,cover (mm),spot,cover (mm)\nP1,40,Q1,20\n", "two_tables", "side by side"),
    ],
)
def test_two_plausible_readings_are_asked_about(layout, text, code, message):
    with pytest.raises(InputError, match=message) as caught:
        layout(text)
    assert caught.value.code == code
    assert not re.search("delete|remove", str(caught.value), re.IGNORECASE)


@pytest.mark.parametrize(
    ("text", "code", "place"),
    [
        (
            "spot,cover (mm),\n,1,2\nP1,40,3\nspot,cover (mm),\n,1,2\nP2,41,4\n",
            "repeated_header",
            "row 4",
        ),
        ("spot,cover (mm)\nP1,40\nP2,41\n\nspot,strength (MPa)\nP1,31\n", "other_table", "5–6"),
        ("spot,cover (mm),,spot,rebound\nP1,40,,P2,31\nP2,41,,P1,30\n", "other_table", "'rebound'"),
        ("Age (years),30\n\nspot,cover (mm)\nP1,40\nP2,41\n", "numbers_above_header", "row 1"),
        ("spot,cover (mm)\nP1,40\n\nSoffit\nP1,41\n", "rows_under_titles", "'Soffit' (row 4)"),
    ],
)
def test_what_else_the_sheet_holds_is_said(layout, text, code, place):
    found = layout(text)
    assert column(found, 1) == ["40", "41"]
    assert any(each.code == code and place in each for each in found.remarks)


def test_titles_over_repeated_headers_tell_the_blocks_apart(layout):
    found = layout("Pier 1\nspot,cover (mm)\nP1,40\n\nPier 2\nspot,cover (mm)\nP1,20\n")
    assert found.headers[-1] == "block"
    assert found.rows == [(3, ["P1", "40", "Pier 1"]), (7, ["P1", "20", "Pier 2"])]


@pytest.mark.parametrize(
    "text", ["#DIV/0!", "#N/A", "#WERT!", "#NV", "#¡DIV/0!", "#NOM?", "Err:502", "#####", "=B2+C2"]
)
def test_a_spreadsheets_fault_in_a_text_file(layout, text):
    found = layout(f"spot;cover (mm)\n#1;40\n#2;{text}\n")
    assert [isinstance(cell, Fault) for _, row in found.rows for cell in row] == [0, 0, 0, 1]


def test_a_sparse_start_under_a_row_of_units(layout):
    found = layout("spot,cover\n,mm\n" + "P,\n" * 8 + "Q,48\n")
    assert (found.headers[1], column(found, 1)) == ("cover (mm)", ["48"])
