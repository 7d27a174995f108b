from importlib.resources import files

import pytest
import xlsxwriter

from durakit.data._option_words import FIELDS, key_of
from durakit.data.options import list_options, read_options
from durakit.units import InputError
from tests.data.sheets import Sheet, ods, xls, xlsx

A = {"name": "A", "water_cement": 0.45, "cover_mm": 50}
B = {"name": "B", "water_cement": 0.4, "cover_mm": 55, "fly_ash_percent": 25}


@pytest.fixture
def read(tmp_path):
    def read(text, **more):
        (tmp_path / "mixes.csv").write_text(text, encoding="utf-8")
        entries, reading = read_options(tmp_path / "mixes.csv", **more)
        return [entry.values for entry in entries], reading

    return read


@pytest.mark.parametrize(
    "text",
    [
        "name,water_cement,cover_mm,fly_ash_percent\nA,0.45,50,\nB,0.4,55,25",
        "Deck: cover, w/c\n\nOption,w/c,Cover (mm),Fly ash (%)\nA,0.45,50,-\nB,0.4,55,25",
        "Variante;E/C;Enrobage (cm);Cendres volantes (%)\nA;0,45;5;\nB;0,400;5,5;25 %",
        "Bezeichnung\tw/z-Wert\tBetondeckung [mm]\tFlugasche\nA\t0,45\t50\t\nB\t0,4\t55\t25",
        "Opción;Relación a/c;Recubrimiento;% cenizas volantes\nA;0,45;5 cm;\nB;0,4;55 mm;25",
        "Mix,W/CM,Cover,PFA\n,,mm,%\nA,0.45,50,n/a\nB,0.4,55,25\nMean,0.42,52,25\nTo check",
        "Name of option,W/C,Cover in cm,Slag cement (%),Fly ash %\nA,0.45,5,,\nB,0.4,5.5,,25",
        "No,Option,w/b,Cover (m),FA (% of binder)\n1,A,45%,0.050,\n2,B,40%,0.055,25",
        ",w/c ratio,Cover_mm,FlyAsh\nA,.45,50,\nB,.4,55,25",
    ],
)
def test_tables_as_engineers_save_them(read, text):
    assert read(text)[0] == [A, B]


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_workbooks(tmp_path, write):
    rows = [["Deck"], ["Option", "w/c", "Cover (in)", "Slag (%)"], ["Design", 0.45, 2, None]]
    path = tmp_path / f"mixes.{write.__name__}"
    write(path, Sheet([*rows, ["Minimum cover", 0.4, 1.5, 40]]))
    assert [tuple(entry.values.values()) for entry in read_options(path)[0]] == [
        ("Design", 0.45, 50.8),
        ("Minimum cover", 0.4, 38.1, 40),
    ]


def test_a_cell_formatted_as_per_cent(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["Name", "w/c", "Cover (mm)", "Fly ash"])
        page.write_row(1, 0, ["B", 0.4, 55])
        page.write(1, 3, 0.25, book.add_format({"num_format": "0%"}))
    assert read_options(tmp_path / "a.xlsx")[0][0].values == B


def test_every_key_is_a_header_in_any_case():
    assert [key_of(key.upper()) for key in FIELDS] == list(FIELDS)


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("Prix du béton (€/m³)", "concrete_cost_m3"),
        ("price_per_m3", "concrete_cost_m3"),
        ("Steel ($/kg)", "steel_cost_kg"),
        ("Inhibitor (L/m³)", "inhibitor_l_m3"),
        ("Fumée de silice (%)", "silica_fume_percent"),
        ("Type d'acier", "steel"),
        ("stainless_co2_kg_kg", "steel_co2_kg_kg"),
        ("thickness_mm", "size_mm"),
        ("Steel (%)", None),
        ("Bar diameter (mm)", None),
        ("Cover sd (mm)", None),
        ("Fly ash price", None),
        ("Cement type", None),
    ],
)
def test_what_a_header_stands_for(header, key):
    assert key_of(header) == key


def test_protections_and_prices(read):
    (values,), _ = read(
        "Option;w/c;Cover;Acier;Sealer;Reapplied;Calcium nitrite (L/m3);Concrete price\n"
        "A;0,45;50;Inox 316;x;oui;15;120,5 €"
    )
    assert values == A | {
        "steel": "stainless",
        "barrier": "sealer",
        "reapply": True,
        "inhibitor": "calcium nitrite",
        "inhibitor_l_m3": 15,
        "concrete_cost_m3": 120.5,
    }


def test_every_column_is_used_or_named(read):
    text = "Option,w/c,c,Slump (mm),Supplier\nA,0.45,50,120,X"
    values, reading = read(text, columns={"cover_mm": "c"})
    assert values == [A] and "'Slump (mm)', 'Supplier'" in reading.remarks[-1]
    assert reading.remarks[-1].code == "ignored_columns"
    with pytest.raises(InputError, match=r"columns\.cover_mm") as error:
        read(text)
    assert error.value.code == "missing_column"


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("Slag (%)", "B,0.4,,10", r"row 3 \('B'\), column 'Cover \(mm\)': cover_mm is missing"),
        ("Slag (%)", "B,0.4,50-60,", r"row 3, column 'Cover \(mm\)': '50-60' is not a single"),
        ("Slag (%)", "B,0.4,50,?", r"row 3, column 'Slag \(%\)'"),
        ("Slag (%)", "B,0.4,50,140 kg", r"row 3, column 'Slag \(%\)'.*another unit"),
        ("Slag (%)", "A,0.4,50,", "already taken"),
        ("Slag (kg/m3)", "B,0.4,50,60", "needs cement_kg_m3 or binder_kg_m3"),
        ("Threshold (% cement)", "B,0.4,50,0.4", "another unit"),
        ("Steel price ($/t)", "B,0.4,50,900", "another unit"),
        ("Steel", "B,0.4,50,galvanised", "row 3, column 'Steel'.*black, epoxy, stainless"),
        ("Stainless price", "B,0.4,50,7", "column 'Stainless price'.*this option lacks"),
        ("Enrobage (cm)", "B,0.4,50,5", "could each be the cover"),
    ],
)
def test_errors_name_their_place(read, header, row, message):
    with pytest.raises(InputError, match=rf"mixes\.csv.*{message}"):
        read(f"Option,w/c,Cover (mm),{header}\nA,0.45,50,\n{row}")


def test_the_sample_file():
    entries, reading = read_options(files("durakit.data") / "samples" / "example_options.csv")
    assert [entry.values["concrete_cost_m3"] for entry in entries] == [110, 118, 122, 145, 110]
    assert len(reading.columns) == 10 and not reading.remarks


def test_typed_options_take_usual_spellings():
    typed = {"Name": "B", "w/c": "0,40", "cover_cm": "5.5", "fly_ash": 25, "membrane": False}
    assert list_options([typed | {"slag_percent": None}])[0].values == B
