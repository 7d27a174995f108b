import numpy as np
import pytest
from scipy import special

from durakit.catalogue import lessons
from durakit.reports.runner import blocks_of, load
from durakit.studies.inspection import study_inspection

NAME = "06_monte_carlo"


def test_the_courses_exercise(run_lesson):
    results = run_lesson(NAME).results
    exact = np.array([0.011508, 0.229932, 0.551209, 0.882335, 0.993096])
    assert (np.abs(results["probability"] - exact) < 4 * np.sqrt(exact * (1 - exact) / 1e6)).all()
    assert results["form_beta"] == pytest.approx(
        [1.9987, 0.5681, -0.1686, -1.0830, -2.2875], abs=2e-4
    )
    assert 10 < results["years_to_target"] < 15


def test_the_three_events_come_in_order(run_lesson):
    results = run_lesson(NAME).results
    assert (np.less(results["cracking_probability"], results["probability"])).all()
    assert results["bending_probability"][-1] < results["cracking_probability"][-1]
    assert (np.diff(results["bending_probability"]) >= 0).all()
    lives = np.array(results["life_years"])
    assert np.mean(lives <= 30) == pytest.approx(results["cracking_probability"][3], abs=1e-3)


def test_a_surface_below_the_threshold_never_corrodes(run_lesson):
    run = run_lesson(NAME, surface_low_kg_m3=0.5, surface_high_kg_m3=1, samples=1000)
    assert run.results["probability"] == [0] * 5
    assert run.results["form_beta"] == [None] * 5
    assert run.results["years_to_target"] is None
    assert [note["code"] for note in blocks_of(run.notebook, "note")] == ["no_failures"] + 5 * [
        "form_failed"
    ]


def test_its_lives_feed_the_next_lesson(run_lesson):
    first = run_lesson(NAME)
    second = study_inspection(
        life_file=first.folder / "results.json",
        histories=100,
        horizon_years=30,
        intervals_years=[30],
        discount_rate=0,
    ).results
    # One inspection, at 30 years: the repair is paid if the member has cracked by then.
    expected = 150 * first.results["cracking_probability"][3]
    assert second["repair_costs"] == pytest.approx([expected], abs=0.2)


def test_the_students_form_iteration_finds_the_nearest_failing_point():
    (path,) = (each for each in lessons() if each.stem == NAME)
    wanted = ("def wall_margin", "zeta = ", "def margin_at", "u1, u2 = 0, 0")
    names = {"np": np, "erfc": special.erfc, "seed": 0, "sig": round}
    names |= {"say": lambda text: None, "table": lambda title, rows: None}
    for cell in load(path).cells:
        if cell.source.startswith(wanted):
            exec(cell.source, names)
    # Along the boundary, the cover is the depth that the threshold has reached.
    u2 = np.linspace(0, 3, 3001)
    reached = 2 * special.erfcinv(1.5 / 4) * np.sqrt(20 * np.exp(3.35811 + 0.29356 * u2))
    assert names["beta"] == pytest.approx(np.hypot((reached - 45) / 6, u2).min(), abs=1e-3)
    first = names["rows"][0]  # the step that the text works by hand
    assert [first["β"], first["u₁"], first["u₂"]] == pytest.approx([2.19, -1.47, 1.62], abs=0.005)
