"""What holds for every input of every study."""

import inspect
import math
import re
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from durakit._declaration import Inputs, ask, assume, study
from durakit._messages import Message, codes, range_warnings
from durakit._quantities import COVER
from durakit.blocks import strict
from durakit.catalogue import sample_file
from durakit.parameters import convert
from durakit.units import InputError
from tests.studies.lessons import DECLARATIONS, STUDIES

HAIR = 1e-9
CORES = str(Path(__file__).parents[1] / "cases" / "files" / "cores_with_cover.csv")
SURVEY = {"data_file": CORES, "age_years": 25}
FRONTS = str(sample_file("simulated_carbonation_survey.csv"))
PROFILE = {"profile_depths_mm": [5, 15, 25, 35, 45], "profile_kg_m3": [2.2, 0.9, 0.25, 0.06, 0.02]}
CARBONATION = {"agent": "carbonation", "relative_humidity": 0.92}

# Fewer samples than usual. These are whole numbers, which have no value a hair beside them.
SMALL = {
    "06": {"samples": 4000},
    "07": {"histories": 200},
    "11": {"samples": 256},
    "12": {"repeats": 20, "max_specimens": 12, "max_readings": 3, "max_levels": 2},
    "13": {"samples": 256, "draws": 20},
    "14": {"samples": 2000},
    "15": {"samples": 100},
    "16": {"draws": 32},
}
# Beside the defaults: where a file, or another input, could give the same value.
# Lesson 19 has no real-valued default.
CASES = [(number, {}) for number in STUDIES if number != "19"] + [
    ("02", SURVEY),
    ("09", SURVEY),
    ("10", {"data_file": FRONTS}),
    ("12", {"data_file": str(sample_file("simulated_accelerated_test.csv"))}),
    ("13", SURVEY),
    ("14", CARBONATION),
    ("15", {"options_file": str(sample_file("example_options.csv"))}),
    ("16", SURVEY),
    ("16", PROFILE),
    ("17", {"cover_file": str(sample_file("simulated_covers.csv")), "specified_cover_mm": 40}),
]
# A table's end, the budget, a standard's limit or a repair's year is just above: a real step.
DOWNWARDS = {
    "04": ["water_cement"],
    "12": ["chamber_day_cost", "specimen_cost", "reading_cost", "max_days"],
    "14": ["water_cement", "design_life_years"],
    "15": ["repair_interval_years"],
}
# A hair makes these random, so that other numbers are drawn. They have a test of their own.
RESAMPLED = {"06": ["cover_sd_mm"], "07": ["detection", "false_alarm"]}


def beside(value, quantity, down=False):
    """The value a hair away, within its range."""
    if isinstance(value, list):
        return [beside(each, quantity, down) for each in value]
    step = HAIR * (abs(value) or 1e-3)
    return value - step if down or value + step > quantity.high else value + step


def usual_values(declaration):
    """Each real-valued input's default, or else what is assumed for it."""
    inputs = declaration.declared().items()
    values = {n: each.assumed if each.default is None else each.default for n, each in inputs}
    real = {n for n, each in inputs if re.match(r"(list\[)?float", each.type)}
    return {n: v for n, v in values.items() if n in real and v not in (None, [], "auto", "fit")}


def flat(value, path=""):
    if isinstance(value, dict | list):
        for key, each in enumerate(value.values() if isinstance(value, dict) else value):
            yield from flat(each, f"{path}/{list(value)[key] if isinstance(value, dict) else key}")
    else:
        # A sentence quotes its numbers, and its code stands for it.
        yield path, value.code if isinstance(value, Message) else value


def outcome(function, values):
    with range_warnings() as raised:
        done = function(**values)
    said = {name: list(getattr(done, name, [])) for name in ("findings", "warnings")}
    return dict(flat({"results": strict(done.results), "raised": raised, **said}))


def differences(function, fixed, typed, down=()):
    declared = function.inputs.declared()
    moved = {n: beside(v, declared[n].quantity, n in down) for n, v in typed.items()}
    first, second = (outcome(function, values | fixed) for values in (typed, moved))
    assert len(first) > 1
    pairs = {path: (first.get(path), second.get(path)) for path in first | second}
    pairs.pop("/results/mass_error", None)  # the solver's round-off
    return {path: pair for path, pair in pairs.items() if not alike(*pair)}


def alike(one, other):
    if {type(one), type(other)} in ({float}, {float, int}):
        return math.isclose(one, other, rel_tol=2e-3, abs_tol=0 if one else 1e-6)
    return one == other


@pytest.mark.slow
@pytest.mark.parametrize(("number", "fixed"), CASES, ids=[" ".join([n, *f]) for n, f in CASES])
@settings(max_examples=2, phases=[Phase.generate])
@given(data=st.data())
def test_typing_the_default_equals_typing_a_value_a_hair_beside_it(number, fixed, data):
    """The first example types every input at once, and the next some of them."""
    function, fixed = STUDIES[number], SMALL.get(number, {}) | fixed
    usual = usual_values(function.inputs)
    skipped = data.draw(st.sets(st.sampled_from(sorted(usual))))
    skipped |= {*fixed, *RESAMPLED.get(number, ())}
    typed = {name: value for name, value in usual.items() if name not in skipped}
    assert differences(function, fixed, typed, DOWNWARDS.get(number, ())) == {}


@pytest.mark.parametrize(
    ("number", "key", "error"),
    [("06", "probability", 0.035), ("07", "simulated_total_costs", 40)],
)
def test_a_hair_that_draws_other_numbers_changes_only_the_sampling_error(number, key, error):
    """`error` is about three standard errors of a difference, at these sample sizes."""
    function = STUDIES[number]
    typed = {name: usual_values(function.inputs)[name] for name in RESAMPLED[number]}
    found = differences(function, SMALL[number], typed)
    assert all(type(value) is float for pair in found.values() for value in pair if value)
    gaps = [abs(a - b) for path, (a, b) in found.items() if path.startswith(f"/results/{key}/")]
    assert 0 < max(gaps) < error


def test_that_comparison_notices_a_default_that_is_taken_as_not_given():
    class Wall(Inputs):
        cover_mm: float = ask(50.0, "Cover", COVER)

    @study(Wall)
    def faulty(inputs):
        """Takes the file's cover of 70 mm unless another than the default was typed."""
        cover = 70 if inputs.cover_mm == 50 else inputs.cover_mm
        return type("Done", (), {"results": {"cover_mm": cover, "sound": True}})

    assert list(differences(faulty, {}, usual_values(Wall))) == ["/results/cover_mm"]


def test_only_an_input_that_is_none_by_default_can_tell_that_it_was_typed():
    """So the property also holds for whole numbers, choices and texts."""

    class Wall(Inputs):
        bars: int = ask(3, "Bars")
        cover_mm: float = assume(50.0, "Cover", COVER)

    assert vars(Wall()) == vars(Wall(bars=3))
    with pytest.raises(TypeError, match="assume"):
        Wall().given("bars")
    assert [wall.but(bars=4).given("cover_mm") for wall in (Wall(), Wall(cover_mm=50))] == [0, 1]


@pytest.mark.parametrize("number", DECLARATIONS)
def test_a_value_out_of_range_or_off_the_menu_is_refused_under_its_own_name(number):
    tried = 0
    for name, each in DECLARATIONS[number].declared().items():
        ends = [(each.quantity.low, -1), (each.quantity.high, 1)]
        bad = [end + sign * max(abs(end), 1) for end, sign in ends if math.isfinite(end)]
        if "dict" in each.type:
            continue  # only a key that its study knows would reach the range
        for value in bad + ["nonsense"] * bool(each.choices):
            with pytest.raises(InputError) as refusal:
                convert(each, int(value) if each.type.startswith("int") and bad else value)
            assert refusal.value.parameter == name
            tried += 1
        for choice in each.choices:
            assert convert(each, choice) == choice
    assert tried >= 8


@pytest.mark.parametrize("number", STUDIES)
def test_its_signature_and_its_help_list_every_argument(number):
    function = STUDIES[number]
    arguments = inspect.signature(function).parameters
    for name, each in function.inputs.declared().items():
        assert arguments[name].default == each.default
        assert f"\n{name} : " in function.__doc__
    with pytest.raises(InputError, match="Did you mean 'title'") as refusal:
        function(titel="")
    assert (refusal.value.code, refusal.value.parameter) == ("unknown_parameter", "titel")


@pytest.mark.parametrize("number", ["02", "09", "13", "16"])
def test_a_unit_that_the_file_overrules_is_named(number):
    values = SMALL.get(number, {}) | SURVEY | {"unit": "% cement", "depth_unit": "in"}
    assert {"unit_from_file", "depth_unit_from_file"} <= set(
        codes(STUDIES[number](**values).warnings)
    )


@pytest.mark.parametrize("number", ["13", "16"])
def test_a_cover_survey_does_not_hide_the_covers_beside_the_cores(number):
    values = SMALL[number] | SURVEY | {"cover_file": sample_file("simulated_covers.csv")}
    assert "file_cover_not_used" in codes(STUDIES[number](**values).warnings)


@pytest.mark.parametrize(
    ("number", "values", "name"),
    [
        ("04", {"water_cement": 1.2}, "water_cement"),
        ("11", {"models": {"a": 3}}, "models"),
        ("11", {"cement_kg_m3": 1500}, "cement_kg_m3"),
        ("12", {"stress_coefficient": -50}, "stress_coefficient"),
        ("12", {"drift_sd": 1e9}, "drift_sd"),
        ("15", {"thickness_mm": 55}, "thickness_mm"),
        ("15", {"shape": "square", "column_mm": 100}, "column_mm"),
        ("15", {"options": [3]}, "options"),
    ],
)
def test_an_error_from_a_model_names_what_was_typed(number, values, name):
    with pytest.raises(InputError) as refusal:
        STUDIES[number](**SMALL.get(number, {}) | values)
    assert refusal.value.parameter == name
