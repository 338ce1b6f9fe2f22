"""The test that would show a requirement which the data leave open."""

import math

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, number, percent
from survcore.charts.axes import age_title
from survcore.decisions import Requirement, demonstration_test
from survcore.decisions.alternatives import weibull_shape
from survcore.decisions.demonstration import further_running
from survcore.decisions.requirement import NOT_SHOWN
from survcore.sections.answers.basis import Basis, groups_of, requirement_of
from survcore.sections.answers.verdicts import reached_words, verdicts
from survcore.sections.fit.returns import has_returns, with_returns
from survcore.sections.phrases import at_age, life_words
from survcore.sections.section import Section, Table, part

TITLE = "What test would show it?"
_PASSING = "Chance of passing, by the present fit"
_METHOD = (
    "A success run: n units that all survive to age t show reliability R at age T with confidence C if "
    "n (t / T)^shape ≥ ln(1 − C) / ln R. A new test stands alone, with no credit for the data so far."
)


@part("demonstration-test", TITLE, usual=True)
def demonstration(analysis: Analysis) -> Section | None:
    if (requirement := requirement_of(analysis)) is None:
        return None
    if not (unsettled := [each.basis for each in verdicts(analysis, requirement) if each.verdict.outcome == NOT_SHOWN]):
        return None
    shape, origin = _shape(analysis, unsettled)
    plan, unit = demonstration_test(requirement, shape), analysis.unit
    frame = pd.DataFrame({age_title(unit, "Run each unit to age"): plan["age"], "Units, none to fail": plan["units"]})
    if len(unsettled) == 1 and (fit := unsettled[0].fit) and not unsettled[0].assumed:
        frame[_PASSING] = np.exp(-plan["units"] * fit.cumulative_hazard(plan["age"].to_numpy()))
    short, _, long, _ = (f"{counted(row.units, 'unit')} to {at_age(row.age, unit)}" for row in plan.itertuples())
    run = "For each group left open, run" if len(groups_of(analysis)) > 1 else "Run"
    sentence = f"{run} {short} without a failure. If the Weibull shape is {number(shape)}, running {long} will do."
    table = Table(
        "Tests that would show it",
        frame,
        {_PASSING: reached_words},
        f"At a shape of {number(shape)}, {origin}.",
        folded=True,
    )
    further = _further(analysis, requirement, unsettled[0], shape) if len(groups_of(analysis)) == 1 else ""
    return Section(TITLE, f"{sentence} {further}".strip(), tables=[table], cautions=_cautions(frame), method=_METHOD)


def _shape(analysis: Analysis, unsettled: list[Basis]) -> tuple[float, str]:
    """Of several groups' shapes the lowest, since it gives a longer test the least credit."""
    if typed := analysis.settings.answers.test_shape:
        return typed, "as given"
    groups = groups_of(with_returns(analysis, within=True))  # at their periods' ends, returns give too high a shape
    fitted = [math.nan if basis.assumed else weibull_shape(groups[basis.name]) for basis in unsettled]
    assumed = analysis.settings.fit.assumed_shape
    shape = min(assumed if math.isnan(each) else each for each in fitted)
    origin = "as fitted" + " with each return within its period" * has_returns(analysis)
    return (float(f"{shape:.2g}"), origin) if shape in fitted else (assumed, "as assumed")


def _further(analysis: Analysis, requirement: Requirement, basis: Basis, shape: float) -> str:
    if basis.data.failed or not (longer := further_running(basis.data, requirement, shape)):
        return ""
    step = 10.0 ** (math.floor(math.log10(longer)) - 2)
    more = life_words(math.ceil(longer / step - 1e-9) * step, analysis.unit)
    return f"So will running the present {counted(basis.data.units, 'unit')} for {more} more."


def _cautions(frame: pd.DataFrame) -> list[str]:
    if _PASSING not in frame or (best := frame[_PASSING].max()) >= 0.5:
        return []
    odds = reached_words(best) if best < 0.001 else f"at best {percent(best, 2)}"
    return [
        f"If the present fit is right, the chance that no unit fails in such a test is {odds}. A better design, or "
        "more field data, may serve better than a test."
    ]
