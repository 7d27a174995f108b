import numpy as np
import pytest
from matplotlib.figure import Figure

from durakit.display.network import draw_network
from durakit.inference.histogram import Histogram
from durakit.inference.network import build_network


@pytest.mark.parametrize(("children", "drawn"), [(1, 1), (9, 6)])
def test_nodes_are_labelled_with_their_moments_and_joined_by_arrows(children, drawn):
    names = [f"y{index}" for index in range(children)]
    network = build_network(
        lambda a, b: dict.fromkeys(names, a + b),
        dict.fromkeys("ab", Histogram.uniform(0, 4, 2)),
        dict.fromkeys(names, [0, 4, 8]),
    )
    axes = Figure().subplots()
    draw_network(axes, network, {"a": "Cover"}, {"y0": Histogram([0, 4, 8], [0, 1])})
    texts = [text.get_text() for text in axes.texts]
    assert {"Cover\n2.00 ± 1.0", "y0\n6.00 ± 0"} <= set(texts)
    assert sum(hasattr(text, "arrow_patch") for text in axes.texts) == 2 * drawn
    assert ("6 of 9 child nodes" in texts) == (children > drawn)


@pytest.mark.parametrize("state", [0, 100, 199])
def test_a_law_in_one_state_of_many_is_enlarged_and_a_wide_one_is_not(state):
    edges = np.linspace(0, 12, 201)
    network = build_network(lambda a: {"y": a}, {"a": Histogram.uniform(0, 12, 20)}, {"y": edges})
    axes = Figure().subplots()
    draw_network(axes, network, evidence={"y": Histogram(edges, np.arange(200) == state)})
    wide, narrow = (patch.get_data() for patch in axes.patches)
    assert len(wide.values) == 20
    assert np.mean(narrow.values > narrow.baseline) >= 0.2
    assert [text.get_text() for text in axes.texts[3:5]] == {
        0: ["0", "0.18"],
        100: ["5.88", "6.18"],
        199: ["11.8", "12"],
    }[state]
