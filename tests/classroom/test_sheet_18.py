"""Sheet 18 against the library's costing of the same zone."""

import numpy as np
import pytest

from durakit.classroom.judging import judge_sheet
from durakit.classroom.sheets import find_sheet
from durakit.decisions.prices import PriceTable
from durakit.decisions.schemes import ZoneDamage, cost_strategy

SHEET = find_sheet("18_repair_scheme")


def worked(g):
    zone = ZoneDamage(g.area, (g.damaged + g.growth * np.arange(26)) / 100)
    own = {"visit": g.visit, "patch": g.patch, "cathodic_protection": g.protection}
    prices = PriceTable().replace(
        own | {"inspection": 0, "make_safe": 0, "standing_damage": g.charge}
    )
    patch = cost_strategy(zone, "patch", 0, prices, 0.04)
    now, later = (cost_strategy(zone, "cathodic_protection", t, prices, 0.04) for t in (0, 5))
    repaired = g.repair_now < g.repair_now.max()
    return {
        "1": [line.mean_quantity for line in patch.lines if line.item == "patch"],
        "2": [patch.cash_flow.sum(), patch.present_cash],
        "3": [now.present_cash, later.present_cash],
        "4": [later.standing_charge, later.present_cost - now.present_cost],
        "5": np.where(repaired, [g.repair_now, g.repair_life], [g.safe_now, g.safe_life]).sum(1),
    }


@pytest.mark.parametrize("student", ["", "3", "41"])
def test_the_library_s_answers_are_right(student):
    g = SHEET.numbers(student, 7)
    verdicts = judge_sheet(SHEET, g, worked(g))
    assert {verdicts[label].state for label in "12345"} == {"right"}


def test_waiting_is_cheaper_only_without_the_charge_for_every_student():
    for student in ["", *map(str, range(60))]:
        answers = worked(SHEET.numbers(student, 7))
        assert answers["3"][1] < answers["3"][0] and answers["4"][1] > 1000
