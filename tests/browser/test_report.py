import io

from pypdf import PdfReader

from survcore.ui.navigation import PAGES
from tests.awkward_data import TRICKY, tricky_file


def test_a_report_with_its_data_reopens_with_every_choice(visitor):
    """The tests of the Repairs page reopen a saved analysis."""
    app = visitor().open("probability-plot").click("Generator fans").select("Distribution", "Lognormal")
    app.go("Report").fill("Title", "Fan life").click("Failure rate").click("Include the data")
    assert "Fan life" in PdfReader(io.BytesIO(app.download("PDF"))).pages[0].extract_text()
    report = app.download("HTML")
    other = visitor(in_turn=True).open("report").upload("fans.html", report)
    assert other.text == app.text
    assert "Lognormal probability plot" in other.text
    assert other.page.get_by_role("checkbox", name="Failure rate", exact=True).is_checked()


def test_users_text_stays_text_on_every_page_and_in_the_offline_report(app, tmp_path):
    name, content = tricky_file()
    app.upload(name.replace("/", "").replace("\\", "").replace('"', ""), content)
    for title in [page.title for page in PAGES.values() if not page.only_for and not page.menu]:
        shown = app.go(title).text + "".join(app.charts.all_text_contents())
        named = TRICKY[:2] if title == "Report" else TRICKY  # its summary names only the worst group and mode
        assert [group for group in named if group not in shown] == [], title
        assert not app.page.locator(
            "[data-testid=stMain] :is(img, .katex), [data-testid=stSidebarUserContent] img"
        ).count()

    (tmp_path / "report.html").write_bytes(app.fill("Title", " ".join(TRICKY)).download("HTML"))
    app.page.context.set_offline(True)
    app.page.goto((tmp_path / "report.html").as_uri())
    charts = app.page.locator(".chart")
    charts.last.locator("svg").wait_for()
    assert app.page.title() == " ".join(TRICKY)
    assert charts.count() == app.page.locator(".chart > svg, .chart > div > svg").count() >= 4
    assert not app.page.locator("img").count()
    charts.filter(has_text="At risk").first.hover()
    assert all(group in app.page.locator("#vg-tooltip-element").inner_text() for group in TRICKY[:2])
