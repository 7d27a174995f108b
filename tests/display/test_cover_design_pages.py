"""Lesson 14's explorer where β is only bounded, and its first page in degenerate cases."""

import functools

import numpy as np
import pytest

from durakit.blocks import MIME
from durakit.display import cover_design as pages
from durakit.display.figures import new_figure, styled
from durakit.studies import _two_methods
from durakit.studies.cover_design import _study, design_cover
from tests.display.test_explorers_in_view import inspected


@pytest.fixture(autouse=True)
def small_samples(monkeypatch):
    monkeypatch.setattr(_study, "_CHART_SAMPLES", 300)
    monkeypatch.setattr(_study, "_CURVE_SAMPLES", 1000)
    monkeypatch.setattr(_two_methods, "_LIFE365_SAMPLES", 100)


@functools.cache
def design(**parameters):
    return design_cover(samples=2000, **parameters)


@pytest.mark.parametrize(
    ("agent", "cement", "cover_mm", "panels"),
    [
        ("chloride", "fly ash", 150, 2),
        ("chloride", "CEM I", 20, 2),
        ("chloride", "CEM I", 20, 1),
        ("carbonation", "fly ash", 55, 2),
        ("carbonation", "CEM I", 150, 1),
        ("carbonation", "CEM III/B", 20, 2),
    ],
)
def test_the_explorer_has_a_point_in_view_at_every_age(agent, cement, cover_mm, panels):
    settings = {"cement": cement, "water_cement": 0.45, "cover_mm": cover_mm, "cover_sd_mm": 6}
    with styled():
        figure, axes = new_figure(panels, 2.9, {})
        pages.draw_what_if(axes, design(agent=agent), **settings)
        assert inspected(figure, 0) == b""
    for ax in figure.axes:
        curves = [line.get_xydata() for line in ax.lines if line.get_color() in ("C0", "C1")]
        ages, values = np.concatenate(curves).T
        low, high = ax.get_ylim()
        assert len(set(ages)) == 6 and ((low <= values) & (values <= high)).all()


def test_the_answer_to_the_question_needs_only_the_cement():
    fly_ash, portland = (design().what_if(each, 0.45, 55, 6)[2] for each in ("fly ash", "CEM I"))
    assert portland > 2 * fly_ash


@pytest.mark.parametrize(
    ("parameters", "code", "required"),
    [
        ({"background_percent": 0.7}, "no_cover", "No cover is sufficient"),
        ({"surface_mean_percent": 0.15, "surface_sd_percent": 0}, "meets_target", "Any cover"),
    ],
)
def test_no_cover_or_any_cover_is_said_in_words(shown, parameters, code, required):
    pages.show_summary(design(**parameters))
    headline, checks, *_ = blocks = [bundle[MIME] for bundle in shown]
    assert headline["code"] == code and checks["shown"][2][1] == required
    assert not any(text in str(blocks) for text in ("1000 mm", " 0 mm", "∞"))
    shown.clear()
    pages.show_mixes(design(**parameters))
    assert [bundle[MIME]["kind"] for bundle in shown] == ["text"]


def test_each_finding_is_shown_once_and_the_side_checks_after_the_first_page(shown):
    pages.show_summary(design())
    first = [bundle[MIME].get("code") for bundle in shown]
    pages.show_model_error(design())
    everywhere = [bundle[MIME].get("code") for bundle in shown]
    assert "methods_differ" in first and "carbonation_check" not in first
    assert all(everywhere.count(each.code) == 1 for each in design().findings)
