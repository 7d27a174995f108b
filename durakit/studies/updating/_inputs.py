"""Lesson 10's inputs."""

from durakit import units
from durakit._declaration import ask, assume
from durakit._quantities import CEMENT, COVER, FRACTION, LENGTH, Quantity
from durakit._translation import later
from durakit.inference.carbonation_study import paste_porosity
from durakit.studies import _inputs

OBSERVED = ["observed_mean_mm", "observed_sd_mm", "observed_count"]


class UpdatingInputs(
    _inputs.DepthTable,
    _inputs.Title,
    main=["data_file", *OBSERVED, "age_years", "cover_mm", "relative_humidity", "target_beta"],
):
    """The inputs of `update_forecast`, and of lesson 10. What is assumed is the paper's survey."""

    data_file: str = ask(
        "",
        "Table of carbonation depths",
        help="Leave it empty to use the next three inputs",
        holds="carbonation",
    )
    observed_mean_mm: float = assume(2.09, "Measured depths: mean", LENGTH, last_resort=True)
    observed_sd_mm: float = assume(
        0.54, "Measured depths: standard deviation", LENGTH, last_resort=True
    )
    observed_count: int = assume(
        470, "Measured depths: number", Quantity("", 0, units.MAX_SAMPLES), last_resort=True
    )
    age_years: float = assume(
        7.0,
        "Age at the measurements",
        Quantity("years", 0, 1000, above=True),
        help="It is used where the file gives no age",
        last_resort=True,
    )
    cover_mm: float = assume(
        15.0,
        "Concrete cover: mean",
        COVER,
        help="It is used if the file has no covers",
        last_resort=True,
    )
    cover_cov: float = assume(
        0.1,
        "Concrete cover: coefficient of variation",
        Quantity("", 0, 0.7, hint=later("Give a fraction: 10 % is 0.1.")),
        help="It is used if the file has no covers",
        last_resort=True,
    )
    target_beta: float = _inputs.target_beta(0, 6)
    horizon_years: float = ask(100.0, "Last age of the forecast", Quantity("years", 2, 1000))
    seed: int = _inputs.seed()

    cement_kg_m3: float = ask(365.0, "Cement content", CEMENT, section="The mix and the climate")
    water_kg_m3: float = ask(165.0, "Water content", Quantity("kg/m³", 10, 2250))
    curing_days: float = ask(1.0, "Curing time", Quantity("days", 0, 1000, above=True))
    relative_humidity: float = ask(
        0.75, "Relative humidity of the air", Quantity("fraction", 0, 0.99, hint=FRACTION.hint)
    )
    co2_kg_m3: float = ask(
        6.1e-4,
        "CO₂ in the air",
        Quantity("kg/m³", 0, 2, above=True, hint=later("Is it in ppm? 360 ppm is 6.8e-4 kg/m³.")),
    )
    weather_exponent: float = ask(
        0.1,
        "Weather exponent w, for wetting by rain",
        Quantity("", 0, 0.4),
        help="It is 0 under shelter",
    )

    include_study: bool | None = ask(
        None,
        "Repeat the paper's study",
        help="If not given, it is repeated only when there is no file",
        section="The paper's study",
    )
    passes: int = ask(3, "Number of successive updates", Quantity("", 1, 10))
    xmlbif_path: str = ask(
        "", "Where to save the network as XMLBIF", help="Leave it empty not to save it"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        units.check("cover_mm", self.cover_mm, 1, 500, unit="mm")
        paste_porosity(self.cement_kg_m3, self.water_kg_m3)  # Refuses an impossible w/c ratio
        if not self.data_file:
            units.check_length("observed_mean_mm", self.observed_mean_mm, above=True)
            units.check_length("observed_sd_mm", self.observed_sd_mm, above=True)
            units.check_count("observed_count", self.observed_count, 2)
