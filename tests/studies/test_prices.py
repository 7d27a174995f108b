"""A user's prices, typed or in a file."""

import pandas as pd
import pytest

from durakit import InputError
from durakit.decisions.prices import PriceTable
from durakit.studies.prices import price_rows, read_prices
from durakit.studies.repair_options import RepairInputs

OWN = PriceTable().replace({"patch": {"price": 450.5, "life_years": 12}, "visit": 3000})


def read(tmp_path, text):
    if isinstance(text, dict):
        return read_prices(text)
    path = tmp_path / ("prices.yaml" if ":" in text else "prices.csv")
    path.write_text(text, encoding="utf-8")
    return read_prices(path)


@pytest.mark.parametrize(
    "text",
    [
        {"patch": {"price": 450.5, "life_years": 12}, "visit": 3000},
        {"Patch repair": "450,50 €/m²", "patch.life_years": "12 years", "visit": "3 000 EUR"},
        "patch: {price: 450.5, life_years: 12, unit: m2}\nvisit: 3000\ncoating:\n",
        "prices:\n  patch:\n    price: £450.50\n    life_years: 12\n  visit: 3000\n",
        "item,price,life_years\npatch,450.5,12\nvisit,3000,\ncoating,,\n",
        "item,price,life\n,€,years\npatch,450.5,12\nvisit,3000,\n",
        'Item,Unit,Rate (£),Life (months)\nPatch,sq m,£450.50,144\nVisit,each,"£3,000.00",\n',
        "Poste;Unité;Prix unitaire (€ HT);Durée de vie (ans)\nRagréage;€/m²;450,50 €;12\n"
        "Installation de chantier;forfait;3 000,00 €;\n",
    ],
)
def test_spellings_of_one_table(tmp_path, text):
    assert read(tmp_path, text) == OWN


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ({"pach": 400}, "not_a_choice"),
        ({"patch": {"lives": 3}}, "not_a_choice"),
        ({"patch": True}, "wrong_type"),
        ({"patch": [400, 500]}, "wrong_type"),
        ({"patch": -1}, "out_of_range"),
        ({"patch": {"life_years": 0}}, "out_of_range"),
        ({"visit": {"life_years": 5}}, "conflict"),
        ({"visit": "2,500"}, "not_a_number"),
        ({"patch": "40 $/ft²"}, "unknown_unit"),
        ("patch: 400\npatch: 500\n", "conflict"),
        ("- patch: 400\n", "wrong_type"),
        ("visit: 2.500\n", "not_a_number"),
        ("item;price\nvisit;2.500\n", "not_a_number"),
        ("item;price\nvisit;2,500\npatch;1,5\n", "not_a_number"),
        ("item,price\npatch,400-500\n", "not_a_number"),
        ("item,price\npatch,on request\n", "not_a_number"),
        ("item,price\npatch,#REF!\nvisit,3000\n", "not_a_number"),
        ("item,price,life\npatch,400,10-15\n", "not_a_number"),
        ("item,price\nvisit,3 k€\n", "not_a_number"),
        ("item,price\npatch,400\npatch,500\n", "conflict"),
        ("item,price\npatch,€400\ncoating,£30\n", "conflict"),
        ("item,price\nscaffold,400\n", "not_a_choice"),
        ("item,price\n,400\n", "not_a_choice"),
        ("item,price,unit\npatch,4000,m3\n", "unknown_unit"),
        ("item,price ($/ft²)\npatch,40\n", "unknown_unit"),
        ("item,price per sq ft\npatch,40\n", "unknown_unit"),
        ("item,price (k€)\nvisit,3\n", "unknown_unit"),
        ("item,price,CO2 (t)\npatch,400,0.02\n", "unknown_unit"),
        ("item,price,lasts\npatch,400,12\n", "unknown_column"),
        ("item,amount,life\npatch,400,12\n", "unknown_column"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, text, code):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, text)
    assert (refusal.value.code, refusal.value.parameter) == (code, "prices")


@pytest.mark.parametrize("prices", [PriceTable(), OWN])
def test_the_sheet_of_a_workbook_reads_back_with_what_is_still_indicative(tmp_path, prices):
    rows = price_rows(prices)
    rows[5]["price"] = 33.25
    with pd.ExcelWriter(tmp_path / "report.xlsx") as book:
        bill = {"zone": "a", "item": "patch", "description": "x", "unit": "m²", "rate": 7}
        pd.DataFrame([bill | {"co2_kg": 900}] * 30).to_excel(book, sheet_name="Bill", index=False)
        pd.DataFrame(rows).to_excel(book, sheet_name="Prices", index=False)
    assert read_prices(tmp_path / "report.xlsx") == prices.replace({"coating": 33.25})


def test_the_defaults_are_those_of_lesson_16():
    prices, other = read_prices(""), RepairInputs()
    assert prices["break_out"].price == other.site_cost
    assert prices["reinstatement"].price == 1000 * (other.cut_cost_per_mm + other.layer_cost_per_mm)
    assert prices["coating"].price == other.coating_cost
    assert prices["coating"].life_years == other.coating_renewal_years
