import io
import json
import re
import runpy
import sys
import unicodedata
from dataclasses import replace

import openpyxl
import pytest
from pypdf import PdfReader

from survcore import DataError, __version__
from survcore.analysis import Analysis, Settings, Source
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.saved import load
from survcore.analysis.settings.report import ReportSettings
from survcore.report.contents import report_of
from survcore.report.formats import FORMATS
from survcore.sections.catalog import PARTS
from tests.analyses import RETURNS, fitting, opened
from tests.awkward_data import TRICKY, tricky_file


def reported(analysis, **report):
    return analysis.with_settings(report=replace(analysis.settings.report, **report))


def pages_of(analysis):
    return PdfReader(io.BytesIO(FORMATS["pdf"].write(analysis))).pages


def letters(text):
    """Without what line breaking adds or drops."""
    return re.sub(r"[\s\u200b]", "", unicodedata.normalize("NFKC", text))


def text_of(analysis, kind):
    if kind == "pdf":
        return "\n".join(page.extract_text() for page in pages_of(analysis))
    content = FORMATS[kind].write(analysis)
    if kind == "xlsx":
        sheets = openpyxl.load_workbook(io.BytesIO(content))
        return "\n".join(str(cell) for sheet in sheets for row in sheet.values for cell in row)
    return content.decode()


@pytest.fixture(scope="module")
def automotive():
    return reported(EXAMPLES["automotive"].open(), title="Steering rack", author="Reliability team", remarks="Lot 7.")


@pytest.fixture(scope="module")
def tricky():
    words = " ".join(TRICKY)
    sections = ("data", "survival-curves", "probability-plot")
    analysis = Analysis(Source.open(*tricky_file()), Settings(report=ReportSettings(words, words, words, sections)))
    return fitting(analysis, bounds="fisher")  # the quickest


@pytest.mark.parametrize("kind", ["pdf", "xlsx", "txt"])
def test_a_report_holds_each_sentence_and_ends_with_how_it_was_made(automotive, kind):
    text, report = letters(text_of(automotive, kind)), report_of(automotive)
    wanted = [section.sentence for section in report.sections if section not in report.details] + [
        method for _, method in report.methods
    ]
    wanted += ["Steering rack", "Reliability team", "Lot 7.", automotive.source.checksum, f"survcore {__version__}"]
    assert len(report.sections) > 4
    assert [words for words in wanted if letters(words) not in text] == []


def test_only_the_sections_ticked_are_reported(automotive):
    report = report_of(reported(automotive, sections=("failure-rate", "data")))
    assert [section.title for section in report.sections] == ["Failure rate", "The data"]
    assert len(pages_of(reported(automotive, sections=()))) == 1


@pytest.mark.parametrize(("paper", "size"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_the_summary_keeps_to_one_page_and_charts_are_vectors(automotive, paper, size):
    long_winded = reported(automotive, paper=paper, title="Long title " * 40, remarks="A remark.\n" * 7)
    first, *_ = pages = pages_of(long_winded)
    assert (round(first.mediabox.width), round(first.mediabox.height)) == size
    assert letters(PARTS["requirement"](automotive).sentence) in letters(first.extract_text())
    assert report_of(long_winded).findings[-1].title in first.extract_text()
    assert "Unreliability" in "".join(page.extract_text() for page in pages)
    assert not any(page.images for page in pages)


@pytest.mark.parametrize("kind", ["pdf", "xlsx", "txt"])
def test_users_text_comes_out_as_it_was_typed(tricky, kind):
    text = letters(text_of(tricky, kind))
    assert [name for name in TRICKY if text.count(letters(name)) < 4] == []


def test_users_text_is_no_formula_in_the_workbook(tricky):
    sheets = openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].write(tricky)))
    cells = [cell for sheet in sheets for row in sheet.iter_rows() for cell in row]
    assert "=1+1" in [cell.value for cell in cells]
    assert {cell.data_type for cell in cells} == {"s", "n"}


def test_users_text_is_no_code_in_the_script_or_the_saved_file(tricky, tmp_path, monkeypatch, capsys):
    (tmp_path / "figures.py").write_bytes(FORMATS["py"].write(tricky))
    (tmp_path / "data.csv").write_bytes(tricky.source.content)
    monkeypatch.setattr(sys, "argv", ["figures.py", str(tmp_path / "data.csv")])
    runpy.run_path(str(tmp_path / "figures.py"))
    assert set(TRICKY) <= set(capsys.readouterr().out.splitlines())
    assert json.loads(FORMATS["json"].write(tricky))["settings"]["report"]["title"] == " ".join(TRICKY)


def test_an_html_report_reopens_only_if_it_includes_the_data(tricky):
    included = reported(tricky, include_data=True)
    assert load(FORMATS["html"].write(included)).settings == included.settings
    with pytest.raises(DataError, match="did not tick “Include the data”"):
        load(FORMATS["html"].write(tricky))


def test_without_the_tick_a_report_holds_no_serial_number_or_source_row():
    rows = "".join(f"SN-77{unit:02},{100 + unit**2},{'Failed' if unit % 3 else 'Running'}\n" for unit in range(20))
    source = Source.open("fleet.csv", f"Serial number,Hours,Status\n{rows}".encode())
    analysis = fitting(reported(Analysis(source), sections=tuple(PARTS)), bounds="fisher")
    assert [kind for kind in ("html", "xlsx", "txt", "py") if "SN-77" in text_of(analysis, kind)] == []
    shown = [[*section.charts, *section.tables] for section in report_of(analysis).sections]
    assert not any(piece.private for pieces in shown for piece in pieces)
    assert any(chart.private for chart in report_of(reported(analysis, include_data=True)).overview.charts)


def test_the_workbook_has_the_tables_of_the_answers_that_have_a_price():
    analysis = reported(opened(RETURNS, claim_cost=180), sections=("forecast", "warranty-lengths", "back-test"))
    assert {"Cost in all", "Cost for each unit sold", "Failed so far"} <= set(text_of(analysis, "xlsx").splitlines())
