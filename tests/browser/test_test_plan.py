def test_three_kinds_of_plan_without_data_and_one_in_a_report(visitor):
    app = visitor().open("test-plan")
    assert "Run 22 units for 1,000 hours, with no failure" in app.text
    assert app.charts.count() == 2
    assert "Run 10 units for 1,480 hours" in app.click("Assume a Weibull shape").click("Length").text

    app.click("A reliability").fill("Required at age", 500).fill("Required reliability", 85)
    assert "Test for 16,374 hours in all" in app.fill("Failures allowed", 2).click("Show an MTBF").text

    app.page.get_by_role("radio", name="Estimate a B-life").click()
    assert "Run 80 units for" in app.fill("Units on test", 80).text
    assert "bounds will typically be" in app.text

    app.go("Data").click("Automotive part").go("Test plan")
    assert "From automotive-part.csv: the requirement" in app.text
    app.click("Put this plan in the report").go("Report")
    assert "What test to run" in app.text
