"""What a report says, whatever its format."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from survcore.analysis import Analysis, Source
from survcore.basics.progress import with_progress
from survcore.basics.wording import percent
from survcore.cautions import Caution, Weight
from survcore.sections.catalog import CLOSING, HEADLINES, PAGES, headline_order, reported_parts
from survcore.sections.chart_edits import edited
from survcore.sections.phrases import groups_shown_words, totals_words
from survcore.sections.section import Chart, Figure, Section
from survcore.version import __version__

_MAX_FINDINGS, _MAX_LEAD_FIGURES = 4, 5
_OVERVIEW = "data"  # the part that only describes the data
_CALCULATOR, _PLOT = "calculator", "probability-plot"
_RESTATES = {
    _CALCULATOR: (_PLOT, "stress"),
    "actuarial-table": ("survival-curves",),
    "survival-curves": ("warranty-table",),
}
"""Parts whose finding is that of some other part, in more detail."""


@dataclass(frozen=True, eq=False)
class Report:
    """A summary of `findings`, then the `sections`, then how it was made: `reading` and `origin`.

    `overview` is the one among the sections that only describes the data, if it is ticked. `details` are those
    that only add detail to another's finding.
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
        return self.findings[0].figures if self.findings else ()

    @property
    def methods(self) -> list[tuple[str, str]]:
        return [(section.title, section.method) for section in self.sections if section.method]

    @property
    def cautions(self) -> list[tuple[str, Caution]]:
        """Each caution once, under the first section that raises it."""
        first: dict[Caution, str] = {}
        for section in self.sections:
            for caution in section.cautions:
                first.setdefault(caution, section.title)
        return [(title, caution) for caution, title in first.items()]


def report_of(analysis: Analysis) -> Report:
    """The report of the sections that are ticked, with the user's edits of their charts."""
    settings, source = analysis.settings.report, analysis.source
    sections = {name: _with_edits(section, analysis) for name, section in _sections_by_name(analysis).items()}
    reading = CLOSING(analysis)
    assert reading is not None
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
        findings=_findings(sections, analysis),
        sections=list(sections.values()),
        overview=sections.get(_OVERVIEW),
        details=[section for name, section in sections.items() if _is_detail(name, sections)],
        reading=_disclosed(reading, analysis),
        origin={label: value for label, value in origin.items() if value},
    )


def _checksums(source: Source) -> dict[str, str]:
    if len(source.distinct_files) == 1:
        return {"SHA-256 of the file": source.checksum}
    return {f"SHA-256 of {file.name}": file.checksum for file in source.distinct_files}


def title_of(analysis: Analysis) -> str:
    return analysis.settings.report.title.strip() or f"Life data analysis of {analysis.source.name}"


def subject_of(analysis: Analysis) -> str:
    """The sample, its source and the confidence level, in a line."""
    source = analysis.source
    credit = f"Source: {source.credit}" if source.credit and not source.simulated else source.credit
    level = f"Confidence level {percent(analysis.level, 4)}."
    return " ".join(filter(None, [f"{totals_words(analysis)}.", credit, groups_shown_words(analysis), level]))


def sections_of(analysis: Analysis) -> list[Section]:
    """The sections that are ticked and apply, in the report's order."""
    return list(_sections_by_name(analysis).values())


def _sections_by_name(analysis: Analysis) -> dict[str, Section]:
    """The sections by their parts' names, page by page, from the weightiest finding. Details and the data come last."""
    parts = with_progress(reported_parts(analysis), "Working out the report")
    built = {part.name: _disclosed(section, analysis) for part in parts if (section := part(analysis))}
    page_of = {part.name: page for page, on_page in PAGES.items() for part in on_page}
    headlines = _headlines(built, analysis)
    pages = list(dict.fromkeys(page_of[name] for name in (*headlines, *built)))

    def place(name: str) -> tuple[bool, bool, int, bool]:
        return name == _OVERVIEW, _is_detail(name, built), pages.index(page_of[name]), name not in headlines[:1]

    return {name: built[name] for name in sorted(built, key=place)}


def has_answer(section: Section | None) -> bool:
    """Whether the section gives an answer, and not only a refusal or a question."""
    if section is None:
        return False
    return section.tone not in ("refused", "open") or any([section.figures, section.charts, section.tables])


def _is_detail(name: str, sections: Mapping[str, Section]) -> bool:
    return any(has_answer(sections.get(other)) for other in _RESTATES.get(name, ()))


def _candidates(analysis: Analysis) -> Iterator[str]:
    """The parts that a summary may quote, weightiest first. The calculator stands in for a plot that has no fit."""
    for name in headline_order(analysis):
        yield name
        if name == _PLOT:
            yield _CALCULATOR


def _headlines(sections: Mapping[str, Section], analysis: Analysis) -> list[str]:
    """The names of the sections that a summary may quote, weightiest first. Those without an answer come last."""
    names = [name for name in _candidates(analysis) if name in sections and not _is_detail(name, sections)]
    if _PLOT in names and _CALCULATOR in names and has_answer(sections[_CALCULATOR]):
        names.remove(_PLOT)
    return sorted(names, key=lambda name: not has_answer(sections[name]))


def findings_of(analysis: Analysis) -> list[Section]:
    """The sections that the summary quotes: the few weightiest, and any other with a doubt that could be decisive.

    A caution stands once, under the first that raises it, or under the finding that its section restates.
    """
    return _findings(_sections_by_name(analysis), analysis)


def _findings(sections: Mapping[str, Section], analysis: Analysis) -> list[Section]:
    leading = (_headlines(sections, analysis) or list(sections))[:_MAX_FINDINGS]
    findings: dict[str, Section] = {}
    for name in dict.fromkeys([*leading, *sections]):
        cautions = _new_cautions(
            sections[name], findings.values(), Weight.WARNING if name in leading else Weight.DECISIVE
        )
        restated = next((other for other in _RESTATES.get(name, ()) if other in findings), None)
        is_new = all(finding.sentence != sections[name].sentence for finding in findings.values())
        if restated and name not in leading:
            findings[restated] = replace(findings[restated], cautions=[*findings[restated].cautions, *cautions])
        elif cautions or (name in leading and is_new):
            findings[name] = _as_finding(name, replace(sections[name], cautions=cautions))
    return list(findings.values())


def _new_cautions(section: Section, findings: Iterable[Section], least: Weight) -> list[Caution]:
    """Its cautions of at least this weight that the findings lack. Of mere warnings, they need only one of a kind."""
    said = [caution for finding in findings for caution in finding.cautions]
    kinds = {caution.code for caution in said}
    new = [caution for caution in section.cautions if caution.weight >= least and caution not in said]
    return [caution for caution in new if caution.weight == Weight.DECISIVE or caution.code not in kinds]


def _as_finding(name: str, section: Section) -> Section:
    """The section under its heading in a summary, without its key figures if they are too many for one."""
    figures = section.figures if len(section.figures) <= _MAX_LEAD_FIGURES else ()
    return replace(section, title=HEADLINES.get(name, section.title), figures=figures)


def lead_finding(analysis: Analysis) -> Section | None:
    """The weightiest finding, without working out any section that comes after it."""
    chosen = {part.name: part for part in reported_parts(analysis)}
    for name in _candidates(analysis):
        if name in chosen and (section := chosen[name](analysis)) and has_answer(section):
            return _as_finding(name, _disclosed(section, analysis))
    return None


def lead_chart(findings: Sequence[Section]) -> Chart | None:
    """The chart that stands with the summary."""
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
