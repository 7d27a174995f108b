"""The parameter `prices`: a user's own prices and lives, typed or in a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from durakit.decisions.prices import PriceTable

__all__ = ["read_prices"]


def read_prices(value: str | Path | Mapping[str, Any] | None = "") -> PriceTable:
    """The default price table, with the figures that `value` gives."""
    return PriceTable().replace(dict(value or {}))  # type: ignore[arg-type]
