import numpy as np
import pandas as pd
import pytest

from durakit.models import hindcasts


def test_growth_exponents_are_centred_on_root_time_and_bounded():
    exponents = hindcasts.growth_exponents([-1e9, -2, 0, 2, 1e9])
    assert exponents[2] == 0.5
    assert exponents + exponents[::-1] == pytest.approx(1)
    assert np.all(np.diff([0, *exponents, 1]) > 0)


def test_the_measured_threshold_is_that_of_the_swiss_cores(real_data):
    table = pd.read_csv(real_data / "measured_thresholds.csv")
    values = table.ccrit_kg_m3[~table.cracked & ~table.electric_field]
    mean, cov = hindcasts.MEASURED_THRESHOLD_KG_M3
    assert values.count() == 63
    assert mean == pytest.approx(values.mean(), abs=0.05)
    assert cov == pytest.approx(values.std() / values.mean(), abs=0.005)
