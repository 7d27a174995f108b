"""Every study that reads a file names on its first page what it did not use."""

import pytest

from durakit import assess
from durakit.catalogue import sample_file
from durakit.studies.accelerated_plans import study_test_plan
from durakit.studies.condition_survey import study_condition
from durakit.studies.design_options import study_design_options
from durakit.studies.identification import identify
from durakit.studies.profile_fitting import fit_cores
from durakit.studies.ranking import rank_models
from durakit.studies.repair_options import compare_repairs
from durakit.studies.updating import update_forecast

slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("study", "parameter", "sample"),
    [
        (fit_cores, "data_file", "simulated_cores.csv"),
        (study_condition, "cover_file", "simulated_covers.csv"),
        (study_design_options, "options_file", "example_options.csv"),
        pytest.param(identify, "data_file", "simulated_cores.csv", marks=slow),
        pytest.param(update_forecast, "data_file", "simulated_carbonation_survey.csv", marks=slow),
        pytest.param(rank_models, "scores_file", "simulated_scores.csv", marks=slow),
        pytest.param(study_test_plan, "data_file", "simulated_accelerated_test.csv", marks=slow),
        pytest.param(assess, "data_file", "simulated_cores.csv", marks=slow),
        pytest.param(compare_repairs, "data_file", "simulated_cores.csv", marks=slow),
    ],
)
@pytest.mark.filterwarnings("ignore::durakit.units.RangeWarning")
def test_an_unused_column_is_named(tmp_path, study, parameter, sample):
    lines = sample_file(sample).read_text("utf-8").splitlines()
    header, *rows = (line for line in lines if line.count(",") and not line.startswith("#"))
    rows = [f"{row},{10 + 7 * n % 13}.5" for n, row in enumerate(rows)]
    (tmp_path / "site.csv").write_text("\n".join([f"{header},Resistivity (kΩ cm)", *rows]), "utf-8")
    warnings = study(**{parameter: str(tmp_path / "site.csv")}).warnings
    assert sum("Resistivity" in each and "site.csv" in each for each in warnings) == 1


def test_rows_are_named_by_their_numbers(tmp_path):
    (tmp_path / "site.csv").write_text("spot,cover (mm)\nA,30\nB,\nC,\nD,41\nE,35\nMean,35.3\n")
    warnings = study_condition(cover_file=str(tmp_path / "site.csv")).warnings
    (said,) = (each for each in warnings if each.code == "rows_left_out")
    assert "3–4" in said and "7" in said
