"""MTBF and failure rate from totals of exposure and failures."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.estimate import Estimate
from survcore.basics.wording import listed, p_value, percent
from survcore.cautions import Caution
from survcore.charts.axes import age_title
from survcore.charts.decisions import Range, life_axis, ranges
from survcore.charts.marks import Rule
from survcore.charts.plot import shortened
from survcore.results.repairs.ranked_totals import USUAL_TOTALS_ROWS, RankedTotals, ranked_totals
from survcore.sections.phrases import per_stretch, rate_stretch
from survcore.sections.repairs.repair_words import TOTALS, bounds_of, duration, mtbf_figure, mtbf_words, three_digits
from survcore.sections.section import Chart, Figure, Section, Table, part

_CONSTANT = (
    "A constant failure rate is assumed: totals cannot show wear-out or early failures. An MTBF is the inverse of that "
    "rate, not a life to expect."
)


@part("totals", "MTBF from totals", usual=True, needs=TOTALS)
def totals(analysis: Analysis) -> Section:
    ranked = ranked_totals(analysis)
    return Section(
        totals.title,
        _sentence(analysis, ranked),
        figures=list(_figures(analysis, ranked)),
        charts=[_chart(analysis, ranked)],
        tables=[_table(analysis, ranked)],
        cautions=list(_cautions(ranked)),
        method=(
            "Failures over exposure, with exact (chi-squared) bounds for an exposure that did not end at a failure. "
            "A row is worse than the rest by a binomial test, adjusted by Holm's method for the number of rows."
        ),
    )


def _row(figures: Estimate, place: int) -> Estimate[float]:
    return Estimate(float(figures.value[place]), float(figures.lower[place]), float(figures.upper[place]))


def _sentence(analysis: Analysis, ranked: RankedTotals) -> str:
    overall = f"At a constant rate, the MTBF is {mtbf_words(analysis, ranked.pooled_mtbf)}"
    if len(ranked.rows) == 1 or np.isnan(ranked.p_value):
        return f"{overall}."
    if ranked.is_worse.any():
        worst = ranked.clearly_worst
        name, mtbf = ranked.rows["name"][worst], duration(ranked.mtbf.value[worst], analysis.unit)
        return f"{overall} over all. {name} stands out most, at {mtbf}."
    if ranked.rates_differ:
        return f"{overall} over all. The rates differ ({p_value(ranked.p_value)})."
    return f"{overall} over all. No difference is shown among the {len(ranked.rows):,} ({p_value(ranked.p_value)})."


def _rate_scale(analysis: Analysis, ranked: RankedTotals) -> tuple[float, str, Callable[[float], str]]:
    """What a rate is multiplied by, the words for that, and how it then reads."""
    if ranked.units_a_year:
        is_rare = ranked.pooled_rate.value * ranked.units_a_year < 0.5
        return ranked.units_a_year, "per year", percent if is_rare else three_digits
    stretch = rate_stretch(30 * min(ranked.pooled_mtbf.value, ranked.rows["exposure"].sum()))
    return stretch, per_stretch(stretch, analysis.unit), three_digits


def _figures(analysis: Analysis, ranked: RankedTotals) -> Iterator[Figure]:
    scale, per, text = _rate_scale(analysis, ranked)
    rate, rows = ranked.pooled_rate, ranked.rows
    yield mtbf_figure(analysis, "MTBF over all", ranked.pooled_mtbf)
    yield Figure(
        f"Failure rate {per}",
        text(scale * rate.value),
        bounds_of(analysis, rate, lambda end: text(scale * end)),
    )
    yield Figure("Failures", f"{rows['failures'].sum():,.0f}", f"in {duration(rows['exposure'].sum(), analysis.unit)}")
    if len(rows) > 1:
        worse = rows["name"][ranked.is_worse]
        yield Figure(
            "Worse than the rest", f"{len(worse):,} of {len(rows):,}" if len(worse) else "none shown", listed(worse, 3)
        )


def _cautions(ranked: RankedTotals) -> Iterator[Caution]:
    yield Caution(_CONSTANT, "constant-rate")
    if ranked.rates_differ:
        text = (
            f"The rates differ ({p_value(ranked.p_value)}), so the figures over all hold only for this mix. "
            "A difference may come from age or duty, which totals do not show."
        )
        yield Caution(text, "unlike-systems")


def _chart(analysis: Analysis, ranked: RankedTotals) -> Chart:
    rows = len(ranked.rows)
    drawn = ranked.drawn(analysis.settings.repairs.rows or USUAL_TOTALS_ROWS)
    bars = [Range(shortened(str(ranked.rows["name"][place]), 32), _row(ranked.mtbf, place), "MTBF") for place in drawn]
    overall = float(ranked.pooled_mtbf.value)
    line = Rule(x=overall, label="Over all") if rows > 1 and np.isfinite(overall) else None
    caption = (
        f"The shortest MTBF first, at a constant rate. Dot: the estimate. "
        f"Bar: exact {percent(analysis.level, 4)} bounds. Arrowhead: no bound within the chart."
    )
    if len(drawn) < rows:
        caption += f" Drawn: {len(drawn)} of {rows:,}, those worse than the rest and those with the most failures."
    return Chart("MTBF, ranked", ranges(bars, life_axis(analysis.unit, "MTBF", bars, overall), line), caption)


def _table(analysis: Analysis, ranked: RankedTotals) -> Table:
    (scale, per, text), rows = _rate_scale(analysis, ranked), ranked.rows
    exposure, rate = age_title(analysis.unit, "Exposure"), "Annualised rate" if text is percent else f"Rate {per}"
    given = {"name": "Name", "group": "Group", "units": "Units", "exposure": exposure, "failures": "Failures"}
    frame = pd.DataFrame({title: rows[name] for name, title in given.items() if name in rows})
    frame[age_title(analysis.unit, "MTBF")] = ranked.mtbf.value
    frame["MTBF lower"], frame["MTBF upper"] = ranked.mtbf.lower, ranked.mtbf.upper
    frame[rate] = scale * ranked.rate.value
    frame["Rate lower"], frame["Rate upper"] = scale * ranked.rate.lower, scale * ranked.rate.upper
    if len(rows) > 1:
        frame["Worse than the rest"] = ranked.is_worse
    formats = dict.fromkeys([rate, "Rate lower", "Rate upper"], text)
    caption = f"Lower and upper: exact {percent(analysis.level, 4)} bounds. The highest rate is first."
    more = [name for name in ("Units", exposure) if name in frame]
    return Table("MTBF and failure rate", frame, formats, caption, more=more)
