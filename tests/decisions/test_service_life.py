import numpy as np
import pytest
from scipy import stats

from durakit.decisions.service_life import read_lives, years_to_target
from durakit.probability.distributions import lognormal, normal
from durakit.units import InputError


def test_a_law_gives_its_quantile():
    assert years_to_target(normal(40, 8), 1.3).years == pytest.approx(29.6)


def test_the_interval_covers_the_true_age_19_times_in_20():
    law = lognormal(40, 15)
    true = stats.lognorm(0.362736, scale=37.45317).ppf(stats.norm.cdf(-1.3))
    found = [years_to_target(law.sample(1000, seed), 1.3) for seed in range(400)]
    assert 0.93 < np.mean([each.low_years <= true <= each.high_years for each in found]) < 0.985
    assert np.mean([each.years for each in found]) == pytest.approx(true, rel=0.005)


def test_never_and_already():
    assert years_to_target([5] * 10 + [np.inf] * 990, 1.3).low_years == np.inf
    assert years_to_target([0] * 500 + [np.inf] * 500, 1.3).high_years == 0


def test_a_small_sample_is_refused_and_the_advice_is_enough():
    with pytest.raises(InputError, match="at least 55.289") as error:
        years_to_target(np.arange(1000), 3.8)
    assert error.value.code == "too_few_samples"
    assert years_to_target(np.arange(55_289), 3.8).years == 4


def test_lives_are_read_from_a_file_or_its_folder(tmp_path):
    (tmp_path / "results.json").write_text('{"results": {"life_years": [0, 12.5, null]}}')
    assert list(read_lives(tmp_path)) == [0, 12.5, np.inf]
    with pytest.raises(InputError) as error:
        read_lives(tmp_path / "other.json")
    assert error.value.code == "no_such_file"


@pytest.mark.parametrize(
    "content", [b"", b"\xff\xfe\x00", b"[1]", b'{"results": {}}', b'{"results": {"life_years": 4}}']
)
def test_other_files_are_refused(tmp_path, content):
    (tmp_path / "results.json").write_bytes(content)
    with pytest.raises(InputError, match="06_monte_carlo"):
        read_lives(tmp_path)
