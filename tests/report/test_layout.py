import io
import re
from dataclasses import replace

import pandas as pd
import pytest
from pptx import Presentation
from pypdf import PdfReader

from survcore.analysis.examples import EXAMPLES
from survcore.analysis.settings.report import ReportSettings
from survcore.cautions import Caution, Weight
from survcore.report import contents
from survcore.report.contents import report_of
from survcore.report.formats import FORMATS
from survcore.report.layout import layout_of
from survcore.sections.catalog import PARTS, reported_parts
from survcore.sections.section import Figure, Part, Section, Table
from tests.analyses import asking, claim, fitting, opened

NO_FIT = ("calculator", "survival-curves")
OVEN = "Hours,Status,Temperature (°C)\n" + "".join(
    f"{life * factor},Failed,{heat}\n" for heat, factor in ((80, 9), (120, 2)) for life in (60, 95, 110, 150)
)
DOUBT = Caution("Two populations are mixed.", "mixed", Weight.DECISIVE)
ASIDE = Caution("One row outweighs the rest.", "one-row", Weight.DECISIVE)
WARNING = Caution("Few units failed.", "few-failures")
LIFE = Figure("B10", "3,900 km", "90% bounds 2,240 to 14,400")
SECTIONS = {
    "probability-plot": Section(
        "Fit",
        "A tenth fail early.",
        [LIFE],
        tables=[Table("Short", pd.DataFrame({"B": [1]})), Table("Lengthy", pd.DataFrame({"A": range(30)}))],
        cautions=[WARNING, DOUBT],
        method="By likelihood.",
        compared=[Figure("As one", "3,901 km"), Figure("As two", "1,230 km")],
    ),
    "calculator": Section(
        "Life", "They last.", [replace(LIFE, label="Life")], cautions=[DOUBT, WARNING, ASIDE], method="By likelihood."
    ),
    "requirement": Section("Verdict", "Not met.", cautions=[DOUBT], tone="bad"),
}


@pytest.fixture
def analysis(monkeypatch):
    parts = [Part(name, name, lambda _, section=section: section) for name, section in SECTIONS.items()]
    monkeypatch.setattr(contents, "reported_parts", lambda _: parts)
    return EXAMPLES["fans"].open()


def text_of(analysis, kind):
    content = FORMATS[kind].write(analysis)
    if kind == "pdf":
        return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    return re.sub(r"<(script|nav).*?</\1>|<[^>]*>", " ", content.decode(), flags=re.DOTALL)


@pytest.mark.parametrize("kind", ["txt", "pdf", "html"])
def test_a_report_leads_with_the_decision_and_its_doubts_and_says_each_thing_once(analysis, kind):
    text = text_of(analysis, kind)
    assert "They last." not in text
    in_order = ["Not met.", DOUBT, "A tenth fail early.", ASIDE, "3,901 km", "1,230 km", WARNING]
    in_order += [LIFE.value, "Short", "Appendix", "Lengthy", "By likelihood."]
    assert [text.count(words) for words in in_order] == [1] * len(in_order)
    assert sorted(in_order, key=text.index) == in_order


def test_the_first_slide_has_every_decisive_doubt_and_both_numbers(analysis):
    summary = Presentation(io.BytesIO(FORMATS["pptx"].write(analysis))).slides[0]
    text = " ".join(shape.text_frame.text for shape in summary.shapes)
    assert [text.count(words) for words in (DOUBT, ASIDE, "3,901 km", "1,230 km", WARNING)] == [1, 1, 1, 1, 0]


def test_every_chart_and_table_of_a_real_report_stands_once():
    report = report_of(EXAMPLES["aml"].open())
    layout = layout_of(report)
    sections, whole = (
        [*layout.evidence, *layout.long_tables, *layout.details, *layout.data],
        [*report.sections, report.reading],
    )
    charts = [report.lead_chart, *(chart for section in sections for chart in section.charts)]
    tables = [table for section in sections for table in section.tables]
    assert sorted(map(id, charts)) == sorted(id(chart) for section in whole for chart in section.charts)
    assert sorted(map(id, tables)) == sorted(id(table) for section in whole for table in section.tables)
    assert not any(table.is_long for section in layout.evidence for table in section.tables)


def test_with_no_failures_the_report_leads_with_what_can_be_claimed():
    analysis = claim("no-failure")
    findings = contents.findings_of(analysis)
    assert [finding.sentence for finding in findings] == [PARTS[name](analysis).sentence for name in NO_FIT]
    assert contents.lead_finding(analysis).sentence == findings[0].sentence


def test_the_pdf_gives_the_calculators_tables_only_for_an_age_that_was_typed():
    analysis = fitting(claim("eight-failures"), bounds="fisher")
    analysis = analysis.with_settings(report=ReportSettings(sections=("probability-plot", "calculator")))
    assert "fitted and distribution-free" not in text_of(analysis, "pdf")
    assert "Chances, fitted and distribution-free" in text_of(asking(analysis, age=123), "pdf")


@pytest.mark.parametrize(("first_column", "is_printed"), [(range(81), False), ([f"P{n}" for n in range(81)], True)])
def test_the_pdf_starts_a_long_list_of_names_and_leaves_a_long_curve_to_the_workbook(
    first_column, is_printed, analysis, monkeypatch
):
    section = Section("Long", "", tables=[Table("Rows", pd.DataFrame({"Key": first_column, "Value": "cell"}))])
    monkeypatch.setattr(contents, "reported_parts", lambda _: [Part("totals", "Long", lambda _: section)])
    text = text_of(analysis, "pdf")
    assert (text.count("cell"), "81 rows" in text) == (40 if is_printed else 0, True)


def test_while_a_stress_has_an_open_question_the_report_keeps_the_plain_sections():
    analysis = opened(OVEN.replace(" (°C)", ""))
    assert not PARTS["stress"](analysis).charts
    assert contents.findings_of(analysis)[0].charts


@pytest.mark.parametrize("lead", ["stress", "repairs"])
def test_the_usual_report_of_a_stress_test_or_a_log_leads_with_it_and_leaves_out_the_plain_fit(lead):
    analysis = opened(OVEN) if lead == "stress" else EXAMPLES["valve-seats"].open()
    assert contents.lead_finding(analysis).sentence == PARTS[lead](analysis).sentence
    assert PARTS["probability-plot"] not in reported_parts(analysis)
    asked = analysis.with_settings(report=replace(analysis.settings.report, sections=(lead, "probability-plot")))
    assert PARTS["probability-plot"] in reported_parts(asked)
