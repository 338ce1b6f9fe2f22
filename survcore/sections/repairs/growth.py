"""Crow-AMSAA: the power law on log-log paper, the cumulative and the present MTBF, and the age at a target."""

import math
from collections.abc import Iterator

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import number, percent
from survcore.cautions import Caution, Weight
from survcore.charts.axes import Axis, age_title, span_of
from survcore.charts.marks import Line, Mark, Points, Rule
from survcore.charts.plot import plot
from survcore.results.repairs.fleet import log_of
from survcore.results.repairs.growth import NOT_GROWING, REACHED, Growth, Target, growth_of
from survcore.results.repairs.trend_verdict import DETERIORATING
from survcore.sections.repairs.repair_cautions import misfit_cautions, record_cautions, scatter_cautions
from survcore.sections.repairs.repair_words import (
    LOG,
    bounds_method,
    bounds_of,
    clock_axis,
    duration,
    mtbf_figure,
    mtbf_words,
    per_system,
    three_digits,
)
from survcore.sections.section import Chart, Figure, Section, Table, part

_OBSERVED, _LAW, _CUMULATIVE, _INSTANTANEOUS = "Observed", "Power law", "Cumulative MTBF", "Instantaneous MTBF"
_FAR = 3  # times the age now


@part("crow-amsaa", "Crow-AMSAA", usual=True, needs=LOG)
def growth(analysis: Analysis) -> Section:
    fitted = growth_of(analysis)
    target = fitted.target
    return Section(
        growth.title,
        _target_sentence(analysis, fitted, target) if target else _sentence(analysis, fitted),
        figures=list(_figures(analysis, fitted)),
        charts=[_log_log_chart(analysis, fitted), _mtbf_chart(analysis, fitted)],
        tables=[_table(analysis, fitted)],
        cautions=[
            *_cautions(analysis, fitted),
            *misfit_cautions(analysis, fitted.law.shape),
            *fitted.law.cautions,
            *record_cautions(analysis),
            *scatter_cautions(analysis),
        ],
        method=(
            "A power-law process, by maximum likelihood with no correction for bias, and likelihood-ratio bounds. "
            f"{bounds_method(analysis)}"
        ),
        tone="plain" if target is None else "good" if target.is_shown else "open",
    )


def _sentence(analysis: Analysis, fitted: Growth) -> str:
    trend, shape = fitted.trend, f"shape is {three_digits(fitted.shape.value)} ({bounds_of(analysis, fitted.shape)})"
    average = duration(trend.average.value, analysis.unit)
    if not trend.follows_law:
        finding = "which does not follow the systems' own trend" if trend.is_shown else "and no trend is shown"
        return f"The power law's {shape}, {finding}. The cumulative MTBF is {average}."
    meaning = "reliability is falling" if trend.verdict == DETERIORATING else "reliability is growing"
    if fitted.shape.lower < 1 < fitted.shape.upper:
        meaning = f"by the trend test {meaning}, though these bounds take in 1"
    now = duration(trend.mtbf.value, analysis.unit)
    return f"The power law's {shape}: {meaning}. The MTBF is now about {now}, against a cumulative {average}."


def _target_sentence(analysis: Analysis, fitted: Growth, target: Target) -> str:
    wanted = f"The target MTBF of {duration(target.mtbf, analysis.unit)}"
    now = f"The MTBF is now {mtbf_words(analysis, fitted.trend.mtbf)}."
    if target.state == REACHED:
        return f"{wanted} is {'met' if target.is_shown else 'met by the estimate, but not by its lower bound'}. {now}"
    if target.state == NOT_GROWING or target.age is None:
        return f"{wanted} is not met, and no growth is shown that would bring it nearer. {now}"
    if not math.isfinite(target.age.value):
        return f"{wanted} is out of reach at this rate of growth. {now}"
    return (
        f"{wanted} is reached at about {duration(target.age.value, analysis.unit)} "
        f"({bounds_of(analysis, target.age)}), if growth goes on. "
        f"That is {duration(target.age.value - fitted.age_now, analysis.unit)} more{per_system(analysis)}."
    )


def _figures(analysis: Analysis, fitted: Growth) -> Iterator[Figure]:
    yield Figure("Shape", three_digits(fitted.shape.value), bounds_of(analysis, fitted.shape))
    yield mtbf_figure(analysis, _CUMULATIVE, fitted.trend.average)
    if fitted.trend.present:
        label = "MTBF now" if fitted.trend.follows_law else "MTBF now, if the power law holds"
        yield mtbf_figure(analysis, label, fitted.trend.present)
    if fitted.target and (age := fitted.target.age) and math.isfinite(age.value):
        yield Figure("Target reached at", duration(age.value, analysis.unit), bounds_of(analysis, age))


def _cautions(analysis: Analysis, fitted: Growth) -> Iterator[Caution]:
    if fitted.target and (age := fitted.target.age) and math.isfinite(age.value):
        ratio = age.value / fitted.age_now
        text = (
            f"This is an extrapolation, to {number(ratio, 2)} times the time so far. Growth lasts only while faults "
            "are being designed out."
        )
        yield Caution(text, "extrapolation", Weight.DECISIVE if ratio > _FAR else Weight.WARNING)
    if not log_of(analysis).new_at_zero:
        text = "Time counts from the start of the log, not from new: the shape does not tell how the systems age."
        yield Caution(text, "arbitrary-origin", Weight.NOTE)


def _log_log_chart(analysis: Analysis, fitted: Growth) -> Chart:
    within = fitted.law_ages <= fitted.law.history.end.max() * 1.0001
    ages, law = fitted.law_ages[within], fitted.expected
    x = clock_axis(analysis, ages, fitted.ages, log=True)
    title = f"Cumulative repairs{per_system(analysis)}"
    y = Axis(
        title, span_of(fitted.observed, law.value[within], law.upper[within][-1:], log=True), True, text=three_digits
    )
    marks: list[Mark] = [
        Line(_LAW, ages, law.value[within], law.lower[within], law.upper[within]),
        Points(
            _OBSERVED,
            fitted.ages,
            fitted.observed,
            tips={"At": (fitted.ages, x.text), "Repairs": (fitted.observed, three_digits)},
        ),
    ]
    caption = (
        "The power law is a straight line here, whose slope is the shape: above 1, failures come faster. "
        f"Shading: {percent(analysis.level, 4)} bounds."
    )
    return Chart("Repairs on log-log paper", plot(marks, x, y, names=[_LAW, _OBSERVED]), caption)


def _mtbf_chart(analysis: Analysis, fitted: Growth) -> Chart:
    ages, now = fitted.law_ages, fitted.instantaneous_mtbf
    x = clock_axis(analysis, ages, log=True)
    wanted = [fitted.target.mtbf] if fitted.target else []
    span = span_of(
        fitted.observed_mtbf,
        now.value,
        fitted.cumulative_mtbf,
        now.lower[-1],
        now.upper[-1],
        wanted,
        log=True,
        margin=0.08,
    )
    y = Axis(age_title(analysis.unit, "MTBF"), span, True, text=lambda mtbf: duration(mtbf, analysis.unit))
    marks: list[Mark] = [
        Line(_INSTANTANEOUS, ages, now.value, now.lower, now.upper),
        Line(_CUMULATIVE, ages, fitted.cumulative_mtbf),
        Points(
            _CUMULATIVE,
            fitted.ages,
            fitted.observed_mtbf,
            tips={"At": (fitted.ages, x.text), "Observed": (fitted.observed_mtbf, y.text)},
        ),
        *(Rule(y=mtbf, label="Target") for mtbf in wanted),
    ]
    if ages[-1] > 1.01 * fitted.law.history.end.max():
        marks.append(Rule(x=fitted.age_now, label="Now"))
    caption = f"Lines: the power law. Points: as observed. Shading: {percent(analysis.level, 4)} bounds."
    return Chart("Cumulative and instantaneous MTBF", plot(marks, x, y, height=340), caption)


def _table(analysis: Analysis, fitted: Growth) -> Table:
    shape = fitted.shape
    figures = {
        "Shape (β)": (shape.value, shape.lower, shape.upper),
        "Growth rate (1 − β)": (1 - shape.value, 1 - shape.upper, 1 - shape.lower),
        age_title(analysis.unit, "Scale"): (fitted.scale.value, fitted.scale.lower, fitted.scale.upper),
        "Crow's λ": (fitted.crows_lambda.value, fitted.crows_lambda.lower, fitted.crows_lambda.upper),
    }
    frame = pd.DataFrame(
        [(name, *row) for name, row in figures.items()], columns=["Parameter", "Estimate", "Lower bound", "Upper bound"]
    )
    formats = dict.fromkeys(frame.columns[1:], number)
    caption = f"A system expects (t / scale)^β = λ t^β repairs by t. Bounds at {percent(analysis.level, 4)}."
    return Table("The power law's parameters", frame, formats, caption, folded=True)
