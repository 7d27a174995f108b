"""A Markov chain from counted transitions, and a forecast of a stock of bridges."""

from pathlib import Path

import numpy as np

from durakit.classroom import (
    Choice,
    Derived,
    Function,
    Given,
    Numbers,
    Numeric,
    Sheet,
    Slip,
    Written,
    steps,
)
from durakit.decisions.markov import transition_matrix
from durakit.units import FloatArray

_BRIDGES, _YEARS = 24, 10


def _counts(g: Numbers) -> FloatArray:
    fair = _BRIDGES - 2 - g._good
    return np.array([g._good - g._falls, g._falls, fair - 2, 2])


def _states(g: Numbers, of_each_count: list[int]) -> FloatArray:
    """The bridges' states in a mixed order. Two are poor in both years."""
    states = np.repeat([*of_each_count, 3.0], [*_counts(g).round().astype(int), 2])
    return states[7 * np.arange(_BRIDGES) % _BRIDGES]


def _stays(g: Numbers) -> FloatArray:
    stayed, fell = np.reshape(g.answer_to("1"), (2, 2)).T
    return np.asarray((stayed + fell) / fell)


def _matrix(g: Numbers, years: int) -> FloatArray:
    return np.linalg.matrix_power(transition_matrix(g.answer_to("2")), years)


SHEET = Sheet(
    Path(__file__).stem,
    {
        "_good": Given("", 12.0, steps(10, 13, 1), unit=""),
        "_falls": Given("", 3.0, steps(3, 4, 1), unit=""),
        "before": Derived("States last year", lambda g: _states(g, [1, 1, 2, 2]), unit=""),
        "after": Derived("States this year", lambda g: _states(g, [1, 2, 2, 3]), unit=""),
        "good": Given("Good bridges in the stock", 300.0, steps(250, 400, 10), unit=""),
        "fair": Given("Fair bridges in the stock", 150.0, steps(120, 200, 10), unit=""),
        "poor": Given("Poor bridges in the stock", 50.0, steps(30, 80, 5), unit=""),
    },
    {
        "1": Numeric(
            "Count the transitions",
            _counts,
            [
                Slip(
                    "the falls counted twice",
                    "Your falls are right. A bridge that fell does not also count as staying.",
                    lambda g: _counts(g) + [g._falls, 0, 2, 0],
                    0.5,
                    code="falls_counted_twice",
                ),
            ],
            [
                "Each bridge gives one pair: its state last year, and its state this year.",
                "The four counts add up to 22, since two bridges were already poor.",
            ],
            unit="",
            role="",
        ),
        "2": Numeric(
            "The mean stays",
            _stays,
            [
                Slip(
                    "the probability of a fall",
                    "These are the yearly probabilities of a fall. A mean stay is the inverse.",
                    lambda g: 1 / _stays(g),
                    0.5,
                    code="probability_of_a_fall",
                ),
                Slip(
                    "only the bridges that stayed",
                    "Count all the bridges that started in the state, also those that fell.",
                    lambda g: _stays(g) - 1,
                    0.5,
                    code="only_those_that_stayed",
                ),
            ],
            [
                "The probability of a fall is the share of a state's bridges that left it.",
                "If one bridge in five falls each year, the mean stay is five years.",
            ],
            unit="years",
            role="",
        ),
        "3": Numeric(
            "Two years between inspections",
            lambda g: _matrix(g, 2)[0],
            [
                Slip(
                    "each entry squared",
                    "You squared each entry. The product of two matrices is P @ P.",
                    lambda g: _matrix(g, 1)[0] ** 2,
                    code="each_entry_squared",
                ),
            ],
            [
                "Each row of P holds 1 − p on the diagonal and p to its right. Poor stays poor.",
                "There are two ways to be fair after two years: fall then stay, or stay then fall.",
            ],
            unit="",
            role="",
        ),
        "4": Numeric(
            "A forecast of the stock",
            lambda g: np.array([g.good, g.fair, g.poor]) @ _matrix(g, _YEARS),
            [
                Slip(
                    "the product in the wrong order",
                    "These do not add up to the stock. The product is n @ P, where each row of P "
                    "adds up to 1.",
                    lambda g: _matrix(g, _YEARS) @ np.array([g.good, g.fair, g.poor]),
                    code="product_in_wrong_order",
                ),
            ],
            ["One year turns the row of numbers n into n @ P. Repeat this ten times."],
            unit="",
            role="",
        ),
        "5": Function(
            "A stay from any gap",
            lambda g: 1 / (1 - g.share ** (1 / g.gap)),
            [
                Slip(
                    "the falls spread evenly",
                    "You divided the falls by the gap. Fewer bridges are left to fall each year.",
                    lambda g: g.gap / (1 - g.share),
                    0.5,
                    code="falls_spread_evenly",
                ),
            ],
            ["A bridge stays for the whole gap with the probability (1 − p) ** gap. Solve for p."],
            unit="years",
            role="",
            arguments={"share": "Share that stayed", "gap": "Gap (years)"},
            argument_units={"share": "", "gap": "years"},
            cases=lambda g: [(g.good / 500, 2.0), (0.5, 3.0), (g.fair / 500, 6.0)],
            result="Mean stay (years)",
        ),
        "6": Choice(
            "The bridges that dropped out",
            "b",
            {
                "a": "That needs the lost bridges to be like the others, and they were worse.",
                "b": "The bridges that fell fastest are missing, so too few falls are counted.",
                "c": "The lost bridges took their falls with them. Fewer falls give longer stays.",
                "d": "The fit runs on the pairs that remain, and gives no sign of what is missing.",
            },
            ["Which transitions are missing from the counts?"],
        ),
        "7": Written("Worst first?", ["What does a euro buy in each state? What cannot wait?"]),
    },
    lenient=True,
)
