import re
from pathlib import Path

import numpy as np
import pypdf
from PIL import Image
from pytest import approx
from scipy import stats
from scipy.optimize import brentq

import durakit
from durakit.models.hindcasts import GROWTH_SPREAD

LESSON = "13_structure_assessment"


def test_the_simulated_quay(run_lesson):
    run = run_lesson(LESSON)
    results = run.results
    for name in ("probability_now", "years_to_target", "best_interval_years"):
        low, high = results[f"{name}_interval"]
        assert low <= results[name] <= high
    target_age = results["today_age_years"] + results["years_to_target"]
    at_target = np.interp(target_age, results["ages_years"], results["probability"])
    assert at_target == approx(stats.norm.cdf(-1.3), abs=1e-3)
    assert np.all(np.less_equal(results["cracking_probability"], results["probability"]))
    assert np.all(np.diff([each["age_at_target_years"] for each in results["ageing"]]) > 0)
    assert {row["origin"] for row in results["assumptions"]} == {
        "simulated",
        "published",
        "default",
    }
    first, second = pypdf.PdfReader(run.folder / "report.pdf").pages[:2]
    assert results["verdict"] == "passed"
    assert results["summary"][0][:25] in first.extract_text()
    assert second.extract_text().lstrip().startswith("Has the reinforcement started")


def test_the_notebook_and_the_library_agree(run_lesson):
    assert run_lesson(LESSON).results == durakit.assess().results


def test_no_course_residue_before_the_appendix(run_lesson):
    html = (run_lesson(LESSON).folder / "report.html").read_text(encoding="utf-8")
    body, _, appendix = html.partition("<main>")[2].partition("<h2>Appendix")
    text = re.sub(r"(?s)<svg.*?</svg>|<[^>]*>", " ", body)
    assert not re.findall(r"(?i)lesson|notebook|\w+_\w+", text)
    assert "intervals_years" in appendix and "P12" in appendix
    assert "seen on the steel" not in text and "Photographs" not in text


def test_a_survey_of_the_steel_with_its_plan_and_a_photograph(run_lesson, tmp_path):
    rows = [f"{x},{y},{-400 - y if x < 4 else -20 - 3 * y}" for x in range(20) for y in range(10)]
    (tmp_path / "map.csv").write_text("\n".join(["x (m),y (m),Potential (mV)", *rows]))
    Image.new("RGB", (40, 30), "grey").save(tmp_path / "soffit.png")
    run = run_lesson(
        LESSON,
        data_file=Path(__file__).parents[1] / "cases" / "assessment" / "ordinary_cores.csv",
        cover_mean_mm=50,
        potential_file=tmp_path / "map.csv",
        electrode="SCE",
        photos={str(tmp_path / "soffit.png"): "Rust stains on the soffit"},
    )
    assert run.results["active_share"] == approx(4 / 20, abs=1e-3)
    html = (run.folder / "report.html").read_text(encoding="utf-8")
    for part in ("seen on the steel", "classes of ASTM C876", "Rust stains on the soffit"):
        assert part in html
    assumed = {row["assumption"]: row["value"] for row in run.results["assumptions"]}
    assert assumed["Conversion to CSE"] == "−75 mV"


def test_carbonation_alone_against_the_closed_form(run_lesson, tmp_path):
    depths = 15 * np.exp(0.25 * stats.norm.ppf((np.arange(400) + 0.5) / 400))
    np.savetxt(tmp_path / "fronts.csv", depths, header="carbonation (mm)", comments="")
    run = run_lesson(
        LESSON,
        carbonation_file=tmp_path / "fronts.csv",
        age_years=25,
        today_age_years=30,
        cover_mean_mm=30,
        cover_sd_mm=6,
        target_beta=1.0,
    )
    log_sd = np.sqrt(np.log(1.04))
    life = stats.lognorm(2 * np.hypot(log_sd, 0.25), scale=(30 / np.sqrt(1.04) / 3) ** 2)
    # The rate after the survey is uncertain, so the closed form for root time is averaged over it.
    rates = stats.lognorm(GROWTH_SPREAD).ppf((np.arange(500) + 0.5) / 500)

    def share(age):
        return life.cdf(25 + rates * (age - 25)).mean()

    target_age = brentq(lambda age: share(age) - stats.norm.cdf(-1), 25, 200)
    assert run.results["probability_now"] == approx(share(30), abs=3e-3)
    assert run.results["years_to_target"] == approx(target_age - 30, abs=0.7)
    origins = {row["assumption"]: row["origin"] for row in run.results["assumptions"]}
    assert (origins["Carbonation speed"], origins["Cover, mean"]) == ("measured", "given")
