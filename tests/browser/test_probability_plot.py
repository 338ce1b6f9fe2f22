def dots(app):
    return app.charts.first.locator(".mark-symbol.role-mark path[fill-opacity], .mark-symbol.role-mark path[fill]")


def places(app):
    return dots(app).evaluate_all("dots => dots.map(dot => dot.getAttribute('transform'))")


def test_the_picker_moves_the_points_and_not_the_likeliest_line(visitor):
    app = visitor().open("probability-plot").click("Generator fans")
    assert all(text in app.text for text in ("10% fail by 3,137 hours", "1.0584", "26,297 hours"))
    assert "63.2%" in app.charts.first.inner_text()

    before = places(app)
    app.select("Plotting heuristic", "Hazen")
    assert places(app) != before
    assert "1.0584" in app.text
    assert "F = (k − 0.5) / n" in app.page.get_by_test_id("stSidebar").inner_text()

    assert "does not depend on the heuristic" in app.click("Compare heuristics").text
    assert app.click("Which distribution?").charts.count() == 9


def test_a_refused_fit_offers_weibayes_in_one_click(app):
    app.upload("test.csv", "Hours,Status\n" + "1000,Running\n" * 20).go("Probability plot")
    assert "No unit has failed" in app.text
    app.fill("Assumed shape", 3).click("Use Weibayes")
    assert "If the shape is 3, then with 90% confidence B10 is at least 970.9 hours" in app.text
    assert app.page.get_by_role("spinbutton", name="Assumed shape").input_value() == "3"


def test_another_tools_numbers_are_explained_and_its_method_followed(app):
    app.upload("warranty.csv", "Hours,Status,Count\n100,F,2\n125,F,3\n175,F,5\n200,S,1500\n").go("Probability plot")
    app.click("Other tools").fill("Shape β", "3.20").fill("Scale η", "814")
    assert "regression on X, exact median ranks, highest rank of ties. That recipe follows" in app.text

    app.select("Follow another tool", "Weibull++").click("Paper")
    assert all(text in app.text for text in ("3.1998", "814.29 hours", "Follows the published method of Weibull++"))


def test_calibrated_bounds_are_offered_where_they_differ(app):
    app.upload("five.csv", "Hours,Status\n17,F\n41,F\n66,F\n90,F\n152,F\n").go("Probability plot")
    assert "As the range of B10, quote the calibrated" in app.text
    assert "Shaded: 90% two-sided calibrated bounds" in app.click("Draw the calibrated bounds").text
