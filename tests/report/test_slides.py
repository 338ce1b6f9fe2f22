import io
from dataclasses import replace

import pytest
from pptx import Presentation

from survcore.analysis import Analysis, Settings, Source
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.settings.report import ReportSettings
from survcore.cli import main
from survcore.report.contents import report_of
from survcore.report.formats import FORMATS
from tests.analyses import CLAIMS
from tests.awkward_data import TRICKY, tricky_file


def deck_of(analysis):
    return Presentation(io.BytesIO(FORMATS["pptx"].write(analysis)))


def text_on(slide):
    return "\n".join(shape.text_frame.text for shape in slide.shapes if shape.has_text_frame)


def overlap(one, other):
    across = min(one.left + one.width, other.left + other.width) - max(one.left, other.left)
    down = min(one.top + one.height, other.top + other.height) - max(one.top, other.top)
    return min(across, down) > 12_700  # a point


@pytest.fixture(scope="module")
def automotive():
    sections = ("requirement", "probability-plot", "survival-curves", "influential-rows", "data")
    analysis = EXAMPLES["automotive"].open().with_settings(report=ReportSettings(sections=sections))
    return report_of(analysis), deck_of(analysis)


def test_a_deck_has_a_summary_and_then_each_finding_with_its_chart_figures_and_notes(automotive):
    report, deck = automotive
    summary, *slides = deck.slides
    assert deck.slide_width * 9 == deck.slide_height * 16
    assert all(finding.sentence in text_on(summary) for finding in report.findings)
    assert len(slides) == len(report.sections) > 4
    for slide, section in zip(slides, report.sections, strict=True):
        assert slide.shapes.title.text == section.sentence
        assert all(figure.value in text_on(slide) for figure in section.figures)
        described = [shape.element.xpath(".//p:cNvPr/@descr") for shape in slide.shapes if shape.name == "Chart"]
        assert [text.split(".")[0] for (text,) in described] == [chart.title for chart in section.charts[:1]]
        notes = slide.notes_slide.notes_text_frame.text
        assert all(text in notes for text in (section.method, *section.cautions))


def test_nothing_leaves_its_slide_or_covers_something_else(automotive):
    deck = automotive[1]
    for slide in deck.slides:
        shapes = list(slide.shapes)
        assert all(s.left + s.width <= deck.slide_width and s.top + s.height <= deck.slide_height for s in shapes)
        assert [(a.name, b.name) for at, a in enumerate(shapes) for b in shapes[:at] if overlap(a, b)] == []


def test_users_text_stays_text_on_slides():
    words = " ".join(TRICKY)
    report = ReportSettings(f"{words}\x00\x0b", words * 30, "Lot <b>7</b>", ("data",))
    analysis = Analysis(Source.open(*tricky_file()), Settings(report=report))
    summary, data = deck_of(analysis).slides
    assert summary.shapes.title.text.strip() == words and "Lot <b>7</b>" in text_on(summary)
    table = next(shape.table for shape in data.shapes if shape.has_table)
    assert set(TRICKY[:4]) <= {cell.text for cell in table.iter_cells()}
    assert len(deck_of(analysis.with_settings(report=replace(report, sections=()))).slides) == 1


def test_the_command_writes_slides_and_none_holds_only_a_refusal(tmp_path):
    assert main(["report", str(CLAIMS / "no-failure.csv"), "-o", str(tmp_path / "test.pptx")]) == 0
    summary, *slides = Presentation(tmp_path / "test.pptx").slides
    assert "no-failure.csv" in summary.shapes.title.text
    assert "Probability plot: No unit has failed" in summary.notes_slide.notes_text_frame.text
    assert all({"Chart", "Table"} & {shape.name for shape in slide.shapes} for slide in (summary, *slides))
