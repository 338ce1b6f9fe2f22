"""What every page shares: presenting, editing a chart, long tables, and pages that need other data."""

from survcore.analysis.examples import EXAMPLES
from survcore.report.contents import sections_of

# How far each headline, chart and text in a chart of the first slide reaches beyond the window, in pixels.
OVERHANG = """() => [...document.querySelector('[class*=st-key-slide-]')
    .querySelectorAll('.sc-sentence, .sc-doubts, svg.marks, .role-axis-title text, .sc-note')]
    .map(element => element.getBoundingClientRect())
    .map(box => Math.max(box.bottom - innerHeight, box.right - innerWidth, -box.top, -box.left))"""


def test_a_presented_page_fits_the_screen_and_the_arrow_keys_step_through_the_report(visitor):
    app = visitor(width=1280, height=720).open().click("Two treatments (aml)").click("Present")
    page = app.text
    for width, height in [(1440, 900), (1280, 720)]:
        app.page.set_viewport_size({"width": width, "height": height})
        overhangs = app.settle(400).page.evaluate(OVERHANG)
        assert len(overhangs) >= 4 and max(overhangs) <= 0
        assert app.charts.first.bounding_box()["height"] > height / 2
    assert "Life data analysis of aml.csv" in app.press("ArrowRight").text
    assert app.press("ArrowLeft").text == page
    app.press("ArrowRight")
    for section in sections_of(EXAMPLES["aml"].open())[:3]:
        assert section.sentence in app.press("ArrowRight").text
        assert not section.charts or max(app.page.evaluate(OVERHANG)) <= 0
    assert app.click("Present").page.get_by_test_id("stSidebar").is_visible()


def test_a_chart_takes_the_users_title_and_range_and_a_long_table_sorts_and_copies(visitor):
    rows = "".join(f"{age},{'Failed' if age % 20 else 'Running'}\n" for age in range(10, 1210, 10))
    app = visitor().open("curves").upload("rigs.csv", f"Hours,Status\n{rows}")
    app.click("Edit").fill("Chart title", "Rigs <b>*2024*</b>").fill("Age (hours), to", 5000).press("Escape")
    picture = app.download("SVG").decode()
    assert "Rigs <b>*2024*</b>" in app.text and "5,000" in app.charts.first.text_content()
    assert all(words in picture for words in ("Rigs &lt;b&gt;*2024*&lt;/b&gt;", ">5,000<", "rigs.csv", "120 units"))

    def first_age():
        return app.page.locator(".sc-sortable td").first.inner_text()

    if not app.page.locator(".sc-sortable").count():
        app.click("The curve at each age")
    unsorted = first_age()
    app.sort_by("At risk")
    assert (unsorted, first_age()) == ("10", "1,200")
    assert app.click("Copy").page.locator("code").inner_text().splitlines()[1].startswith("1200.0\t")
    app.page.keyboard.press("Escape")
    app.sort_by("Age").sort_by("Age")
    assert first_age() == "1,200"
    app.sort_by("Age")
    assert first_age() == "10"


def test_a_narrow_window_shows_every_page_and_one_row_of_views(visitor):
    app = visitor(width=800).open().click("Plant log")
    bar = app.page.get_by_test_id("stTopNav")
    assert all(bar.get_by_text(title, exact=True).locator("visible=true").count() for title in ("Report", "Plan"))
    views = app.page.locator(".st-key-controls-repairs button").all()
    assert len(views) == 6 and len({view.bounding_box()["y"] for view in views}) == 1
