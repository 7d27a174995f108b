import re

import pytest
from matplotlib.figure import Figure
from scipy.stats import norm

from durakit.display.condition_survey import draw_bayes

NAME = "17_condition_survey"


def report_text(run):
    html = (run.folder / "report.html").read_text("utf-8")
    return re.sub(r"<style.*?</style>|<[^>]*>", " ", html, flags=re.S)


def test_the_simulated_deck_says_so_and_the_worked_examples_hold(run_lesson):
    run = run_lesson(NAME)
    assert [zone["name"] for zone in run.results["zones"]] == ["entrance", "middle", "far end"]
    assert run.results["simulated"] and any("simulated" in note for note in run.notes)
    said = " ".join(run.sentences).replace("\xa0", " ")
    # By hand: 0.2 × 0.00131 against 0.8 × 0.00098; 1 − (14/16)²; a geometric series.
    for phrase in ("3 of them are", "active steel is 25 %", "23.4 % of its section", "worth 5.4 "):
        assert phrase in said


def test_a_cover_file_alone_gives_a_report_on_covers_alone(run_lesson, tmp_path):
    file = tmp_path / "covers.csv"
    file.write_text("cover (mm)\n" + "\n".join(map(str, range(31, 71))))
    run = run_lesson(NAME, cover_file=str(file), specified_cover_mm=32)
    assert (run.results["cover_mean_mm"], run.results["low_cover_share"]) == (50.5, 1 / 40)
    assert run.results["astm_shares"] is run.results["status"] is None
    text = report_text(run)
    assert "fractile" in text
    assert not re.search("simulated|invented|ASTM|mV|Sounding|Plans|✓", text)


@pytest.mark.parametrize(("share", "active", "passive"), [(0.8, -350, -200), (0.05, -550, -50)])
def test_the_explorer_follows_bayes_theorem_and_never_turns_back(share, active, passive):
    axes = Figure().subplots(1, 2)
    draw_bayes(axes, share, (active, 70), (passive, 55), -280)
    curve, reading, _ = (line.get_ydata() for line in axes[1].lines)
    a, p = share * norm.pdf(-280, active, 70), (1 - share) * norm.pdf(-280, passive, 55)
    assert reading[0] == pytest.approx(100 * a / (a + p))
    assert (curve[1:] <= curve[:-1]).all()
