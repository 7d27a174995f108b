"""The prices, lives and CO₂ of repair works, which a user may replace."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from durakit._translation import later, tr
from durakit.models.embodied import concrete_kg_m3
from durakit.units import InputError, check, check_choice

__all__ = ["ITEMS", "Price", "PriceTable"]


@dataclass(frozen=True)
class Price:
    """An item of work: its price and its CO₂e [kg] for one `unit`, and how long it lasts."""

    label: str
    unit: str
    price: float
    co2_kg: float = 0.0
    life_years: float | None = None


_M2, _M3, _YEARLY, _EACH = "m²", "m³", later("m² a year"), later("visit")
_CONCRETE_KG_M3 = float(concrete_kg_m3(400, 1750))
_PATCH_KG_M2 = round(0.06 * _CONCRETE_KG_M3, 1)  # 60 mm deep, to go behind the bar

# Indicative. The CO₂ of concrete is computed; every other figure is recalled, from no source.
# Breaking out and coating cost what they do in lesson 16.
ITEMS = {
    "inspection": Price(later("Inspection"), _M2, 1.0),
    "make_safe": Price(later("Removal of loose concrete"), _M2, 40.0),
    "visit": Price(later("Access and site set-up"), _EACH, 2500.0),
    "patch": Price(later("Patch repair"), _M2, 500.0, _PATCH_KG_M2, 10.0),
    "anodes": Price(later("Galvanic anodes in a patch"), _M2, 100.0, 3.0, 15.0),
    "coating": Price(later("Protective coating"), _M2, 40.0, 2.0, 15.0),
    "cathodic_protection": Price(later("Cathodic protection"), _M2, 200.0, 15.0, 25.0),
    "cathodic_running": Price(later("Running the cathodic protection"), _YEARLY, 2.0, 0.2),
    "break_out": Price(later("Preparation for breaking out"), _M2, 60.0),
    "reinstatement": Price(later("Concrete broken out and replaced"), _M3, 7000.0, _CONCRETE_KG_M3),
    "realkalisation": Price(later("Realkalisation"), _M2, 130.0, 10.0, 20.0),
    "standing_damage": Price(later("Charge for unrepaired damage"), _YEARLY, 120.0),
}
FIGURES = ("price", "co2_kg", "life_years")


@dataclass(frozen=True)
class PriceTable:
    """A `Price` for each of `ITEMS`. `given` holds the (item, figure) pairs that the user gave."""

    items: Mapping[str, Price] = field(default_factory=ITEMS.copy)
    given: frozenset[tuple[str, str]] = frozenset()

    def __getitem__(self, item: str) -> Price:
        return self.items[item]

    def replace(self, changes: Mapping[str, Any]) -> "PriceTable":
        """The table with some figures replaced.

        Parameters
        ----------
        changes : dict
            For each item, its price, or a mapping with any of "price", "co2_kg" and "life_years".

        Returns
        -------
        PriceTable

        Examples
        --------
        >>> table = PriceTable().replace({"patch": 450, "coating": {"life_years": 10}})
        >>> table["patch"].price, table["coating"].life_years
        (450.0, 10.0)
        """
        items, given = dict(self.items), set(self.given)
        for typed, entry in changes.items():
            item = check_choice("prices", typed, ITEMS)
            for key, value in (entry if isinstance(entry, Mapping) else {"price": entry}).items():
                figure = check_choice(f"prices.{item}", key, FIGURES)
                name = f"prices.{item}.{figure}"
                if getattr(items[item], figure) is None:
                    raise InputError(
                        tr("The item {item} has no life of its own. Leave it out.", item=item),
                        code="conflict",
                        parameter="prices",
                    )
                low, high = (1, 1000) if figure == "life_years" else (0, 1e15)
                if isinstance(value, bool) or check(name, value, low, high).ndim:
                    text = tr("{name} must be one number.", name=name)
                    raise InputError(text, code="wrong_type", parameter="prices")
                number: Any = float(value)
                items[item] = replace(items[item], **{figure: number})
                given.add((item, figure))
        return PriceTable(items, frozenset(given))
