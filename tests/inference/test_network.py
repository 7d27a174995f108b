import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from durakit.inference.histogram import Histogram
from durakit.inference.network import build_network
from durakit.units import InputError, RangeWarning

WEIGHTS = st.lists(st.floats(0.01, 1), min_size=4, max_size=4)


@pytest.fixture(scope="module")
def network():
    return build_network(
        lambda a, b: {"total": a + b, "product": a * b},
        {"a": Histogram([0, 1, 2, 3], [5, 3, 2]), "b": Histogram([0, 1, 2], [1, 3])},
        {"total": [0, 1, 2, 3, 5], "product": [0, 0.5, 1.5, 3, 6]},
        samples=4096,
    )


@pytest.fixture(scope="module")
def pgmpy():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import pgmpy.inference
        import pgmpy.readwrite
    return pgmpy


def joint_by(pgmpy, model, **evidence):
    engine = pgmpy.inference.VariableElimination(model)
    factor = engine.query(["a", "b"], show_progress=False, **evidence)
    return factor.values if factor.variables == ["a", "b"] else factor.values.T


def test_tables_are_the_areas_that_geometry_gives(network):
    assert network.tables["total"][1, 0] == pytest.approx([0, 0.5, 0.5, 0], abs=2e-3)
    # On the unit square, P(ab < z) = z − z ln z.
    assert network.tables["product"][0, 0, 0] == pytest.approx(0.5 - 0.5 * np.log(0.5), abs=2e-3)


def test_end_states_take_what_lies_beyond_them():
    tables = build_network(
        lambda a: {"y": a}, {"a": Histogram.uniform(0, 4, 4)}, {"y": [1, 2, 3]}
    ).tables
    assert tables["y"].tolist() == [[1, 0], [1, 0], [0, 1], [0, 1]]


def test_hard_evidence_equals_pgmpy(network, pgmpy):
    theirs = joint_by(pgmpy, network.to_pgmpy(), evidence={"total": 2, "product": 1})
    assert network.observe({"total": 2.5, "product": 1}).joint == pytest.approx(theirs, abs=1e-12)


@given(first=WEIGHTS, second=WEIGHTS)
def test_likelihood_evidence_equals_pgmpys_virtual_evidence(network, pgmpy, first, second):
    likelihoods = {"total": first, "product": second}
    cpds = [
        pgmpy.factors.discrete.TabularCPD(child, 4, np.reshape(weights, (4, 1)))
        for child, weights in likelihoods.items()
    ]
    theirs = joint_by(pgmpy, network.to_pgmpy(), virtual_evidence=cpds)
    assert network.weigh(likelihoods).joint == pytest.approx(theirs, abs=1e-12)


def test_jeffreys_rule_is_the_average_of_pgmpys_hard_updates(network, pgmpy):
    targets = {"total": [0.1, 0.2, 0.3, 0.4], "product": [0.4, 0.1, 0.4, 0.1]}
    stepwise = network
    for child, target in [*targets.items()] * 2:
        model = stepwise.to_pgmpy()
        theirs = sum(q * joint_by(pgmpy, model, evidence={child: k}) for k, q in enumerate(target))
        stepwise = stepwise.jeffrey({child: target})
        assert stepwise.joint == pytest.approx(theirs, abs=1e-12)
    assert network.jeffrey(targets, passes=2).joint == pytest.approx(stepwise.joint)


@given(target=WEIGHTS)
def test_only_jeffreys_rule_imposes_its_law(target):
    prior, edges = np.array([1, 2, 3, 4]), range(5)
    copy = build_network(lambda a: {"y": a}, {"a": Histogram(edges, prior)}, {"y": edges})
    assert copy.jeffrey({"y": target}).joint == pytest.approx(target / np.sum(target))
    assert copy.weigh({"y": target}).joint == pytest.approx(prior * target / (prior @ target))


def test_thousands_of_readings_do_not_underflow(network):
    posterior = network.observe({"total": [1.5, 2.5] * 5000, "product": 0.2})
    assert posterior.joint.sum() == pytest.approx(1)
    # Only two cells give both totals.
    assert posterior.joint[1, 0] + posterior.joint[0, 1] == pytest.approx(1)


def test_variance_reduction_of_a_sum_is_each_terms_share_of_its_variance():
    edges = np.linspace(-5, 5, 51)
    network = build_network(
        lambda a, b: {"y": a + 2 * b},
        dict.fromkeys("ab", Histogram.of_law(norm(), edges)),
        {"y": np.linspace(-10, 10, 201)},
    )
    assert network.variance_reduction("y") == pytest.approx({"a": 0.2, "b": 0.8}, abs=0.006)


def test_new_priors_keep_the_other_marginals_and_drop_the_dependence(network):
    posterior = network.observe({"total": 1.5})
    b = posterior.marginal("b").probabilities
    assert posterior.with_priors({"a": [1, 1, 2]}).joint == pytest.approx(
        np.outer([0.25, 0.25, 0.5], b)
    )


@pytest.mark.parametrize("readings", [{}, {"total": 1.5}])
def test_pgmpy_reads_the_xmlbif_back_exactly(network, pgmpy, readings):
    network = network.observe(readings)
    model = pgmpy.readwrite.XMLBIFReader(string=network.to_xmlbif()).get_model()
    assert model.check_model()
    assert model.has_edge("a", "b") == bool(readings)
    assert np.array_equal(
        model.get_cpds("product").values, np.moveaxis(network.tables["product"], -1, 0)
    )
    assert joint_by(pgmpy, model) == pytest.approx(network.joint, abs=1e-12)


def test_mass_at_an_edge_warns(network):
    with pytest.warns(RangeWarning, match="of a has") as caught:
        network.observe({"total": 0.5}).with_priors({"b": [1, 1]}).warn_at_edges(0.6)
    assert {each.message.code for each in caught} == {"grid_too_narrow"}


@pytest.mark.parametrize(
    ("update", "code", "message"),
    [
        (
            lambda n: n.observe({"total": 7}),
            "off_grid",
            "total is 7, which is off the grid from 0 to 5",
        ),
        (lambda n: n.observe({"total": np.nan}), "out_of_range", "total is nan"),
        (lambda n: n.observe({"total": 0.5, "product": 5}), "impossible_evidence", "impossible"),
        (
            lambda n: n.weigh({"total": [1, 0, 0, 0], "product": [0, 0, 0, 1]}),
            "impossible_evidence",
            "impossible",
        ),
        (
            lambda n: n.jeffrey({"total": [1, 0, 0, 0], "product": [3, 0, 0, 1]}),
            "impossible_evidence",
            "25 % of the",
        ),
        (lambda n: n.weigh({"total": [0, 0, 0, 0]}), "wrong_length", None),
        (lambda n: n.weigh({"total": Histogram.uniform(0, 5, 4)}), "grid_mismatch", None),
        (lambda n: n.observe({"a": 1}), "not_a_choice", "goes on a child"),
        (lambda n: n.marginal("totl"), "not_a_choice", "Did you mean 'total'"),
    ],
)
def test_bad_evidence_gives_a_message(network, update, code, message):
    with pytest.raises(InputError, match=message) as error:
        update(network)
    assert error.value.code == code


def test_jeffreys_rule_leaves_out_what_it_is_told_to_tolerate(network):
    low = network.observe({"total": 0.5})
    assert low.jeffrey({"product": [3, 0, 0, 1]}, tolerance=0.3).joint == pytest.approx(low.joint)


@pytest.mark.parametrize(
    ("model", "states", "children", "code", "message"),
    [
        (lambda a, b: {"y": a * np.nan}, 2, {"y": [0, 1]}, "bad_function_result", None),
        (lambda a, b: {"z": a}, 2, {"y": [0, 1]}, "bad_function_result", None),
        (lambda a, b: {"a": a}, 2, {"a": [0, 1]}, "bad_network", None),
        (lambda a, b: {"y": a}, 5000, {"y": range(9)}, "too_large", "fewer states"),
    ],
)
def test_a_network_that_cannot_be_built_is_refused(model, states, children, code, message):
    with pytest.raises(InputError, match=message) as error:
        build_network(model, dict.fromkeys("ab", Histogram.uniform(0, 1, states)), children)
    assert error.value.code == code
