"""Lesson 15's pages in degenerate cases, each of which has its own sentence."""

import pytest

from durakit.blocks import MIME
from durakit.display import design_options as pages
from durakit.studies.design_options import study_design_options

A = {"name": "A", "water_cement": 0.42, "cover_mm": 60, "concrete_cost_m3": 100}
SLAG = A | {"name": "B", "slag_percent": 40}
FUME = A | {"name": "B", "silica_fume_percent": 10}
TIDAL = {"exposure": "tidal", "design_life_years": 12}
SEALED = A | {"name": "B", "barrier": "sealer"}


@pytest.mark.parametrize(
    ("options", "more", "tone", "code", "words"),
    [
        ([A, SLAG], {"design_life_years": 10}, "good", "cheapest", "It meets"),
        ([A, SLAG], {}, "caution", "cheapest", "It misses"),
        ([A, FUME], TIDAL, "caution", "cheapest", "By fib 34, however, “B” misses"),
        ([A, SLAG | {"concrete_cost_m3": None}], {}, "caution", "cheapest", "default price"),
        ([A], {}, "caution", "only_option", "nothing was compared"),
        ([A, A | {"name": "B"}], {}, "caution", "cheapest", "too close to call"),
        ([A, SEALED], {"exposure": "tidal"}, "caution", "longest_life", "No option delays"),
        ([A, SEALED], {"horizon_years": 5}, "caution", "no_repairs", "5 years"),
        ([A, SEALED], {"surface_percent_concrete": 0.01}, "good", "cheapest", "β is above"),
    ],
)
def test_the_first_page(shown, options, more, tone, code, words):
    study = study_design_options(options=options, samples=100, **more)
    pages.show_summary(study)
    pages.show_costs(study)
    pages.show_other_method(study)
    blocks = [bundle[MIME] for bundle in shown]
    assert blocks[0]["tone"] == tone
    assert words in next(block["text"] for block in blocks if block.get("code") == code)
    assert "to never" not in str(blocks) and "after never" not in str(blocks)
    for table in (block for block in blocks if block["kind"] == "table"):
        assert all(any(column) for column in zip(*table["rows"], strict=True)), table["columns"]
