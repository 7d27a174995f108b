"""A lesson as `durakit slides` presents it."""

import os

import pytest
from form import open_app
from lab import PATIENCE_MS, find_browser
from playwright.sync_api import expect

pytestmark = pytest.mark.xdist_group("app")


def test_a_lesson_fits_its_slides_and_a_slider_redraws_its_figure(tmp_path):
    if not find_browser() and not os.environ.get("CI"):
        pytest.skip("no Chromium")
    with open_app(tmp_path, "01", command="slides") as app:
        page, slide = app.page, app.page.locator("section.present")
        page.set_viewport_size({"width": 1280, "height": 720})
        page.locator(".durakit-explorer .noUi-handle").first.wait_for(state="attached")
        page.locator("mjx-container").first.wait_for(state="attached")

        def turn(key):
            """Returns the text of the next slide, which must fit and have its equations drawn."""
            page.keyboard.press(key)
            text, hidden = slide.evaluate("s => [s.innerText, s.scrollHeight - s.clientHeight]")
            assert hidden == 0 and "$" not in text and "click to see" not in text, text
            return text

        assert any("Predict first" in turn("ArrowRight") for _ in range(30))
        assert "start after 20.1 years" in turn("Space")
        picture = slide.locator("img")
        before = picture.screenshot()
        # The cover, from 30 mm to the end of its track. The time grows with its square.
        slide.locator(".noUi-handle").first.hover()
        page.mouse.down()
        page.mouse.move(700, 40)
        page.mouse.up()
        cover = float(slide.locator(".widget-readout").first.inner_text())
        assert cover > 60
        years = 20.12 * (cover / 30) ** 2
        expect(slide).to_contain_text(f"start after {years:.0f} years", timeout=PATIENCE_MS)
        assert picture.screenshot() != before
        # The key turns the slide, though the slider was the last thing touched.
        assert "Doubling the cover" in turn("PageDown")
        assert any("References" in turn("ArrowRight") for _ in range(30))
        assert app.outside == []
    assert (app.server.returncode, (tmp_path / "server.log").read_text()) == (0, "")
