from tests.analyses import CLAIMS


def dots(app):
    return app.charts.first.locator(".mark-symbol.role-mark path[fill-opacity], .mark-symbol.role-mark path[fill]")


def places(app):
    return dots(app).evaluate_all("dots => dots.map(dot => dot.getAttribute('transform'))")


def test_the_picker_moves_the_points_and_not_the_likeliest_line(visitor):
    app = visitor().open("probability-plot").click("Generator fans")
    assert all(text in app.text for text in ("10% fail by 3,140 hours", "1.06", "26,300 hours", "calibrated bounds"))
    assert "63.2%" in app.charts.first.inner_text()

    before = places(app)
    app.select("Plotting heuristic", "Hazen")
    assert places(app) != before
    assert "26,300 hours" in app.text
    assert "F = (k − 0.5) / n" in app.page.get_by_test_id("stSidebar").inner_text()

    assert "moves only the points" in app.click("Compare heuristics").text
    assert app.click("Which distribution?").charts.count() >= 6


def test_a_refused_fit_offers_weibayes_in_one_click(visitor):
    app = visitor().open("probability-plot")
    app.upload("test.csv", "Hours,Status\n" + "1000,Running\n" * 20)
    assert "No unit has failed" in app.text
    app.fill("Assumed shape", 3).click("Use Weibayes")
    assert "If the shape is 3, then with 90% confidence B10 is at least 971 hours" in app.text
    assert app.page.get_by_role("spinbutton", name="Assumed shape").input_value() == "3"


def test_another_tools_numbers_are_explained_and_its_method_followed(visitor):
    app = visitor().open("probability-plot")
    app.upload("warranty.csv", "Hours,Status,Count\n100,F,2\n125,F,3\n175,F,5\n200,S,1500\n")
    app.click("Other tools").fill("Shape β", "3.20").fill("Scale η", "814")
    assert "regression on X, exact median ranks, highest rank of ties. That recipe follows" in app.text

    app.select("Follow another tool", "Weibull++").click("Paper")
    assert all(text in app.text for text in ("3.1998", "814.29 hours", "Follows the published method of Weibull++"))


def test_one_click_adopts_the_suggested_model_and_another_fits_rounded_ages(visitor):
    app = visitor().open("probability-plot")
    app.upload(CLAIMS / "three-percent-defective.csv")
    assert "But the data suggest a defective share" in app.text
    assert "Dashed: the suggested fit" in app.text
    app.click("Fit a defective share")
    assert "B10 is never reached. About 3% are defective" in app.text
    assert "suggest" not in app.text
    assert "But the data suggest" in app.select("Model", "One population").text

    app.go("Data").upload(CLAIMS / "found-at-inspections.csv").go("Probability plot")
    assert "As intervals, B10 is 193 hours" in app.text
    assert "10% fail by 193 hours" in app.click("Fit them as intervals").text
    assert "Ages at failure" in app.page.get_by_test_id("stSidebar").inner_text()
