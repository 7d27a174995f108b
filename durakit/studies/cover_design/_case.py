"""From lesson 14's parameters to one concrete in one exposure."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from durakit import units
from durakit._messages import Message, listed, range_warnings
from durakit._translation import later, tr
from durakit.blocks import plain
from durakit.decisions import cover, fib_laws
from durakit.models import fib
from durakit.studies.cover_design._inputs import SHELTERS, CoverDesignInputs
from durakit.units import FloatArray, InputError

_Moments = tuple[float | None, float | None]

# The parameters that give a distribution its mean and its standard deviation.
_MOMENTS: dict[str, dict[str, tuple[str, ...]]] = {
    "chloride": {
        "migration": ("migration_m2s", "migration_sd_m2s"),
        "ageing": ("ageing_exponent", "ageing_sd"),
        "temperature": ("temperature_c", "temperature_sd_c"),
        "surface": ("surface_mean_percent", "surface_sd_percent"),
        "background": ("background_percent",),
        "threshold": ("threshold_mean_percent", "threshold_sd_percent"),
    },
    "carbonation": {
        "inverse_resistance": ("inverse_resistance",),
        "humidity": ("relative_humidity", "humidity_sd"),
        "co2": ("co2_kg_m3",),
    },
}
_RAIN = ["rainy_days", "driving_rain_probability"]
_ROAD = ["road_distance_m", "road_height_m"]
_OWN = {"chloride": _ROAD, "carbonation": ["carbonation_test_mm", "curing_days", *_RAIN]}
_OF_THE_MIX = ("migration", "ageing", "inverse_resistance")
_ZONE_OF_CLASS = {
    "XS1": "airborne",
    "XD1": "airborne",
    "XS2": "submerged",
    "XD2": "submerged",
    "XD3": "roadside",
}
# The weather in which a zone of chloride attack carbonates. Under water, it does not.
_WEATHER_OF_ZONE = dict.fromkeys(("splash", "tidal", "spray"), "unsheltered")
_WEATHER_OF_ZONE |= dict.fromkeys(("airborne", "roadside"), "sheltered")
_NOT_IN_MODEL = {
    "chloride": later("The chloride model of fib 34 does not use {names}."),
    "carbonation": later("The carbonation model of fib 34 does not use {names}."),
}


@dataclass(frozen=True)
class Case:
    """A concrete in its exposure. `given` holds the user's means and sds, by variable."""

    agent: str
    cement: str
    water_cement: float
    zone: str
    given: Mapping[str, _Moments]
    seed: int
    roadside_percent: float = 0.0
    curing_days: float = 7.0
    rainy_share: float = 0.0
    driving_rain: float = 0.0
    salted: bool = False  # carbonation, in a zone of chloride attack
    in_air: "Case | None" = None  # beside chlorides, the same concrete as it carbonates

    def laws(self) -> dict[str, fib_laws.Input]:
        mix = self.cement, self.water_cement
        if self.agent == "carbonation":
            return fib_laws.carbonation_laws(*mix, self.given)
        road = self.roadside_percent
        return fib_laws.chloride_laws(*mix, self.zone, self.given, roadside_percent=road)

    def depths(self, samples: int) -> Callable[[float], FloatArray]:
        """The depth of the attack at an age, in one sample of locations."""
        places = cover.draw(self.laws(), samples, self.seed)
        if self.agent == "chloride":
            return partial(cover.chloride_depths_mm, places)
        weather = self.curing_days, self.rainy_share * self.driving_rain
        return lambda age: cover.carbonation_depths_mm(places, age, *weather)

    def with_mix(self, cement: str, water_cement: float) -> "Case":
        """A tabulated concrete in the same exposure: tests on this one do not apply to it."""
        kept = {name: pair for name, pair in self.given.items() if name not in _OF_THE_MIX}
        return replace(self, cement=cement, water_cement=water_cement, given=kept)

    def mean(self, law: str) -> float | None:
        """The mean of a variable, if it was given."""
        return self.given.get(law, (None, None))[0]

    @property
    def tested(self) -> bool:
        """Whether the concrete's resistance to the attack was given."""
        name = "migration" if self.agent == "chloride" else "inverse_resistance"
        return self.mean(name) is not None


def read_case(inputs: CoverDesignInputs) -> tuple[Case, list[Message]]:
    """The case, and the warnings about its inputs."""
    agent, zone, notes = inputs.agent, inputs.zone, []
    if salted := agent == "carbonation" and zone in fib_laws.ZONE_CLASSES:
        text = tr(
            "The zone “{zone}” is exposed to chlorides (class {exposure}), but this report checks "
            "carbonation only. Make a second report with agent set to chloride.",
            zone=zone,
            exposure=fib_laws.ZONE_CLASSES[zone],
        )
        notes.append(Message("chlorides_not_checked", text))
        zone = ""
    if agent == "chloride":
        zone = zone or _ZONE_OF_CLASS.get(inputs.exposure_class, "splash")
    else:
        zone = zone or ("unsheltered" if inputs.driving_rain_probability else "sheltered")

    def read(agent: str, zone: str, inputs: CoverDesignInputs = inputs) -> Case:
        mix = inputs.cement, inputs.water_cement
        case = Case(agent, *mix, zone, _given(inputs, agent), inputs.seed, salted=salted)
        case = (_with_chlorides if agent == "chloride" else _with_weather)(case, inputs, notes)
        _check_distributions(case, inputs)
        return case

    other = "carbonation" if agent == "chloride" else "chloride"
    names = [*_OWN[other], *(name for pair in _MOMENTS[other].values() for name in pair)]
    if weather := _WEATHER_OF_ZONE.get(zone):
        case = read(agent, zone)
        try:
            in_air = read(other, "unsheltered" if inputs.driving_rain_probability else weather)
        except InputError as error:  # the design against chlorides does not depend on them
            text = tr("Carbonation is checked with the defaults, and not with your inputs for it.")
            notes.append(Message("unused_input", f"{text} {error}"))
            in_air = read(other, weather, inputs.but(**dict.fromkeys(names)))
        return replace(case, in_air=in_air), notes
    notes += unused(inputs, names, _NOT_IN_MODEL[agent])
    return read(agent, zone), notes


def unused(inputs: CoverDesignInputs, names: Iterable[str], text: str) -> Iterator[Message]:
    """The warning `text` with its {names}, if any of these parameters was typed."""
    if typed := [name for name in names if inputs.given(name)]:
        yield Message("unused_input", tr(text, names=listed(typed)))


def _given(inputs: CoverDesignInputs, agent: str) -> dict[str, _Moments]:
    typed, given = inputs.typed(), dict[str, _Moments]()
    for law, (mean, *sd) in _MOMENTS[agent].items():
        if (moments := (typed[mean], typed[sd[0]] if sd else None)) != (None, None):
            given[law] = moments
    if agent == "carbonation" and (depth := inputs.carbonation_test_mm) is not None:
        if "inverse_resistance" in given:
            message = tr("Give carbonation_test_mm or inverse_resistance, not both.")
            raise InputError(message, code="conflict", parameter="carbonation_test_mm")
        given["inverse_resistance"] = (float(fib.inverse_resistance_from_test(depth)), None)
    for law, values in inputs.other_laws.items() if agent == inputs.agent else ():
        if law in given:
            message = tr(
                "{name} is set both in other_laws and by a parameter. Give it once.", name=law
            )
            raise InputError(message, code="conflict", parameter="other_laws")
        given[law] = (values[0], values[1] if values[1:] else None)
    return given


def _check_distributions(case: Case, inputs: CoverDesignInputs) -> None:
    """Refuse moments that no distribution has, under the name that was typed."""
    for law, moments in case.given.items():
        names = filter(inputs.given, reversed(_MOMENTS[case.agent].get(law, ())))
        name = "other_laws" if law in inputs.other_laws else next(names, "carbonation_test_mm")
        try:
            with range_warnings():
                replace(case, given={law: moments}).laws()
        except InputError as error:
            message = tr("Check the value of {name}.", name=name)
            raise InputError(f"{message} {error}", code=error.code, parameter=name) from None


def _with_chlorides(case: Case, inputs: CoverDesignInputs, notes: list[Message]) -> Case:
    surface = case.mean("surface")
    if surface is not None and surface < 1 and case.zone not in ("airborne", "roadside"):
        text = tr(
            "A surface chloride content of {content} % of binder is very low for the zone "
            "“{zone}”. If the value is in % of concrete, it is about six times too small.",
            content=plain(surface),
            zone=case.zone,
        )
        notes.append(Message("low_surface_content", text))
    if case.zone != "roadside" or surface is not None:
        text = later(
            "The position beside the road ({names}) is not used. It serves only to estimate the "
            "surface chloride content in the roadside zone."
        )
        notes += unused(inputs, _ROAD, text)
        return replace(case, roadside_percent=surface or 0.0)
    place = inputs.road_distance_m, inputs.road_height_m
    if not (of_concrete := fib.roadside_surface_percent_concrete(*place)):
        too_high = fib.roadside_surface_percent_concrete(inputs.road_distance_m, 0)
        raise InputError(
            tr(
                "The roadside formula gives no chloride this far from the road. Check that "
                "road_distance_m and road_height_m are in metres, or give surface_mean_percent."
            ),
            code="out_of_range",
            parameter="road_height_m" if too_high else "road_distance_m",
        )
    binder = inputs.cement_kg_m3 or units.DEFAULT_CEMENT_KG_M3
    content = units.convert_chloride(of_concrete, "% concrete", "% cement", cement_kg_m3=binder)
    text = tr(
        "The surface chloride content beside the road is converted to % of binder with {cement} kg "
        "of cement in {concrete} kg of concrete. The use of de-icing salt differs from road to "
        "road, so measure the content on a structure nearby.",
        cement=plain(binder),
        concrete=plain(units.DEFAULT_DENSITY_KG_M3),
    )
    notes.append(Message("roadside_surface_content", text))
    return replace(case, roadside_percent=float(content))


def _with_weather(case: Case, inputs: CoverDesignInputs, notes: list[Message]) -> Case:
    rainy, (_, driven) = inputs.rainy_days, SHELTERS[case.zone]
    if not driven:
        notes += unused(
            inputs, _RAIN, later("No rain falls on this face, so the model does not use {names}.")
        )
    elif 0 < rainy < 1:
        message = tr(
            "rainy_days is {value}, but it must be a number of days. A fifth of a year is 73 days.",
            value=plain(rainy),
        )
        raise InputError(message, code="out_of_range", parameter="rainy_days")
    elif inputs.driving_rain_probability is not None:
        driven = inputs.driving_rain_probability
    if case.zone == "indoors" and case.mean("humidity") is None:
        text = tr(
            "The default relative humidity is that of outdoor air. Indoor air is drier, and the "
            "model then predicts a greater carbonation depth. Give relative_humidity."
        )
        notes.append(Message("outdoor_humidity", text))
    share = rainy / units.DAYS_PER_YEAR
    return replace(case, curing_days=inputs.curing_days, rainy_share=share, driving_rain=driven)
