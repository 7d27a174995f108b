"""What the columns and rows of a table mean, and the account of every number in it."""

import ast
import re
from pathlib import Path

import numpy as np
import pytest

import durakit.data
from durakit.data.accelerated import read_readings
from durakit.data.profiles import read_profiles
from durakit.data.scenarios import read_scenarios
from durakit.data.scores import read_scores
from durakit.data.surveys import pair, read_carbonation, read_covers
from durakit.data.table import read_table
from durakit.parameters import Parameter
from durakit.studies._structure.evidence import gather
from durakit.studies.assessment import AssessmentInputs
from durakit.units import InputError, chloride_unit

CASES = Path(__file__).parents[1] / "cases" / "files"


@pytest.fixture
def csv(tmp_path):
    def write(text, name="f.csv"):
        (tmp_path / name).write_text(text.replace("|", "\n"), encoding="utf-8")
        return tmp_path / name

    return write


def test_merged_header():
    covers = read_covers(CASES / "merged_header.xlsx")
    assert (covers.covers_mm.size, covers.covers_mm.mean()) == (20, pytest.approx(40, abs=0.05))
    assert covers.spots[:5] == ("P1",) * 4 + ("P2",)
    assert covers.rows[:5].tolist() == [3, 3, 3, 3, 4]


@pytest.mark.parametrize(
    "header",
    [
        "cover 1 (mm),cover 2 (mm),cover 3 (mm),mean cover (mm)",
        "Cover A,Cover B,Cover C,Average",
        "cover_1_mm,cover_2_mm,cover_3_mm,cover_mm",
        "R1,R2,R3,Cover (mm)",
        "Reading 1,Reading 2,Reading 3,Mean",
        "1,2,3,Mean cover (mm)",
        "Betondeckung 1 [mm],Betondeckung 2 [mm],Betondeckung 3 [mm],Mittelwert",
        "Lectura 1,Lectura 2,Lectura 3,Recubrimiento medio (mm)",
    ],
)
def test_several_readings_a_row_and_their_mean_not_again(csv, header):
    covers = read_covers(csv(f"spot,{header}|A,30,40,50,40|B,20,,30,25|C,41,42,43,42"))
    assert covers.covers_mm.tolist() == [30, 40, 50, 20, 30, 41, 42, 43]
    assert covers.spots == tuple("AAABBCCC")
    [(_, count, why)] = covers.reading.unused_columns
    assert count == 3
    assert "sums up" in why


@pytest.mark.parametrize(
    "header",
    [
        "cover 2010 (mm),cover 2020 (mm)",
        "cover (mm),cover corrected (mm)",
        "cover left,cover right",
    ],
)
def test_two_plausible_columns_are_asked_about_and_can_be_named(csv, header):
    file = csv(f"{header}|30,40|35,45")
    with pytest.raises(InputError) as error:
        read_covers(file)
    assert error.value.code == "ambiguous_column"
    both = header.split(",")
    one = read_covers(file, columns={"cover": both[1]})
    assert one.covers_mm.tolist() == [40, 45]
    assert [each[:2] for each in one.reading.unused_columns] == [(both[0], 2)]
    assert "Columns of numbers not used: 1" in one.reading.summary()
    assert read_covers(file, columns={"cover": both}).covers_mm.tolist() == [30, 40, 35, 45]


def test_readings_of_a_row_pair_in_order_or_with_the_least_cover(csv):
    head = "spot,carbonation 1 (mm),carbonation 2 (mm),cover 1 (mm),cover 2 (mm)"
    fronts = read_carbonation(csv(f"{head}|A,5,6,30,31|B,7,,41,40|C,8,9,50,"), age_years=20)
    assert fronts.depths_mm.tolist() == [5, 6, 7, 8, 9]
    assert fronts.covers.covers_mm[pair(fronts, fronts.covers)].tolist() == [30, 31, 40, 50, 50]
    assert list(fronts.labels) == ["spot"]
    assert not fronts.reading.unused_columns


def test_a_label_once_a_block():
    file = CASES / "label_once_a_block.csv"
    beams = read_carbonation(file, age_years=20, where={"element": "beam"})
    assert (beams.depths_mm.size, beams.depths_mm.mean()) == (12, pytest.approx(20, abs=0.5))
    assert not beams.reading.losses()


@pytest.mark.parametrize(
    "text",
    [
        "zone,cover (mm)|a,30|,31|Mean,30.5|b,40|,41",
        "cover (mm),zone|30,a|31,|40,b|41,",
        "zone,spot,cover (mm)|a,,|,P1,30|,P2,31|b,,|,P3,40|,P4,41",
        "zone,spot,cover (mm)|a,1,30|,2,31|,Mean,30.5|b,3,40|,4,41",
    ],
)
def test_blocks_in_any_label_column(csv, text):
    assert read_covers(csv(text), where={"zone": "b"}).covers_mm.tolist() == [40, 41]


def test_remarks_are_not_filled_down_and_no_blank_is_dropped_in_silence(csv):
    cracked = read_covers(csv("crack,cover (mm)|wide,30|,31|,32|fine,33"), where={"crack": "wide"})
    assert cracked.covers_mm.tolist() == [30]
    assert cracked.reading.losses() == [
        "2 rows (crack is empty, so the parameter where did not choose it)"
    ]
    with pytest.raises(InputError, match=r"row 4.*Fill it in") as error:
        read_covers(csv("zone,cover (mm)|a,30|a,31|,12|b,33"), where={"zone": "a"})
    assert error.value.code == "empty_cell"


def test_an_age_once_a_block_outranks_the_parameter(csv):
    file = csv("age (years),carbonation (mm)|10,4|,5|20,7|,8")
    assert read_carbonation(file, age_years=7).ages_years.tolist() == [10, 10, 20, 20]


@pytest.mark.parametrize(
    "name",
    ["Nominal", "Total", "Design value", "Mittelwert", "Promedio", "Média", "c_nom", "Mean cover"]
    + [
        "Std. Dev.",
        "Sollwert",
        "Desvio padrão",
        "5% fractile",
        "Average (mm):",
        "Mean - 1.64 SD",
        "n",
        "",
    ],
)
def test_rows_that_are_no_readings(csv, name):
    covers = read_covers(csv(f"point,cover (mm)|1,54|2,44|3,52|{name},50"))
    assert covers.covers_mm.tolist() == [54, 44, 52]
    assert [row for row, _ in covers.reading.left_out] == [5]


@pytest.mark.parametrize(
    "text",
    [
        "cover (mm),spot|38,P1|42,P2|41,P3|50,Nominal",
        "spot,cover (mm),remark|P1,38,min|P2,42,|P3,41,|,40,Mean",
    ],
)
def test_a_summary_may_be_named_after_its_number(csv, text):
    assert read_covers(csv(text)).covers_mm.tolist() == [38, 42, 41]


def test_names_that_only_look_like_summaries(csv):
    text = "place,quality,cover (mm)|Mean high water,good,30|Median barrier,good,31|P,average,32"
    assert read_covers(csv(text)).covers_mm.tolist() == [30, 31, 32]


def test_words_in_the_place_of_a_reading_are_no_note(csv):
    with pytest.raises(InputError, match="Write 0") as error:
        read_covers(csv("spot,cover (mm),zone,by,remark|P1,30,a,b,|P2,exposed,,,|P3,40,a,b,"))
    assert error.value.code == "not_a_number"


def test_the_cases_that_leave_something_out():
    nominal = read_covers(CASES / "nominal_row.csv")
    assert nominal.covers_mm.tolist() == [54, 44, 48, 31]
    assert nominal.reading.left_out[1][1].code == "specified_value"
    assert read_covers(CASES / "merged_reading.xlsx").covers_mm.tolist().count(20) == 1
    hidden = read_covers(CASES / "hidden_column.xlsx")
    assert hidden.covers_mm.tolist() == [40, 42, 38]
    assert "hidden" in hidden.reading.unused_columns[0][2]
    assert 20 in read_covers(CASES / "filtered_rows.xlsx").covers_mm
    errors = read_covers(CASES / "formula_errors.xlsx").reading.left_out
    assert [why.code for _, why in errors] == ["spreadsheet_error"] * 2


def test_a_formula_never_computed_is_named(csv):
    with pytest.raises(InputError, match=r"=4\.7\*10.*never computed.*save") as error:
        read_covers(csv("spot,cover (mm)|P1,50|P2,=4.7*10"))
    assert error.value.code == "uncomputed_formula"


def test_an_error_among_the_readings_of_a_row_is_listed(csv):
    reading = read_covers(csv("cover 1 (mm),cover 2 (mm)|30,#REF!|40,41")).reading
    ((row, header, why),) = reading.left_out_cells
    assert (row, header, why.code) == (2, "cover 2 (mm)", "spreadsheet_error") and "#REF!" in why
    assert "Cells left out: 1" in reading.summary()


def test_a_reader_cannot_lose_a_row_unlisted(csv):
    table = read_table(csv("x|1|2"), {"x": ["x"]}, ["x"])
    table.rows.pop()
    with pytest.raises(RuntimeError, match="do not add up"):
        table.reading()


def test_two_binders():
    cores = read_profiles(CASES / "two_binders.csv").cores
    assert [(core.name, core.depths_mm.size) for core in cores] == [("plain", 7), ("slag", 7)]


@pytest.mark.parametrize(
    ("header", "labels", "depths", "sizes"),
    [
        ("binder", "aaabbb", (1, 2, 3, 4, 5, 6), [3, 3]),
        ("treatment", "ababab", (1, 2, 3, 4, 5, 6), [3, 3]),
        ("anything", "111222", (1, 3, 5, 2, 4, 6), [3, 3]),
        ("binder", "aabb", (1, 3, 2, 4), [2, 2]),
        ("layer", "aaabbb", (1, 2, 3, 4, 5, 6), [6]),
        ("operator", "ababab", (1, 2, 3, 4, 5, 6), [6]),
    ],
)
def test_what_tells_profiles_apart(csv, header, labels, depths, sizes):
    rows = "|".join(f"K,{a},{x},{7 - x}" for a, x in zip(labels, depths, strict=True))
    cores = read_profiles(csv(f"core,{header},depth (cm),Cl (kg/m3)|{rows}"), age_years=9).cores
    assert [core.depths_mm.size for core in cores] == sizes


def test_depths_that_start_again_are_asked_about(csv):
    with pytest.raises(InputError) as error:
        read_profiles(csv("depth (mm),Cl (kg/m3)|1,3|3,2|5,1|2,3|4,2|6,1"), age_years=9)
    assert error.value.code == "missing_column"


@pytest.mark.parametrize("name", ["temperature_beside_time.csv", "carbonation_time.csv"])
def test_a_unit_decides(name):
    fronts = read_carbonation(CASES / name, age_years=99)
    assert fronts.depths_mm.tolist() == [4.1, 5, 3.6, 4.6]
    assert set(fronts.ages_years) == {10}


def test_german_case():
    profiles = read_profiles(CASES / "german_headers.csv")
    [core] = profiles.cores
    assert (core.name, core.age_years, profiles.unit) == ("B1", 22, "% of cement")
    assert core.depths_mm.tolist() == [5, 15, 25, 35, 45]


@pytest.mark.parametrize(
    "header",
    [
        "Bohrkern-Nr.;Alter in Jahren;Entnahmetiefe [cm];Chloridgehalt M.-% bez. auf Zement",
        "Testigo;Edad (años);Profundidad media (cm);Contenido de cloruros (% peso de cemento)",
        "Testemunho;Tempo de exposição (anos);Profundidade (cm);Teor de cloretos (% cimento)",
    ],
)
def test_profiles_in_other_languages(csv, header):
    profiles = read_profiles(csv(f"{header}|K;8;0 bis 1;1,5|K;8;2;0,5|K;8;3;k. A.|K;8;4;sin dato"))
    [core] = profiles.cores
    assert (core.name, core.age_years, profiles.unit) == ("K", 8, "% of cement")
    assert core.depths_mm.tolist() == [5, 20]


@pytest.mark.parametrize(
    "header",
    [
        "Messstelle;Alter [Monate];Karbonatisierungstiefe [mm];Betondeckung [mm]",
        "Punto;Edad (meses);Profundidad de carbonatación (mm);Recubrimiento (mm)",
        "Ponto;Idade (meses);Frente de carbonatação (mm);Cobrimento (mm)",
    ],
)
def test_surveys_in_other_languages(csv, header):
    fronts = read_carbonation(csv(f"{header}|A;120;4,5;30|B;120;6;35"))
    assert (fronts.depths_mm.tolist(), fronts.spots) == ([4.5, 6], ("A", "B"))
    assert fronts.covers.covers_mm.tolist() == [30, 35]
    assert np.allclose(fronts.ages_years, 10)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("M.-%/z", "% of cement"),
        ("M.-% bez. auf Beton", "% of concrete"),
        ("M.-% b. a. B.", "%"),
        ("% hormigón", "% of concrete"),
        ("% massa de betão", "% of concrete"),
    ],
)
def test_chloride_units(text, unit):
    assert chloride_unit(text) == unit


@pytest.mark.parametrize(
    "text",
    [
        "Probekörper;CO2 (%);Dauer (Tage);Karbonatisierungstiefe (mm)|A;3;28;4|A;3;56;6",
        "Probeta;CO2 (%);28 días (mm);56 días (mm)|A;3;4;6",
        "specimen;CO2 (%);time (days);depth 1 (mm);depth 2 (mm)|A;3;28;3;5|A;3;56;6;6",
    ],
)
def test_accelerated_layouts(csv, text):
    readings, _ = read_readings(csv(text))
    assert readings[["specimen", "days", "depth_mm"]].values.tolist() == [
        ["A", 28, 4],
        ["A", 56, 6],
    ]


def test_any_header_can_be_named_either_way_round(csv):
    file = csv("rdzeń,wiek (years),głębokość (mm),z (kg/m3)|K,8,5,2|K,8,15,1")
    with pytest.raises(InputError) as error:
        read_profiles(file)
    assert error.value.code == "no_header_row"
    named = {"core": "rdzeń", "age": "wiek", "depth": "Głębokość (mm)", "chloride": "z"}
    for columns in (named, {header: quantity for quantity, header in named.items()}):
        [core] = read_profiles(file, columns=columns).cores
        assert (core.name, core.age_years, core.depths_mm.tolist()) == ("K", 8, [5, 15])
    for slip, message in [
        ({"dept": "z"}, "Did you mean 'depth'"),
        ({"core": "rdzn"}, "Did you mean 'rdzeń'"),
        ({"cover": "wiek"}, "two quantities|unit"),
    ]:
        with pytest.raises(InputError, match=message):
            read_profiles(file, columns=named | slip)


def test_scores_can_be_named(csv):
    names = [
        "input",
        "expert_cost",
        "expert_confidence",
        "inspection_cost",
        "inspection_confidence",
    ]
    columns = dict(zip(names, "pqrsu", strict=True))
    scores, _ = read_scores(csv("p,q,r,s,u|porosity,1,2,3,4"), ["porosity"], columns=columns)
    assert scores.loc["porosity"].tolist() == [1, 2, 3, 4]


def test_one_mapping_serves_the_three_files_of_an_assessment(csv):
    files = {
        "data_file": csv("core,g (mm),Cl (kg/m3)|A,5,2|A,15,1|B,5,3|B,15,1", "a.csv"),
        "carbonation_file": csv("g (mm),k (mm)|100,4|100,5", "b.csv"),
        "cover_file": csv("c (mm)|30|35", "c.csv"),
    }
    values = {name: str(file) for name, file in files.items()} | {"age_years": 20}
    columns = {"depth": "g", "carbonation": "k", "cover": "c (mm)"}
    evidence = gather(AssessmentInputs.of(values | {"columns": columns}))
    assert len(evidence.cores) == 2
    assert (evidence.fronts.values.tolist(), evidence.covers.values.tolist()) == ([4, 5], [30, 35])
    with pytest.raises(InputError, match="'wiek'") as error:
        gather(AssessmentInputs.of(values | {"columns": columns | {"age": "wiek"}}))
    assert (error.value.code, error.value.parameter) == ("no_such_column", "columns")


def test_a_total_under_a_batch_is_not_run(csv):
    known = {"cover_mm": Parameter("cover_mm", "float", 50, "")}
    rows = read_scenarios(csv("name,cover_mm|Nominal,50|A,40|B,30|Total,120|Max,50"), known)
    assert [row.error.code for row in rows] == ["", "", "", "summary_row", "summary_row"]


def test_no_message_advises_deleting_a_reading():
    advice = re.compile(
        r"\b(delete|erase|remove|empty|clear|drop|blank) (it|them|the (cell|row|column|reading))"
        r"|keep (only )?one|leave (it|them) (out|empty)",
        re.IGNORECASE,
    )
    found = []
    for path in Path(durakit.data.__file__).parent.glob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        texts = (n.value for n in nodes if isinstance(n, ast.Constant) and id(n) not in docstrings)
        about_readings = path.name != "roster.py"
        found += [t for t in map(str, texts) if about_readings and advice.search(t)]
    assert [text for text in found if "quotation mark" not in text] == []


@pytest.mark.parametrize("zone", ["deck", "Deck 2", "marine", "main span", "main-1", "junction"])
def test_a_label_that_starts_like_a_month_is_no_number(tmp_path, zone):
    (tmp_path / "a.csv").write_text(f"zone,cover (mm)\n{zone},30\n{zone},35\npier,40\n")
    assert read_covers(tmp_path / "a.csv").reading.unused_columns == ()


@pytest.mark.parametrize("cell", ["5-Oct", "05-oct.", "10-déc", "May-10", "10 March", "5-Mrz"])
def test_a_range_turned_into_a_month_is_still_known(tmp_path, cell):
    text = f"core,depth (mm),chloride (kg/m3)\nA,0-5,3\nA,{cell},2\nA,15-20,1\n"
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match="date") as error:
        read_profiles(tmp_path / "a.csv", age_years=10)
    assert error.value.code == "not_a_number"
