"""The codes' tables, against their printed values."""

import itertools

import pytest

from durakit.models.cover_codes import (
    EXPOSURE_CLASSES,
    aci318_mm,
    en206,
    en1992_2004,
    en1992_2023,
)
from durakit.units import InputError

# Table 4.4N as it is printed: a row for each structural class.
COLUMNS = ["X0", "XC1", "XC2 XC3", "XC4", "XD1 XS1", "XD2 XS2", "XD3 XS3"]
ROWS = [
    [10, 10, 10, 15, 20, 25, 30],
    [10, 10, 15, 20, 25, 30, 35],
    [10, 10, 20, 25, 30, 35, 40],
    [10, 15, 25, 30, 35, 40, 45],
    [15, 20, 30, 35, 40, 45, 50],
    [20, 25, 35, 40, 45, 50, 55],
]


def test_table_4_4n():
    for number, row in enumerate(ROWS, 1):
        for names, least in zip(COLUMNS, row, strict=True):
            for name in names.split():
                assert en1992_2004(name, structural_class=number)[:3] == (least, least, least + 10)


def test_a_beam_in_xs3_for_100_years():
    assert en1992_2004("XS3", 100, strength_mpa=45, bar_diameter_mm=20) == (50, 50, 60, "S5")


def test_table_4_3n_moves_the_class():
    earning = [30, 30, 35, 35, 40, 40, 45, 45, 40, 40, 45]
    for name, strength in zip(EXPOSURE_CLASSES, earning, strict=True):
        assert en1992_2004(name, strength_mpa=strength).row == "S3"
        assert en1992_2004(name, strength_mpa=strength - 5).row == "S4"
    assert en1992_2004("xc 4", strength_mpa=50, slab=True, quality_control=True).row == "S1"


def test_the_bar_and_an_annex_can_govern():
    assert en1992_2004("XC1", bar_diameter_mm=32).nominal_mm == 42
    assert en1992_2004("XS3", 100, durability_mm=60, allowance_mm=5).nominal_mm == 65


def test_another_life_never_gets_less_than_the_code_gives():
    lives = [10, 50, 51, 100, 101, 120, 400]
    assert [en1992_2004("XS3", t).nominal_mm for t in lives] == [55, 55, 65, 65, 70, 75, 120]


def test_en206():
    ratios, strengths, cements = zip(*map(en206, EXPOSURE_CLASSES), strict=True)
    assert ratios == (None, 0.65, 0.60, 0.55, 0.50, 0.50, 0.45, 0.45, 0.55, 0.55, 0.45)
    assert strengths == (12, 20, 25, 30, 30, 30, 35, 35, 30, 30, 35)
    assert cements == (None, 260, 280, 280, 300, 300, 320, 340, 300, 300, 320)


@pytest.mark.parametrize(
    ("exposure", "concrete", "life", "least"),
    [
        ("XC1", "XRC0.5", 100, 10),
        ("XC3", "xrc 5", 100, 45),
        ("XC4", "XRC6", 50, 40),
        ("XD1", "XRDS10", 100, 65),
        ("XS2", "XRDS 1,5", 60, 40),
        ("XS3", "XRDS5.0", 50, 70),
    ],
)
def test_the_tables_of_2023(exposure, concrete, life, least):
    assert en1992_2023(exposure, concrete, life)[:3] == (least, least, least + 10)


def test_in_2023_a_worse_concrete_never_needs_less():
    for exposure, life in itertools.product(["XC1", "XC2", "XC3", "XC4"], [50, 100]):
        covers = [en1992_2023(exposure, f"XRC{n}", life).nominal_mm for n in [0.5, *range(1, 8)]]
        assert covers == sorted(covers)


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (("XS3", "XRDS5", 100), "no_tabulated_cover", "no cover in XS3 for 100 years"),
        (("XD3", "XRDS6", 50), "no_tabulated_cover", "no cover"),
        (("XS3", "XRC2"), "conflict", "needs an XRDS class"),
        (("X0", "XRC2"), "conflict", "has no resistance class"),
        (("XC3", "XRC9"), "not_a_choice", "must be one of"),
    ],
)
def test_a_dash_or_the_wrong_family_is_refused(arguments, code, words):
    with pytest.raises(InputError, match=words) as error:
        en1992_2023(*arguments)
    assert error.value.code == code


@pytest.mark.parametrize(
    ("contact", "slab", "bar", "inches"),
    [
        ("cast against ground", False, None, 3),
        ("weather", False, 19, 2),
        ("weather", False, 16, 1.5),
        ("indoors", True, 36, 0.75),
        ("indoors", True, 43, 1.5),
        ("indoors", False, None, 1.5),
        ("chlorides", True, None, 2),
        ("chlorides", False, None, 2.5),
    ],
)
def test_aci318(contact, slab, bar, inches):
    assert aci318_mm(contact, slab=slab, bar_diameter_mm=bar) == pytest.approx(25.4 * inches)
