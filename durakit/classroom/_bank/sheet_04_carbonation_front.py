"""The course's exercise on carbonation."""

from durakit.classroom.questions import (
    Choice,
    Derived,
    Given,
    Numbers,
    Numeric,
    Sheet,
    Slip,
    Written,
    steps,
)
from durakit.models import carbonation
from durakit.units import M2S_PER_CM2S, SECONDS_PER_YEAR, FloatArray

_AGEING = "D falls with age. Use D(t), not its value at one year."
_TWO = "There is a 2 under the root."


def _binding(g: Numbers) -> FloatArray:
    return carbonation.binding_capacity_kg_m3(g.cement, carbonation.hydration(g.water_cement))


def _diffusivity(g: Numbers) -> FloatArray:
    return g.first_diffusivity * g.ages**-g.exponent * 1e4


def _front(g: Numbers) -> FloatArray:
    diffusivity_m2s = _diffusivity(g) * 1e-4 * M2S_PER_CM2S
    return carbonation.front_mm(g.ages, diffusivity_m2s, g.co2, _binding(g), g.site_factor)


def _initiation(g: Numbers) -> FloatArray:
    return (10 * g.cover / _front(g.but(ages=[1]))) ** (2 / (1 - g.exponent))


def _yoon(g: Numbers) -> tuple[float, float]:
    return carbonation.YOON_DIFFUSIVITIES_M2S[g.water_cement]


SHEET = Sheet(
    "04_carbonation_front",
    {
        "water_cement": Given("Water/cement ratio", 0.55, (0.5, 0.55)),
        "cement": Given("Cement content Ce (kg/m³)", 350.0, steps(280, 380, 10)),
        "co2": Given("CO₂ in clean air C (kg/m³)", 6.8e-4, steps(6.6e-4, 8.4e-4, 2e-5)),
        "site_factor": Given("Site factor k (1.14 is urban)", 1.14, (1.07, 1.14)),
        "first_diffusivity": Derived(
            "CO₂ diffusivity at one year D1 (cm²/s)",
            lambda g: round(_yoon(g)[0] / M2S_PER_CM2S, 9),
        ),
        "exponent": Derived("Ageing exponent n", lambda g: _yoon(g)[1]),
        "ages": Given("Ages (years)", [1, 5, 10, 20, 50, 100]),
        "cover": Given("Cover (cm)", 2.0, steps(1.2, 2, 0.1)),
    },
    {
        "1": Numeric(
            "Binding capacity",
            _binding,
            [
                Slip(
                    "hydration left out",
                    "Only hydrated cement binds CO₂. Multiply by the degree of hydration.",
                    lambda g: _binding(g) / carbonation.hydration(g.water_cement),
                ),
                Slip(
                    "the molar masses swapped",
                    "56 g of lime bind 44 g of CO₂, so the ratio is 44/56.",
                    lambda g: _binding(g) * (56 / 44) ** 2,
                ),
                Slip(
                    "65 for 0.65",
                    "The lime content is a fraction of the cement: 0.65.",
                    lambda g: 100 * _binding(g),
                ),
            ],
            ["Compute the degree of hydration first. It lies between 0 and 1."],
        ),
        "2": Numeric(
            "The diffusivity ages",
            _diffusivity,
            [
                Slip(
                    "the exponent's sign",
                    "D falls with age: the power is −n.",
                    lambda g: _diffusivity(g.but(exponent=-g.exponent)),
                ),
                Slip(
                    "seconds in the ageing law",
                    "The ageing law compares t with one year, so here t stays in years.",
                    lambda g: _diffusivity(g.but(ages=g.ages * SECONDS_PER_YEAR)),
                ),
                Slip(
                    "D in cm²/s",
                    "Nearly. Give D as a multiple of 1e-4 cm²/s.",
                    lambda g: _diffusivity(g) * 1e-4,
                ),
            ],
            ["At one year you should find D1 itself."],
        ),
        "3": Numeric(
            "The front",
            _front,
            [
                Slip(
                    "years left as seconds",
                    "D is per second, so the t that multiplies it must be in seconds.",
                    lambda g: _front(g) / SECONDS_PER_YEAR**0.5,
                ),
                Slip(
                    "cm for mm",
                    "D is in cm²/s, so the root is in cm. The question asks for mm.",
                    lambda g: _front(g) / 10,
                ),
                Slip("ageing ignored", _AGEING, lambda g: _front(g.but(exponent=0))),
                Slip("the 2 left out", _TWO, lambda g: _front(g) / 2**0.5),
                Slip(
                    "the site left out",
                    "Air in town holds more CO₂. Multiply C by the site factor.",
                    lambda g: _front(g.but(site_factor=1)),
                ),
            ],
            [
                "C and a are both in kg/m³, so their ratio has no unit.",
                "With D in cm²/s and t in seconds, the root comes out in cm.",
            ],
        ),
        "4": Numeric(
            "Time to initiation",
            _initiation,
            [
                Slip("ageing ignored", _AGEING, lambda g: _initiation(g.but(exponent=0))),
                Slip(
                    "cm beside mm",
                    "The cover is in cm, and your front is in mm.",
                    lambda g: _initiation(g.but(cover=g.cover / 10)),
                ),
                Slip(
                    "the 2 left out",
                    _TWO,
                    lambda g: _initiation(g.but(site_factor=g.site_factor / 2)),
                ),
            ],
            [
                "The front is its depth at one year, times a power of t. Which power?",
                "x(t) = x(1) t^((1 − n)/2). Set it equal to the cover.",
            ],
            relative=0.02,
        ),
        "5": Choice(
            "Rain",
            "d",
            {
                "a": "Rain carries very little CO₂. What matters is the gas in the pores.",
                "b": "The air is the same, but the pores that it must cross are not.",
                "c": "The front stops while the pores are full, and goes on when they dry.",
                "d": "CO₂ moves far more slowly through water than through air.",
            },
            ["By which way does CO₂ reach the front?"],
        ),
        "6": Written(
            "Deep carbonation, no rust",
            ["What does steel need in order to rust, once it has lost its protection?"],
        ),
    },
)

FIRST = SHEET._as_first(defaults={}, added=[])
