"""A finished sheet that is opened again in JupyterLab, with a new kernel."""

import os

import pytest
from lab import PATIENCE_MS, find_browser, open_lab
from playwright.sync_api import expect

from durakit._messages import RUN_ALL
from durakit.catalogue import copy_course

pytestmark = pytest.mark.xdist_group("browser")


def test_the_score_and_a_later_cell_say_to_run_all_cells(tmp_path):
    if not find_browser():
        reason = "no Chromium on PATH; set DURAKIT_BROWSER to one"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    copy_course(tmp_path / "course", solutions=True)
    with open_lab(tmp_path) as lab:
        page, path = lab.page, "exercises/solutions/01_chloride_profiles.ipynb"
        page.goto(f"{lab._address}/lab/tree/{path}")
        page.get_by_text("(ipykernel) | Idle").wait_for()

        def run(text):
            cell = page.locator(".jp-CodeCell").filter(has_text=text).first
            cell.locator(".cm-content").click()
            page.keyboard.press("Control+Enter")
            return cell

        run("class_seed: int")
        run("open_sheet(")
        score = run("sheet.score()")
        expect(score).to_contain_text(RUN_ALL, timeout=PATIENCE_MS)
        expect(score).not_to_contain_text("points")
        expect(run("sheet.check(4")).to_contain_text(RUN_ALL, timeout=PATIENCE_MS)
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
        expect(score).to_contain_text("The sheet is complete", timeout=PATIENCE_MS)
        label = page.locator('.lm-DockPanel-tabBar [title*="solutions"] .lm-TabBar-tabLabel')
        assert label.evaluate("tab => getComputedStyle(tab, '::before').content") == '"Solution "'
        assert lab.errors() == lab.outside == []
