"""A scenario in words, and figures with their simulation errors."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from survcore.basics.wording import MISSING, counted, listed, number, percent, with_unit
from survcore.cautions import Caution
from survcore.sections.phrases import at_age
from survcore.sections.section import Format, Table
from survcore.simulation import sampling_plans as plans
from survcore.simulation.monte_carlo import MissVerdict, SimulatedValue
from survcore.simulation.scenario import Scenario

ERRORS = "Each ± is one simulation error (a standard error); four times the samples halve it."
VERDICTS: Mapping[MissVerdict, str] = {
    "short": "Misses too often",
    "near": "A little too often",
    "kept": "No excess shown",
    "cautious": "Cautious",
    "unknown": "Unclear: draw more",
}

_PLANS: Mapping[type[plans.SamplingPlan], Callable[[Any, str], str]] = {
    plans.SamplingPlan: lambda plan, unit: "all run to failure",
    plans.Random: lambda plan, unit: f"suspended at random at the rate {number(plan.suspension_rate)}",
    plans.StopAtAge: lambda plan, unit: f"stopped at {at_age(plan.stop_age, unit)}",
    plans.StopAtFailure: lambda plan, unit: f"stopped at failure {plan.stop_failure:,}",
    plans.Staggered: lambda plan, unit: f"each watched for {_range(plan.spans, unit)}",
    plans.OneShot: lambda plan, unit: f"each inspected once, after {_range(plan.spans, unit)}",
    plans.Inspections: lambda plan, unit: (
        f"inspected at {counted(len(set(plan.inspections)), 'age')} ({_range(plan.inspections, unit)})"
        + (f", each watched for {_range(plan.spans, unit)}" if plan.spans else "")
    ),
}


def described(scenario: Scenario, unit: str) -> str:
    """As in "50 units from a Weibull with shape 0.7 and scale 2, all run to failure"."""
    params = listed(f"{name} {number(value)}" for name, value in scenario.truth.params.items())
    entering = f", entering at ages of {_range(scenario.entries, unit)}" if scenario.entries else ""
    return (
        f"{counted(scenario.units, 'unit')} with {scenario.truth.model.distribution.label} lives ({params})"
        f"{entering}, {_PLANS[type(scenario.plan)](scenario.plan, unit)}"
    )


def late_entry(scenario: Scenario, unit: str) -> list[Caution]:
    """Cautions on the ages that a curve cannot see, when units come under watch late."""
    cautions = []
    if start := scenario.watched_truth.given:
        text = f"No unit is watched before {at_age(start, unit)}, so the true curve is of those that reach it."
        cautions.append(Caution(text, "conditional-on-first-entry"))
    if gap := scenario.first_gap:
        text = (
            f"No unit is watched between {at_age(gap[0], unit)} and {at_age(gap[1], unit)}, so every curve misses the "
            "failures there, and is too high from then on."
        )
        cautions.append(Caution(text, "risk-set-gap"))
    return cautions


def _range(ages: plans.Ages, unit: str) -> str:
    last = with_unit(max(ages), unit)
    return f"{number(min(ages))} to {last}" if min(ages) < max(ages) else last


def share(value: float) -> str:
    """A percentage to a tenth, so that a column lines up; one that is tiny or huge keeps two digits."""
    if not math.isfinite(value):
        return MISSING
    return f"{100 * value:,.1f}%" if value == 0 or 0.001 <= abs(value) < 1e4 else percent(value, 2)


def signed(value: float) -> str:
    return f"{'+' if value > 0 else '−' if value < 0 else ''}{share(abs(value))}"


def plus_minus(error: float) -> str:
    return f"± {share(error) if error >= 0.001 else percent(error, 1)}" if math.isfinite(error) else MISSING


def with_error(figure: SimulatedValue, text: Callable[[float], str] = share) -> str:
    """As in "94.2% ± 1.0%"."""
    return f"{text(figure.value)} {plus_minus(figure.error)}".replace(" ", "\u00a0")


def figure_table(
    title: str, rows: list[dict[str, object]], caption: str, *, signs: tuple[str, ...] = (), folded: bool = False
) -> Table:
    """A table in which each simulated value takes two columns: itself, signed if in `signs`, and its error."""
    formats: dict[str, Format] = {}
    flat: list[dict[str, object]] = [{} for _ in rows]
    for row, cells in zip(rows, flat, strict=True):
        for name, cell in row.items():
            if isinstance(cell, SimulatedValue):
                cells |= {name: cell.value, f"{name} ±": cell.error}
                formats |= {name: signed if name in signs else share, f"{name} ±": plus_minus}
            else:
                cells[name] = cell
    return Table(title, pd.DataFrame(flat), formats, caption, folded=folded)
