"""One sample's curve, interval and band, beside the true curve."""

import numpy as np

from survcore.analysis.settings.simulator import INTERVALS, SimulatorSettings
from survcore.basics.wording import b_life, counted, listed, percent, with_unit
from survcore.cautions import Caution
from survcore.charts.axes import age_axis, percent_axis
from survcore.charts.curves import at_risk_footer, curve_marks
from survcore.charts.marks import Line
from survcore.charts.plot import plot
from survcore.charts.simulation import TRUE_CURVE, miss_marks, true_curve
from survcore.charts.tables import reliability_span
from survcore.life_data import LifeData
from survcore.nonparametric.estimator_table import ESTIMATORS
from survcore.results.simulated_sample import BAND, INTERVAL, CheckedSample, checked_sample, fitted_life
from survcore.sections.phrases import bounds
from survcore.sections.section import Chart, Figure, Section
from survcore.sections.simulator.simulator_words import described, late_entry
from survcore.simulation.scenario import Scenario
from survcore.simulation.truth import Truth

_MISSES = {INTERVAL: "Outside the interval", BAND: "Outside the band"}
_FEW = 10


def one_sample(settings: SimulatorSettings, scenario: Scenario) -> Section:
    checked = checked_sample(settings, scenario)
    sample, cautions = checked.data, list(checked.lacking)
    if 0 < sample.failed < _FEW:
        text = "With so few failures, bounds may miss more often than they say. Many samples shows how often."
        cautions.append(Caution(text, "few-failures"))
    return Section(
        "One sample",
        _sentence(settings, checked),
        _figures(settings, scenario, sample),
        [_chart(settings, checked, scenario.watched_truth)],
        cautions=cautions + late_entry(scenario, settings.unit),
        method=(
            f"Simulated sample {settings.sample:,} of {described(scenario, settings.unit)}. "
            f"{INTERVALS[checked.method].label} interval and Hall-Wellner band on the {settings.band_transform} scale, "
            f"checked from the first failure to the last that leaves units running. Seed {scenario.seed}."
        ),
    )


def _sentence(settings: SimulatorSettings, checked: CheckedSample) -> str:
    sample, missed = checked.data, checked.missed
    if not checked.can_be_checked:
        what = "No unit outlasted a failure" if sample.failed else "No unit failed"
        return f"{what}, so there is no curve to check. Draw another, add units or change the plan."
    level = percent(settings.level, 4)
    kinds = {INTERVAL: f"the {level} interval", BAND: f"the {level} band"}
    findings = [
        f"leaves {kinds[name]} {_times(len(stretches))}" if stretches.size else f"stays inside {kinds[name]}"
        for name, stretches in missed.items()
    ]
    if not findings:
        return "This sample has no such bounds."
    if missed.get(BAND, np.empty(0)).size:
        lesson = f"Even a band is meant to miss in {percent(1 - settings.level, 4)} of samples."
    elif BAND in missed:
        lesson = "An interval holds at one age, and a band at all ages at once."
    else:
        lesson = "An interval holds at one age, not at all ages at once."
    return f"In this sample the true curve {listed(findings)}. {lesson}"


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count:,} times")


def _figures(settings: SimulatorSettings, scenario: Scenario, sample: LifeData) -> list[Figure]:
    name, unit, fraction = b_life(settings.b_life), settings.unit, settings.b_life
    figures = [
        Figure("Failed", f"{sample.failed:,}", f"of {counted(sample.units, 'unit')}"),
        Figure(f"True {name}", with_unit(scenario.truth.life(fraction), unit)),
    ]
    if (fitted := fitted_life(sample, settings)) is None:
        return [*figures, Figure(f"Fitted {name}", "none", "this sample has no fit")]
    detail = bounds(settings.level, fitted.life.lower, fitted.life.upper)
    if fitted.is_extrapolated:
        detail += "; an extrapolation"
    return [*figures, Figure(f"{fitted.label} {name} from this sample", with_unit(fitted.life.value, unit), detail)]


def _chart(settings: SimulatorSettings, checked: CheckedSample, truth: Truth) -> Chart:
    curve, limits = checked.curve, checked.limits
    name, x = ESTIMATORS[curve.estimator].label, age_axis(settings.unit, curve.last_age)
    marks = [*curve_marks(name, curve, x, limits=limits.get(INTERVAL), band=limits.get(BAND)), true_curve(truth, x)]
    y = percent_axis("Reliability", reliability_span([mark for mark in marks if isinstance(mark, Line)]))
    for lane, (kind, stretches) in enumerate(checked.missed.items()):
        marks += miss_marks(_MISSES[kind], stretches, truth, (x, y), lane)
    names = [name, _MISSES[INTERVAL], TRUE_CURVE, *([_MISSES[BAND]] if BAND in limits else [])]
    spec = plot(marks, x, y, names=names, footer=at_risk_footer({name: curve}, x))
    edges = " Dashed edges: the band." if BAND in limits else ""
    caption = f"Simulated data. Shaded: the pointwise interval.{edges} Bars: misses, from first failure to last."
    return Chart("A simulated sample and the true curve", spec, caption)
