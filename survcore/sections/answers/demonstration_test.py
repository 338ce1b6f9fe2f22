"""If the requirement is not shown either way, what test would show it?"""

import math
from collections.abc import Iterator

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, number, percent
from survcore.cautions import Caution
from survcore.charts.axes import age_title
from survcore.results.answers.group_fits import answered_units, requirement_of
from survcore.results.answers.verdicts import demonstration_of
from survcore.results.fit_data import has_returns
from survcore.sections.answers.answer_words import (
    confidence_words,
)
from survcore.sections.phrases import at_age, life_words
from survcore.sections.section import Action, Section, Table, part

TITLE = "What test would show it?"
_PASSING = "Chance of passing, by the present fit"
_METHOD = (
    "A success run: n units that all survive to age t show reliability R at age T with confidence C if "
    "n (t / T)^shape ≥ ln(1 − C) / ln R. A new test stands alone, with no credit for the data so far."
)


@part("demonstration-test", TITLE, usual=True)
def demonstration(analysis: Analysis) -> Section | None:
    requirement, unit = requirement_of(analysis), analysis.unit
    if requirement is None or (tests := demonstration_of(analysis, requirement)) is None:
        return None
    shape = number(tests.shape.value)
    short, _, long, _ = (f"{counted(plan.units, 'unit')} to {at_age(plan.age, unit)}" for plan in tests.plans)
    run = "For each group left open, run" if len(answered_units(analysis)) > 1 else "Run"
    sentence = f"{run} {short} without a failure. If the Weibull shape is {shape}, running {long} will do"
    if tests.further:
        step = 10.0 ** (math.floor(math.log10(tests.further)) - 2)
        more = life_words(math.ceil(tests.further / step - 1e-9) * step, unit)
        sentence += f", as will running the present {counted(analysis.shown.units, 'unit')} for {more} more"
    columns = [age_title(unit, "Run each unit to age"), "Units, none to fail"]
    frame, cautions = pd.DataFrame([(plan.age, plan.units) for plan in tests.plans], columns=columns), []
    if tests.chances:
        frame[_PASSING] = tests.chances
        cautions = list(_unlikely_to_pass(max(tests.chances)))
    timing = " with each return within its period" if tests.shape.origin == "fitted" and has_returns(analysis) else ""
    caption = f"At a shape of {shape}, as {tests.shape.origin}{timing}."
    table = Table("Tests that would show it", frame, {_PASSING: confidence_words}, caption, folded=True)
    link = Action("Plan this test", page="test-plan", help="Trade units against length, or allow failures.")
    return Section(TITLE, f"{sentence}.", tables=[table], cautions=cautions, method=_METHOD, actions=[link])


def _unlikely_to_pass(best: float) -> Iterator[Caution]:
    if best < 0.5:
        odds = confidence_words(best) if best < 0.001 else f"at best {percent(best, 2)}"
        yield Caution(
            f"If the present fit is right, the chance that no unit fails in such a test is {odds}. A better design, "
            "or more field data, may serve better than a test.",
            "test-unlikely-to-pass",
        )
