"""What a report says, whatever its format."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from survcore.analysis import Analysis, Source
from survcore.basics.progress import with_progress
from survcore.basics.wording import percent
from survcore.cautions import Weight
from survcore.sections.catalog import CLOSING, HEADLINES, PAGES, headline_order, reported_parts
from survcore.sections.chart_edits import edited
from survcore.sections.phrases import groups_shown_words, totals_words
from survcore.sections.section import Chart, Figure, Section
from survcore.version import __version__

_MAX_FINDINGS = 4
_OVERVIEW = "data"  # the part that only describes the data
_RESTATES = {"calculator": "probability-plot", "actuarial-table": "survival-curves"}
"""Parts that give more detail of what another has shown. Where a written report has both, these go in its appendix."""


@dataclass(frozen=True, eq=False)
class Report:
    """A summary of `findings`, then the `sections`, then how it was made: `reading` and `origin`.

    `overview` is the one among the sections that only describes the data, if it is ticked. `details` are those
    that only add detail to another.
    """

    title: str
    byline: str
    subject: str
    remarks: str
    findings: Sequence[Section]
    sections: Sequence[Section]
    overview: Section | None
    details: Sequence[Section]
    reading: Section
    origin: dict[str, str]

    @property
    def lead_chart(self) -> Chart | None:
        return lead_chart(self.findings)

    @property
    def lead_figures(self) -> Sequence[Figure]:
        """The key figures of the weightiest finding, if they are few enough for a summary."""
        figures = self.findings[0].figures if self.findings else ()
        return figures if len(figures) <= 4 else ()

    @property
    def methods(self) -> list[tuple[str, str]]:
        return [(section.title, section.method) for section in self.sections if section.method]

    @property
    def cautions(self) -> list[tuple[str, str]]:
        """Each caution once, under the first section that raises it."""
        first: dict[str, str] = {}
        for section in self.sections:
            for caution in section.cautions:
                first.setdefault(caution, section.title)
        return [(title, caution) for caution, title in first.items()]


def report_of(analysis: Analysis) -> Report:
    settings, source = analysis.settings.report, analysis.source
    sections = {name: _with_edits(section, analysis) for name, section in _sections_by_name(analysis).items()}
    reading = CLOSING(analysis)
    if reading is None:
        reading = Section(CLOSING.title, f"{totals_words(analysis)}.")
    origin = {
        "File": source.name,
        "Source": source.credit,
        **_checksums(source),
        "Made with": f"survcore {__version__}",
    }
    return Report(
        title=title_of(analysis),
        byline=" · ".join(filter(None, [settings.author.strip(), date.today().isoformat()])),
        subject=subject_of(analysis),
        remarks=settings.remarks.strip(),
        findings=[_with_edits(finding, analysis) for finding in findings_of(analysis)],
        sections=list(sections.values()),
        overview=sections.get(_OVERVIEW),
        details=[sections[name] for name, other in _RESTATES.items() if name in sections and other in sections],
        reading=_disclosed(reading, analysis),
        origin={label: value for label, value in origin.items() if value},
    )


def _checksums(source: Source) -> dict[str, str]:
    if len(source.distinct_files) == 1:
        return {"SHA-256 of the file": source.checksum}
    return {f"SHA-256 of {file.name}": file.checksum for file in source.distinct_files}


def sections_of(analysis: Analysis) -> list[Section]:
    """The sections that are ticked and apply, in the report's order."""
    return list(_sections_by_name(analysis).values())


def _sections_by_name(analysis: Analysis) -> dict[str, Section]:
    """The sections by their parts' names. The pages with the weightiest findings come first, and the data last."""
    parts = with_progress(reported_parts(analysis), "Working out the report")
    built = {part.name: _disclosed(section, analysis) for part in parts if (section := part(analysis))}
    page_of = {part.name: page for page, on_page in PAGES.items() for part in on_page}
    pages = list(dict.fromkeys(page_of[name] for name in (*headline_order(analysis), *built) if name in built))
    order = sorted(built, key=lambda name: (name == _OVERVIEW, pages.index(page_of[name])))
    return {name: built[name] for name in order}


def title_of(analysis: Analysis) -> str:
    return analysis.settings.report.title.strip() or f"Life data analysis of {analysis.source.name}"


def subject_of(analysis: Analysis) -> str:
    groups = groups_shown_words(analysis)
    level = f"Confidence level {percent(analysis.level, 4)}."
    source = analysis.source.credit and f"Source: {analysis.source.credit}"
    return " ".join(filter(None, [f"{totals_words(analysis)}.", source, groups, level]))


def findings_of(analysis: Analysis) -> list[Section]:
    """The sections that the summary quotes: the few weightiest, and any other with a doubt that could be decisive.

    A caution stands once, under the first that raises it.
    """
    built = _sections_by_name(analysis)
    leading = ([name for name in headline_order(analysis) if name in built] or list(built))[:_MAX_FINDINGS]
    findings: list[Section] = []
    said: set[str] = set()
    for name in dict.fromkeys([*leading, *built]):
        section = built[name]
        least = Weight.WARNING if name in leading else Weight.DECISIVE
        cautions = [caution for caution in section.cautions if caution.weight >= least and caution not in said]
        finding = replace(section, title=HEADLINES.get(name, section.title), cautions=cautions)
        if name in leading or finding.decisive_cautions:
            findings.append(finding)
            said.update(cautions)
    return findings


def lead_finding(analysis: Analysis) -> Section | None:
    """The weightiest finding, without working out any section that comes after it."""
    chosen = {part.name: part for part in reported_parts(analysis)}
    for name in headline_order(analysis):
        if name in chosen and (section := chosen[name](analysis)):
            return replace(_disclosed(section, analysis), title=HEADLINES[name])
    return None


def lead_chart(findings: Sequence[Section]) -> Chart | None:
    return next((chart for section in findings for chart in section.charts if not chart.small), None)


def _with_edits(section: Section, analysis: Analysis) -> Section:
    return replace(section, charts=[edited(chart, analysis.settings.charts) for chart in section.charts])


def _disclosed(section: Section, analysis: Analysis) -> Section:
    """The section without the charts and tables that show source rows, unless the author includes the data."""
    if analysis.settings.report.include_data:
        return section
    return replace(
        section,
        charts=[chart for chart in section.charts if not chart.private],
        tables=[table for table in section.tables if not table.private],
    )
