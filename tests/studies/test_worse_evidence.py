"""Adding a place where corrosion has started never improves the verdict."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.special import erfc

import durakit
from benchmarks.structures import THRESHOLD_KG_M3, simulate

pytestmark = pytest.mark.slow

VERDICTS = ["far", "near", "passed"]
FRONT, COVER = "carbonation depth (mm)", "cover (mm)"
# Each example is a whole assessment, too slow to shrink.
few = settings(max_examples=15, phases=[Phase.explicit, Phase.generate])


def badness(parameters):
    return VERDICTS.index(durakit.assess(**parameters, draws=200, samples=1024).verdict)


def read(path):
    return pd.read_csv(path, comment="#")


def borderline(family, folders, change=lambda parameters: None):
    """A structure near the target, and its verdict: one that is "far" has no way to improve."""
    for seed in range(100):
        parameters, truth = simulate(family, seed, folders.mktemp(family))
        if 0.03 < truth < 0.15:
            change(parameters)
            if before := badness(parameters):
                return parameters, before
    raise AssertionError(f"every structure of {family} near the target is called far from it")


def with_rows(parameters, key, rows):
    """The parameters, with `rows` added to a copy of one file wherever it is named."""
    original = parameters[key]
    longer = Path(original).with_name("longer.csv")
    pd.concat([read(original), pd.DataFrame(rows)]).to_csv(longer, index=False)
    return {name: str(longer) if each == original else each for name, each in parameters.items()}


def add_zones(parameters):
    """Call every other spot a facade, where the rain keeps the front shallow."""
    table = read(parameters["carbonation_file"])
    table["zone"] = np.resize(["soffit", "facade"], len(table))
    table.loc[table.zone == "facade", FRONT] = (0.6 * table[FRONT]).round()
    table.to_csv(parameters["carbonation_file"], index=False)


@pytest.fixture(scope="module", params=["no zones", "zones"])
def cored(request, tmp_path_factory):
    families = {"no zones": ["tidy_cores", "two_populations"], "zones": ["two_zones"]}
    return [borderline(family, tmp_path_factory) for family in families[request.param]]


@pytest.fixture(scope="module", params=["no zones", "zones"])
def surveyed(request, tmp_path_factory):
    if request.param == "zones":
        return [borderline("paired_survey", tmp_path_factory, add_zones)]
    families = ["paired_survey", "tidy_fronts", "dropped_bars"]
    return [borderline(family, tmp_path_factory) for family in families]


@few
@given(
    data=st.data(),
    shape=st.sampled_from(["steep", "soaked", "flat", "peak", "rising"]),
    times_threshold=st.floats(1.1, 4),
    zone=st.sampled_from(["splash", "deck", "pier"]),
)
def test_a_core_over_the_threshold_at_the_bar(cored, data, shape, times_threshold, zone):
    parameters, before = data.draw(st.sampled_from(cored))
    table = read(parameters["data_file"])
    cover = parameters["cover_mean_mm"]
    depths = np.unique(table["depth (mm)"])
    share = {
        "steep": erfc(depths / cover) / erfc(1),
        "soaked": erfc(0.2 * depths / cover) / erfc(0.2),
        "flat": np.ones(depths.size),
        "peak": np.where(np.abs(depths - cover) <= 10, 1, 0.1 + erfc(2 * depths / cover)),
        "rising": depths / cover,
    }[shape]
    core = {
        "core": "added",
        "age (years)": table["age (years)"].max(),
        "depth (mm)": depths,
        "chloride (kg/m3)": (times_threshold * THRESHOLD_KG_M3 * share).round(2),
    }
    if "zone" in table:
        # A new zone would need an area of its own.
        core["zone"] = "deck" if zone == "pier" and "areas_m2" in parameters else zone
    assert badness(with_rows(parameters, "data_file", core)) >= before


@few
@given(
    data=st.data(),
    cover=st.integers(3, 60),
    beyond=st.integers(1, 60),
    off_the_core=st.booleans(),
    zone=st.sampled_from(["soffit", "facade", "column"]),
)
def test_a_front_past_its_cover(surveyed, data, cover, beyond, off_the_core, zone):
    parameters, before = data.draw(st.sampled_from(surveyed))
    table = read(parameters["carbonation_file"])
    spot = {"age (years)": table["age (years)"].max()}
    if COVER in table:
        spot |= {"spot": len(table) + 1, COVER: cover}
    else:
        # With no cover of its own, a front is surely past it only beyond the thickest.
        cover = int(read(parameters["cover_file"])[COVER].max())
    spot[FRONT] = f">{cover + beyond}" if off_the_core else cover + beyond
    if "zone" in table:
        spot["zone"] = zone
    assert badness(with_rows(parameters, "carbonation_file", [spot])) >= before
