import zipfile

import openpyxl
import pytest

from durakit._messages import codes
from durakit.data.layout import Copied, Fault, find_layout
from durakit.data.surveys import read_covers
from durakit.data.workbooks import read_sheets, read_workbook
from durakit.units import InputError
from tests.data.sheets import WORKBOOKS, Sheet, xls, xlsx
from tests.data.test_layouts import score


@pytest.fixture(params=WORKBOOKS)
def saved(request, tmp_path):
    def save(*arguments, **options):
        request.param(tmp_path / "f", Sheet(*arguments, **options))
        return tmp_path / "f"

    return save


def only_sheet(path):
    (sheet,) = read_workbook(path.read_bytes(), path.name).values()
    return sheet


def test_a_merged_cell_lends_its_text_down_and_across(saved):
    rows = only_sheet(
        saved([["a", None, 1.125], [None] * 3, [1, 2, 3]], [(0, 0, 1, 1), (0, 2, 1, 2)])
    ).rows
    assert rows[:2] == [["a", "a", "1.125"]] * 2
    assert [isinstance(c, Copied) for c in rows[0] + rows[1]] == [0, 1, 0, 1, 1, 1]


@pytest.mark.parametrize("subs", [[1, 2, 3], ["a", "b", "c"], ["R1", "R2", "R3"]])
def test_readings_under_a_merged_header(saved, subs):
    rows = [["Location", "Cover (mm)"], [None, *subs], ["P1", 38, 41, 43], ["P2", 42, 37, 40]]
    covers = read_covers(saved(rows, [(0, 0, 1, 0), (0, 1, 0, 3)]))
    assert sorted(covers.covers_mm) == [37, 38, 40, 41, 42, 43]


@pytest.mark.parametrize("tall", [False, True])
@pytest.mark.parametrize("subs", [[1, 2, 1, 2], [1, 2, None, 4], [0, 90, 180, 270]])
def test_odd_sub_headers_never_become_readings(saved, subs, tall):
    rows = [["Location", "Cover (mm)"], [None, *subs], ["P1", 38, 41, 43, 39], ["P2", 42]]
    path = saved(rows, [(0, 1, 0, 4), *[(0, 0, 1, 0)] * tall])
    if tall:
        assert [number for number, _ in find_layout(path, score, "a cover").rows] == [3, 4]
    else:
        with pytest.raises(InputError) as error:
            read_covers(path)
        assert error.value.code == "ambiguous_header"


def test_a_merged_header_needs_no_sub_headers(saved):
    rows = [["Cover survey"], ["Location", "Cover (mm)"], ["P1", 38, 41], ["P2", 42, 37]]
    covers = read_covers(saved(rows, [(0, 0, 0, 2), (1, 1, 1, 2)]))
    assert sorted(covers.covers_mm) == [37, 38, 41, 42]


def test_a_merged_reading_counts_once(saved):
    rows = [["spot", "cover (mm)", None], ["P1", 20], [], [], ["P5", 50], ["Taken by cover meter"]]
    merges = [(0, 1, 0, 2), (1, 0, 3, 0), (1, 1, 3, 2), (4, 1, 4, 2), (5, 0, 5, 2)]
    assert read_covers(saved(rows, merges)).covers_mm.tolist() == [20, 50]


def test_hidden_rows_are_read_and_said(saved):
    path = saved([["cover (mm)", "x"], [50], [20], [22], [48]], [], (2, 3), (1,))
    assert (only_sheet(path).hidden_rows, only_sheet(path).hidden_columns) == ({3, 4}, {1})
    covers = read_covers(path)
    assert covers.covers_mm.tolist() == [50, 20, 22, 48]
    assert any(each.code == "hidden_rows" and "3–4" in each for each in covers.reading.remarks)


def test_errors_and_formulas_never_computed_are_neither_empty_nor_zero(saved):
    rows = only_sheet(saved([["cover (mm)"], [0], ["#DIV/0!"], ["=4.7*10"]])).rows
    assert [isinstance(row[0], Fault) for row in rows] == [False, False, True, True]
    assert (rows[2][0], rows[2][0].why) == ("#DIV/0!", "a spreadsheet error")
    assert rows[3][0].uncomputed


def test_a_column_of_formulas_never_computed_is_named(saved):
    with pytest.raises(InputError, match="row 2.*formula") as error:
        read_covers(saved([["spot", "cover (mm)"], ["P1", "=4*10"], ["P2", "=5*10"]]))
    assert error.value.code == "uncomputed_formula"


def test_a_formula_without_any_result(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([1, "=A1+2"])
    book.save(tmp_path / "f")
    assert only_sheet(tmp_path / "f").rows == [["1", "=A1+2"]]


@pytest.mark.parametrize("write", [xlsx, xls])
@pytest.mark.parametrize(
    ("style", "value", "text"),
    [
        *((style, 1.4, "1.4") for style in ("0.00_%", "0.00*%", '0.00" %"', r"0.00\%", "0.0;0%")),
        *((style, 0.014, "1.4%") for style in ("0.00%", "0.0%_)", '"a;b"0%', "[Red]0.0 %;0")),
        ("[<1]0.0%;0.0", 1.4, "1.4"),
        ("[<1]0.0%;0.0", 0.5, "50%"),
        ("000_)", 7, "007"),
        ('0.0" cm"', 4.5, "4.5 cm"),
    ],
)
def test_number_formats(tmp_path, write, style, value, text):
    write(tmp_path / "f", Sheet([[value]], style=style))
    assert only_sheet(tmp_path / "f").rows == [[text]]


def test_a_hidden_sheet_is_said_and_can_be_chosen(tmp_path):
    book = openpyxl.Workbook()
    for sheet, cover in [(book.active, 50), (book.create_sheet("Old"), 20)]:
        sheet.append(["cover (mm)"])
        sheet.append([cover])
    book["Old"].sheet_state = "hidden"
    book.save(path := tmp_path / "f.xlsx")
    assert list(read_sheets(path.read_bytes(), "f")) == ["Sheet"]
    assert codes(read_covers(path).reading.remarks) == ["hidden_sheets", "choose_with_where"]
    assert read_covers(path, where={"sheet": "Old"}).covers_mm.tolist() == [20]


def test_a_formula_that_gives_zero_is_read_and_said(tmp_path):
    xlsx(tmp_path / "new", Sheet([["cover (mm)"], [40], ["=X1"]]))
    with zipfile.ZipFile(tmp_path / "new") as new, zipfile.ZipFile(tmp_path / "f", "w") as computed:
        for member in new.namelist():
            computed.writestr(member, new.read(member).replace(b'fullCalcOnLoad="1"', b""))
    covers = read_covers(tmp_path / "f")
    assert covers.covers_mm.tolist() == [40, 0]
    assert any(x.code == "formula_gives_zero" and "row 3" in x for x in covers.reading.remarks)


def test_a_box_of_notes_beside_the_table_is_no_header(saved):
    rows = [["spot", "cover (mm)", None, "Dry weather"], ["P1", 20], ["P2", 41], ["P3", 42]]
    assert read_covers(saved(rows, [(0, 3, 2, 3)])).covers_mm.tolist() == [20, 41, 42]
