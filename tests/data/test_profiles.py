"""The profile reader, and through it the table reader, on files as laboratories save them."""

import csv
import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from durakit._messages import codes
from durakit.data import decoding, layout
from durakit.data.profiles import read_profiles
from durakit.units import InputError

HEADER = ["core", "age (years)", "depth (mm)", "chloride (kg/m³)"]
ROWS = [
    ["007", 12, 2.5, 5.25],
    ["007", 12, 7.5, 3.5],
    ["007", 12, 12.5, 1.125],
    ["Pile é", 12, 2.5, 4.0],
    ["Pile é", 12, 7.5, 2.75],
    ["Pile é", 12, 12.5, 0.5],
]
EXPECTED = {"007": [5.25, 3.5, 1.125], "Pile é": [4, 2.75, 0.5]}


def check(profiles, expected=EXPECTED, scale=1):
    assert [core.name for core in profiles.cores] == list(expected)
    for core, contents in zip(profiles.cores, expected.values(), strict=True):
        assert core.depths_mm == approx([2.5, 7.5, 12.5])
        assert core.contents_kg_m3 == approx(scale * np.array(contents))
        assert core.age_years == approx(12)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "cores.csv").write_text(text, encoding="utf-8")
        return read_profiles(tmp_path / "cores.csv", **options)

    return read


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    separator=st.sampled_from(",;\t"),
    mark=st.sampled_from(".,"),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    case=st.sampled_from([str, str.upper, str.title]),
    title=st.booleans(),
    margin=st.integers(0, 2),
    order=st.permutations(range(4)),
)
def test_text_however_it_was_saved(
    tmp_path_factory, encoding, separator, mark, newline, case, title, margin, order
):
    rows = [list(map(case, HEADER)), *([str(c).replace(".", mark) for c in r] for r in ROWS)]
    rows = [[""] * margin + [row[i] for i in order] for row in rows]
    rows.insert(4, [])
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator, lineterminator=newline)
    writer.writerows([["Chloride depth survey, 2024"], []] * title + rows)
    path = tmp_path_factory.mktemp("saved") / "cores.txt"
    path.write_bytes(stream.getvalue().encode(encoding))
    check(read_profiles(path))


def write_xls(path, rows, formats=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Cores")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, xlwt.easyxf(num_format_str=dict(formats).get(c, "General")))
    book.save(path)


def write_xlsx(path, rows, formats=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for column, style in dict(formats).items():
        for row in book.active.iter_rows():
            row[column].number_format = style
    book.save(path)


def write_ods(path, rows):
    rows = [row + [None] * (4 - len(row)) for row in rows]
    pd.DataFrame(rows).to_excel(path, engine="odf", header=False, index=False)


@pytest.mark.parametrize(
    ("ending", "write"), [("xlsx", write_xlsx), ("xls", write_xls), ("ods", write_ods)]
)
def test_workbooks_even_under_a_wrong_name(tmp_path, ending, write):
    path = tmp_path / f"cores.{ending}"
    write(path, [["Laboratory report"], [], HEADER, *ROWS])
    check(read_profiles(path))
    check(read_profiles(path.rename(tmp_path / "cores.csv")))


@pytest.mark.parametrize("write", [write_xlsx, write_xls])
def test_cells_are_read_as_their_format_shows_them(tmp_path, write):
    rows = [[7, 12, depth, content / 100] for _, _, depth, content in ROWS[:3]]
    write(tmp_path / "f", [[*HEADER[:3], "Cl (% cement)"], *rows], {0: "000", 3: "0.00%"})
    check(read_profiles(tmp_path / "f"), {"007": EXPECTED["007"]}, 3.5)


def test_a_range_that_became_a_date_is_named(tmp_path):
    rows = [["A", 12, "0-5", 5], ["A", 12, datetime.date(2024, 10, 5), 3], ["A", 12, "15-20", 1]]
    write_xlsx(tmp_path / "f.xlsx", [HEADER, *rows])
    with pytest.raises(
        InputError, match=r"f.xlsx, row 3, column 'depth \(mm\)'.* is a date"
    ) as error:
        read_profiles(tmp_path / "f.xlsx")
    assert error.value.code == "not_a_number"


def test_other_sheets_are_mentioned_and_can_be_chosen(tmp_path):
    with pd.ExcelWriter(tmp_path / "f.xlsx") as book:
        pd.DataFrame([["Client", "Harbour"]]).to_excel(book, sheet_name="Cover")
        for name, rows in [("North", ROWS[:3]), ("South", ROWS[3:])]:
            pd.DataFrame(rows, columns=HEADER).to_excel(book, sheet_name=name, index=False)
    remarks = read_profiles(tmp_path / "f.xlsx").reading.remarks
    assert codes(remarks) == ["other_sheets", "choose_with_where"] and "'South'" in remarks[0]
    south = read_profiles(tmp_path / "f.xlsx", where={"sheet": "south"})
    check(south, {"Pile é": EXPECTED["Pile é"]})


@pytest.mark.parametrize(
    ("text", "scale"),
    [
        (
            "Carotte;Âge (ans);Profondeur (mm);Teneur en chlorures (% ciment)\n"
            "A;12;0-5;5\nA;12;5 – 10;3,5\nA;12;10 à 15;1\n",
            3.5,
        ),
        (
            "core,age (months),from,to (cm),Cl (ppm)\n"
            "A,144,0,0.5,5000\nA,144,0.5,1,3500\nA,144,1,1.5,1000\n",
            2.3,
        ),
        (
            "core;age;depth;chloride (% of concrete)\n"
            "A;12 ans;2,5mm;0,5%\nA;12 ans;7,5 mm;0,35 %\nA;12 ans;1,25cm;0,1%\n",
            2.3,
        ),
        ("core,age,depth,Cl\n,years,mm,kg/m3\nA,12,12.5,1\n,,2.5,5\n,,7.5,3.5\n", 1),
        ("depth (mm),A (kg/m3)\nage (years),12\n2.5,5\n7.5,3.5\n12.5,1\nmean,3.2\n", 1),
    ],
    ids=["french ranges", "from and to", "units in cells", "unit row", "wide"],
)
def test_layouts(read, text, scale):
    check(read(text), {"A": [5, 3.5, 1]}, scale)


def test_a_wide_table_takes_its_unit_and_age_from_parameters(read):
    text = "Depth (mm)\t007\tPile é\n2.5\t5.25\t4\n7.5\t3.5\t2.75\n12.5\t1.125\t0.5\n"
    check(read(text, unit="lb/yd3", age_years=12), scale=0.593276421)


def test_the_reading_says_what_was_used_and_left_out(read):
    profiles = read(
        "core,zone,depth (mm),chloride (kg/m3)\nA,splash,5,4\nA,splash,10,n/a\nA,splash,15,<0.01\n"
        "B,deck,5,1\nSliced by dry grinding,,,\n",
        age_years=10,
        where={"Zone": "Splash"},
    )
    assert profiles.cores[0].below_limit.tolist() == [False, True]
    assert profiles.reading.rows_used == 2
    assert {row: why.code for row, why in profiles.reading.left_out} == {
        3: "no_reading",
        5: "not_chosen",
        6: "note",
    }
    assert ("age", "parameter age_years", "years") in profiles.reading.columns


def test_one_name_on_two_structures_or_dates_is_two_cores(read):
    rows = [
        f"1,{pier},{age},{depth},{9 - depth / 5}"
        for pier, age in [("N", 10), ("S", 10), ("N", 20)]
        for depth in (5, 15, 25)
    ]
    profiles = read("\n".join(["core,pier,age (years),depth (mm),Cl (kg/m3)", *rows]))
    names = [core.name for core in profiles.cores]
    assert names == ["1 (10 years) (N)", "1 (10 years) (S)", "1 (20 years)"]


@pytest.mark.parametrize(
    ("text", "options", "code", "message"),
    [
        (
            "depth (mm),chloride (%)\n5,0.4\n",
            {},
            "ambiguous_unit",
            "ambiguous by a factor of about six",
        ),
        ("depth (mm),chloride (%)\n5,0.4\n", {"unit": "kg/m3"}, "ambiguous_unit", "ambiguous"),
        ("depth (mm),chloride\n5,0.4\n", {}, "no_unit", "has no unit"),
        ("depth,Cl (kg/m3)\n1,4\n2,3\n", {}, "no_unit", "'depth' names no known unit"),
        ("depth (mm),Cl (mol/l)\n5,4\n", {"unit": "kg/m3"}, "unknown_unit", None),
        (
            "depth (mm),Cl (kg/m3)\n5,4\n10,3..1\n",
            {},
            "not_a_number",
            r"row 3, column 'Cl \(kg/m3\)': '3..1'",
        ),
        ("depth (mm),Cl (kg/m3)\n5,4\n10,-3\n", {}, "negative_reading", "row 3.* is negative"),
        ("depth (mm),Cl (kg/m3)\n5,4000\n", {}, "implausible_reading", "more than concrete holds"),
        (
            "depth (mm),Cl (kg/m3)\n5,4\n10,3,5\n",
            {},
            "ragged_row",
            "row 3: There are 3 cells under a header of 2",
        ),
        ("depth (mm),Cl (kg/m3)\n0-5,4\n05-Oct,3\n", {}, "not_a_number", "row 3.* is a date"),
        ("depth (mm);Cl (ppm)\n5;1.234\n10;850\n", {}, "not_a_number", "may mean 1234 or 1.234"),
        (
            "depth (mm),Cl (kg/m3)\n5,4\n10,3\n5,6\n10,2\n",
            {},
            "missing_column",
            "no column is named 'core'",
        ),
        ("depth (mm),Cl (kg/m3)\n5,4\n", {"age_years": None}, "no_age", None),
        ("age,depth (mm),Cl (kg/m3)\n90,5,4\n", {}, "no_unit", "'age' names no known unit"),
        (
            "core,depth (mm),Cl (kg/m3)\nA,5,4\n",
            {"where": {"core": "B"}},
            "no_such_value",
            "holds only 'A'",
        ),
        (
            "core,depth (mm),Cl (kg/m3)\nA,5,4\n",
            {"where": {"cores": "A", "z": 1}},
            "no_such_column",
            None,
        ),
        ("name,height\nA,5\n", {}, "no_header_row", "no header row"),
        ("", {}, "no_header_row", "It is empty"),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(read, text, options, code, message):
    with pytest.raises(InputError, match=message) as error:
        read(text, **{"age_years": 10} | options)
    assert error.value.code == code


def test_files_that_are_no_tables(tmp_path):
    (tmp_path / "cores.xlsx").write_bytes(b"PK\x03\x04 cut short")
    (tmp_path / "photo.csv").write_bytes(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR")
    for name, message in [
        ("cores.xlsx", "damaged"),
        ("photo.csv", "neither text nor a spreadsheet"),
        ("core.xlsx", "Did you mean 'cores.xlsx'"),
        (".", "is a folder"),
    ]:
        with pytest.raises(InputError, match=message):
            read_profiles(tmp_path / name)


def test_the_limits_are_refused_before_any_parsing(tmp_path):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(2 * decoding.MAX_BYTES + 1)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "big.csv", "xl/worksheets/sheet1.xml")
    (tmp_path / "long.csv").write_text("depth (mm),Cl (ppm)\n" + "5,1\n" * (layout.MAX_ROWS + 1))
    for name, message in [
        ("big.csv", "limit of 100 MB"),
        ("packed.xlsx", "unpacks to more than"),
        ("long.csv", "a million rows"),
    ]:
        with pytest.raises(InputError, match=message) as error:
            read_profiles(tmp_path / name)
        assert error.value.code == "too_large"


def test_florida_is_read_as_pandas_reads_it(real_data):
    frame = pd.read_csv(real_data / "florida_cores.csv", dtype={"core": str})
    cores = read_profiles(real_data / "florida_cores.csv").cores
    assert len(cores) == 102
    for core in cores:
        rows = frame[frame["core"] == core.name].sort_values("depth (in)", kind="stable")
        assert core.depths_mm == approx(25.4 * rows["depth (in)"].to_numpy())
        assert core.contents_kg_m3 == approx(0.593276421 * rows["chloride (lb/yd3)"].to_numpy())


def test_a_core_carries_its_labels_its_cover_and_its_lower_limits(read):
    text = (
        "core,zone,slice no,cover (cm),depth (mm),chloride (kg/m3)\n"
        "A,splash,1,4.5,5,\nA,,2,,25,1\nA,,3,,15,>2.5\nB,deck,1,,5,2\nB,deck,2,,15,1\n"
    )
    first, second = read(text, age_years=20).cores
    assert (first.labels, first.cover_mm) == ({"zone": "splash"}, 45)
    assert (second.labels, second.cover_mm) == ({"zone": "deck"}, None)
    assert first.contents_kg_m3.tolist() == [2.5, 1]
    assert first.above_limit.tolist() == [True, False]


def test_profiles_of_only_two_depths_are_told_apart_too(tmp_path):
    rows = ["batch,depth (mm),Cl (kg/m3)", "7,10,3", "7,30,1", "9,10,5", "9,30,2"]
    (tmp_path / "short.csv").write_text("\n".join(rows))
    cores = read_profiles(tmp_path / "short.csv", age_years=10).cores
    assert [core.contents_kg_m3.tolist() for core in cores] == [[3, 1], [5, 2]]


@pytest.mark.parametrize("pattern", ["{}", "Core {}", "Pier_{}"])
def test_a_cores_letter_is_no_unit(tmp_path, pattern):
    names = [pattern.format(letter) for letter in "ABCDHJMTY"]
    rows = [[depth, *[60 / depth] * len(names)] for depth in (5, 15, 30)]
    lines = (",".join(map(str, row)) for row in [["depth (mm)", *names], *rows])
    (tmp_path / "wide.csv").write_text("\n".join(lines))
    cores = read_profiles(tmp_path / "wide.csv", age_years=5, unit="kg/m3").cores
    assert [core.name for core in cores] == names
