import importlib.util
import os
import platform
import sys
from pathlib import Path

import pytest
from hypothesis import settings

# Tests run side by side; a thread pool in each kernel would only fight for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A teacher's own setting would add a cell to every notebook that the tests compare.
os.environ.pop("DURAKIT_ADDRESS", None)

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]

# What `python start.py test --quick` leaves out, besides the tests that are marked by name.
SLOW_PATHS = (
    "tests/app/test_files.py",
    "tests/browser/",
    "tests/classroom/test_output_folder.py",
    "tests/classroom/test_questions.py::test_personal_numbers",
    "tests/classroom/test_sheets.py",
    "tests/data/test_random_layouts.py",
    "tests/data/test_survey_workbook.py",
    "tests/decisions/test_assessment.py",
    "tests/decisions/test_plan_search.py",
    "tests/decisions/test_plans.py::test_refitting",
    "tests/decisions/test_qualification.py",
    "tests/display/test_moves.py",
    "tests/display/test_plans.py",
    "tests/inference/test_carbonation",
    "tests/inference/test_chloride_study.py",
    "tests/inference/test_natural_air.py",
    "tests/inference/test_network.py",
    "tests/inference/test_population.py",
    "tests/inference/test_wiener_fit.py",
    "tests/notebooks/test_0",
    "tests/notebooks/test_1",
    "tests/notebooks/test_primers.py",
    "tests/probability/test_monte_carlo.py::test_intervals_cover",
    "tests/probability/test_regions.py::test_intervals_cover",
    "tests/reports/",
    "tests/studies/test_assumptions_compared.py::test_a_surface_below",
    "tests/studies/test_assumptions_compared.py::test_slag_in",
    "tests/studies/test_cases.py",
    "tests/studies/test_design_ranking.py",
    "tests/studies/test_first_increment.py",
    "tests/studies/test_first_pages.py::test_a_status_is_recorded",
    "tests/studies/test_first_pages.py::test_the_quay",
    "tests/studies/test_steel_findings.py",
    "tests/studies/test_verdict.py",
    "tests/test_cli.py",
    "tests/translation/test_reports.py",
    "tests/translation/test_sheets.py",
)
SLOW_FIXTURES = {"run_lesson", "real_data"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        fixtures = getattr(item, "fixturenames", ())
        if item.nodeid.startswith(SLOW_PATHS) or SLOW_FIXTURES.intersection(fixtures):
            item.add_marker(pytest.mark.slow)


class AbsentPeers:
    """An import hook: a test that imports a peer which is not installed is skipped."""

    names = [name for name in ("arviz", "openturns") if not importlib.util.find_spec(name)]

    def find_spec(self, name, path=None, target=None):
        if name in self.names:
            pytest.skip(f"{name} is installed on x86-64 Linux only", allow_module_level=True)


def pytest_configure(config):
    expected = os.environ.get("CI") and (sys.platform, platform.machine()) == ("linux", "x86_64")
    if expected and AbsentPeers.names:
        raise pytest.UsageError(f"CI must compare with {AbsentPeers.names}: install the dev group")
    sys.meta_path.append(AbsentPeers())


@pytest.fixture(scope="session")
def real_data():
    """The folder of other people's measurements, which the project does not ship."""
    folder = Path(os.environ.get("DURAKIT_REAL_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the real measurements are not shipped; set DURAKIT_REAL_DATA to their folder")
    return folder
