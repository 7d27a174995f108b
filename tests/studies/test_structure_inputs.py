"""What the assessment and the study of repairs make of the inputs that they share."""

import json
from pathlib import Path

import pytest
from pytest import approx

from durakit._messages import codes
from durakit.models.chloride import content_kg_m3
from durakit.studies._structure import warnings
from durakit.studies._structure.evidence import gather
from durakit.studies._structure.shared_options import shared_columns
from durakit.studies.assessment import AssessmentInputs, assess
from durakit.studies.repair_options import RepairInputs, compare_repairs
from durakit.units import InputError

STORED = Path(__file__).parents[1] / "promises" / "dfc3585" / "reports"
QUICK = {
    assess: {"draws": 20, "samples": 128},
    compare_repairs: {"draws": 32, "repairs": [{"name": "Nothing"}], "wanted_life_years": 1},
}
both = pytest.mark.parametrize("study", QUICK)
both_inputs = pytest.mark.parametrize("inputs", [AssessmentInputs, RepairInputs])
TWO_NAMES = [("cover_mm", "cover_mean_mm", 50), ("threshold_kg_m3", "threshold_mean_kg_m3", 0.6)]


@pytest.fixture
def write(tmp_path):
    def write(name, header, rows):
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def cores(write):
    def cores(covers=(70,) * 5, ages=(15,) * 5):
        rows = [
            (f"C{n}", age, x, round(float(content_kg_m3(x, 15, 3 + n / 5, 5e-13)), 3), cover)
            for n, (cover, age) in enumerate(zip(covers, ages, strict=True))
            for x in (5, 15, 25, 35, 45)
        ]
        return write("cores.csv", "core,age (years),depth (mm),Cl (kg/m3),cover (mm)", rows)

    return cores


def message(found, code):
    return found[codes(found).index(code)]


def test_a_typed_cover_outranks_that_of_the_cores_even_if_it_is_the_examples(cores):
    typed, beside, read = (
        compare_repairs(data_file=cores(), cover_mm=cover, **QUICK[compare_repairs])
        for cover in (50, 50.01, None)
    )
    assert typed.untouched.years == approx(beside.untouched.years, rel=2e-3)
    assert typed.untouched.years < 0.6 * read.untouched.years
    assert codes(typed.warnings) == codes(beside.warnings)
    assert "file_cover_not_used" not in codes(read.warnings)
    assert any("cores.csv" in row["Origin"] for row in read.assumptions)


@both
def test_the_report_says_which_cover_and_age_it_used(study, cores):
    done = study(data_file=cores(), cover_mm=50, age_years=40, **QUICK[study])
    cover = message(done.warnings, "file_cover_not_used")
    assert cover.index("50\xa0mm") < cover.index("70\xa0mm") < cover.index("cores.csv")
    assert "typed_age_not_used" in codes(done.warnings)
    assert any("15 years" in row.values() for row in done.assumptions)


@pytest.mark.parametrize(
    ("of_cores", "of_fronts", "of_survey", "typed", "mean", "warned"),
    [
        ([70] * 5, None, None, {}, 70, []),
        ([70] * 5, None, None, {"cover_mm": 70}, 70, []),
        ([70] * 5, None, None, {"cover_sd_mm": 5}, 70, []),
        ([20, 25, 30, 35, 40], None, None, {"cover_sd_mm": 5}, 30, []),
        ([20, 25, 30, 35, 40], None, None, {"cover_mm": 30}, 30, ["file_cover_not_used"]),
        ([""] * 5, [35] * 3, None, {"cover_sd_mm": 5}, 35, []),
        ([""] * 5, [35] * 3, None, {"cover_mean_mm": 50}, 50, ["file_cover_not_used"]),
        ([70] * 5, [35] * 3, None, {}, 70, ["file_cover_not_used"]),
        ([""] * 5, [30, 35, 40], None, {"cover_mm": 50}, 35, ["typed_cover_not_used"]),
        ([""] * 5, [35] * 3, [20, 30], {}, 25, ["file_cover_not_used"]),
        (
            [70] * 5,
            None,
            [20, 30],
            {"cover_mm": 50},
            25,
            ["typed_cover_not_used", "file_cover_not_used"],
        ),
    ],
)
def test_no_cover_is_ignored_in_silence(
    cores, write, of_cores, of_fronts, of_survey, typed, mean, warned
):
    files = {"data_file": cores(of_cores)}
    if of_fronts:
        rows = [(15, 5 + n, cover) for n, cover in enumerate(of_fronts)]
        header = "age (years),carbonation (mm),cover (mm)"
        files["carbonation_file"] = write("fronts.csv", header, rows)
    if of_survey:
        files["cover_file"] = write("covers.csv", "cover (mm)", [[x] for x in of_survey])
    inputs = AssessmentInputs(**files, **typed)
    evidence = gather(inputs)
    assert evidence.mean_cover() == mean
    assert codes(warnings.cover_source(evidence, inputs)) == warned


def test_a_typed_age_fills_only_the_gaps(cores, write):
    fronts = write("fronts.csv", "carbonation (mm)", [[4], [5], [6]])
    done = assess(data_file=cores(), carbonation_file=fronts, age_years=16, **QUICK[assess])
    assert sorted(set(done.evidence.ages)) == [15, 16]
    assert "typed_age_partly_used" in codes(done.warnings)
    assert done.assumptions[0]["origin"] == "given"


def test_a_threshold_is_not_ignored_in_silence_without_cores(write):
    fronts = write("fronts.csv", "age (years),carbonation (mm)", [(15, 4), (15, 5), (15, 6)])
    done = assess(carbonation_file=fronts, threshold_mean_kg_m3=1, **QUICK[assess])
    assert "threshold_mean_kg_m3" in message(done.warnings, "inputs_not_used")


@both
def test_covers_that_cannot_be_read_are_on_the_first_page(study, cores):
    done = study(data_file=cores([70, 70, 70, 70, -4]), **QUICK[study])
    assert {"covers_not_used", "default_cover"} <= set(codes(done.warnings))


@both_inputs
@pytest.mark.parametrize(("name", "other", "usual"), TWO_NAMES)
def test_two_names_are_one_quantity(inputs, name, other, usual):
    for typed in ({name: 7}, {other: 7}, {name: 7, other: "7"}):
        read = inputs(**typed).but(seed=1)
        assert (getattr(read, name), getattr(read, other), read.given(name)) == (7, 7, True)
    assert not inputs().given(name) and inputs(**{other: usual}).given(name)
    with pytest.raises(InputError) as refusal:
        inputs(**{name: usual, other: 7})
    assert refusal.value.code == "conflict"


@pytest.mark.slow
def test_an_assessment_takes_either_name(cores):
    given = {"data_file": cores(), **QUICK[assess]}
    short = assess(cover_mm=40, threshold_kg_m3=1, **given)
    assert short.results == assess(cover_mean_mm=40, threshold_mean_kg_m3=1, **given).results
    assert (short.evidence.mean_cover(), short.settings.threshold.mean) == (40, approx(1))


@both
@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[(name, x) for name in ("cover_mm", "cover_mean_mm") for x in (-1, 0.5, 3, 600)],
        *[(name, x) for name in ("threshold_kg_m3", "threshold_mean_kg_m3") for x in (0, 30)],
        ("cover_sd_mm", 80),
        ("threshold_cov", 20),
        ("depth_unit", "furlong"),
        ("today_age_years", 3),
        ("cover_file", "absent.csv"),
        ("columns", {"colour": "x"}),
    ],
)
def test_an_error_names_the_parameter_that_was_typed(study, cores, name, value):
    with pytest.raises(InputError) as refusal:
        study(data_file=cores(), **{name: value})
    assert refusal.value.parameter == name
    assert name in str(refusal.value) or value in str(refusal.value)


@both
def test_a_wrong_cover_in_a_file_is_put_down_to_that_file(study, cores):
    with pytest.raises(InputError, match="cores.csv is 3,") as refusal:
        study(data_file=cores([3] * 5))
    assert refusal.value.parameter == "data_file"


@pytest.mark.slow
def test_a_typed_default_is_called_given(cores):
    declared = AssessmentInputs.declared().values()
    typed = {each.name: each.assumed for each in declared if each.assumed is not None}
    left, given = (assess(data_file=cores(), **QUICK[assess], **more) for more in ({}, typed))
    prices = slice(-4, -1)
    assert {row["origin"] for row in left.assumptions[prices]} == {"default"}
    assert {row["origin"] for row in given.assumptions[prices]} == {"given"}


def test_the_files_share_columns():
    values = {"columns": {"depth": "x", "cover": "c"}}
    assert shared_columns("carbonation_file", values) == {"carbonation": ["x"], "cover": ["c"]}
    assert shared_columns("carbonation_file", values | {"data_file": "a.csv"}) == {"cover": ["c"]}


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(each, (*path, key))
    else:
        yield path, value


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "name"),
    [
        (compare_repairs, "profile_alone"),
        (compare_repairs, "other_threshold"),
    ],
)
def test_released_results_reproduce_with_none_for_what_was_not_given(study, name, monkeypatch):
    monkeypatch.chdir(STORED)
    stored = json.loads((STORED / name / "results.json").read_bytes())
    declared = study.inputs.declared()
    typed = {k: v for k, v in stored["parameters"].items() if v != declared[k].assumed}
    old, new = (dict(leaves(each)) for each in (stored["results"], study(**typed).results))
    numbers = {path: x for path, x in old.items() if isinstance(x, float)}
    assert {path: new[path] for path in numbers} == approx(numbers, rel=1e-6, abs=1e-20)
    kept = [path for path in old if {"verdict", "origin", "origins"} & set(path)]
    assert [new[path] for path in kept] == [old[path] for path in kept]
