from warnings import warn

import pytest

from durakit._messages import Message
from durakit.blocks import MIME
from durakit.display import Slider, explore, headline, note, say, steps
from durakit.display.outputs import notes
from durakit.units import InputError, RangeWarning

FEW = Message("few_cores", "Three cores are too few.")


@pytest.mark.parametrize("show", [say, note, lambda text: headline(text, "bad")])
def test_a_block_has_the_code_of_its_message(shown, show):
    show(FEW)
    show(str(FEW))
    coded, plain = (bundle[MIME] for bundle in shown)
    assert coded == plain | {"code": "few_cores"} and "code" not in plain


@pytest.mark.parametrize("show", [steps, notes])
def test_a_list_has_a_code_for_each_item(shown, show):
    show([FEW, "Take more."])
    assert shown[0][MIME]["codes"] == ["few_cores", None]


def test_a_range_warning_keeps_its_code(shown):
    note(RangeWarning("Too dry.", code="dry"))
    assert shown[0][MIME] == {"kind": "note", "text": "Too dry.", "code": "dry"}
    explore("", x=Slider("x", 5, 0, 9))(
        lambda ax, x: warn(RangeWarning("Wet.", code="wet"), stacklevel=1)
    )
    assert shown[-1][MIME]["code"] == "wet"


def test_an_unknown_tone_is_refused():
    with pytest.raises(InputError) as caught:
        headline("Fine.", "green")
    assert (caught.value.code, caught.value.parameter) == ("not_a_choice", "tone")
