import openpyxl
import pytest

from durakit.reports import runner
from durakit.studies.prices import read_prices

NAME = "18_repair_scheme"


def sheet(run, title):
    """A sheet of the report's workbook, as a mapping of header to column."""
    book = openpyxl.load_workbook(run.folder / "tables.xlsx")
    (found,) = (each for each in book if each.title.endswith(title))
    return {header: list(cells) for header, *cells in zip(*found.values, strict=True)}


def test_the_worked_examples_hold(run_lesson):
    said = " ".join(run_lesson(NAME).sentences).replace("\xa0", " ")
    # By hand, in the lesson's tables. The first comes from its loop, and again from the library.
    assert said.count("139 619") == 2
    for phrase in ("207 244", "183 438", "the best costs 330 "):
        assert phrase in said


def test_the_first_page_and_the_workbook_give_one_scheme(run_lesson):
    run = run_lesson(NAME)
    results, scheme = run.results, run.tables["The repair scheme"]
    (summary,) = (c for c in run.notebook.cells if "page-break" in c.metadata.tags)
    notes = runner.blocks_of(type(run.notebook)(cells=[summary]), "note")
    assert {"simulated", "indicative_prices"} <= {code for n in notes for code in n["codes"]}
    costs = [*(zone["initial_cost"] for zone in results["zones"]), results["initial_cost"]]
    assert scheme["Cost now"] == pytest.approx(costs, rel=0.005)

    bill, flow = sheet(run, "Bill of quantities"), sheet(run, "Yearly cash flow")
    paid = [0.0] * len(flow["Year"])
    for year, quantity, rate in zip(bill["Year"], bill["Quantity"], bill["Rate"], strict=True):
        paid[year] += quantity * rate
    assert flow["Payments"] == pytest.approx(paid) and paid[0] == pytest.approx(costs[-1])
    present = sum(amount / 1.04**year for year, amount in enumerate(paid))
    present += sum(flow["Charge for damage, discounted"])
    assert present == pytest.approx(results["total_present_cost"])


def test_a_price_edited_in_the_workbook_is_read_back_alone(run_lesson, tmp_path):
    book = openpyxl.load_workbook(run_lesson(NAME).folder / "tables.xlsx")
    (prices,) = (each for each in book if each.title.endswith("Prices to edit"))
    assert not any("Unit prices" in name for name in book.sheetnames)
    (row,) = (row for row in prices.rows if row[0].value == "patch")
    row[[cell.value for cell in prices[1]].index("price")].value = 612
    book.save(tmp_path / "ours.xlsx")
    table = read_prices(tmp_path / "ours.xlsx")
    assert table["patch"].price == 612 and table.given == {("patch", "price")}
