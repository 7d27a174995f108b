"""Letters that the figures' font lacks."""

import warnings

import pytest
from matplotlib import font_manager

from durakit.display import _fonts
from durakit.display.figures import new_figure, styled, to_png


@pytest.fixture(autouse=True)
def only_matplotlibs_fonts(monkeypatch):
    own = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    _fonts._family_with.cache_clear()
    yield
    _fonts._family_with.cache_clear()


def drawn(name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with styled():
            figure, axes = new_figure(1, 2, {})
            axes.bar([name], [1])
            to_png(figure, 50)
    return figure, [str(each.message) for each in caught]


def test_a_letter_is_taken_from_another_font():
    figure, said = drawn("Pier の")  # STIX has this one, and DejaVu has not
    assert said == []
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        figure.canvas.draw()


def test_letters_that_no_font_has_are_named_once():
    (said,) = drawn("β の 桥墩")[1]
    assert "has 墩 桥, so" in said
