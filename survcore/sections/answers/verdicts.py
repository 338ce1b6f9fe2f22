"""Each group's verdict, and the words for one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, listed, number, percent
from survcore.charts.decisions import OUTCOMES
from survcore.decisions import Requirement, Verdict, judge
from survcore.decisions.alternatives import other_shapes
from survcore.decisions.estimates import watched
from survcore.decisions.fleets import within_periods
from survcore.decisions.requirement import MET, NOT_MET, NOT_SHOWN
from survcore.errors import NotEstimable
from survcore.sections.answers.basis import Basis, bases, basis_of, beyond_words, curve_cautions, requirement_words
from survcore.sections.fit.returns import at_period_ends
from survcore.sections.phrases import at_age, group_words, life_words


@dataclass(frozen=True)
class Judged:
    """`verdict` is the fit's, or the curve's where there is no fit. `free` is always the curve's."""

    basis: Basis
    verdict: Verdict
    free: Verdict | None

    @property
    def rests_on_shape(self) -> bool:
        """Whether only an assumed shape settles it."""
        agreed = self.free and self.free.outcome == self.verdict.outcome and self.basis.data.entry.min() <= 0
        return self.basis.assumed and self.verdict.outcome != NOT_SHOWN and not agreed

    def shapes_against(self) -> list[float]:
        """The usual shapes at which a verdict that rests on a shape would be another."""
        if not self.rests_on_shape:
            return []
        requirement, assumed = self.verdict.requirement, self.basis.settings.assumed_shape
        others = other_shapes(self.basis.data, assumed, requirement.confidence)
        return [shape for shape, each in others.items() if judge(each.fit, requirement).outcome != self.verdict.outcome]

    def beyond(self, unit: str) -> str:
        requirement = self.verdict.requirement
        return beyond_words(self.basis.data, requirement.age, requirement.fraction, unit) if self.basis.fit else ""


def verdicts(analysis: Analysis, requirement: Requirement) -> list[Judged]:
    found = []
    for basis in with_progress(bases(analysis), "Judging the requirement"):
        free = judge(basis.curve, requirement) if basis.curve else None
        if not (verdict := judge(basis.fit, requirement) if basis.fit else free):
            raise NotEstimable(f"{group_words(analysis, basis.name)}: {basis.refusal}")
        found.append(Judged(basis, verdict, free))
    return found


def reached_words(confidence: float) -> str:
    """Rounded down, so that a confidence just short of that required never reads as reaching it."""
    if confidence < 0.001 or confidence > 0.999:
        return "under 0.1%" if confidence < 0.5 else "over 99.9%"
    return percent(math.floor(1000 * confidence + 1e-9) / 1000) if confidence > 0 else percent(confidence)


def figure_words(requirement: Requirement, figure: float, unit: str) -> str:
    """A B-life or a reliability, as the requirement was put."""
    return life_words(figure, unit) if requirement.on_life else percent(figure, 4)


def quantity_words(requirement: Requirement, unit: str) -> str:
    """As in "B10", or "Reliability at 1,000 hours"."""
    return b_life(requirement.fraction) if requirement.on_life else f"Reliability at {at_age(requirement.age, unit)}"


def verdict_sentence(judged: Judged, unit: str) -> str:
    verdict, requirement = judged.verdict, judged.verdict.requirement
    opening = OUTCOMES[verdict.outcome] + (f", {judged.basis.proviso}" if judged.rests_on_shape else "")
    asked = f"The requirement is {requirement_words(requirement, unit)}, with {percent(requirement.confidence, 4)}"
    beyond = judged.beyond(unit)
    beyond = f" This is {beyond}." if beyond else ""
    return f"{opening}. {asked} confidence. {_evidence(judged, unit)}{beyond}{_claim(judged, unit)}"


def _claim(judged: Judged, unit: str) -> str:
    """Which of the report's bounds may be promised. A verdict of met has said so already."""
    verdict, requirement = judged.verdict, judged.verdict.requirement
    if verdict.outcome == MET or judged.basis.assumed or not 0 < verdict.lower < math.inf:
        return ""
    least = figure_words(requirement, verdict.lower, unit)
    return f" The figure to promise is the one-sided lower bound: at least {least}."


def _evidence(judged: Judged, unit: str) -> str:
    verdict, requirement = judged.verdict, judged.verdict.requirement
    estimate, lower, upper = (
        figure_words(requirement, x, unit) for x in (verdict.estimate, verdict.lower, verdict.upper)
    )
    if verdict.outcome == MET:
        if judged.basis.assumed and judged.free and not judged.rests_on_shape:
            return "The data show that whatever the distribution."
        further = requirement.on_life and not judged.beyond(unit) and verdict.lower > watched(judged.basis.data)[1]
        return f"With that confidence, the data show at least {lower}{', by extrapolation' * further}."
    if verdict.outcome == NOT_MET:
        return f"With that confidence, the data show at most {upper}."
    reached = "" if math.isnan(verdict.confidence) else _short_words(verdict.confidence)
    if judged.basis.assumed:
        return f"{reached}, {judged.basis.proviso}."
    reached = f"{reached}. " if reached else ""
    if math.isnan(verdict.estimate):
        return f"{reached}Too few units ran that long to tell."
    if verdict.estimate >= requirement.target:
        return f"{reached}The best estimate, {estimate}, would do, but the truth could be as low as {lower}."
    hope = f"the truth could be as high as {upper}" if math.isfinite(verdict.upper) else "the data set no upper limit"
    return f"{reached}The best estimate, {estimate}, falls short, but {hope}."


def _short_words(confidence: float) -> str:
    return f"The data give {'only ' * (confidence >= 0.001)}{reached_words(confidence)} confidence in it"


def _by_period(judged: Judged) -> Iterator[str]:
    """Warranty returns are put at their periods' ends, which flatters early life."""
    basis, requirement = judged.basis, judged.verdict.requirement
    again = basis_of(basis.name, within_periods(basis.data), basis.settings, requirement.confidence)
    if again.fit and (outcome := judge(again.fit, requirement).outcome) != judged.verdict.outcome:
        yield (
            "Each return is put at the end of its period. If it may have failed at any time within the period, the "
            f"verdict is “{OUTCOMES[outcome].lower()}”."
        )


def verdict_cautions(analysis: Analysis, judged: Judged) -> Iterator[str]:
    if at_period_ends(analysis):
        yield from _by_period(judged)
    if shapes := judged.shapes_against():
        yield f"The verdict would be another at a shape of {listed(map(number, shapes), last='or')}."
    if judged.free and {judged.verdict.outcome, judged.free.outcome} == {MET, NOT_MET}:
        yield (
            f"The distribution-free verdict is the opposite: {OUTCOMES[judged.free.outcome].lower()}. The distribution "
            "does not follow the data at this age, so do not sign off on this fit."
        )
    yield from judged.basis.cautions()
    yield from curve_cautions(judged.basis, analysis.unit)
