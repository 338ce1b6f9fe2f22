"""One figure has one range, on every page and in every export."""

import io
import re
import zipfile
from dataclasses import astuple, replace

import numpy as np
import pytest
from pypdf import PdfReader

from survcore.basics.wording import number
from survcore.report.formats import FORMATS
from survcore.results.fit_bounds import bounded
from survcore.results.fits import group_fits
from survcore.sections.catalog import PARTS
from survcore.sections.section import Part
from tests.analyses import RETURNS
from tests.fit_files import opened
from tests.shown import words_of

NUMBER = r"\d[\d,]*(?:\.\d+)?"
OTHER_FITS = ("choices", "influential-rows")  # they set the same figure by other fits side by side


def ranges_of(value, text):
    """Every two-sided range that follows this figure, as in "13,600 km (90% bounds 9,930 to 16,500)"."""
    figure = rf"(?<![\d,.]){re.escape(number(value))}(?![\d%]|[,.]\d)"
    return set(re.findall(rf"{figure}\D{{0,40}}90% bounds ({NUMBER}) to ({NUMBER})", text))


def tabled_ranges(value, section):
    """The two numbers that follow this figure in any row of a table whose next columns are its bounds."""
    for table in section.tables:
        frame = table.frame(0, 200).select_dtypes("number")
        for row, column in zip(*np.nonzero(np.isclose(frame.to_numpy(float), value, rtol=1e-9)), strict=True):
            if [name.lower()[-5:] for name in frame.columns[column + 1 : column + 3]] == ["lower", "upper"]:
                yield tuple(frame.iloc[row, column + 1 : column + 3])


def text_of(content):
    """The words of an export, with any markup taken out."""
    if content.startswith(b"%PDF"):
        content = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).encode()
    elif zipfile.is_zipfile(io.BytesIO(content)):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b" ".join(archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
    markup = r"<(script|style|svg)\b.*?</\1>|<[^>]*>|\u2060"
    return " ".join(re.sub(markup, " ", content.decode(), flags=re.DOTALL).split())


@pytest.mark.parametrize(
    "source", ["eight-failures", "aml", "device-g", RETURNS], ids=["few", "groups", "modes", "returns"]
)
def test_the_fitted_b_life_has_one_range(source, monkeypatch):
    analysis = opened(source)
    analysis = analysis.with_settings(answers=replace(analysis.settings.answers, required_age=2))
    sections = [section for name, part in PARTS.items() if name not in OTHER_FITS and (section := part(analysis))]
    pages = [" ".join(words_of(section)) for section in sections]
    with_charts = Part.__call__  # rendering them is slow, and their words were read above
    monkeypatch.setattr(Part, "__call__", lambda *call: (one := with_charts(*call)) and replace(one, charts=()))
    exports = [text_of(FORMATS[name].write(analysis)) for name in ("txt", "html", "xlsx", "pptx", "pdf")]
    for fit in group_fits(analysis).fits.values():
        value, *ends = astuple(bounded(fit, analysis).life(0.1))
        worded = {tuple(map(number, ends))}
        on_pages = [ranges for text in pages if (ranges := ranges_of(value, text))]
        assert len(on_pages) >= 2
        assert all(ranges == worded for ranges in on_pages)
        assert all(ranges_of(value, text) == worded for text in exports)
        tabled = [row for section in sections for row in tabled_ranges(value, section)]
        assert tabled
        assert np.allclose(tabled, ends)
