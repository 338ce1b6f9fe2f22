"""How wide the bounds on a B-life will be after a planned test."""

import math
from collections.abc import Iterator

from survcore.basics.arrays import rounded
from survcore.basics.wording import b_life, counted, listed, number, percent, with_unit
from survcore.cautions import Caution, Weight
from survcore.charts.plans import simulated_bounds
from survcore.errors import NotEstimable
from survcore.parametric import DISTRIBUTIONS
from survcore.results.plans import EstimationPlan, PlanInputs, estimation_plan
from survcore.sections.phrases import bounds_range
from survcore.sections.plan import plan_words
from survcore.sections.section import Chart, Figure, Section
from survcore.simulation.precision import Precision
from survcore.simulation.sampling_plans import StopAtFailure

_PREVIEWS = (1, 8, 30)  # simulated tests
_OFTEN_WITHOUT_FIT = 0.05


def estimation_previews(inputs: PlanInputs) -> Iterator[Section]:
    """The chart of the first few simulated tests, while the rest are still to be drawn."""
    plan = estimation_plan(inputs)
    for samples in _PREVIEWS:
        if samples > plan.samples_done and (so_far := plan.simulate(samples)).share_without_fit < 1:
            news = f"{samples} of {plan.samples} simulated tests so far."
            yield Section(news, news, charts=[_chart(inputs, plan, so_far)])


def estimation_section(inputs: PlanInputs) -> Section:
    plan = estimation_plan(inputs)
    simulated, name, unit = plan.simulate(), b_life(plan.fraction), inputs.unit
    if simulated.share_without_fit >= 0.5:
        raise NotEstimable(
            f"In {percent(simulated.share_without_fit, 2)} of such tests fewer than two units fail, which gives no "
            f"estimate of {name}.",
            "Run the test for longer, add units, or plan to show a requirement instead.",
        )
    lower, upper = (rounded(end) for end in simulated.typical_bounds())
    length = rounded(plan.expected_end / inputs.acceleration)
    if isinstance(stop := plan.scenario.plan, StopAtFailure):
        until, failures = f"until {stop.stop_failure:,} have failed", Figure("Length", with_unit(length, unit), "about")
    else:
        until = f"for {plan_words.length_words(length, unit)}"
        failures = Figure("Failures", number(plan.scenario.failures, 2), "on average")
    typical = f"{bounds_range(lower, upper)} {unit}".strip()
    sentence = (
        f"Run {counted(plan.scenario.units, 'unit')}{plan_words.where_tested(inputs)} {until}. If {name}"
        f"{plan_words.where_used(inputs)} is truly {with_unit(plan.true_life, unit)}, its {percent(plan.level, 4)} "
        f"bounds will typically be {typical}."
    )
    figures = [
        Figure("Upper bound over lower", _ratio_words(simulated.ratio()), "in a typical test"),
        Figure("In an unlucky test", _ratio_words(simulated.ratio(0.9)), "one in ten is wider still"),
        failures,
        *plan_words.acceleration_figures(inputs),
    ]
    return Section(
        plan_words.TITLE,
        sentence,
        figures,
        charts=[_chart(inputs, plan, simulated)],
        cautions=[*_cautions(simulated), *plan_words.acceleration_cautions(inputs, length)],
        method=_method(plan),
    )


def _ratio_words(ratio: float) -> str:
    if not math.isfinite(ratio):
        return "no bounds"
    return "over 1,000 times" if ratio > 1000 else f"{number(rounded(ratio, 2 if ratio > 2 else 3))} times"


def _chart(inputs: PlanInputs, plan: EstimationPlan, simulated: Precision) -> Chart:
    name = b_life(plan.fraction)
    spec = simulated_bounds(simulated.estimate, simulated.lower, simulated.upper, plan.true_life, name, inputs.unit)
    caption = f"Dot: one simulated test's estimate. Bar: its {percent(plan.level, 4)} bounds, cut at the chart's edge."
    return Chart(f"What such a test may say of {name}", spec, caption)


def _cautions(simulated: Precision) -> list[Caution]:
    share = simulated.share_without_fit
    if not share:
        return []
    text = (
        f"In {percent(share, 2)} of such tests fewer than two units fail, which gives no estimate. A test that stops "
        "at a set failure cannot end so."
    )
    return [Caution(text, "tests-without-fit", Weight.DECISIVE if share > _OFTEN_WITHOUT_FIT else Weight.WARNING)]


def _method(plan: EstimationPlan) -> str:
    truth = plan.scenario.truth
    values = listed(f"{name} {number(rounded(value))}" for name, value in truth.params.items())
    return (
        f"{plan.samples} simulated tests of {DISTRIBUTIONS[truth.distribution].label} lives ({values}), each fitted by "
        f"maximum likelihood with {plan.bounds} bounds. The typical bounds are the medians of theirs."
    )
