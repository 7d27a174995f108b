"""What the models and readers say is translated, and what they store is not."""

import warnings

import numpy as np
import pytest

from durakit._messages import codes
from durakit.data.profiles import Core, read_profiles
from durakit.decisions.fib_laws import chloride_laws
from durakit.inference.profile_fit import fit_profile
from durakit.models import carbonation, hindcasts
from durakit.probability.distributions import normal
from durakit.probability.monte_carlo import estimate
from durakit.units import InputError
from tests.translation.pseudo import escaped

HEADER = "id,x (mm),Cl (% cem),t (years)\n"


def test_a_reading_and_a_refusal_are_translated(tmp_path, speak_pseudo):
    file, columns = tmp_path / "a.csv", {"depth": "x (mm)", "age": "t (years)", "core": "id"}
    file.write_text(HEADER + "A,5,1.2,9\nA,15,0.6,9\nA,25,,9\nA,35,0.1,9\n# a,,,\n")
    english = read_profiles(file, columns=columns).reading
    speak_pseudo()
    reading = read_profiles(file, columns=columns).reading
    assert codes(why for _, why in reading.left_out) == codes(why for _, why in english.left_out)
    assert len(reading.losses()) == len(english.losses()) == 1
    shown = [reading.summary(), *reading.losses(), *reading.left_out_by_reason(), *reading.remarks]
    assert not escaped(shown + [text for row in reading.columns for text in row], ["years"])

    file.write_text(HEADER + "A,5,1.2,9\nA,15,-0.6,9\n")
    with pytest.raises(InputError, match="'-0.6'") as refusal:
        read_profiles(file, columns=columns)
    assert refusal.value.code == "negative_reading"
    assert not escaped([str(refusal.value)])


def test_a_status_is_stored_in_english_and_shown_translated(speak_pseudo):
    core = Core("A", np.array([5.0, 15.0]), np.array([3.0, 1.0]), 10)
    english = fit_profile(core).status
    speak_pseudo()
    fit = fit_profile(core)
    assert fit.status == english
    assert not escaped([fit.status_text])


def test_descriptions_sources_and_warnings_are_translated(speak_pseudo):
    speak_pseudo()
    with warnings.catch_warnings(record=True, action="always") as caught:
        carbonation.yoon_parameters(0.9)
        inputs = chloride_laws("silica fume", 0.45, "tidal", {"surface": (3, None)})
    assert len(caught) == 2
    shown = [str(normal(50, 10, low=0)), str(estimate(0, 1000)), hindcasts.mix_record("CEB", 28)]
    shown += [str(each.message) for each in caught] + [each.source for each in inputs.values()]
    assert not escaped(shown)
