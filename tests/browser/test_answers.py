import io

import pandas as pd

from tests.analyses import CLAIMS
from tests.browser.test_journeys import FANS


def test_a_requirement_is_judged_and_its_test_planned(visitor):
    app = visitor(height=720).open("answers").upload(FANS)
    assert "B10 is 3,140 hours" in app.text
    assert app.page.get_by_label("Required B10").and_(app.page.locator("input")).bounding_box()["y"] < 600

    assert "Met. With 90% confidence B10 is at least" in app.fill("Required B10", 1000).text
    app.fill("Required B10", 3000)
    assert "Not shown either way" in app.text
    assert "Run 22 units to 3,000 hours without a failure" in app.text
    assert "B10 is 3,140 hours" in app.text
    assert "Required: 3,000 hours" in app.charts.first.inner_text()
    assert "A first look" not in app.text

    assert "Until it is given, a period is" in app.click("Forecast").page.get_by_test_id("stSidebar").inner_text()
    assert "in the next 12 months" in app.fill("Usage a month", 200).text
    assert "22 units" in app.click("Life and requirement").click("Plan this test").text
    assert "/test-plan" in app.page.url


def test_no_failure_and_the_shape_that_is_assumed(visitor):
    app = visitor().open("answers").upload("test.csv", "Hours,Status\n" + "1000,Running\n" * 20)
    assert "at least 89.1% survive to 1,000 hours" in app.text
    assert "B10 is at least 915 hours if the Weibull shape is 1" in app.fill("Assumed Weibull shape", 1).text
    assert "Weibayes, shape 4" in app.click("Do my choices matter?").charts.first.inner_text()


def test_a_warranty_is_priced_by_the_model_that_the_back_test_favours(visitor):
    app = visitor().open("answers").upload(CLAIMS / "three-percent-defective.csv")
    assert "expect 318 failures in the next 12 months" in app.text
    assert "No: made 4 months before the data end" in app.text

    app.click("Fit a defective share").fill("Cost of each failure", 180)
    assert "expect 81 failures" in app.text
    assert "At 180 each, reserve 14,700" in app.text
    assert "Yes: made 4 months before the data end" in app.text

    app.click("Warranty and shipments").fill("Planned shipments", 1000).fill("Warranties to compare", "3; 12")
    assert "12,000 to be shipped" in app.text
    assert pd.read_csv(io.BytesIO(app.download("CSV")))["Warranty (months)"].tolist() == [3, 12]


def test_the_age_to_replace_at(visitor):
    app = visitor().open("answers")
    ages = [round(1000 * (rank / 20) ** 0.4) for rank in range(1, 41)]
    app.upload("belts.csv", "Hours,Status\n" + "".join(f"{age},Failed\n" for age in ages) + "90,Running\n950,Running\n")
    assert "Type the cost of a planned replacement" in app.click("When to replace").text
    assert "never pays" in app.fill("Cost of a planned replacement", 100).fill("Cost of a failure", 80).text
    assert "cheaper than running to failure" in app.fill("Cost of a failure", 500).text
    assert "Run to failure" in app.charts.first.inner_text()
    overdue = pd.read_csv(io.BytesIO(app.click("Running units already past the best age").download("CSV")))
    assert overdue[["Row", "Age now (hours)"]].to_numpy().tolist() == [[43, 950]]
