"""Each file has its own settings, several make one survey, and a shared `where` reaches all."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import beta

from durakit import InputError, assess
from durakit._messages import codes
from durakit.catalogue import find_notebook
from durakit.data.spreadsheet import xlsx_bytes
from durakit.parameters import convert_all
from durakit.reports.parameter_file import read_parameters
from durakit.reports.report import Job
from durakit.studies._structure.evidence import gather
from durakit.studies._structure.observed_proportion import Count
from durakit.studies._structure.zoning import divide
from durakit.studies.assessment._inputs import AssessmentInputs
from durakit.studies.assessment._zone_forecast import _pool
from durakit.studies.condition_survey._inputs import ConditionInputs
from durakit.studies.condition_survey._readings import read_survey

CASES = Path(__file__).parents[1] / "cases" / "columns"
EL_CORES, EL_COVERS = str(CASES / "el_cores.csv"), str(CASES / "el_covers.csv")
TWO = {"data_file": str(CASES / "cores_two.xlsx"), "cover_file": str(CASES / "covers_two.xlsx")}
SLICES = [[core, 20, x, c] for core in ("C1", "C2") for x, c in ((10, 4), (30, 2), (50, 1))]
CORES = [["core", "age (years)", "depth (mm)", "chloride (kg/m3)"], *SLICES]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def csv(name, rows):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    return name


def book(name, sheets):
    Path(name).write_bytes(xlsx_bytes(sheets))
    return name


def covers(*values, header="cover (mm)"):
    return [[header], *([value] for value in values)]


def read(**values):
    return gather(AssessmentInputs.of(convert_all(AssessmentInputs.declared(), values)))


def refusal(**values):
    with pytest.raises(InputError) as caught:
        read(**values)
    return caught.value


def remarks(evidence):
    return {code for each in evidence.readings for code in codes(each.remarks)}


def answers(error):
    """The options that a message proposes, as a shell would pass them."""
    typed = map(shlex.split, re.findall(r'-p ((?:"[^"]+"|\S+) "[^"]+")', str(error)))
    return [{name: value} for name, value in typed]


def test_dotted_settings_nest_whatever_dots_their_names_hold():
    typed = {
        "cover_file": '["a.v2.csv", "b.unit.csv"]',
        "file_settings.a.v2.csv.where.No. of pier": "1.10",
        "file_settings.a.v2.csv.sheet": '["1.10", "2"]',
        "file_settings.b.unit.csv.depth_unit": "inches",
        "file_settings.cover_file.columns.cover": "c. (mm)",
        "file_settings.cover_file.age_years": "25",
    }
    inputs = AssessmentInputs.of(convert_all(AssessmentInputs.declared(), typed))
    assert inputs.file_settings == {
        "a.v2.csv": {"where": {"No. of pier": "1.10"}, "sheet": ["1.10", "2"]},
        "b.unit.csv": {"depth_unit": "in"},
        "cover_file": {"columns": {"cover": "c. (mm)"}, "age_years": 25},
    }
    assert inputs.but().file_settings == inputs.file_settings
    assert AssessmentInputs(cover_file=[Path("a.csv")]).cover_file == "a.csv"


@pytest.mark.parametrize(
    ("name", "value", "code", "offered"),
    [
        ("cover_file.shet", "A", "unknown_parameter", "'sheet'"),
        ("cover_file.colums.cover", "A", "unknown_parameter", "'columns'"),
        ("cover_file", {"wher": {}}, "unknown_parameter", "'where'"),
        ("covers_file.sheet", "A", "unknown_file", "'cover_file'"),
        ("el_cover.csv.sheet", "A", "unknown_file", "'el_covers.csv'"),
        ("damage_file.sheet", "A", "unknown_file", "cover_file"),
        ("cover_file.columns.cover", "Cuver", "no_such_column", "el_covers.csv"),
        ("cover_file.columns.covr", "c (mm)", "not_a_choice", "'cover'"),
        ("cover_file.where.Membr", "Pier 2", "no_such_column", "'Member'"),
        ("data_file.age_years", "-3", "out_of_range", "file_settings.data_file.age_years"),
    ],
)
def test_a_wrong_setting_is_refused(name, value, code, offered):
    error = refusal(data_file=EL_CORES, cover_file=EL_COVERS, **{f"file_settings.{name}": value})
    assert error.code == code and offered in str(error)


def test_files_join_each_in_its_own_units_and_age():
    bare = [["core", "depth", "chloride"], *([c, x / 10, y / 4] for c, _, x, y in SLICES)]
    e = read(
        data_file=[csv("a.csv", CORES), csv("b.csv", bare), "./a.csv"],
        cover_file=[csv("c.csv", covers(40, 50)), csv("d.csv", covers(1, 2.5, header="c"))],
        cement_kg_m3=400,
        age_years=99,
        file_settings={
            "b.csv": {"unit": "% of cement", "depth_unit": "cm", "age_years": 30},
            "d.csv": {"unit": "in", "columns": {"cover": "c"}},
        },
    )
    assert [c.name for c in e.cores] == ["C1 (a.csv)", "C2 (a.csv)", "C1 (b.csv)", "C2 (b.csv)"]
    assert e.ages.tolist() == [20, 20, 30, 30] and not e.age_typed
    assert e.cores[2].depths_mm == approx([10, 30, 50])
    assert e.cores[2].contents_kg_m3 == approx([4, 2, 1])
    assert e.covers.values == approx([40, 50, 25.4, 63.5])
    assert [each.file for each in e.readings] == ["a.csv", "b.csv", "c.csv", "d.csv"]


def zone_covers(e, group_by):
    return {z.name: e.covers.values[z.rows[2]].tolist() for z in divide(e, group_by, {}, 1.0)[0]}


def test_files_make_zones_where_their_names_agree():
    cores = [csv("cores_north.csv", CORES), csv("cores_south.csv", CORES)]
    named = [csv("covers south.csv", covers(20, 21)), csv("covers north.csv", covers(60, 61))]
    e = read(data_file=cores, cover_file=named, group_by="file")
    assert zone_covers(e, "file") == {"cores_north.csv": [60, 61], "cores_south.csv": [20, 21]}
    other = [csv("monday.csv", covers(20, 21)), csv("friday.csv", covers(60, 61))]
    e = read(data_file=cores, cover_file=other, group_by="file")
    assert list(zone_covers(e, "file")) == cores and "parts_unmatched" in remarks(e)


@pytest.mark.parametrize("where", [{"sheet": ["pier 2", "Pier 1"]}, {}])
def test_sheets_make_zones(where):
    e = read(**TWO, where=where, group_by="sheet")
    sheets = pd.read_excel(TWO["cover_file"], sheet_name=None, engine="calamine")
    assert zone_covers(e, "sheet") == {n: each["Cover (mm)"].tolist() for n, each in sheets.items()}
    assert len({core.name for core in e.cores}) == 18


def test_fronts_pair_with_the_covers_of_their_own_file():
    def fronts(*rows):
        return [["spot", "carbonation (mm)", "age (years)", "cover (mm)"], *rows]

    north, south = (
        fronts(["A", 5, 30, 41], ["B", 6, 30, 42]),
        fronts(["B", 7, 9, 23], ["A", 8, 9, 24]),
    )
    e = read(carbonation_file=[csv("n.csv", north), csv("s.csv", south)])
    assert e.covers.values[e.mates].tolist() == [41, 42, 23, 24]
    assert e.front_ages.tolist() == [30, 30, 9, 9]
    depths = book("f.xlsx", {"N": [r[:3] for r in north], "S": [r[:3] for r in south]})
    apart = book("c.xlsx", {"S": [r[::3] for r in south], "N": [r[::3] for r in north]})
    own = {"cover_file": {"sheet": ["S", "N"]}}
    e = read(
        carbonation_file=depths, cover_file=apart, where={"sheet": ["N", "S"]}, file_settings=own
    )
    assert e.covers.values[e.mates].tolist() == [41, 42, 23, 24]
    # One table of covers that may be of either sheet pairs with neither.
    one = csv("one.csv", [r[::3] for r in north])
    assert (
        read(carbonation_file=depths, cover_file=one, where={"sheet": ["N", "S"]}).mates < 0
    ).all()


def test_equal_readings_at_equal_spots_of_two_files_both_count():
    rows = [["spot", "potential (mV)"], ["A1", -200], ["A2", -380]]
    own = {
        "p1.csv": {"electrode": "CSE"},
        "p2.csv": {"electrode": "CSE"},
        "p3.csv": {"electrode": "SCE"},
    }
    found = read_survey(
        ConditionInputs(potential_file=[csv(n, rows) for n in own], file_settings=own)
    )
    assert found.potentials.potentials_mv[:4].tolist() == [-200, -380] * 2
    assert found.potentials.potentials_mv[4:] == approx([-275, -455], abs=3)
    assert found.potentials.labels["file"] == tuple(np.repeat(list(own), 2))


def test_a_shared_sheet_applies_to_every_workbook():
    e = read(**TWO, where={"sheet": "Pier 2"})
    assert (
        e.covers.values.tolist()
        == pd.read_excel(TWO["cover_file"], "Pier 2", engine="calamine")["Cover (mm)"].tolist()
    )
    assert not remarks(e) & {"other_sheets", "where_not_applied"}
    volts = {f"Pier {n}": [["potential (mV CSE)"], [-100 * n], [-110 * n]] for n in (1, 2)}
    e = read(**TWO, potential_file=book("v.xlsx", volts), where={"sheet": "Pier 2"})
    assert e.potentials.potentials_mv.tolist() == [-200, -220]


@pytest.mark.parametrize("titles", [["P1", "P2"], ["Pier 1"], ["Pier 1", "Pier 3"]])
def test_a_workbook_without_the_shared_sheet_is_asked_about(titles):
    file = book("c.xlsx", {title: covers(40, 45, 52) for title in titles})
    values = {"data_file": TWO["data_file"], "cover_file": file, "where": {"sheet": "Pier 2"}}
    error = refusal(**values)
    assert error.code == "where_not_shared" and "file_settings.cover_file.sheet" in str(error)
    assert len(read(**values, file_settings={"c.xlsx": {"sheet": titles[0]}}).covers) == 3


def test_a_sheet_for_each_kind_of_reading_needs_no_question():
    with_cover = [[*CORES[0], "cover (mm)"], *([*row, 33] for row in SLICES)]
    file = book("all.xlsx", {"Cores": with_cover, "Covers": covers(40, 45, 52)})
    e = read(data_file=file, cover_file=file, where={"sheet": "Cores"})
    assert e.covers.values.tolist() == [40, 45, 52] and "where_not_applied" not in remarks(e)


def test_one_workbook_serves_all_five_parameters_and_nothing_is_read_twice():
    sheets = {
        "data_file": CORES,
        "carbonation_file": [["carbonation (mm)", "age (years)"], [8, 20], [11, 20]],
        "cover_file": covers(40, 45, 52),
        "potential_file": [["potential (mV CSE)"], [-100], [-400]],
        "damage_file": [["area", "delaminated"], ["east", "yes"], ["west", "no"]],
    }
    file = book("all.xlsx", sheets)
    for names in (list(sheets), list(sheets)[:3]):
        e = read(**dict.fromkeys(names, file), file_settings={n: {"sheet": n} for n in names})
        sizes = e.cores, e.fronts, e.covers, e.potentials.rows, e.damage.rows
        assert list(map(len, sizes)) == [2, 2, 3, 2, 2]


def test_the_answers_to_the_question_on_a_shared_where_work():
    values = {"data_file": EL_CORES, "cover_file": EL_COVERS, "where": {"Element": "Pier 2"}}
    error, table = refusal(**values), pd.read_csv(EL_COVERS)
    assert error.code == "where_not_shared" and "el_covers.csv" in str(error)
    chosen, every = (read(**values, **answer).covers.values.tolist() for answer in answers(error))
    assert chosen == table.query("Member == 'Pier 2'")["Cover (mm)"].tolist()
    assert every == table["Cover (mm)"].tolist()


@pytest.mark.parametrize(
    ("header", "names", "outcome"),
    [
        ("Ouvrage", ["Pile 1", "Pile 2"], "asks"),
        ("Member", ["P1", "P2"], "asks"),
        ("Pier no.", [1, 2], "asks"),
        ("Where", ["pier 1 north", "pier 2 north"], "asks"),
        ("Member", ["Pier 1", "Pier 1"], "asks"),
        ("Member", ["Abutment", "Abutment"], "asks"),
        ("Where", ["Deck", "Abutment"], "asks"),
        ("Member", ["PIER 2", "Pier 2"], "is silent"),
        ("Point", ["P1", "P2"], "remarks"),
        ("Operator", ["Ann", "Bob"], "remarks"),
    ],
)
def test_a_file_without_the_column_of_where(header, names, outcome):
    file = csv("c.csv", [[header, "cover (mm)"], *zip(names * 2, (40, 45, 52, 47), strict=True)])
    values = {"data_file": EL_CORES, "cover_file": file, "where": {"Element": "Pier 2"}}
    if outcome == "asks":
        assert refusal(**values).code == "where_not_shared"
    else:
        assert ("where_not_applied" in remarks(read(**values))) == (outcome == "remarks")


def test_sheets_and_files_named_after_members_are_asked_about():
    values = {"data_file": EL_CORES, "where": {"Element": "Pier 2"}}
    answer = answers(refusal(**values, cover_file=TWO["cover_file"]))[0]
    e = read(**values, cover_file=TWO["cover_file"], **answer)
    assert e.covers.values[:2].tolist() == [37, 38] and "where_not_applied" not in remarks(e)
    files = [csv(f"covers_pier0{n}.csv", covers(40, 45, 52)) for n in (2, 1)]
    assert "covers_pier01.csv" in str(refusal(**values, cover_file=files))
    assert "where_not_applied" not in remarks(read(**values, cover_file=files[0]))


def test_a_faulty_sheet_is_not_passed_over_among_the_zones():
    sheets = {"A": CORES, "Notes": [["Sampled in May"]], "B": [*CORES, ["C3", 20, 10, "4..1"]]}
    assert "'B'" in str(refusal(data_file=book("a.xlsx", sheets), group_by="sheet"))
    e = read(data_file=book("b.xlsx", sheets | {"B": CORES}), group_by="sheet")
    assert len(e.cores) == 4 and "other_sheets" in remarks(e)


def test_a_where_on_the_condition_of_cores_leaves_a_survey_of_zones_whole():
    cores = csv("a.csv", [[*CORES[0], "condition"], *([*row, "sound"] for row in SLICES)])
    e = read(data_file=cores, cover_file=EL_COVERS, where={"condition": "sound"})
    assert len(e.covers) == len(pd.read_csv(EL_COVERS)) and "where_not_applied" in remarks(e)


def test_a_shared_sheet_is_asked_about_for_a_table_of_several_members():
    values = {"data_file": TWO["data_file"], "cover_file": EL_COVERS, "where": {"sheet": "Pier 2"}}
    assert set(read(**values, **answers(refusal(**values))[0]).covers.labels["Member"]) == {
        "Pier 2"
    }


@pytest.mark.parametrize("name", ["columns.cover", "file_settings.cover_file.columns.cover"])
def test_a_name_for_the_covers_leaves_the_other_files_their_depths(name):
    fronts = csv("f.csv", [["Depth (mm)", "age (years)"], [8, 25], [11, 25]])
    file = str(CASES / "depth_cov.csv")
    e = read(data_file=EL_CORES, carbonation_file=fronts, cover_file=file, **{name: "Depth (mm)"})
    assert e.covers.values.tolist() == pd.read_csv(file)["Depth (mm)"].tolist()
    assert e.cores[0].depths_mm[:3].tolist() == [5, 15, 25] and e.cores[0].cover_mm is None
    assert e.fronts.values.tolist() == [8, 11]


def test_an_error_names_its_file_and_the_answer_for_it():
    undated = csv("b.csv", [[row[0], *row[2:]] for row in CORES])
    said = str(refusal(data_file=[csv("a.csv", CORES), undated]))
    assert "-p file_settings.b.csv.age_years" in said and "-p columns." not in said
    twice = csv("my covers.csv", [["cover top (mm)", "cover side (mm)"], [40, 30], [45, 31]])
    values = {"data_file": "a.csv", "cover_file": [EL_COVERS, twice]}
    assert read(**values, **answers(refusal(**values))[0]).covers.values[-2:].tolist() == [40, 45]


def test_a_typed_background_needs_one_unit():
    other = csv("b.csv", [[*CORES[0][:3], "chloride (lb/yd3)"], *SLICES])
    assert refusal(data_file=[csv("a.csv", CORES), other], background=0.1).parameter == "background"


def test_listed_files_are_found_again_after_a_move(tmp_path, monkeypatch):
    files = [csv("job/a.csv", CORES), csv("job/b.csv", CORES)]
    values = {"data_file": files, "file_settings.job/b.csv.age_years": 9, "cover_file": EL_COVERS}
    record = Job.prepare(find_notebook("13"), values, Path("job/out"), False, False).record
    assert len(record["inputs"]) == 3 and record["parameters"]["cover_file"] == EL_COVERS
    results = Path("job").rename("moved").absolute() / "out" / "results.json"
    results.parent.mkdir()
    del record["inputs"]["cover_file"]
    results.write_text(json.dumps(record))
    again = read_parameters(results, record["notebook"])
    assert again["data_file"] == [str(tmp_path / "moved" / name) for name in ("a.csv", "b.csv")]
    assert again["file_settings"] == {again["data_file"][1]: {"age_years": 9}}
    csv("moved/b.csv", CORES[:-1])
    with pytest.raises(InputError) as caught:
        read_parameters(results, record["notebook"])
    assert caught.value.code == "file_changed"


@pytest.mark.parametrize("areas", [{}, {"soffit": 100, "parapet": 200, "abutment": 100}])
def test_the_observed_share_weighs_zones_as_the_forecast_does(areas):
    fronts, survey = CASES / "fronts.csv", CASES / "zones_of_unlike_size.csv"
    # At this age no verdict is borderline, so no zone is run again.
    quick = {"today_age_years": 200, "draws": 100, "samples": 512}
    results = assess(carbonation_file=fronts, cover_file=survey, areas_m2=areas, **quick).results
    table, depths = pd.read_csv(survey), pd.read_csv(fronts).iloc[:, [0]].to_numpy()
    reached = (depths >= table["cover (mm)"].to_numpy()).mean(axis=0)
    share = reached[table.element == "soffit"].mean() / 4 if areas else reached.mean()
    assert results["measured_share"] == approx(share) and (areas or round(share, 3) == 0.266)
    low, high = results["measured_share_interval"]
    assert low < share < high


def test_a_large_zone_with_few_readings_widens_the_interval():
    counts = [Count(1, 0, 3, 20, 0), Count(2, 0, 9, 20, 0)]
    plain = _pool(counts, [0.25, 0.75], 12)
    assert (plain.hits, plain.total, plain.exact) == (3, 12, True)
    assert plain.interval == approx((beta.ppf(0.05, 3, 10), beta.ppf(0.95, 4, 9)))
    weighted = _pool(counts, [0.9, 0.1], 12)
    assert weighted.share == approx(0.9 / 3 + 0.2 / 9) and not weighted.exact
    assert np.ptp(weighted.interval) > 1.5 * np.ptp(plain.interval)
    # The interval holds the true share in at least nine surveys of ten.
    hits = np.random.default_rng(0).binomial([3, 9], [0.5, 0.1], (300, 2))
    draws = ([Count(a, 0, 3, 20, 0), Count(b, 0, 9, 20, 0)] for a, b in hits)
    low, high = np.transpose([_pool(each, [0.9, 0.1], 12).interval for each in draws])
    assert np.mean((low <= 0.46) & (high >= 0.46)) >= 0.9


def test_a_sheet_chosen_for_the_cores_alone_brings_a_question_on_the_covers():
    settings = {"data_file": {"sheet": "Pier 2"}}
    with pytest.raises(InputError, match=r'cover_file\.sheet "Pier 2"'):
        gather(AssessmentInputs(**TWO, age_years=25, file_settings=settings))
