import io

import pandas as pd


def test_a_requirement_is_typed_and_judged(visitor):
    app = visitor(height=720).open("answers").click("Generator fans").go("Answers")
    assert "B10 is 3,137 hours" in app.text
    assert app.page.get_by_label("Required B10").and_(app.page.locator("input")).bounding_box()["y"] < 600

    assert "Met. The requirement is B10 at least 1,000 hours" in app.fill("Required B10", 1000).text
    app.fill("Required B10", 3000)
    assert "Not shown either way" in app.text
    assert "Run 22 units to 3,000 hours without a failure" in app.text
    assert "Required: 3,000 hours" in app.charts.first.inner_text()
    assert "A first look" not in app.text

    assert "Until it is given, a period is" in app.click("Forecast").page.get_by_test_id("stSidebar").inner_text()
    assert "in the next month" in app.fill("Usage a month", 200).text


def test_no_failure_and_the_shape_that_is_assumed(app):
    app.upload("test.csv", "Hours,Status\n" + "1000,Running\n" * 20).go("Answers")
    assert "at least 89.1% survive to 1,000 hours" in app.text
    assert "B10 is at least 915.1 hours if the Weibull shape is 1" in app.fill("Assumed Weibull shape", 1).text
    assert "Weibayes, shape 4" in app.click("Do my choices matter?").charts.first.inner_text()


def test_warranty_returns_open_on_their_forecast(visitor):
    app = visitor().open("answers").click("Warranty returns").go("Answers")
    assert "Among the 28,890 units still running" in app.text
    assert "in the next month" in app.text
    app.fill("Periods ahead", 4)
    assert pd.read_csv(io.BytesIO(app.download("CSV")))["Month"].tolist() == [1, 2, 3, 4]

    assert "puts each return at the end of its period" in app.go("Probability plot").text
    assert "failed at some time within its period" in app.click("Returns fail within their period").text
