"""From the survey to a costed repair scheme: what to do, where, when and for how much."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from durakit._declaration import study
from durakit._messages import Message, concerning, listed
from durakit._translation import tr
from durakit.blocks import strict
from durakit.catalogue import sample_file
from durakit.decisions.prices import PriceTable
from durakit.studies._structure.condition import refuse_photos_alone
from durakit.studies._structure.file_settings import FILES
from durakit.studies._structure.inputs import MEASURED, SIMULATED
from durakit.studies._structure.phrases import EXCEEDED, SATISFACTORY
from durakit.studies.assessment import Assessment, AssessmentInputs, _zone_results, assess
from durakit.studies.assessment._phrases import in_zones
from durakit.studies.prices import read_prices
from durakit.studies.repair_scheme import _assumptions, _findings
from durakit.studies.repair_scheme._damage import damage_seen
from durakit.studies.repair_scheme._inputs import ITEM_OF, SchemeInputs
from durakit.studies.repair_scheme._phrases import STRATEGY_NAMES
from durakit.studies.repair_scheme._plan import Scheme, ZonePlan
from durakit.studies.repair_scheme._zones import WAIT_YEARS, cost_zone
from durakit.units import InputError

__all__ = [
    "STRATEGY_NAMES",
    "WAIT_YEARS",
    "RepairScheme",
    "SchemeInputs",
    "ZonePlan",
    "plan_repairs",
]

_SIMULATED_FILES = {
    "data_file": "simulated_garage_cores.csv",
    "carbonation_file": "simulated_garage_carbonation.csv",
    "cover_file": "simulated_garage_covers.csv",
    "damage_file": "simulated_garage_damage.csv",
}
_SIMULATED_AREAS_M2 = {  # not translated
    "entrance deck": 800.0,
    "facade": 600.0,
    "middle deck": 1500.0,
    "top deck": 1500.0,
}
_CONDITION = ("status", "probability_now", "years_to_target")


@study(SchemeInputs)
def plan_repairs(s: SchemeInputs) -> "RepairScheme":
    """Assess a structure, and choose a repair strategy and its date for each zone.

    The scheme has the least whole-life cost among those whose cost now is within the budget. Loose
    concrete is made safe whatever the budget. With no file, a simulated car park is planned.

    Returns
    -------
    RepairScheme
        With `headline`, `caveats`, `actions`, `findings`, `warnings` and `results`, whose keys are:

        initial_cost, total_present_cost
            The expected cost now, and over the planning period at present value. The second
            includes a charge for unrepaired damage.
        within_budget
            False if the budget cannot pay for making safe, which costs `make_safe_cost`.
        zones
            Worst first, each with `name`, `strategy`, `start_years`, `initial_cost`,
            `present_cost`, `co2_kg`, `cost_of_waiting`, the `options` that were compared, and the
            strategies that were `left_out`.
        status, probability_now, years_to_target
            Those of `assess`, for the whole and in each zone. `assessment` holds its other
            figures of the condition.
        quantities, cash_flow
            A row for each zone, year and item of work; and a row for each year.
        decisive_prices
            The prices and lives that would change the choice.

        A key plus `_interval` holds a 90 % interval.
    """
    prices = _prices(s)
    a = _assess(s, prices)
    missing = [zone.label for zone in a.zones if not zone.area_m2]
    if missing and (s.areas_m2 or s.budget is not None):
        message = tr(
            "The costs need the area of each zone. Give areas_m2 for {zones}.",
            zones=listed(missing, 12, quoted=True),
        )
        raise InputError(message, code="no_area", parameter="areas_m2")
    zones = [cost_zone(a, *each, prices) for each in zip(a.zones, damage_seen(a), strict=True)]
    return RepairScheme(s, a, prices, zones, s.budget)


def _prices(s: SchemeInputs) -> PriceTable:
    """A cost that was typed for the assessment is that item's price, unless `prices` has one."""
    with concerning("prices", always=True):
        table = read_prices(s.prices)
    typed = {item: getattr(s, name) for name, item in ITEM_OF.items() if s.given(name)}
    return table.replace({k: v for k, v in typed.items() if (k, "price") not in table.given})


def _assess(s: SchemeInputs, prices: PriceTable) -> Assessment:
    values = {name: x for name, x in s.typed().items() if name in AssessmentInputs.declared()}
    values |= {name: prices[item].price for name, item in ITEM_OF.items()}
    if any(values[name] for name in FILES):
        return assess(**values)
    refuse_photos_alone(s.photos, simulated=True)
    values |= {name: str(sample_file(file)) for name, file in _SIMULATED_FILES.items()}
    if s.given("cover_mm") or s.given("cover_sd_mm"):
        values["cover_file"] = ""
    if not (s.areas_m2 or s.where or s.group_by):
        values["areas_m2"] = _SIMULATED_AREAS_M2
    a: Assessment = assess(**values)
    origin = SIMULATED if a.evidence.cover_origin == MEASURED else a.evidence.cover_origin
    return replace(a, evidence=replace(a.evidence, simulated=True, cover_origin=origin))


class RepairScheme(Scheme):
    """A scheme with its findings. `results` is a report's results.json."""

    def __repr__(self) -> str:
        return f"<RepairScheme: {self.headline}>"

    @cached_property
    def headline(self) -> Message:
        """The scheme and its total."""
        return _findings.headline(self)

    @property
    def tone(self) -> str:
        """How the headline is marked: "bad", "caution" or "good"."""
        if not self.within_budget or self.assessment.status == EXCEEDED:
            return "bad"
        return "good" if self.assessment.status == SATISFACTORY else "caution"

    @cached_property
    def caveats(self) -> list[Message]:
        """What must be read with the total: simulated data, indicative prices, unseen damage."""
        return list(_findings.caveats(self))

    @cached_property
    def actions(self) -> list[Message]:
        """What to do besides each zone's `work`, in order. They replace the assessment's."""
        return _findings.actions(self)

    @cached_property
    def decisive_prices(self) -> list[dict[str, Any]]:
        """The prices and lives that would change the choice, the nearest first."""
        return _findings.decisive_prices(self)

    @cached_property
    def findings(self) -> list[Message]:
        """What the budget costs, what waiting would, and what would change the choice."""
        return [*_findings.findings(self), *_findings.robustness(self, self.decisive_prices)]

    @cached_property
    def warnings(self) -> list[Message]:
        """What limits the chosen strategies, and then the assessment."""
        return [*_findings.warnings(self), *self.assessment.warnings]

    @cached_property
    def assumptions(self) -> list[dict[str, str]]:
        """Each assumption with its value, origin and basis, as results store them."""
        return _assumptions.assumptions(self, shown=False)

    @property
    def shown_assumptions(self) -> list[dict[str, str]]:
        """The same rows, as a report shows them."""
        return _assumptions.assumptions(self, shown=True)

    @cached_property
    def results(self) -> dict[str, Any]:
        """Strict JSON values."""
        a, best = self.assessment, self.unconstrained
        condition = _assessed(a)
        works = [in_zones([zone.zone], a, zone.work) for zone in self.zones]
        zones = [
            {"name": zone.name, "area_m2": zone.area_m2, "cause": zone.cause}
            | _condition(assessed)
            | zone.figures()
            | {"options": [zone.figures(x) for x in zone.options], "left_out": zone.unfit}
            for zone, assessed in zip(self.zones, condition["zones"], strict=True)
        ]
        names = [
            *("initial_cost", "initial_cost_interval", "make_safe_cost", "co2_kg", "currency"),
            *("total_present_cost", "total_present_cost_interval", "budget", "within_budget"),
            *("area_assumed", "cash_flow"),
            *("assumptions", "actions", "warnings"),
        ]
        results = {name: getattr(self, name) for name in names} | _condition(condition)
        results |= {
            "zones": zones,
            "unconstrained_initial_cost": best.initial_cost,
            "unconstrained_present_cost": best.total_present_cost,
            "quantities": self._stored(self.quantities),
            "prices": self._stored(self.price_rows),
            "decisive_prices": self._stored(self.decisive_prices),
            "summary": [
                *(self.headline, *self.caveats, *works, *a.disagreements),
                *(*self.actions, *self.findings, *self.warnings),
            ],
            "assessment": condition,
        }
        return dict(strict(results))

    def _stored(self, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Rows on items of work, without the labels that depend on the language."""
        return [
            {k: v for k, v in row.items() if k != "description"}
            | {"unit": self.prices[row["item"]].unit}
            for row in rows
        ]


def _assessed(a: Assessment) -> dict[str, Any]:
    """The assessment's condition and forecast, without its advice, which the scheme replaces."""
    seen, whole = a.settings.cracked_share_seen, a.whole
    return _zone_results(whole, seen) | {
        "zones": [
            {"name": zone.name} | _zone_results(zone, seen if zone is whole else None)
            for zone in a.zones
        ],
        "core_count": len(a.evidence.cores),
        "today_age_years": a.today_years,
        "ages_years": a.ages_years,
        "probability": whole.initiation.probability(a.ages_years).value,
        "cracking_probability": whole.cracking.probability(a.ages_years).value,
    }


def _condition(results: dict[str, Any]) -> dict[str, Any]:
    return {k: v for k, v in results.items() if k.removesuffix("_interval") in _CONDITION}
