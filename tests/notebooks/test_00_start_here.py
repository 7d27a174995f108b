from pytest import approx

from durakit._messages import RUN_ALL


def test_the_first_result_is_the_courses_scaled_by_the_square_of_the_cover(run_lesson):
    assert run_lesson("00_start_here").results["initiation_years"] == approx(
        20.1315 * (40 / 30) ** 2, abs=1e-3
    )
    run = run_lesson("00_start_here", cover_mm=50)
    assert run.results["initiation_years"] == approx(55.9207, abs=1e-4)


def test_a_report_has_no_advice_for_dead_controls(run_lesson):
    assert RUN_ALL not in (run_lesson("00_start_here").folder / "report.ipynb").read_text("utf-8")
