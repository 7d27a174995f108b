import re
from dataclasses import fields

import numpy as np
import pypdf
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import brentq

import durakit
from durakit.catalogue import find_notebook
from durakit.models.hindcasts import growth_exponents
from durakit.reports import runner
from durakit.reports.batch import make_batch
from durakit.studies._settings import Settings
from durakit.units import InputError

LESSON = "13_structure_assessment"
QUICK = {"draws": 40, "samples": 256}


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
    assert "The corrosion limit is passed" in first.extract_text()
    assert second.extract_text().lstrip().startswith("Has the reinforcement started")


def test_the_notebook_and_the_library_agree(run_lesson):
    declared = runner.parameters_of(runner.load(find_notebook(LESSON)))
    assert {name: each.default for name, each in declared.items()} == vars(Settings())
    assert [each.type for each in declared.values()] == [each.type for each in fields(Settings)]
    assert run_lesson(LESSON).results == durakit.assess().results


def test_no_course_residue_before_the_appendix(run_lesson):
    html = (run_lesson(LESSON).folder / "report.html").read_text(encoding="utf-8")
    body, _, appendix = html.partition("<main>")[2].partition("<h2>Appendix")
    text = re.sub(r"(?s)<svg.*?</svg>|<[^>]*>", " ", body)
    assert not re.findall(r"(?i)lesson|notebook|\w+_\w+", text)
    assert "target_beta" in appendix and "P12" in appendix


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
    # The front's exponent is uncertain, which the closed form for root time must be averaged over.
    exponents = growth_exponents(stats.norm.ppf((np.arange(500) + 0.5) / 500))

    def share(age):
        return life.cdf(25 * (age / 25) ** (2 * exponents)).mean()

    target_age = brentq(lambda age: share(age) - stats.norm.cdf(-1), 25, 200)
    assert run.results["probability_now"] == approx(share(30), abs=3e-3)
    assert run.results["years_to_target"] == approx(target_age - 30, abs=0.7)
    origins = {row["assumption"]: row["origin"] for row in run.results["assumptions"]}
    assert (origins["Carbonation speed"], origins["Cover, mean"]) == ("measured", "given")


def test_one_core_is_too_few(run_lesson):
    with pytest.raises(InputError, match="Too few cores"):
        run_lesson(LESSON, where={"core": "P01"})


def test_the_sound_cores_of_every_florida_bridge(real_data, tmp_path):
    file = real_data / "florida_cores.csv"
    bridges = sorted(set(np.loadtxt(file, str, delimiter=",", skiprows=1, usecols=1)))
    # All ten in the library; a report costs a kernel, so only the smallest and the largest.
    common = {"data_file": file, "cover_mean_mm": 100} | QUICK
    done = {b: durakit.assess(**common, where={"crack": "sound", "bridge": b}) for b in bridges}
    assert len(done) == 10 and all(0 <= each.whole.now.value < 1 for each in done.values())
    bridges = [pick(done, key=lambda b: len(done[b].evidence.cores)) for pick in (min, max)]
    (tmp_path / "bridges.csv").write_text(
        "name,where.bridge\n" + "\n".join(f"{b},{b}" for b in bridges)
    )
    common["where"] = {"crack": "sound"}
    rows = make_batch(LESSON, tmp_path / "bridges.csv", common, tmp_path / "out")
    assert len(rows) == 2
    few = []
    for row in rows:
        assert row.state == "made", row.error
        assert 0 <= row.summary["results"]["probability_now"] < 1
        html = (tmp_path / "out" / row.folder / "report.html").read_text(encoding="utf-8")
        few.append("Too few cores" in html.partition("<h2>What was measured")[0])
        assert few[-1] or row.summary["results"]["core_count"] >= 5
    assert any(few)
