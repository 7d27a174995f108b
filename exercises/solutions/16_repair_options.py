"""The chloride that a repair leaves behind, slice by slice, and the price of waiting."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy import special

from durakit.classroom import (
    Choice,
    Function,
    Given,
    Numbers,
    Numeric,
    Sheet,
    Slip,
    Written,
    fick,
    steps,
)
from durakit.units import MM2_YEAR_PER_M2S, SECONDS_PER_YEAR, FloatArray


def _z(g: Numbers) -> FloatArray:
    return fick.z_of(np.array([g.cut, g.cover]) / 1000, g.age, g.diffusivity)


def _left(g: Numbers, stretch: float = 1) -> FloatArray:
    return g.surface * special.erfc(stretch * _z(g))


def _share(g: Numbers) -> Any:
    return g.diffusivity * MM2_YEAR_PER_M2S * g.step / g.slice_mm**2


def _stepped(g: Numbers, share: Any = None) -> FloatArray:
    f = g.answer_to("2") if share is None else share
    first, second = f * (g.outer - g.middle), f * (g.middle - g.inner)
    return np.array([g.outer - first, g.middle + first - second, g.inner + second])


def _one_by_one(g: Numbers) -> FloatArray:
    f = g.answer_to("2")
    first = f * (g.outer - g.middle)
    second = f * (g.middle + first - g.inner)
    return np.array([g.outer - first, g.middle + first - second, g.inner + second])


def _of_contents(g: Numbers) -> FloatArray:
    first, second = g.answer_to("2") * np.array([g.outer, g.middle])
    return np.array([g.outer - first, g.middle + first - second, g.inner + second])


def _joint(g: Numbers) -> Any:
    return 2 * g.new_diffusivity * g.diffusivity / (g.new_diffusivity + g.diffusivity)


def _present(g: Numbers) -> Any:
    return g.price / np.float64(1 + g.rate) ** g.wait


def _at_bar(g: Numbers, more: int = 0) -> Any:
    # The three slices have modes that keep 1, 1 − F and 1 − 3F of themselves at each step.
    count, f = np.round(g.count) + more, np.float64(g.share)
    tilt, bend = (g.outer - g.inner) / 2, (g.outer - 2 * g.middle + g.inner) / 6
    mean = (g.outer + g.middle + g.inner) / 3
    return mean - tilt * (1 - f) ** count + bend * (1 - 3 * f) ** count


SHEET = Sheet(
    Path(__file__).stem,
    {
        "surface": Given("Surface content Cs (kg/m³)", 4.5, steps(3.5, 6.5, 0.5), unit="kg/m³"),
        "diffusivity": Given(
            "D of the old concrete (m²/s)", 8e-13, steps(7e-13, 1.2e-12, 1e-13), unit="m²/s"
        ),
        "age": Given("Age today (years)", 22.0, steps(18, 28, 1), unit="years"),
        "cut": Given("Depth of the break-out (mm)", 30.0, steps(26, 36, 2), unit="mm"),
        "cover": Given("Cover (mm)", 55.0, steps(48, 60, 1), unit="mm"),
        "slice_mm": Given("Thickness of a slice (mm)", 16.0, steps(15, 18, 1), unit="mm"),
        "step": Given(
            "Time step (years)", 1.8, steps(1.5, 2.4, 0.3), unit="years", role="interval"
        ),
        "outer": Given(
            "Content of the outer slice (kg/m³)", 3.7, steps(3.5, 4.1, 0.1), unit="kg/m³"
        ),
        "middle": Given(
            "Content of the middle slice (kg/m³)", 1.6, steps(1.4, 1.7, 0.1), unit="kg/m³"
        ),
        "inner": Given(
            "Content of the slice at the bar (kg/m³)", 0.4, steps(0.3, 0.5, 0.05), unit="kg/m³"
        ),
        "new_diffusivity": Given(
            "D of the new concrete (m²/s)", 1.5e-13, steps(1.2e-13, 1.8e-13, 1e-14), unit="m²/s"
        ),
        "price": Given("Price of the repair (€/m²)", 280.0, steps(220, 360, 10), unit="€/m²"),
        "wait": Given("Wait before the repair (years)", 12.0, steps(9, 14, 1), unit="years"),
        "rate": Given(
            "Discount rate (fraction a year)",
            0.05,
            steps(0.045, 0.06, 0.005),
            unit="fraction a year",
        ),
    },
    {
        "1": Numeric(
            "The chloride that remains after break-out",
            _left,
            [
                Slip(
                    "erf instead of erfc",
                    fick.ERF,
                    lambda g: g.surface - _left(g),
                    code="erf_for_erfc",
                ),
                Slip(
                    "the 2 left out", fick.NO_TWO, lambda g: _left(g, 2), 0.5, code="the_2_left_out"
                ),
                Slip(
                    "the 2 under the root",
                    fick.TWO_INSIDE,
                    lambda g: _left(g, 2**0.5),
                    code="the_2_under_the_root",
                ),
                Slip(
                    "depths measured from the bottom of the break-out",
                    "The profile was formed under the old face. Count both depths from there.",
                    lambda g: _left(g.but(cut=0, cover=g.cover - g.cut)),
                    code="depths_from_the_foot_of_the_cut",
                ),
            ],
            [
                "Breaking out does not move the chloride that remains. Use Fick's profile of "
                "today.",
                "C = Cs erfc(x / 2√(Dt)), with x in metres and t in seconds.",
            ],
            unit="kg/m³",
            role="",
        ),
        "2": Numeric(
            "The Fourier number",
            _share,
            [
                Slip(
                    "the thickness not squared",
                    "The slice's thickness is squared: F = D Δt / Δx².",
                    lambda g: _share(g) * g.slice_mm,
                    0.5,
                    code="the_thickness_not_squared",
                ),
                Slip(
                    "the thickness in metres, not squared",
                    "The thickness is correctly in metres, but it must be squared.",
                    lambda g: _share(g) * g.slice_mm / 1000,
                    0.5,
                    code="the_thickness_in_metres_not_squared",
                ),
                Slip(
                    "nothing converted",
                    "D is in m²/s. Put the thickness in metres, and the step in seconds.",
                    lambda g: _share(g) / 1e6 / SECONDS_PER_YEAR,
                    code="nothing_converted",
                ),
                Slip(
                    "the root taken",
                    "This is √(D Δt) / Δx. The Fourier number is the square of that.",
                    lambda g: np.sqrt(_share(g)),
                    code="the_root_taken",
                ),
            ],
            [
                "F has no unit, so D, Δt and Δx must be in the same units of length and time.",
                "F = D Δt / Δx². It should come out under one half.",
            ],
            unit="",
            role="",
        ),
        "3": Numeric(
            "One step under a coating",
            _stepped,
            [
                Slip(
                    "the flow reversed",
                    "Chloride flows from a high content to a low one: the outer slice loses, and "
                    "the bar's gains.",
                    lambda g: _stepped(g, -g.answer_to("2")),
                    code="the_flow_reversed",
                ),
                Slip(
                    "a new content used too soon",
                    "Work out both flows from the contents before the step, then change the three.",
                    _one_by_one,
                    0.5,
                    code="a_new_content_used_too_soon",
                ),
                Slip(
                    "a share of the content",
                    "A slice transfers a fraction of the difference from its neighbour, not of "
                    "all that it holds.",
                    _of_contents,
                    code="a_share_of_the_content",
                ),
                Slip(
                    "the outer slice kept full",
                    "Under a coating nothing refills the outer slice. It loses what it transfers.",
                    lambda g: np.append(g.outer, _stepped(g)[1:]),
                    0.5,
                    code="the_outer_slice_kept_full",
                ),
            ],
            [
                "There are two flows: outer to middle, and middle to the bar's slice.",
                "Each is F times a difference. The sum of the three contents must not change.",
            ],
            unit="kg/m³",
            role="",
        ),
        "4": Numeric(
            "Across the joint",
            _joint,
            [
                Slip(
                    "the plain mean",
                    "The chloride crosses one concrete and then the other, so the less permeable "
                    "one matters most. Take the harmonic mean.",
                    lambda g: (g.new_diffusivity + g.diffusivity) / 2,
                    code="the_plain_mean",
                ),
                Slip(
                    "the geometric mean",
                    "This is the root of the product. The harmonic mean is 2ab / (a + b).",
                    lambda g: np.sqrt(g.new_diffusivity * g.diffusivity),
                    code="the_geometric_mean",
                ),
                Slip(
                    "the 2 left out",
                    "Only half of each slice is crossed, which puts a 2 on top.",
                    lambda g: _joint(g) / 2,
                    0.5,
                    code="the_2_left_out",
                ),
                Slip(
                    "the sum without brackets",
                    "Python divided by the first D alone. Put the sum in brackets.",
                    lambda g: 3 * g.diffusivity,
                    code="the_sum_without_brackets",
                ),
            ],
            ["The answer lies between the two, and nearer the smaller.", "2ab / (a + b)."],
            unit="m²/s",
            role="",
        ),
        "5": Numeric(
            "The price of a later repair",
            _present,
            [
                Slip(
                    "compounded, not discounted",
                    "A cost that comes later is worth less today. Divide by the factor.",
                    lambda g: g.price**2 / _present(g),
                    code="compounded_not_discounted",
                ),
                Slip(
                    "simple interest",
                    "Interest compounds: divide by (1 + r) to the power t, not by 1 + r t.",
                    lambda g: g.price / (1 + g.rate * g.wait),
                    code="simple_interest",
                ),
                Slip(
                    "the rate taken off each year",
                    "Divide by 1 + r for each year. That is not quite multiplying by 1 − r.",
                    lambda g: g.price * (1 - g.rate) ** g.wait,
                    0.5,
                    code="the_rate_taken_off_each_year",
                ),
                Slip(
                    "counted from casting",
                    "Costs are brought to today, so t is the wait alone, without the age.",
                    lambda g: _present(g.but(wait=g.wait + g.age)),
                    code="counted_from_casting",
                ),
            ],
            ["Divide the price by (1 + r) to the power of the wait."],
            relative=0.003,
            unit="€/m²",
            role="",
        ),
        "6": Choice(
            "A coating for ever",
            "c",
            {
                "a": "That would need chloride to go on entering. The coating has stopped it.",
                "b": "Nothing can leave through the coating or the back either.",
                "c": "The chloride is conserved, and it flows until no difference is left.",
                "d": "The coating stops what comes in, but not the flow between the slices.",
            },
            ["What happens to the sum of the slices at each step? When does the flow stop?"],
        ),
        "7": Function(
            "Many steps",
            _at_bar,
            [
                Slip(
                    "one step too few",
                    "The loop runs one time too few. range(count) runs count times.",
                    lambda g: _at_bar(g, -1),
                    0.5,
                    code="one_step_too_few",
                ),
                Slip(
                    "one step too many",
                    "The loop runs once too often. range(count) runs count times.",
                    lambda g: _at_bar(g, 1),
                    0.5,
                    code="one_step_too_many",
                ),
                Slip(
                    "only one step",
                    "This is the content after one step. Keep return outside the loop, and work "
                    "out the flows inside it.",
                    lambda g: _at_bar(g.but(count=1)),
                    code="only_one_step",
                ),
                Slip(
                    "the flows never renewed",
                    "The flows change as the contents do. Work them out inside the loop.",
                    lambda g: g.inner + g.count * g.share * (g.middle - g.inner),
                    code="the_flows_never_renewed",
                ),
                Slip(
                    "the outer slice returned",
                    "This is the outer slice. Return the one at the bar.",
                    lambda g: _at_bar(g.but(outer=g.inner, inner=g.outer)),
                    0.5,
                    code="the_outer_slice_returned",
                ),
            ],
            [
                "Put your working of question 3 inside for _ in range(count):",
                "Work out both flows first, and then change the three contents.",
            ],
            unit="kg/m³",
            role="",
            arguments={
                "share": "Fourier number F",
                "count": "Number of steps",
                "outer": "Content of the outer slice (kg/m³)",
                "middle": "Content of the middle slice (kg/m³)",
                "inner": "Content of the slice at the bar (kg/m³)",
            },
            argument_units={
                "share": "",
                "count": "",
                "outer": "kg/m³",
                "middle": "kg/m³",
                "inner": "kg/m³",
            },
            argument_roles={"count": "horizon"},
            cases=lambda g: [
                (0.05, 6, g.outer, g.middle, g.inner),
                (0.1, 4, 5.0, g.middle, 0.1),
                (0.17, 3, g.outer + 2, 2.2, g.inner),
                (0.24, 5, g.outer, 0.9, 0.2),
                (0.3, 2, 2.6, g.middle - 0.5, 0.05),
            ],
            result="Content at the bar",
        ),
        "8": Written(
            "Advise the owner",
            ["Where is the chloride today? What does each offer do about it, and for how long?"],
        ),
    },
    lenient=True,
)
