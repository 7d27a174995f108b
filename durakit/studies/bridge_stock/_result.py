"""What the study of a stock returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from durakit._messages import Message
from durakit.data.reading import Reading
from durakit.decisions.markov import transition_matrix
from durakit.decisions.rating_chain import ChainFit, GroupComparison
from durakit.decisions.rating_histories import Hindcast, Histories
from durakit.decisions.stock import StockForecast, forecast_stock
from durakit.studies.bridge_stock._inputs import StockInputs
from durakit.units import FloatArray

_MOST_STORED = 200


@dataclass(frozen=True, eq=False)
class StockStudy:
    """A stock's fitted chain, its hindcast, and its forecast from `year` under each policy.

    `today` has a row for each structure of the stock, and `priorities` for each that the first
    year's `budget` pays for. `holding_budgets` is by policy, and infinite if none is enough.
    `groups` is by "age" or the column's header. Works restore a structure to `restored_states`.
    """

    inputs: StockInputs
    reading: Reading | None
    ratings: pd.DataFrame
    states: list[str]
    histories: Histories
    fit: ChainFit
    hindcast: Hindcast | None
    groups: dict[str, GroupComparison]
    year: int
    today: pd.DataFrame
    matrix: FloatArray
    counts: FloatArray
    costs: FloatArray
    restored_states: int
    budget: float
    holding_budgets: dict[str, float]
    policies: dict[str, StockForecast]
    priorities: pd.DataFrame
    headline: str = ""
    tone: str = "caution"
    findings: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    assumptions: list[Message] = field(default_factory=list)

    def forecast(
        self, budget: float, policy: str, matrix: FloatArray | None = None
    ) -> StockForecast:
        """Today's stock under another yearly budget or policy, or with another matrix."""
        stock = self.matrix if matrix is None else matrix, self.counts, self.costs
        years = self.inputs.horizon_years
        return forecast_stock(*stock, self.restored_states, budget, years, policy)

    @cached_property
    def intervals(self) -> dict[str, FloatArray]:
        """90 % bounds by year and state, for "no_works" and the policy, from the stays alone."""
        draws = self.fit.draws(300, self.inputs.seed)
        draws[:, np.isnan(self.fit.stays_years)] = np.inf  # as in the forecast
        matrices, policy = [transition_matrix(stays) for stays in draws], self.inputs.policy
        few = matrices[:100] if policy == "preventive" else matrices  # each is a linear programme
        runs = {
            "no_works": [self.forecast(0, "worst_first", each).counts for each in matrices],
            policy: [self.forecast(self.budget, policy, each).counts for each in few],
        }
        return {
            name: np.moveaxis(np.quantile(counts, [0.05, 0.95], axis=0), 0, -1)
            for name, counts in runs.items()
        }

    @property
    def holding_budget(self) -> float | None:
        """The least yearly budget that holds today's mean state under the chosen policy."""
        least = self.holding_budgets[self.inputs.policy]
        return least if np.isfinite(least) else None

    @property
    def better_than_no_change(self) -> bool:
        """Whether the hindcast won both for single structures and for the numbers by state."""
        if not (test := self.hindcast):
            return False
        ours, naive = (
            abs((each - test.observed).cumsum()).sum() for each in (test.forecast, test.no_change)
        )
        return bool(ours < naive and test.forecast_error < test.no_change_error)

    @property
    def results(self) -> dict[str, Any]:
        """The values for results.json."""
        policies: dict[str, dict[str, Any]] = {
            name: {
                "forecast": [
                    {"year": year, "structures": counts.tolist()}
                    for year, counts in enumerate(plan.counts, self.year)
                ],
                "poor_share": plan.counts[1:, -1].mean() / len(self.today),
                "mean_state": plan.mean_state[1:].mean(),
                "spent": plan.spent.sum(),
                "holding_budget": self.holding_budgets.get(name),
            }
            for name, plan in self.policies.items()
        }
        for name, bounds in self.intervals.items():
            for row, each in zip(policies[name]["forecast"], bounds, strict=True):
                row["structures_interval"] = each.tolist()
        groups = [
            {
                "by": by,
                "p_value": found.p_value,
                "matters": found.matters,
                "groups": [
                    {"name": name, "pairs": found.pairs[name], "mean_stays_years": stays.tolist()}
                    for name, stays in found.stays_years.items()
                ],
            }
            for by, found in self.groups.items()
        ]
        verdict = {"better_than_no_change": self.better_than_no_change}
        return {
            "simulated": self.reading is None,
            "states": self.states,
            "mean_stays_years": self.fit.stays_years.tolist(),
            "mean_stays_years_interval": self.fit.intervals_years.tolist(),
            "forecast": policies[self.inputs.policy]["forecast"],
            "policy": self.inputs.policy,
            "policies": policies,
            "hindcast": self.hindcast and vars(self.hindcast) | verdict,
            "priorities": self.priorities[:_MOST_STORED].to_dict("records"),
            "priorities_count": len(self.priorities),
            "groups": groups,
            "works_costs": self.costs[1:].tolist(),
            "annual_budget": self.budget,
            "holding_budget": self.holding_budget,
            "summary": [self.headline, *self.findings],
            "warnings": self.warnings,
        }
