from pytest import approx

from durakit.reports.runner import blocks_of

NAME = "04_carbonation_front"


def test_defaults_give_the_course_values(run_lesson):
    run = run_lesson(NAME)
    depths = [3.0980, 5.7107, 7.4316, 9.6710, 13.6990, 17.8271]
    assert run.results["depths_mm"] == approx(depths, abs=1e-4)
    assert run.results["initiation_years"] == approx(135.346, abs=1e-3)
    rising = run.results["rising_co2_initiation_years"]
    assert (rising / 135.346) ** 0.76 * (1 + 2.5 * 1.9e-6 * rising / 2 / 6.8e-4) == approx(1, 1e-5)
    assert not run.notes
    assert blocks_of(run.notebook, "text")[-1]["code"] == "model_validation"


def test_an_extrapolated_mix_and_an_age_of_zero_are_shown(run_lesson):
    run = run_lesson(NAME, water_cement=0.6, site="Rural", sheltered=False, ages_years=[50, 0, 1])
    assert run.results["diffusivities_m2s"][1] is None
    notes = blocks_of(run.notebook, "note")
    assert {note["code"] for note in notes} == {"water_cement_outside_table"}
