import io
import re
from dataclasses import replace

import pandas as pd
import pytest
from pptx import Presentation
from pypdf import PdfReader

from survcore.analysis.examples import EXAMPLES
from survcore.cautions import Caution, Weight
from survcore.report import contents
from survcore.report.contents import report_of
from survcore.report.formats import FORMATS
from survcore.report.layout import layout_of
from survcore.sections.catalog import PARTS, reported_parts
from survcore.sections.section import Figure, Part, Section, Table

DOUBT = Caution("Two populations are mixed.", "mixed", Weight.DECISIVE)
ASIDE = Caution("One row outweighs the rest.", "one-row", Weight.DECISIVE)
WARNING = Caution("Few units failed.", "few-failures")
LIFE = Figure("B10", "3,900 km", "90% bounds 2,240 to 14,400")
SECTIONS = {
    "probability-plot": Section(
        "Fit",
        "A tenth fail early.",
        [LIFE],
        tables=[Table("Short", pd.DataFrame({"A": [1]})), Table("Lengthy", pd.DataFrame({"A": range(30)}))],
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
    in_order = ["Not met.", DOUBT, "A tenth fail early.", "3,901 km", "1,230 km", WARNING, "They last.", ASIDE]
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
    sections, whole = [*layout.evidence, *layout.details, *layout.data], [*report.sections, report.reading]
    charts = [report.lead_chart, *(chart for section in sections for chart in section.charts)]
    tables = [table for section in sections for table in section.tables]
    assert sorted(map(id, charts)) == sorted(id(chart) for section in whole for chart in section.charts)
    assert sorted(map(id, tables)) == sorted(id(table) for section in whole for table in section.tables)
    assert not any(table.is_long for section in layout.evidence for table in section.tables)


@pytest.mark.parametrize("lead", ["stress", "repairs"])
def test_the_usual_report_of_a_stress_test_or_a_log_leads_with_it_and_leaves_out_the_plain_fit(lead):
    analysis = next(example for example in EXAMPLES.values() if example.page == lead).open()
    assert contents.findings_of(analysis)[0].sentence == PARTS[lead](analysis).sentence
    assert PARTS["probability-plot"] not in reported_parts(analysis)
    asked = analysis.with_settings(report=replace(analysis.settings.report, sections=(lead, "probability-plot")))
    assert PARTS["probability-plot"] in reported_parts(asked)
