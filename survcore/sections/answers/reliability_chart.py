"""The calculator's chart: the fit over the observed curve, and where the figures asked for lie on it."""

from collections.abc import Iterator

from survcore.analysis import Analysis
from survcore.basics.wording import percent
from survcore.charts.axes import Axis, age_axis, percent_axis
from survcore.charts.curves import curve_marks
from survcore.charts.decisions import fitted_lines
from survcore.charts.marks import Line, Mark, Points
from survcore.charts.plot import plot
from survcore.charts.tables import reliability_span
from survcore.decisions.estimates import estimate_or_lower_bound
from survcore.decisions.extrapolation import ages_watched
from survcore.results.answers.calculator import Answers, calculator_inputs, fitted_line
from survcore.results.answers.group_fits import GroupFit
from survcore.sections.answers.answer_words import FIRST_LOOK
from survcore.sections.section import Chart, Section

_TITLE = "Fitted and observed reliability"
_FARTHEST = 10  # times the oldest age: a B-life past it is left off the chart
_PAST_B_LIFE = 4  # times the B-life: how far the chart of an accelerated test runs
_MAX_SHADED = 2  # groups


def reliability_chart(analysis: Analysis, groups: list[GroupFit], answers: dict[str, Answers]) -> Chart:
    oldest, asked = max(ages_watched(group.data)[1] for group in groups), calculator_inputs(analysis).age
    lives = {name: estimate_or_lower_bound(own.life.fitted) for name, own in answers.items()}
    if groups[0].is_carried:  # the oldest carried age can dwarf every age of interest
        oldest = min(oldest, _PAST_B_LIFE * max(lives.values()))
    in_view = [1.1 * life for life in lives.values() if 0 < life < _FARTHEST * oldest]
    x, shaded = age_axis(analysis.unit, [oldest, 1.1 * asked], in_view), len(groups) <= _MAX_SHADED
    marks = [mark for group in groups for mark in _lines(analysis, group, x, shaded)]
    lowest, _ = reliability_span([mark for mark in marks if isinstance(mark, Line)])
    y = percent_axis("Reliability", (lowest, 1 + 0.03 * (1 - lowest)))  # room for a diamond at 100%
    for name, own in answers.items():
        ages = [lives[name], asked]
        heights = [1 - analysis.settings.b_life, estimate_or_lower_bound(own.reliability.fitted)]
        marks.append(Points(name, ages, heights, "marker", {"Age": (ages, x.text), y.title: (heights, percent)}))
    return Chart(_TITLE, plot(marks, x, y, names=list(answers), height=330), _caption(analysis, groups, shaded))


def fits_without_bounds(analysis: Analysis, groups: list[GroupFit], sentence: str) -> Section:
    """A preview of the fits over the observed curves."""
    x = age_axis(analysis.unit, [ages_watched(group.data)[1] for group in groups])
    marks = [mark for group in groups for mark in _lines(analysis, group, x, shaded=False)]
    y = percent_axis("Reliability", reliability_span([mark for mark in marks if isinstance(mark, Line)]))
    spec = plot(marks, x, y, names=[group.name for group in groups], height=330)
    return Section(FIRST_LOOK, sentence, charts=[Chart(_TITLE, spec, "Thick: the fit. Thin: observed.")])


def _lines(analysis: Analysis, group: GroupFit, x: Axis, shaded: bool) -> Iterator[Mark]:
    if group.curve:
        yield from curve_marks(group.name, group.curve, x, ticks=False, style="thin", caption="observed")
    if group.fit:
        caption = "lower bound" if group.is_bound else "fitted"
        ages, surviving = fitted_line(analysis, group, x.span[1], bounded=shaded)
        yield from fitted_lines(group.name, ages, surviving, group.ages_covered, caption)


def _caption(analysis: Analysis, groups: list[GroupFit], shaded: bool) -> str:
    level = percent(analysis.level, 4)
    if not any(group.fit for group in groups):
        return "The observed curve."
    if all(group.is_bound for group in groups):
        line = f"the {level} lower bound"
    else:
        line = f"the fit, with {level} bounds shaded" if shaded else "the fit"
    observed = " Thin: observed." if any(group.curve for group in groups) else ""
    where = "past the ages that the test reached" if groups[0].is_carried else "where it is an extrapolation"
    return f"Thick: {line}; dashed {where}.{observed} Diamonds: the figures asked for."
