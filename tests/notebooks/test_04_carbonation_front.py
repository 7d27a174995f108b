import pytest
from pytest import approx

from durakit.units import InputError

NAME = "04_carbonation_front"


def test_defaults_give_the_course_values(run_lesson):
    run = run_lesson(NAME)
    depths = [3.0980, 5.7107, 7.4316, 9.6710, 13.6990, 17.8271]
    assert run.results["depths_mm"] == approx(depths, abs=1e-4)
    assert run.results["initiation_years"] == approx(135.346, abs=1e-3)
    rising = run.results["rising_co2_initiation_years"]
    assert (rising / 135.346) ** 0.76 * (1 + 2.5 * 1.9e-6 * rising / 2 / 6.8e-4) == approx(1, 1e-5)
    assert not run.notes
    assert any("blended" in text and "outside its scope" in text for text in run.sentences)


def test_an_untabulated_mix_in_the_rain(run_lesson):
    run = run_lesson(NAME, water_cement=0.6, site="rural", sheltered=False, ages_years=[50, 0, 1])
    old, new, first = run.results["depths_mm"]
    assert new == 0
    assert old / first == approx(50 ** ((1 - 0.24 - 0.12) / 2))
    assert any("extrapolated" in text for text in run.notes)
    assert any("a rural site, in the rain" in text for text in run.sentences)


def test_co2_in_ppm_is_refused(run_lesson):
    with pytest.raises(InputError, match="co2_kg_m3 is 420.*ppm"):
        run_lesson(NAME, co2_kg_m3=420)
