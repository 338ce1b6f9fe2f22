"""Is the fleet getting better or worse? The mean cumulative function and the trend tests."""

import math
from collections.abc import Iterator, Mapping
from typing import Literal

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, listed, p_value, percent
from survcore.cautions import Caution, Weight, with_codes
from survcore.charts.axes import Axis, age_title, span_of
from survcore.charts.marks import Line, Mark
from survcore.charts.plot import plot
from survcore.charts.repairs import systems_footer
from survcore.repair_history import ALL_SYSTEMS
from survcore.repairable.trend_tests import TREND_TESTS
from survcore.results.repairs.fleet import fleet_of, is_very_long, measure_of, significance, split_histories, split_of
from survcore.results.repairs.gaps_as_lives import TREND_IN_GAPS, renewal_cautions
from survcore.results.repairs.mean_curves import DrawnCurve, drawn_curves
from survcore.results.repairs.systems import fleet_ranking
from survcore.results.repairs.trend_verdict import (
    DETERIORATING,
    IMPROVING,
    NO_TREND,
    Trend,
    deciding_test,
    fleet_trend,
    split_trends,
    trend_tests,
    verdict_of,
)
from survcore.sections.phrases import by_name, group_words, p_cell, refusal_cautions
from survcore.sections.repairs.repair_cautions import misfit_cautions, record_cautions, scatter_cautions
from survcore.sections.repairs.repair_words import (
    LOG,
    VERDICTS,
    bounds_method,
    clock_axis,
    clock_title,
    measure_title,
    mtbf_figure,
    mtbf_words,
    per_system,
    system_names,
    three_digits,
    why_stricter,
)
from survcore.sections.section import Chart, Figure, LazyRows, Section, Table, part

_TONES: dict[str, Literal["good", "bad"]] = {DETERIORATING: "bad", IMPROVING: "good"}
_FEW_FOR_A_TREND = 20


def _preview(analysis: Analysis) -> Section | None:
    """The chart alone, where the checks of so long a log take a while."""
    if not is_very_long(analysis):
        return None
    return Section("A first look", "Checking the trend.", charts=[_chart(analysis, drawn_curves(analysis)[0])])


@part("repairs", "Trend in the repairs", usual=True, preview=_preview, needs=LOG)
def trend(analysis: Analysis) -> Section:
    answer, (curves, refusals) = fleet_trend(analysis), drawn_curves(analysis)
    split = split_trends(analysis) if split_of(analysis) != "none" else {}
    test = TREND_TESTS[deciding_test(analysis.settings.repairs.bounds)].label
    return Section(
        trend.title,
        _sentence(analysis, answer),
        figures=list(_figures(analysis, answer)),
        charts=[_chart(analysis, curves)],
        tables=[*_split_table(analysis, split), *_tests_table(analysis), *_curve_tables(analysis, curves)],
        cautions=[
            *_trend_cautions(analysis, answer, split),
            *record_cautions(analysis),
            *scatter_cautions(analysis),
            *by_name(analysis, {name: drawn.curve.cautions for name, drawn in curves.items()}),
            *refusal_cautions(analysis, refusals, among=len(curves) + len(refusals)),
            Caution(_as_good_as_new(analysis, answer), "as-good-as-new", Weight.NOTE),
        ],
        method=(
            f"Nelson's mean cumulative function. The verdict is by the {test} test, at "
            f"{percent(significance(analysis.level))}.{why_stricter(analysis)} {_mtbf_method(answer)} "
            f"{bounds_method(analysis)}"
        ),
        tone=_TONES.get(answer.verdict, "plain"),
    )


def _sentence(analysis: Analysis, answer: Trend) -> str:
    mtbf = mtbf_words(analysis, answer.mtbf, per_system(analysis))
    if answer.is_shown:
        pace = "faster" if answer.verdict == DETERIORATING else "more slowly"
        verdict = f"Failures are coming {pace} ({p_value(answer.p_value)})."
    elif answer.verdict == NO_TREND:
        verdict = f"No trend is shown ({p_value(answer.p_value)})."
    else:
        verdict = "There are too few repairs to test for a trend."
    if not answer.follows_law:
        return f"{verdict} The time between failures {'has averaged' if answer.law else 'is'} {mtbf}."
    change = "down" if answer.verdict == DETERIORATING else "up"
    earlier = f", {change} from {three_digits(answer.earlier)}" if math.isfinite(answer.earlier) else ""
    return f"{verdict} The time between failures is now {mtbf}{earlier}."


def _as_good_as_new(analysis: Analysis, answer: Trend) -> str:
    """What the tests show of the supposition that the times between repairs can be taken for lives."""
    supposition = "The other pages suppose that a repair makes a system as good as new."
    if with_codes(renewal_cautions(analysis), TREND_IN_GAPS):
        return f"{supposition} It does not: the times between repairs change as the systems age."
    if answer.is_shown:
        return f"{supposition} The trend casts doubt on that, but a test of the times between repairs does not."
    if answer.verdict == NO_TREND:
        return f"{supposition} Nothing here speaks against that, which is no proof."
    return f"{supposition} There are too few repairs to tell."


def _mtbf_method(answer: Trend) -> str:
    if answer.follows_law:
        return "The MTBF now is the power law's at the ends of the records; the earlier one, over their first quarter."
    return "The MTBF is the running time over the failures."


def _figures(analysis: Analysis, answer: Trend) -> Iterator[Figure]:
    yield Figure("Trend", VERDICTS[answer.verdict], "" if math.isnan(answer.p_value) else p_value(answer.p_value))
    yield mtbf_figure(analysis, "MTBF now" if answer.follows_law else "MTBF", answer.mtbf)
    fleet, ranking = fleet_of(analysis), fleet_ranking(analysis)
    yield Figure("Repairs", f"{fleet.total_repairs:,}", f"on {counted(fleet.systems, 'system')}")
    if not math.isnan(ranking.comparison.p_value):
        worst = ranking.bad_actors
        yield Figure("Bad actors", f"{worst.size:,}" if worst.size else "none shown", system_names(analysis, worst))


def _trend_cautions(analysis: Analysis, answer: Trend, split: Mapping[str, Trend]) -> Iterator[Caution]:
    if answer.is_shown and not answer.follows_law:
        text = (
            "The systems show a trend, but no one power law follows it, as when the worst are watched for the shortest "
            "time. The MTBF given is the average over the records, not the present one."
        )
        yield Caution(text, "trend-without-law", Weight.DECISIVE)
    else:
        yield from misfit_cautions(analysis, answer.law.shape if answer.law and answer.follows_law else None)
    if answer.law and answer.follows_law:
        yield from answer.law.cautions
    for verdict in (DETERIORATING, IMPROVING):
        names = [group_words(analysis, name) for name, own in split.items() if own.verdict == verdict]
        if names and verdict != answer.verdict:
            text = (
                f"Unlike the whole, {listed(names)} {'is' if len(names) == 1 else 'are'} {VERDICTS[verdict].lower()}."
            )
            yield Caution(text, "trend-in-a-part", Weight.DECISIVE)
    if (measure := measure_of(analysis)) != "repairs":
        text = f"The verdict is by the count of repairs. The chart adds up their {measure}, which is not tested."
        yield Caution(text, "untested-measure", Weight.DECISIVE)
    if answer.is_hinted and answer.present:
        text = (
            f"A trend is not ruled out. If the power law holds, the time between failures is now "
            f"{mtbf_words(analysis, answer.present)}."
        )
        yield Caution(text, "trend-not-ruled-out")
    if answer.verdict == NO_TREND and (repairs := fleet_of(analysis).total_repairs) < _FEW_FOR_A_TREND:
        yield Caution(f"With only {counted(repairs, 'repair')}, even a strong trend could go unseen.", "few-repairs")


def _chart(analysis: Analysis, curves: Mapping[str, DrawnCurve]) -> Chart:
    marks: list[Mark] = []
    for name, drawn in curves.items():
        marks.append(Line(name, drawn.ages, drawn.mean.value, drawn.mean.lower, drawn.mean.upper, step=True))
        if drawn.law_ages is not None and drawn.law_mean is not None:
            marks.append(Line(name, drawn.law_ages, drawn.law_mean, style="thin", caption="power law"))
    highest = max(float(drawn.mean.value[-1]) for drawn in curves.values())
    uppers = [np.minimum(drawn.mean.upper, 1.7 * highest or np.inf) for drawn in curves.values()]
    x = clock_axis(analysis, [drawn.curve.last_age for drawn in curves.values()])
    y = Axis(f"Cumulative {measure_title(analysis)}", span_of(highest, *uppers, zero=True), text=three_digits)
    watched = {name: drawn.curve.at_risk for name, drawn in curves.items()}
    if split_of(analysis) == "mode":
        watched = {"": next(iter(watched.values()))}
    has_law = any(drawn.law_ages is not None for drawn in curves.values())
    caption = (
        f"A curve that bends upward means a rising rate. Shading: {percent(analysis.level, 4)} bounds."
        f"{' Smooth line: the power law.' if has_law else ''}{_left_out(analysis, len(curves))}"
    )
    spec = plot(marks, x, y, names=list(split_histories(analysis)), footer=systems_footer(watched, x))
    return Chart("Mean cumulative function", spec, caption)


def _left_out(analysis: Analysis, drawn: int) -> str:
    fleet, split = fleet_of(analysis), split_of(analysis)
    if split == "group" and drawn < (groups := len(fleet.by_group())):
        return f" Drawn: {drawn} of {groups:,} groups. The verdict is on them all."
    if (
        split == "mode"
        and fleet.mode is not None
        and drawn < (modes := fleet.mode.remove_unused_categories().categories.size)
    ):
        return f" Drawn: the {drawn} commonest of {modes:,} failure modes."
    return ""


def _split_table(analysis: Analysis, split: Mapping[str, Trend]) -> Iterator[Table]:
    if not split:
        return
    histories, title = split_histories(analysis), "Group" if split_of(analysis) == "group" else "Failure mode"
    mtbf = age_title(analysis.unit, "MTBF now")
    rows = [
        {
            title: name,
            "Systems": histories[name].systems,
            "Repairs": histories[name].total_repairs,
            "Trend": VERDICTS[own.verdict],
            "p-value": own.p_value,
            mtbf: own.mtbf.value,
            "Lower bound": own.mtbf.lower,
            "Upper bound": own.mtbf.upper,
        }
        for name, own in split.items()
    ]
    caption = (
        f"The p-values allow for the {len(split)} tests made. The MTBF is by the power law where a trend is shown, and "
        f"else the average, with {percent(analysis.level, 4)} bounds."
    )
    formats = {"p-value": p_cell} | dict.fromkeys([mtbf, "Lower bound", "Upper bound"], three_digits)
    yield Table(f"Trend by {title.lower()}", pd.DataFrame(rows), formats, caption)


def _tests_table(analysis: Analysis) -> Iterator[Table]:
    rows = [
        {
            "Test": TREND_TESTS[name].label,
            "Statistic": test.statistic,
            "p-value": test.p_value,
            "Finding": VERDICTS[verdict_of(test, test.p_value, analysis.level)],
            "About it": TREND_TESTS[name].help,
        }
        for name, test in trend_tests(fleet_of(analysis)).items()
    ]
    if rows:
        formats = {"Statistic": lambda statistic: f"{statistic:,.2f}", "p-value": p_cell}
        caption = "Each repair is set against its own system's record."
        yield Table("Trend tests", pd.DataFrame(rows), formats, caption, folded=True)


def _curve_tables(analysis: Analysis, curves: Mapping[str, DrawnCurve]) -> Iterator[Table]:
    for name, drawn in curves.items():
        if drawn.curve.ages.size:
            whose = "" if name == ALL_SYSTEMS else f": {group_words(analysis, name)}"
            yield Table(f"Mean cumulative function{whose}", _curve_rows(analysis, drawn), folded=True)


def _curve_rows(analysis: Analysis, drawn: DrawnCurve) -> LazyRows:
    curve, level, method = drawn.curve, analysis.level, analysis.settings.repairs.bounds
    age, mean = age_title(analysis.unit, clock_title(analysis)), f"Mean {measure_title(analysis)}"

    def rows(part: slice) -> pd.DataFrame:
        ages = curve.ages[part]
        lower, upper = curve.interval(ages, level, method=method)
        columns = {age: ages, "At risk": curve.at_risk(ages), mean: curve.value(ages)}
        return pd.DataFrame(columns | {"Lower bound": lower, "Upper bound": upper})

    return LazyRows(curve.ages.size, rows)
