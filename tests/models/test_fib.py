import pytest
from pytest import approx

from durakit.models import fib
from durakit.units import RangeWarning


# From rational-rc 0.2.4 with every variable at its mean. Its year has 365 days.
@pytest.mark.parametrize(
    ("binder", "celsius", "depth", "age", "peer"),
    [
        ("OPC", 10, 40, 20, 2.10229),
        ("fly ash", 25, 30, 50, 2.46159),
        ("slag", 15, 50, 100, 1.85816),
    ],
)
def test_against_a_peer_and_back(binder, celsius, depth, age, peer):
    inputs = (1e-11, fib.mean_exponent(binder), fib.temperature_factor(celsius), 8.9, 0.2)
    content = fib.content_kg_m3(depth, age, 5, *inputs)
    assert content == approx(peer, rel=5e-4)
    assert fib.initiation_years(depth, 5, content, *inputs) == approx(age)


def test_inside_the_convection_zone():
    assert fib.content_kg_m3([0, 9], 10, 5, 1e-11, 0.3, convection_mm=9).tolist() == [5, 5]
    assert fib.initiation_years(8, 5, 2, 1e-11, 0.3, convection_mm=9) == 0


def test_a_missing_row_is_borrowed_aloud():
    with pytest.warns(RangeWarning) as caught:
        assert fib.mean_exponent("SF") == 0.3
    assert {each.message.code for each in caught} == {"ageing_of_portland_used"}
