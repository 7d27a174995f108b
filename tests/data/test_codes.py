"""A reader's errors name the argument that cures them, and all that it says carries a code."""

import pickle
from pathlib import Path

import pytest

from durakit._messages import codes
from durakit.data.options import Entry
from durakit.data.profiles import read_profiles
from durakit.data.surveys import read_carbonation, read_covers
from durakit.units import InputError

CORE = "depth (mm),chloride (kg/m3),age (years)\n5,3,10\n15,1,10\n"


@pytest.mark.parametrize(
    ("read", "text", "options", "code", "parameter"),
    [
        (read_profiles, CORE.replace(" (kg/m3)", ""), {}, "no_unit", "unit"),
        (read_profiles, CORE.replace("kg/m3", "%"), {}, "ambiguous_unit", "unit"),
        (read_profiles, CORE.replace("age (years)", "lot"), {}, "no_age", "age_years"),
        (read_profiles, CORE, {"where": {"pier": 1}}, "no_such_column", "where"),
        (read_profiles, CORE, {"columns": {"depth": "z"}}, "no_such_column", "columns"),
        (read_profiles, CORE.replace(",3,", ",-3,"), {}, "negative_reading", ""),
        (read_profiles, "a,b\n1,2\n", {}, "no_header_row", ""),
        (read_covers, "cover\n4\n5\n", {"unit": "ell"}, "unknown_unit", "unit"),
        (read_carbonation, "depth\n4\n5\n", {"depth_unit": "ell"}, "unknown_unit", "depth_unit"),
    ],
)
def test_an_error_names_a_parameter_only_if_that_is_the_cure(
    tmp_path, read, text, options, code, parameter
):
    (path := tmp_path / "f.csv").write_text(text)
    with pytest.raises(InputError) as error:
        read(path, **options)
    assert (error.value.code, error.value.parameter) == (code, parameter)


def test_every_remark_and_reason_has_a_code_that_survives_pickling():
    said = []
    for path in sorted((Path(__file__).parents[1] / "cases" / "files").glob("*.xlsx")):
        for read in (read_covers, read_carbonation, read_profiles):
            try:
                reading = pickle.loads(pickle.dumps(read(path).reading))
            except InputError as error:
                assert error.code != InputError().code, path
                continue
            lists = (reading.left_out, reading.left_out_cells, reading.unused_columns)
            said += [*reading.remarks, *(entry[-1] for each in lists for entry in each)]
    assert all(codes(said)) and len(set(codes(said))) > 3


def test_an_option_passes_on_a_models_code_and_names_its_column():
    entry = Entry("Row 2", columns={"cover_mm": "c (mm)"})
    error = entry.error(InputError("Too thin.", code="out_of_range", parameter="cover_mm"))
    assert error.code == "out_of_range" and "'c (mm)'" in str(error)
