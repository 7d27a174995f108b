"""Tables of condition ratings, as agencies publish them."""

import datetime

import numpy as np
import openpyxl
import pytest

from durakit.data.question import Question
from durakit.data.ratings import read_ratings, simulated_ratings
from durakit.studies._left_out import left_out
from durakit.units import InputError


@pytest.fixture
def read(tmp_path):
    def run(text, **options):
        (tmp_path / "r.csv").write_text(text, encoding="utf-8")
        return read_ratings(tmp_path / "r.csv", **options)

    return run


def rows(frame):
    return list(zip(frame.structure, frame.year, frame.rating, strict=True))


def reasons(reading):
    return {row: why.code for row, why in reading.left_out}


@pytest.mark.parametrize(
    "text",
    [
        "bridge,year,bci\n007,2007,70\n007,2005,72.5\n7,2005,90\n",
        "Stock of bridges\n\nBridge ID,2005,2007\n007,72.5,70\n7,90,\nMean,81,70\n",
        "id,BCI 2005,BCI 2007,AADT 2005,AADT 2007\n007,72.5,70,1,2\n7,90,n/a,3,4\n",
        "id,2007 rating,2005 rating\n007,70,72.5\n7,0,90\n",
        "Site ID,Last inspection date,Current BCI,2007,2005\n007,1/2/2007,70,70,72.5\n7,,90,,90\n",
        "N° d'ouvrage;Date de visite;Note\n007;31/12/2005;72,5\n007;01/01/07;70\n7;mai 2005;90\n",
        "bridge,date,rating\n007,12/31/2005,72.5\n007,2007-01-01 08:00,70\n7,38353,90\n",
        "bridge,date,rating\n007,20051231,72.5\n007,3-Jun-07,70\n7,2005.0,90\n",
        "bridge,year,bci\n007,2005,72.5\n,2007,70\n,2009,\n7,2005,90\n",
    ],
)
def test_layouts_and_dates_give_the_same_ratings(read, text):
    assert rows(read(text)[0]) == [("007", 2005, 72.5), ("007", 2007, 70), ("7", 2005, 90)]


def test_a_workbook_with_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Bridge", "Inspection date", "Condition", "Deck area (ft2)"])
    book.active.append([12, datetime.datetime(2011, 12, 31), 6, 1000])
    book.save(tmp_path / "r.xlsx")
    frame, reading = read_ratings(tmp_path / "r.xlsx")
    assert rows(frame) == [("12", 2011, 6)] and reading.unused_columns[0][0] == "Deck area (ft2)"


def test_numbers_as_a_spreadsheet_formats_them(read):
    frame, _ = read("bridge;year;bci;built\nA;2.005;7.25E+01;1.960\n")
    assert rows(frame) == [("A", 2005, 72.5)] and frame.built[0] == 1960


def test_every_unused_column_is_named(read):
    _, reading = read(
        "id,year,bci,Sanierung,Date of job,Action,Lot,Material,Empty\n"
        "A,2005,70,1999,1999-06-30,new deck,1,steel,\n",
        where={"Lot": 1},
        group_by=None,
    )
    assert ": 'Sanierung', 'Date of job', 'Action'. " in reading.remarks[-1]
    (warning,) = left_out([reading])
    assert warning.code == "columns_not_used" and "'Sanierung' and 'Date of job' of" in warning


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("2005,2007\nN,1,90,80\nS,1,70,\nS,2,60,", ["1 (N)", "1 (N)", "1 (S)", "2"]),
        ("year,bci\nN,1,2005,90\n,1,2007,80\nS,1,2006,70", ["1 (N)", "1 (N)", "1 (S)"]),
        ("year,bci\n,1,2005,90\n,1,2007,80", ["1", "1"]),
        ("year,bci\nN,1,2005,90\nN,1,2007,80\nS,1,2009,70", ["1", "1", "1"]),
    ],
)
def test_two_districts_may_share_a_name_or_hand_a_structure_over(read, text, names):
    assert list(read("district,bridge," + text)[0].structure) == names


def test_the_us_inventory(read):
    text = (
        "STATE_CODE_001,STRUCTURE_NUMBER_008,YEAR_BUILT_027,DECK_COND_058,SUPERSTRUCTURE_COND_059,"
        "DATE_OF_INSPECT_090,YEAR_RECONSTRUCTED_106,OPERATING_RATING_064\n"
        "1,0001,1960,7,6,519,0,40\n1,0001,1960,0,6,1121,0,40\n1,0002,1970,N,5,598,1995,30\n"
        "1,0002,1970,8,5,600,0,30\n"
    )
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.choices == ("DECK_COND_058", "SUPERSTRUCTURE_COND_059")
    frame, reading = read(text, columns={"rating": "DECK_COND_058"})
    assert rows(frame) == [("0001", 2019, 7), ("0001", 2021, 0), ("0002", 2000, 8)]
    assert list(frame.works) == [(), (), (1995,)] and list(frame.built) == [1960, 1960, 1970]
    assert reasons(reading) == {4: "not_rated"}
    assert [remark.code for remark in reading.remarks] == ["zero_ratings", "other_columns"]
    text = "Year,8 - Structure Number,27 - Year Built,58 - Deck Condition Rating\n2020,A,1950,7\n"
    assert rows(read(text)[0]) == [("A", 2020, 7)]


def test_one_year_s_header_chooses_among_series(read):
    text = "id,deck 2005,deck 2007,substructure 2005,substructure 2007\nA,7,6,5,4\n"
    with pytest.raises(Question) as asked:
        read(text)
    frame, _ = read(text, columns={"rating": asked.value.choices[1]})
    assert rows(frame) == [("A", 2005, 5), ("A", 2007, 4)]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("1|2|2E|2e|3U|NE", ["1", "2", "2E", "2E", "3U"]),
        ("Good|good|Fair|-|Poor", ["Good", "Good", "Fair", "Poor"]),
        ("none|slight|severe", ["none", "slight", "severe"]),
        ("A|B|C|D|E", list("ABCDE")),
        ("7 - Good|None|5 - Fair", [7, 5]),
        ("90|40|3|0", [90, 40, 3, 0]),
    ],
)
def test_scales(read, written, expected):
    lines = [f"P{n};2010;{each}\n" for n, each in enumerate(written.split("|"))]
    assert list(read("ouvrage;année;classe IQOA\n" + "".join(lines))[0].rating) == expected


def test_every_row_left_out_has_its_reason(read):
    frame, reading = read(
        "bridge,date,bci\nA,05/11/2010,70\nA,20/03/2010,75\nB,2010,60\nB,2010,60\nC,2010,50\n"
        "C,2010,55\nD,2010,0\nD,,80\n,2010,80\nD,2012,\nD,2014,#N/A\n"
    )
    assert rows(frame) == [("A", 2010, 70), ("B", 2010, 60)]
    assert reasons(reading) == {
        3: "rated_again",
        4: "repeated_rating",
        6: "ratings_differ",
        7: "ratings_differ",
        8: "zero_rating",
        9: "no_year",
        10: "no_structure",
        11: "no_rating",
        12: "spreadsheet_error",
    }


def test_works_come_from_every_column_and_row(read):
    frame, _ = read(
        "bridge;year;bci;built;major rehab;repaired;rehab cost;next rehab;Material\n"
        "A;2005;70;1960;1990, 2001;no;2000;2030;Steel\nA;2006;;;;yes;;;\nA;2007;90;;;;;;\n"
        "B;2005;50;1950;;;;;steel\nB;2009;99;2008;;;;;steel\n",
        group_by=None,
    )
    assert list(frame.works) == [(1990, 2001, 2006)] * 2 + [(2008,)] * 2
    assert list(frame.built) == [1960, 1960, 1950, 2008] and set(frame.group) == {"Steel"}
    assert frame.attrs["group_by"] == "Material"
    assert "group" not in read("id,year,bci,inspection type\nA,2005,70,main\n", group_by=None)[0]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("bridge,year,bci\nA,2005,70\nA,2007,7O\nA,2009,65\n", "not_a_rating"),
        ("bridge,year,rating\nA,2005,7\nA,2007,closed\nA,2009,6\n", "not_a_rating"),
        ("bridge,year,bci\nA,205,70\n", "not_a_date"),
        ("bridge,2005,2007,repaired\nA,70,90,yes\n", "not_a_date"),
        ("bridge,year,bci\nA,2005,\n", "no_readings"),
        ("bridge,year,bci\n" + "A,2005,70\nA,2005,60\n" * 6, "ratings_differ"),
        ("bridge,bci\nA,70\n", "missing_column"),
    ],
)
def test_what_cannot_be_read_is_refused(read, text, code):
    with pytest.raises(InputError) as error:
        read(text)
    assert error.value.code == code


def test_ontario(real_data):
    frame, reading = read_ratings(real_data / "ontario_concrete_bci.csv")
    assert len(frame) == 11_827 and not reading.left_out and frame.works[0] == (2013,)


def test_a_simulated_stock_falls_at_its_stated_rate():
    frame = simulated_ratings([5, 10], 4000, 1, repair_rate=0)
    after = frame.groupby("structure")[["year", "rating"]].shift(-1)
    pairs = (after.year - frame.year == 2) & frame.rating.between(80, 90)
    assert np.mean(after.rating[pairs] >= 80) == pytest.approx(0.9**2, abs=0.02)
    assert not (after.rating > frame.rating).any() and (frame.year >= frame.built).all()
