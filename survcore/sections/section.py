"""One answer, ready to show. All text here is plain text: whoever draws it escapes it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from survcore.analysis import Analysis, Settings
from survcore.analysis.settings.report import ReportSettings
from survcore.basics.cache import cached_keys, get_or_compute
from survcore.basics.wording import percent
from survcore.cautions import Caution, Weight
from survcore.charts.plot import relabelled
from survcore.errors import Refusal
from survcore.results.doubted_rows import row_cautions
from survcore.results.repairs.gaps_as_lives import renewal_cautions
from survcore.sections.needs import LIVES, Need
from survcore.sections.phrases import group_words, groups_shown_words, refusal_words, totals_words
from survcore.sections.table import Format, LazyRows, Table

__all__ = ["Action", "Builder", "Chart", "Figure", "Format", "LazyRows", "Part", "Section", "Table", "part"]


@dataclass(frozen=True)
class Figure:
    """A key figure: "B10", "13,600 km", "90% bounds 10,103 to 16,709"."""

    label: str
    value: str
    detail: str = ""

    @property
    def with_detail(self) -> str:
        return f"{self.value} ({self.detail})" if self.detail else self.value


@dataclass(frozen=True, eq=False)
class Chart:
    """`spec` comes from `survcore.charts`. Small charts that follow one another are set side by side.

    `private` marks a chart that shows source rows, which a report holds only if its author includes the data.
    A downloaded chart carries its `caption`, and a box with its `facts` and its `origin`. A part fills in the origin
    (decisive cautions, sample, level and file) and, if there are no facts, its section's key figures or its finding.
    `focus` is the name whose bounds are shaded, where there are too many to shade and the user has picked none.
    `legend` holds the words that stand for a name in the legend, where they differ from it.
    """

    title: str
    spec: dict[str, Any]
    caption: str = ""
    small: bool = False
    private: bool = False
    facts: Sequence[Figure] = ()
    origin: Sequence[Figure] = ()
    focus: str = ""
    legend: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Action:
    """A button beside the headline. It makes the `changes`, as in `{"fit.model": "mixture"}`, and opens `page`."""

    label: str
    changes: Mapping[str, object] = field(default_factory=dict)
    page: str = ""
    help: str = ""


OPEN_REPAIRS = Action("Open the Repairs page", page="repairs")


@dataclass(frozen=True, eq=False)
class Section:
    """One answer. `tone` colours the sentence: a verdict is "good", "bad" or "open", and "refused" gives a reason.

    Beside the sentence stand the decisive cautions, the `compared` figures and the `actions`. `compared` sets one
    figure as two ways of working give it, such as the B10 of a plain fit and that of a suggested model.
    """

    title: str
    sentence: str
    figures: Sequence[Figure] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    cautions: Sequence[Caution] = ()
    method: str = ""
    tone: Literal["plain", "good", "bad", "open", "refused"] = "plain"
    actions: Sequence[Action] = ()
    compared: Sequence[Figure] = ()

    @property
    def decisive_cautions(self) -> list[Caution]:
        """Those that could change the decision."""
        return [caution for caution in self.cautions if caution.weight == Weight.DECISIVE]

    @property
    def warnings(self) -> list[Caution]:
        """Those that are more than a note, but not decisive."""
        return [caution for caution in self.cautions if caution.weight == Weight.WARNING]

    @property
    def other_cautions(self) -> list[Caution]:
        return [caution for caution in self.cautions if caution not in self.decisive_cautions]


Builder = Callable[[Analysis], Section | None]


@dataclass(frozen=True)
class Part:
    """A way to make a section, cached for as long as the data are kept. It gives None where it does not apply.

    `name` is saved with a report's settings. A report holds the `usual` parts unless told otherwise.
    `preview` gives a quick section that a page shows while this one is built, or None if there is no need.
    Neither it nor `build` is called on a file that lacks what the part `needs`.
    A `sketched` part is slow on very many rows of any kind, so a page first shows its chart for a sample of them.
    """

    name: str
    title: str
    build: Builder
    usual: bool = False
    preview: Builder | None = None
    needs: Need = LIVES
    sketched: bool = False

    def __call__(self, analysis: Analysis) -> Section | None:
        if not self.needs.is_met(analysis):
            return None
        return get_or_compute(analysis.source, self.name, _cache_key(analysis), lambda: self._answer(analysis))

    def is_cached(self, analysis: Analysis) -> bool:
        """Whether the section for these data and settings is at hand."""
        return _cache_key(analysis) in self.cached_settings(analysis)

    def cached_settings(self, analysis: Analysis) -> list[Settings]:
        """All the settings under which the section is at hand for these data."""
        return cached_keys(analysis.source, self.name)

    def previewed(self, analysis: Analysis) -> Section | None:
        """The preview, unless the section itself is at hand. A refusal is left for the section to report."""
        if self.preview is None or not self.needs.is_met(analysis) or self.is_cached(analysis):
            return None
        try:
            return self._finished(self.preview(analysis), analysis, [])
        except Refusal:
            return None

    def _answer(self, analysis: Analysis) -> Section | None:
        try:
            return self._finished(self.build(analysis), analysis, [OPEN_REPAIRS])
        except Refusal as refusal:
            return Section(self.title, refusal_words(analysis, refusal), tone="refused")

    def _finished(self, section: Section | None, analysis: Analysis, remedies: list[Action]) -> Section | None:
        """The section with its charts labelled, saying first if its lives may be none, or are times between repairs.

        The `remedies` are offered if the latter could change the decision.
        """
        section = _with_labelled_charts(section, analysis)
        if section is None or not self.needs.of_lives:
            return section
        renewal = renewal_cautions(analysis)
        cautions = [*row_cautions(analysis), *renewal]
        if not cautions:
            return section
        # A section that is built from another part's has them already.
        others = [caution for caution in section.cautions if caution not in cautions]
        actions = [action for action in section.actions if action is not OPEN_REPAIRS]
        is_decisive = any(caution.weight == Weight.DECISIVE for caution in renewal)
        return replace(
            section, cautions=[*cautions, *others], actions=[*remedies, *actions] if is_decisive else actions
        )


def _cache_key(analysis: Analysis) -> Settings:
    """The settings but for the report's, on which no section depends."""
    return replace(analysis.settings, report=ReportSettings())


def _with_labelled_charts(section: Section | None, analysis: Analysis) -> Section | None:
    """The section with each chart's facts and origin, and with "Plant 2" in a legend for a group named only "2"."""
    if section is None or not section.charts:
        return section
    names = analysis.groups if analysis.reading.data is not None else ()
    labels = {name: words for name in names if (words := group_words(analysis, name)) != name}
    doubts = [Figure("Caution", caution) for caution in section.decisive_cautions]
    finding = [] if section.figures else [Figure("Finding", section.sentence)]
    origin = _origin(analysis)
    charts = [
        replace(
            chart,
            spec=relabelled(chart.spec, labels),
            facts=chart.facts or section.figures,
            origin=[*([] if chart.facts else finding), *doubts, *origin],
            legend=labels,
        )
        for chart in section.charts
    ]
    return replace(section, charts=charts)


def _origin(analysis: Analysis) -> list[Figure]:
    source = analysis.source
    return [
        Figure("Sample", totals_words(analysis), groups_shown_words(analysis)),
        Figure("Confidence level", percent(analysis.level, 4)),
        Figure("File", source.name, source.credit),
    ]


def part(
    name: str, title: str, *, usual: bool = False, preview: Builder | None = None, needs: Need = LIVES
) -> Callable[[Builder], Part]:
    """Make a function from Analysis to Section a Part."""
    return lambda build: Part(name, title, build, usual, preview, needs)
