"""The order of a written report, in which nothing is said twice: the summary, the evidence, then an appendix."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from survcore.basics.wording import listed
from survcore.report.contents import Report
from survcore.sections.section import Figure, Section, Table


@dataclass(frozen=True, eq=False)
class Layout:
    """What follows the summary. Each of `evidence` is a section without what has been said before it.

    The first `continues_lead` if it is the rest of the section whose chart ends the summary.
    The appendix holds the `long_tables` of the evidence, the sections that only add `details`, the `methods`,
    and `data`: the data and how they were read.
    """

    evidence: Sequence[Section]
    continues_lead: bool
    long_tables: Sequence[Section]
    details: Sequence[Section]
    methods: Sequence[tuple[str, str]]
    data: Sequence[Section]


class _Said:
    """The sentences, cautions and figures that the reader has met so far."""

    def __init__(self, report: Report) -> None:
        self._lead_chart = report.lead_chart
        self._texts: set[str] = set()
        self._figures: set[tuple[str, str]] = set()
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
            compared=section.compared if self._new_figures(section.compared) else (),  # whole, or not at all
            figures=self._new_figures(section.figures),
            charts=[chart for chart in section.charts if chart is not self._lead_chart],
            cautions=[caution for caution in dict.fromkeys(section.cautions) if caution in cautions],
        )

    def _new_texts(self, texts: Iterable[str]) -> list[str]:
        new = [text for text in texts if text not in self._texts]
        self._texts.update(new)
        return new

    def _new_figures(self, figures: Sequence[Figure]) -> list[Figure]:
        """The figures not yet given. A value is the same figure if it has either the same label or the same bounds."""
        keys = [{(each.value, each.label), (each.value, each.detail or each.label)} for each in figures]
        new = [figure for figure, own in zip(figures, keys, strict=True) if not own & self._figures]
        self._figures.update(*keys)
        return new


def layout_of(report: Report) -> Layout:
    """Sort what the summary has not said into the evidence and the appendix."""
    said = _Said(report)
    evidence: list[Section] = []
    long_tables, continues_lead = [], False
    for section in report.sections:
        if section is report.overview or section in report.details:
            continue
        rest = said.rest_of(section)
        long = _appendix_tables(section.tables)
        rest = replace(rest, tables=[table for table in section.tables if table not in long])
        if has_content(rest):
            continues_lead |= not evidence and report.lead_chart in section.charts
            evidence.append(rest)
        if long:
            long_tables.append(Section(section.title, "", tables=long))
    # Their sentences say what another section's, or the line under the title, has said in other words.
    details = [said.rest_of(replace(section, sentence="")) for section in report.details]
    data = [said.rest_of(replace(report.overview, sentence=""))] if report.overview else []
    return Layout(
        evidence, continues_lead, long_tables, details, _methods(report), [*data, said.rest_of(report.reading)]
    )


def _appendix_tables(tables: Sequence[Table]) -> list[Table]:
    """Those that are long or folded. Tables with the same columns, such as those of two years, stay together."""
    shown = [table for table in tables if not table.folded]
    columns = {table: tuple(table.frame(0, 1).columns) for table in shown} if len(shown) > 1 else {}
    of_long = {names for table, names in columns.items() if table.is_long}
    return [table for table in tables if table.is_long or table.folded or columns.get(table) in of_long]


def has_content(section: Section) -> bool:
    return any([section.sentence, section.figures, section.compared, section.charts, section.cautions, section.tables])


def _methods(report: Report) -> list[tuple[str, str]]:
    """Each method once, after the titles of the sections that use it."""
    users: dict[str, list[str]] = {}
    for title, method in report.methods:
        users.setdefault(method, []).append(title)
    return [(listed(titles, most=20), method) for method, titles in users.items()]
