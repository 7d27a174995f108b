"""Inputs that are too large, too deep or incomplete get a short refusal, before any work."""

import json
from pathlib import Path

import pytest

from durakit.catalogue import lessons
from durakit.cli import main
from durakit.data.scenarios import read_scenarios
from durakit.parameters import Parameter, convert, declared
from durakit.reports.parameter_file import read_parameters
from durakit.studies._lesson_inputs import declaration_of, described
from durakit.studies.assessment import assess
from durakit.studies.design_options import study_design_options
from durakit.studies.ingress import study_ingress
from durakit.units import InputError

CASES = Path(__file__).parents[1] / "cases" / "limits"
RESULTS = {
    "format": 1,
    "notebook": "01_chloride_profiles",
    "parameters": {"data_file": "a.csv", "photos": {"a.png": ""}},
    "assumed": {},
    "results": {},
    "versions": {},
    "inputs": {},
}
FILE = {"path": "a.csv", "sha256": "0"}
FILES = {
    "mappings that multiply": "a0: &a0 {x: 1, y: 1}\n"
    + "".join(f"a{n}: &a{n} {{x: *a{n - 1}, y: *a{n - 1}}}\n" for n in range(1, 18)),
    "merges that multiply": "a0: &a0 {x: 1}\n"
    + "".join(f"a{n}: &a{n} {{<<: [*a{n - 1}, *a{n - 1}]}}\n" for n in range(1, 40)),
    "text that multiplies": f"title: &a {'x' * 5000}\nages_years: [{'*a,' * 300}]",
    "depth by aliases": "a0: &a0 [1]\n"
    + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 99)),
    "an alias of itself": "ages_years: &a [*a]",
    "deep blocks": "".join(f"{' ' * n}a:\n" for n in range(600)),
    "deep dashes": "ages_years:\n" + "- " * 5000 + "1",
    "deep JSON": '{"ages_years": ' + "[" * 10**5 + "]" * 10**5 + "}",
    "fairly deep JSON": '{"a": ' * 100 + "1" + "}" * 100,
    "large": "# a comment\n" * 10**5,
    "long JSON": json.dumps({"ages_years": [1] * 60_000}),
    "a long name twice": json.dumps({"x" * 9000: 1})[:-1] + f', "{"x" * 9000}": 2}}',
    "a long alias": "a: *" + "x" * 9000,
    "a list for a name": "[a, b]: 1",
}


def refusal(capsys, *arguments):
    assert main(["report", "01", *map(str, arguments)]) == 2
    said = capsys.readouterr().err
    assert len(said) < 700
    return said


@pytest.mark.parametrize("name", ["alias.yaml", "deep.yaml", "inputs.json"])
def test_the_cases(capsys, name):
    assert name in refusal(capsys, "-f", CASES / name)


@pytest.mark.parametrize("kind", FILES)
def test_their_relatives(capsys, tmp_path, kind):
    (tmp_path / "p.yaml").write_text(FILES[kind])
    assert "p.yaml" in refusal(capsys, "-f", tmp_path / "p.yaml")


def test_small_anchors_and_merges_are_read(tmp_path):
    text = "a: &a [5, 20]\nb: *a\noptions:\n- &x {name: A, cover_mm: 50}\n- {<<: *x, name: B}"
    (tmp_path / "p.yaml").write_text(text)
    values = read_parameters(tmp_path / "p.yaml", "mine")
    assert values["b"] == ["5", "20"] and values["options"][1] == {"name": "B", "cover_mm": "50"}


@pytest.mark.parametrize(
    "damaged",
    [
        *(
            {k: v for k, v in RESULTS.items() if k != part}
            for part in ("format", "notebook", "parameters", "inputs")
        ),
        *(
            RESULTS | {part: wrong}
            for part in ("format", "notebook", "parameters", "assumed", "inputs", "results")
            for wrong in (None, [1], 7, "x" * 9000)
        ),
        *(
            RESULTS | {"inputs": inputs}
            for inputs in (
                {"data_file": None},
                {"data_file": {"path": "a.csv"}},
                {"data_file": FILE | {"path": 3}},
                {"data_file": FILE | {"path": "x" * 9000}},
                {"cover_file": FILE},
                {"photos": FILE},
                {"other.a.png": FILE},
            )
        ),
    ],
)
def test_damaged_results(capsys, tmp_path, damaged):
    (tmp_path / "results.json").write_text(json.dumps(damaged))
    assert "results.json" in refusal(capsys, "-f", tmp_path / "results.json")


def test_results_may_be_larger_than_parameters(tmp_path):
    (tmp_path / "r.json").write_text(json.dumps(RESULTS | {"results": {"x": [0.125] * 200_000}}))
    assert read_parameters(tmp_path / "r.json", RESULTS["notebook"]) == RESULTS["parameters"]


@pytest.mark.parametrize("kind", ["list[float]", "list[dict]", "Any", "str | list[str]"])
@pytest.mark.parametrize("depth", [30, 500, 50_000])
def test_deep_values(kind, depth):
    with pytest.raises(InputError) as error:
        convert(Parameter("x", kind, None, ""), "[" * depth + "]" * depth)
    assert (error.value.code, error.value.parameter) == ("too_large", "x")


@pytest.mark.parametrize(
    "text", ["(" * 900, "[" + "-" * 9000 + "1]", "[" + "1+" * 9000 + "1]"], ids=len
)
def test_values_beyond_pythons_parser(capsys, text):
    assert "ages_years" in refusal(capsys, "-p", "ages_years", text)


def test_a_deep_cell_of_a_batch(tmp_path):
    (tmp_path / "b.csv").write_text("name,ages\nA," + "[" * 5000 + "]" * 5000 + "\nB,[5]")
    parameters = declared("ages: list[float] = []")
    deep, sound = read_scenarios(tmp_path / "b.csv", parameters)
    assert convert(parameters["ages"], sound.values["ages"]) == [5]
    with pytest.raises(InputError) as error:
        convert(parameters["ages"], deep.values["ages"])
    assert error.value.code == "too_large"


@pytest.mark.parametrize("name", ["samples", "shape", "ages_years", "options", "x" * 9000], ids=len)
def test_a_long_value_is_not_repeated(name):
    value = [{"name": "A", "steel": "word " * 9000}] if name == "options" else "word " * 9000
    with pytest.raises(InputError) as error:
        study_design_options(**{name: value})
    assert len(str(error.value)) < 600


@pytest.mark.parametrize("lesson", ["07", "13"])
def test_too_many_intervals(capsys, lesson):
    intervals = json.dumps([1 + n / 50 for n in range(1200)])
    assert main(["report", lesson, "-p", "intervals_years", intervals]) == 2
    assert "limit is 500" in capsys.readouterr().err


def test_each_list_and_mapping_states_and_keeps_its_limit():
    for lesson in lessons():
        cells = json.loads(lesson.read_bytes())["cells"]
        for name, each in declaration_of(cells).declared().items():
            if "list" in each.type or "dict" in each.type:
                assert f"at most {each.most} entries" in described(cells)[name].description
            if each.type.startswith("list[float]"):
                with pytest.raises(InputError) as error:
                    convert(each, [1] * (each.most + 1))
                assert error.value.parameter == name


def test_many_zones_with_many_samples(tmp_path):
    rows = (f"Z{zone},{depth + zone}" for zone in range(30) for depth in (8, 11, 12, 15))
    (tmp_path / "a.csv").write_text("\n".join(["zone,carbonation depth (mm)", *rows]))
    with pytest.raises(InputError) as error:
        assess(carbonation_file=tmp_path / "a.csv", age_years=30, cover_mean_mm=40, samples=65536)
    assert (error.value.code, error.value.parameter) == ("too_large", "samples")


def test_other_products():
    options = [{"name": f"M{n}", "w/c": 0.4, "cover_mm": 50} for n in range(100)]
    with pytest.raises(InputError, match="options × samples"):
        study_design_options(options=options, samples=10**6)
    with pytest.raises(InputError, match="depths_mm × ages_years"):
        study_ingress(depths_mm=range(1000), ages_years=range(1000))
