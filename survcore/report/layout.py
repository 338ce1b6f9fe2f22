"""The order of a written report, in which nothing is said twice: the summary, the evidence, then an appendix."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from survcore.basics.wording import listed
from survcore.report.contents import Report
from survcore.sections.section import Figure, Section


@dataclass(frozen=True, eq=False)
class Layout:
    """What follows the summary. Each of `evidence` is a section without what has been said before it.

    The appendix holds `details` (the long tables of the evidence, and the sections that only add detail), `methods`,
    and `data`: the data and how they were read.
    """

    evidence: Sequence[Section]
    details: Sequence[Section]
    methods: Sequence[tuple[str, str]]
    data: Sequence[Section]


class _Said:
    """The sentences, cautions and figures that the reader has met so far."""

    def __init__(self, report: Report) -> None:
        self._lead_chart = report.lead_chart
        self._texts: set[str] = set()
        self._figures: set[tuple[str, str]] = set()
        if report.overview and report.subject.startswith(report.overview.sentence):
            self._new_texts([report.overview.sentence])
        self._new_figures(report.lead_figures)
        for finding in report.findings:
            self._new_texts([finding.sentence, *finding.cautions])
            self._new_figures(finding.compared)

    def rest_of(self, section: Section) -> Section:
        """The section without what has been said, which then counts as said."""
        cautions = self._new_texts(section.cautions)
        return replace(
            section,
            sentence="".join(self._new_texts([section.sentence])),
            compared=self._new_figures(section.compared),
            figures=self._new_figures(section.figures),
            charts=[chart for chart in section.charts if chart is not self._lead_chart],
            cautions=[caution for caution in dict.fromkeys(section.cautions) if caution in cautions],
        )

    def _new_texts(self, texts: Iterable[str]) -> list[str]:
        new = [text for text in texts if text not in self._texts]
        self._texts.update(new)
        return new

    def _new_figures(self, figures: Sequence[Figure]) -> list[Figure]:
        """A value with its bounds is the same figure under any label."""
        keys = [(figure.value, figure.detail or figure.label) for figure in figures]
        new = [figure for figure, key in zip(figures, keys, strict=True) if key not in self._figures]
        self._figures.update(keys)
        return new


def layout_of(report: Report) -> Layout:
    said = _Said(report)
    evidence, appended = [], []
    for section in report.sections:
        if section is report.overview or section in report.details:
            continue
        rest = said.rest_of(section)
        long = [table for table in section.tables if table.is_long or table.folded]
        rest = replace(rest, tables=[table for table in section.tables if table not in long])
        if _has_content(rest):
            evidence.append(rest)
        if long:
            appended.append(Section(section.title, "", tables=long))
    appended += map(said.rest_of, report.details)
    data = [said.rest_of(section) for section in (report.overview, report.reading) if section]
    return Layout(evidence, appended, _methods(report), data)


def _has_content(section: Section) -> bool:
    return any([section.sentence, section.figures, section.compared, section.charts, section.cautions, section.tables])


def _methods(report: Report) -> list[tuple[str, str]]:
    """Each method once, after the titles of the sections that use it."""
    users: dict[str, list[str]] = {}
    for title, method in report.methods:
        users.setdefault(method, []).append(title)
    return [(listed(titles, most=20), method) for method, titles in users.items()]
