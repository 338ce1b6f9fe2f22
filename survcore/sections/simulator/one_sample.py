"""One sample's curve, interval and band, beside the true curve."""

import numpy as np

from survcore.analysis.settings.simulator import INTERVALS, SimulatorSettings
from survcore.basics.arrays import Floats
from survcore.basics.wording import b_life, counted, listed, percent, with_unit
from survcore.cautions import Caution
from survcore.charts.axes import age_axis, percent_axis
from survcore.charts.curves import Limits, at_risk_footer, curve_marks
from survcore.charts.marks import Line
from survcore.charts.plot import plot
from survcore.charts.simulation import TRUE_CURVE, miss_marks, true_curve
from survcore.charts.tables import reliability_span
from survcore.decisions.extrapolation import extrapolation
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, default_curve
from survcore.nonparametric.estimator_table import ESTIMATORS
from survcore.parametric import fit
from survcore.sections.phrases import bounds
from survcore.sections.section import Chart, Figure, Section
from survcore.sections.simulator.simulator_words import described, late_entry
from survcore.simulation.coverage import checkpoints, missed_stretches
from survcore.simulation.scenario import Scenario
from survcore.simulation.truth import Truth

_INTERVAL, _BAND = "Outside the interval", "Outside the band"
_FEW = 10


def one_sample(settings: SimulatorSettings, scenario: Scenario) -> Section:
    sample, truth = scenario.sample(settings.sample - 1), scenario.watched_truth
    curve = default_curve(sample)
    method = settings.interval if checkpoints(curve).size or sample.has_intervals else "beta-product"
    limits, cautions = _limits(curve, method, settings)
    if 0 < sample.failed < _FEW:
        text = "With so few failures, bounds may miss more often than they say. Many samples shows how often."
        cautions.append(Caution(text, "few-failures"))
    missed = {name: missed_stretches(curve, ends, truth) for name, ends in limits.items()}
    return Section(
        "One sample",
        _sentence(settings, sample, curve, missed),
        _figures(settings, scenario, sample),
        [_chart(settings, curve, truth, limits, missed)],
        cautions=cautions + late_entry(scenario, settings.unit),
        method=(
            f"Simulated sample {settings.sample:,} of {described(scenario, settings.unit)}. "
            f"{INTERVALS[method].label} interval and Hall-Wellner band on the {settings.band_transform} scale, checked "
            f"from the first failure to the last that leaves units running. Seed {scenario.seed}."
        ),
    )


def _limits(curve: Curve, method: str, settings: SimulatorSettings) -> tuple[dict[str, Limits], list[Caution]]:
    """Those of the two that this sample has, and why it lacks any other."""
    wanted: dict[str, Limits] = {
        _INTERVAL: lambda ages: curve.interval(ages, settings.level, method),
        _BAND: lambda ages: curve.band(ages, settings.level, transform=settings.band_transform),
    }
    usable, reasons = {}, []
    for name, limits in wanted.items():
        try:
            limits(np.array([curve.last_age]))
            usable[name] = limits
        except NotEstimable as refusal:
            reasons.append(Caution(str(refusal), "bounds-do-not-apply"))
    return usable, reasons


def _sentence(settings: SimulatorSettings, sample: LifeData, curve: Curve, missed: dict[str, Floats]) -> str:
    if not checkpoints(curve).size:
        what = "No unit outlasted a failure" if sample.failed else "No unit failed"
        return f"{what}, so there is no curve to check. Draw another, add units or change the plan."
    level = percent(settings.level, 4)
    kinds = {_INTERVAL: f"the {level} interval", _BAND: f"the {level} band"}
    findings = [
        f"leaves {kinds[name]} {_times(len(stretches))}" if stretches.size else f"stays inside {kinds[name]}"
        for name, stretches in missed.items()
    ]
    if not findings:
        return "This sample has no such bounds."
    if missed.get(_BAND, np.empty(0)).size:
        lesson = f"Even a band is meant to miss in {percent(1 - settings.level, 4)} of samples."
    elif _BAND in missed:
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
    try:
        fitted = fit(sample, settings.fitted_distribution)
        lower, upper = fitted.quantile_interval(fraction, settings.level)
    except NotEstimable:
        return [*figures, Figure(f"Fitted {name}", "none", "this sample has no fit")]
    label = f"{fitted.label} {name} from this sample"
    life = fitted.quantile(fraction)
    detail = bounds(settings.level, lower, upper) + (
        "; an extrapolation" if extrapolation(sample, life, fraction) else ""
    )
    return [*figures, Figure(label, with_unit(life, unit), detail)]


def _chart(
    settings: SimulatorSettings, curve: Curve, truth: Truth, limits: dict[str, Limits], missed: dict[str, Floats]
) -> Chart:
    name, x = ESTIMATORS[curve.estimator].label, age_axis(settings.unit, curve.last_age)
    marks = [*curve_marks(name, curve, x, limits=limits.get(_INTERVAL), band=limits.get(_BAND)), true_curve(truth, x)]
    y = percent_axis("Reliability", reliability_span([mark for mark in marks if isinstance(mark, Line)]))
    for lane, (kind, stretches) in enumerate(missed.items()):
        marks += miss_marks(kind, stretches, truth, (x, y), lane)
    names = [name, _INTERVAL, TRUE_CURVE, *([_BAND] if _BAND in limits else [])]
    spec = plot(marks, x, y, names=names, footer=at_risk_footer({name: curve}, x))
    edges = " Dashed edges: the band." if _BAND in limits else ""
    caption = f"Simulated data. Shaded: the pointwise interval.{edges} Bars: misses, from first failure to last."
    return Chart("A simulated sample and the true curve", spec, caption)
