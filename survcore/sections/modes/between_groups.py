"""Does a mode strike one group more than another?"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.estimate import UNKNOWN
from survcore.basics.wording import b_life, counted, listed, number, p_value, percent
from survcore.cautions import Caution, Weight
from survcore.charts.axes import age_title
from survcore.charts.paper import Series, paper_plot
from survcore.life_data import LifeData
from survcore.parametric import Fit, Paper
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS
from survcore.results.fit_bounds import BoundedFit
from survcore.results.modes.between_groups import ModeTest, compared_mode, mode_in_each_group, mode_tests
from survcore.results.modes.mode_fit import mode_fit_settings
from survcore.results.modes.ranking import with_mode_bounds
from survcore.sections.fit.fit_words import bound_text, bounded_life
from survcore.sections.fit.paper_chart import point_series
from survcore.sections.modes.mode_words import MODES
from survcore.sections.phrases import as_subject, group_words
from survcore.sections.section import Chart, Section, Table, part

TITLE = "Does a mode differ between groups?"
_POINTS = 150  # for each group


def _preview(analysis: Analysis) -> Section | None:
    """The test and the lines, to look at while the lines' bounds are worked out."""
    if len(analysis.groups) < 2:
        return None
    tests, chosen = mode_tests(analysis)[0], compared_mode(analysis)
    each = mode_in_each_group(analysis, chosen.mode)
    fits = {name: BoundedFit(fit) for name, fit in each.items() if isinstance(fit, Fit)}
    chart = _chart(analysis, chosen.mode, each, fits)
    return Section("A first look", _sentence(analysis, chosen, tests), charts=[chart])


@part("modes-by-group", TITLE, preview=_preview, needs=MODES)
def modes_between_groups(analysis: Analysis) -> Section | None:
    if len(analysis.groups) < 2:
        return None
    (tests, refusals), chosen = mode_tests(analysis), compared_mode(analysis)
    each = mode_in_each_group(analysis, chosen.mode)
    fits = {name: with_mode_bounds(fit, analysis) for name, fit in each.items() if isinstance(fit, Fit)}
    cautions = [*chosen.test.cautions]
    cautions += [Caution(f"{mode}: {why}", why.code or "not-estimable") for mode, why in refusals.items()]
    if unfitted := [group_words(analysis, name) for name in analysis.groups if name not in fits]:
        text = f"No line is drawn for {listed(unfitted)}, with too few failures by {chosen.mode}. The test counts them."
        cautions.append(Caution(text, "too-few-for-a-line", Weight.NOTE))
    return Section(
        TITLE,
        _sentence(analysis, chosen, tests),
        charts=[replace(_chart(analysis, chosen.mode, each, fits), focus=chosen.worst[0])],
        tables=[_group_table(analysis, chosen, fits), _test_table(analysis, tests)],
        cautions=cautions,
        method="The log-rank test of each mode's failure rate, with the other modes' failures as suspensions. Holm's "
        "p-values allow for testing several modes.",
    )


def _sentence(analysis: Analysis, chosen: ModeTest, tests: list[ModeTest]) -> str:
    if not chosen.differs:
        others = [test.mode for test in tests if test.differs]
        rest = f"One was in {listed(others, 3)}." if others else "Nor was one shown in any other mode."
        return f"No difference between the groups was shown in {chosen.mode} ({p_value(chosen.p_holm)}). {rest}"
    name, observed, expected = chosen.worst
    return (
        f"{chosen.mode} differs between the groups ({p_value(chosen.p_holm)}). "
        f"{as_subject(group_words(analysis, name))} had {counted(observed, 'such failure')}, "
        f"where {number(expected, 2)} would be its share."
    )


def _chart(analysis: Analysis, mode: str, each: Mapping[str, Fit | LifeData], fits: Mapping[str, BoundedFit]) -> Chart:
    fraction, series = analysis.settings.b_life, list[Series]()
    for name, source in each.items():
        points = point_series(name, source, analysis, most=_POINTS)
        if fitted := fits.get(name):
            limits = (
                partial(fitted.life_band, exact_at=np.unique([fraction / 10, fraction, 0.5])) if fitted.method else None
            )
            points = replace(points, model=fitted.fit.model, limits=limits, marked=bounded_life(fitted, analysis))
        series.append(points)
    papers = [fitted.fit.paper for fitted in fits.values()]
    paper = papers[0] if papers else Paper(DISTRIBUTIONS[mode_fit_settings(analysis).distribution])
    spec = paper_plot(paper, series, analysis.unit, fraction, names=list(analysis.groups))
    caption = f"Each line is {mode} as if it acted alone. Shaded: {percent(analysis.level, 4)} bounds."
    return Chart(f"{mode} in each group", spec, caption)


def _group_table(analysis: Analysis, chosen: ModeTest, fits: Mapping[str, BoundedFit]) -> Table:
    fraction, rows = analysis.settings.b_life, []
    life_title = age_title(analysis.unit, f"{b_life(fraction)} alone")
    expected = {str(row.group): row.expected for row in chosen.test.to_frame().itertuples()}
    for name, data in analysis.groups.items():
        life = fits[name].life(fraction) if name in fits else UNKNOWN
        counts = {"Units": data.units, "Failures": chosen.failures[name], "Expected": expected.get(name, 0.0)}
        lives = {life_title: life.value, "From": life.lower, "To": life.upper}
        rows.append({"Group": group_words(analysis, name), **counts, **lives})
    formats = dict.fromkeys(["Expected", life_title, "From", "To"], bound_text(number))
    caption = f"Expected is if the groups were alike. From and to are {percent(analysis.level, 4)} bounds."
    return Table("The mode in each group", pd.DataFrame(rows), formats, caption)


def _test_table(analysis: Analysis, tests: list[ModeTest]) -> Table:
    rows = [
        {
            "Mode": test.mode,
            "Failures": sum(test.failures.values()),
            "p (Holm)": test.p_holm,
            "Difference": "Shown" if test.differs else "Not shown",
            "Worst group": group_words(analysis, test.worst[0]) if test.differs else None,
        }
        for test in tests
    ]
    formats = {"p (Holm)": lambda p: p_value(p).removeprefix("p ").removeprefix("= ")}
    return Table("Every mode between the groups", pd.DataFrame(rows), formats)
