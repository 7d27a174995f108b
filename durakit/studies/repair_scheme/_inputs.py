"""The inputs of a repair scheme, which are the parameters of lesson 18."""

from typing import Any

from durakit._declaration import ask, assume
from durakit._quantities import Quantity
from durakit.decisions.prices import ITEMS
from durakit.studies._structure.inputs import PRICE
from durakit.studies.assessment import AssessmentInputs

# The costs of lesson 13, with the items of the price table that they stand for.
ITEM_OF = {
    "inspection_cost": "inspection",
    "repair_cost": "patch",
    "failure_cost_per_year": "standing_damage",
}
_MAIN = ["data_file", "carbonation_file", "cover_file", "damage_file", "areas_m2"]


def _price(label: str, item: str) -> Any:
    return assume(ITEMS[item].price, label, PRICE, last_resort=True)


class SchemeInputs(AssessmentInputs, main=[*_MAIN, "budget", "prices", "currency"]):
    """The inputs of `plan_repairs`, and of lesson 18."""

    budget: float | None = ask(
        None, "Most to spend now", Quantity("", 0, 1e15), section="The costs"
    )
    prices: str | dict[str, Any] = ask(
        "",
        "Prices and lives of the works",
        help="A table, or a price for each item. Other items keep their indicative prices",
        holds="prices",
        read=lambda _, value: value,  # read_prices checks it, and names the item
    )
    inspection_cost: float = _price("Cost of an inspection", "inspection")
    repair_cost: float = _price("Cost of a patch repair", "patch")
    failure_cost_per_year: float = _price("Cost of a year with severe cracks", "standing_damage")
