def test_a_sample_is_drawn_without_data_sent_to_the_data_page_and_imitated(visitor):
    app = visitor().open("simulator")
    assert "Simulated sample 1 of 50 units with Weibull lives (shape 0.7 and scale 2)" in app.text
    assert app.charts.count() == 1

    app.select("Plan", "Stop at a failure").click("Draw another")
    assert "Simulated sample 2 of" in app.text

    app.click("Send to the Data page")
    assert "simulated-sample-2.csv · 50 units: 25 failures and 25 suspensions" in app.text
    assert "Simulated data" in app.text

    app.go("Simulator").click("Like my data")
    assert "Like simulated-sample-2.csv: 50 units with Weibull lives" in app.text
    assert "stopped at failure 25" in app.text
    assert "not the units of simulated-sample-2.csv" in app.text


def test_a_long_study_shows_a_chart_and_progress_and_gives_way(visitor):
    app = visitor().open("simulator").fill("Units", 12)
    app.page.get_by_role("radio", name="Many samples").click()
    samples = app.page.get_by_label("Samples", exact=True)
    samples.fill("10000")
    samples.blur()
    app.page.get_by_text("of 10,000 samples so far").wait_for()
    app.page.get_by_test_id("stProgress").wait_for()
    app.charts.first.wait_for()

    app.fill("Samples", 100)
    assert "At age" in app.text
    assert "100 simulated samples of 12 units" in app.text
    assert not app.page.get_by_test_id("stProgress").count()
    assert "Covered ±" in app.download("CSV").decode()
