import pytest

from durakit.data.scenarios import read_scenarios
from durakit.data.spreadsheet import csv_bytes, xlsx_bytes
from durakit.parameters import convert_all, declared
from durakit.units import InputError

PARAMETERS = declared(
    "cover_mm: float = 50\ndiffusivity_m2s: float = 1e-12\nages_years: list[float] = [1]\n"
    'where: dict[str, str] = {}\nsheltered: bool = True\ntitle: str = ""'
)


def read(tmp_path, content):
    (tmp_path / "rows").write_bytes(content)
    return read_scenarios(tmp_path / "rows", PARAMETERS)


@pytest.mark.parametrize(
    "content",
    [
        "Nom;Cover mm;diffusivity_m2s;where.pier;sheltered;Remarque\n"
        "=é;42,5;2,5E-12;007;FAUX;x\nB;30;;;;\n".encode("cp1252"),
        *(
            save(
                [
                    ["name", "cover_mm", "diffusivity_m2s", "where.pier", "sheltered"],
                    ["=é", 42.5, 2.5e-12, "007", False],
                    ["B", 30, None, None, None],
                ]
            )
            for save in (csv_bytes, lambda rows: xlsx_bytes({"Rows": rows}))
        ),
    ],
    ids=["french", "our csv", "our xlsx"],
)
def test_rows_set_only_what_they_fill(tmp_path, content):
    first, second = read(tmp_path, content)
    assert (first.name, first.number) == ("=é", 2)
    assert convert_all(PARAMETERS, first.values) == {
        "cover_mm": 42.5,
        "diffusivity_m2s": 2.5e-12,
        "where": {"pier": "007"},
        "sheltered": False,
    }
    assert convert_all(PARAMETERS, second.values) == {"cover_mm": 30}


def test_an_ambiguous_cell_spoils_its_own_row_only(tmp_path):
    bad, good = read(tmp_path, b"name;ages_years\nA;30,50\nB;[30, 50]\n")
    assert "row 2, column 'ages_years'" in bad.error
    assert convert_all(PARAMETERS, good.values) == {"ages_years": [30, 50]}


@pytest.mark.parametrize("header", ["name,covr_mm", "covr_mm,titel"])
def test_a_misspelt_column_is_refused(tmp_path, header):
    with pytest.raises(
        InputError, match="'covr_mm' is not a parameter. Did you mean 'cover_mm'"
    ) as error:
        read(tmp_path, f"{header}\n1,30\n".encode())
    assert error.value.code == "unknown_parameter"


def test_a_keyed_number_is_read_in_the_tables_language(tmp_path):
    (tmp_path / "rows").write_text("name;areas_m2.deck\nA;120,5\nB;1.200,5\n")
    rows = read_scenarios(tmp_path / "rows", declared("areas_m2: dict[str, float] = {}"))
    assert [float(row.values["areas_m2"]["deck"]) for row in rows] == [120.5, 1200.5]
