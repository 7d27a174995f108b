"""The comparison of design options, from its inputs to its result."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from durakit._declaration import study
from durakit._messages import Message
from durakit._translation import tr
from durakit.blocks import strict
from durakit.data.table import Reading
from durakit.decisions.design import Site, scatter
from durakit.decisions.whole_life import (
    RATES_SEARCHED,
    Switch,
    Terms,
    rate_switches,
    repair_price_switches,
)
from durakit.models import embodied, life365
from durakit.studies._two_methods import by_fib34
from durakit.studies.design_options import _findings as words
from durakit.studies.design_options._appraisal import (
    OptionAppraisal,
    Target,
    appraise,
    cheapest,
    least_co2,
)
from durakit.studies.design_options._cautions import basis, cautions
from durakit.studies.design_options._inputs import DesignOptionsInputs
from durakit.studies.design_options._options import options_of

_RANKING_SAMPLES = 4000


@dataclass(frozen=True, eq=False)
class DesignStudy:
    """What `study_design_options` found. `warnings` end with the defaults that the run rests on."""

    results: dict[str, Any]
    headline: Message
    findings: list[Message]
    warnings: list[Message]
    outcomes: list[OptionAppraisal]
    site: Site
    site_sentence: Message
    terms: Terms
    covs: dict[str, float]
    rate_switches: list[Switch]
    currency: str
    reading: Reading | None
    target: Target = Target(1.3, 100.0)


@study(DesignOptionsInputs)
def study_design_options(inputs: DesignOptionsInputs) -> DesignStudy:
    """The time to corrosion initiation, the expected cost and the CO₂ of each design option.

    The method and its defaults are after Life-365.

    Returns
    -------
    DesignStudy
        Its `results` name the `cheapest` option, and hold for each of the `options` its
        `expected_cost` [per m²], `expected_co2_kg_m2` and whether it `meets_target`. Its
        `initiation_years`, `present_cost` and `co2_kg_m2` are those with the mean inputs.

    Examples
    --------
    >>> study = study_design_options(options=[{"name": "A", "water_cement": 0.42, "cover_mm": 60}])
    >>> print(f"{study.results['options'][0]['initiation_years']:.1f}")
    9.4
    """
    designs, reading, notes = options_of(inputs)
    site, currency, ages = _site(inputs), inputs.currency, inputs.ages_years
    terms = Terms(
        inputs.horizon_years,
        inputs.discount_rate,
        inputs.inflation_rate,
        inputs.repair_cost_m2,
        inputs.repair_share,
        inputs.repair_interval_years,
        inputs.steel_percent,
        inputs.repair_co2_kg_m2,
        embodied.factors_with(inputs.co2_factors),
        # One depth for all, as there is one price: else a thin cover would save CO₂ by failing.
        max(each.cover_mm for each in designs),
    )
    covs = life365.COVS | inputs.covs
    life = inputs.design_life_years or min(max(terms.horizon_years, 50.0), 100.0)
    target = Target(inputs.target_beta, life)
    # The choice must not change with the seed, nor rest on a small sample.
    fixed, asked = (max(inputs.samples, _RANKING_SAMPLES), 0), (inputs.samples, inputs.seed)
    ranking = scatter(covs, *fixed)
    factors = ranking if asked == fixed else scatter(covs, *asked)
    by_other = partial(
        by_fib34, site=site, exposure=inputs.exposure, covs=covs, target_beta=target.beta
    )
    outcomes = appraise(designs, site, terms, target, factors, ranking, by_other)
    if all(map(inputs.given, ["exposure", "surface_percent_concrete", "build_up_years"])):
        text = tr(
            "exposure is not used, because surface_percent_concrete and build_up_years are given."
        )
        notes.append(Message("unused_input", text))
    notes += [*cautions(outcomes, site, terms, currency), *basis(designs, inputs)]

    bills = [each.expected for each in outcomes]
    rates = rate_switches(bills, terms.inflation_rate)
    prices = repair_price_switches(bills, terms.net_rate)

    def changes(key: str, switches: list[Switch]) -> list[dict[str, Any]]:
        return [
            {key: s.at, "below": designs[s.below].name, "above": designs[s.above].name}
            for s in switches
        ]

    best, cleanest = cheapest(outcomes), least_co2(outcomes)
    known = [each for each in cleanest if not each.bill.co2_is_lower_bound]
    results = {
        "options": [each.results(terms, ages) for each in outcomes],
        "cheapest": best[0].option.name,
        "too_close_to_call": [each.option.name for each in best[1:]],
        "least_co2": known[0].option.name if known else None,
        "target_beta": target.beta,
        "design_life_years": target.years,
        "unbeaten": [each.option.name for each in outcomes if each.unbeaten],
        "net_rate": terms.net_rate,
        "rate_switches": changes("discount_rate", rates),
        "rates_searched": RATES_SEARCHED,
        "repair_price_switches": changes("repair_cost_m2", prices),
        "ages_years": ages,
        "surface_percent_concrete": site.surface_percent,
        "build_up_years": site.build_up_years,
    }
    return DesignStudy(
        strict(results),
        words.headline(outcomes, terms, target, currency),
        list(words.findings(outcomes, terms, rates, prices, currency)),
        notes,
        outcomes,
        site,
        words.site_sentence(site, inputs),
        terms,
        covs,
        rates,
        currency,
        reading,
        target,
    )


def _site(inputs: DesignOptionsInputs) -> Site:
    """A number that is given wins over the exposure's."""
    usual_surface, usual_years = life365.EXPOSURES[inputs.exposure]
    surface, years = inputs.surface_percent_concrete, inputs.build_up_years
    return Site(
        usual_surface if surface is None else surface,
        (usual_years or 0.0) if years is None else years,
        inputs.monthly_temperatures_c,
    )
