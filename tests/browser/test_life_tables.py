import io

import pandas as pd
from python_calamine import CalamineWorkbook

from tests.browser.test_journeys import FANS


def first_row(app, cells):
    return app.page.locator(".sc-table tbody tr").first.locator("td").all_inner_texts()[:cells]


def test_the_actuarial_table(visitor):
    app = visitor().open("life-tables").upload(FANS)
    assert first_row(app, 6) == ["0", "1,000", "70", "1", "1", "1.44%"]  # 1 of 69.5 at risk
    assert "Kaplan-Meier" in app.charts.first.inner_text()

    app.select("Intervals", "My own breaks").fill("Breaks", "2,000; 5000")
    assert first_row(app, 6) == ["0", "2,000", "70", "8", "4", "6.06%"]  # 4 of 66
    assert pd.read_csv(io.BytesIO(app.download("CSV")))["Entered"].tolist() == [70, 58, 29]

    app.click("Failure rate").select("Unit of the failure rate", "FIT")
    assert "Smoothed" in app.charts.first.inner_text()
    header, row, *_ = CalamineWorkbook.from_filelike(io.BytesIO(app.download("xlsx"))).get_sheet_by_index(0).to_python()
    assert round(row[header.index("Failure rate (FIT)")]) == 31_250  # 4 failures in 64 × 2,000 hours

    assert "needs a Nevada chart" in app.click("Warranty").text


def test_a_period_table_from_a_register(visitor):
    app = visitor().open("life-tables").click("Pump register")
    assert "2025 was worse than 2024" in app.text
    assert app.charts.count() == 2

    app.page.get_by_role("spinbutton", name="year, Window to").first.press_sequentially("2024")
    app.page.locator(".sc-title").click()
    assert "No difference was shown between 2024 and 2023" in app.settle().text
    assert "At the failure rates of 2024" in app.click("Compare two windows").text


def test_period_counts_are_never_taken_for_a_cohort(visitor):
    app = visitor().open("life-tables").click("Meters, one year's counts")
    assert "10.8 years for Maker B to 14.3 years for Maker A" in app.text
    assert "would give nonsense" in app.click("Actuarial").text
    assert app.charts.count() == 0


def test_the_warranty_table_and_its_heat_map(visitor):
    app = visitor().open("life-tables").click("Warranty returns")
    assert "Shipment 2025-05 stands out" in app.text
    assert first_row(app, 4) == ["1", "12", "29,600", "49"]
    assert "▲ 2025-05" in app.charts.first.inner_text()
    app.charts.first.locator(".mark-rect.role-mark path").first.hover(force=True)
    assert "2,300" in app.page.locator("#vg-tooltip-element").inner_text()
