"""The doubts about an accelerated life model. Every answer at the use conditions carries them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.wording import b_life, listed, number, p_value, with_unit
from survcore.cautions import Caution, Weight
from survcore.errors import NotEstimable
from survcore.parametric import DISTRIBUTIONS
from survcore.results.data_checks import other_timing, timing_changes
from survcore.results.stress import StressModel, stress_model
from survcore.results.stress.checks import (
    CLEAR,
    Check,
    Rival,
    highest_check,
    law_check,
    outlives_the_law,
    passes_checks,
    reach_of,
    rivals_of,
    scatter_grows_toward_use,
    shape_check,
    wrong_way_stresses,
)
from survcore.results.stress.model import life_at_use, slope_estimates
from survcore.sections.section import Action
from survcore.sections.stress.stress_words import amount_words, condition_words, law_words, slope_label, slope_unit

_NOTABLE_RATIO = 2.0  # between the B-lives of plausible models


@dataclass(frozen=True)
class Doubt:
    """A caution, and the change of settings that acts on it, if there is one."""

    caution: Caution
    action: Action | None = None

    @property
    def is_decisive(self) -> bool:
        return self.caution.weight == Weight.DECISIVE


def stress_cautions(analysis: Analysis) -> list[Caution]:
    """Every doubt about the fit at the use conditions."""
    return [doubt.caution for doubt in doubts_of(stress_model(analysis), analysis)]


def doubts_of(model: StressModel, analysis: Analysis) -> Iterator[Doubt]:
    """The weightiest first. Those about the use conditions are left out until these are given."""
    yield from _rounded_ages(analysis)
    yield from _misfit(model, analysis)
    yield from _rivals(model, analysis)
    yield from map(Doubt, [*_slope_cautions(model, analysis), *model.fit.cautions, *_choice_cautions(model, analysis)])
    if model.has_use and (reach := reach_words(model)):
        yield Doubt(Caution(f"This is an extrapolation: {reach}.", "beyond-tested-stress"))


def reach_words(model: StressModel) -> str:
    """As in "the use conditions lie 30 °C below any at which a unit failed". Empty within the range of those."""
    sides: dict[str, list[str]] = {}
    for reach in reach_of(model):
        distance = amount_words(reach.stress, float(f"{abs(reach.distance):.3g}"))
        named = distance if reach.stress.unit else f"{distance} in {reach.stress.header.noun}"
        sides.setdefault("below" if reach.distance < 0 else "above", []).append(named)
    beyond = listed(f"{listed(distances)} {side}" for side, distances in sides.items())
    return f"the use conditions lie {beyond} any at which a unit failed" if beyond else ""


def rival_words(rival: Rival) -> str:
    """As in "Lognormal, power law". With several stresses, only a law that was changed is named."""
    distribution, numeric = DISTRIBUTIONS[rival.model.fit.distribution].label, rival.model.numeric_stresses
    if len(numeric) == 1:
        return f"{distribution}, {law_words(numeric[0])}"
    if rival.changed is None:
        return distribution
    return f"{distribution}, {law_words(rival.changed)} for {rival.changed.header.noun}"


def _weight(check: Check) -> Weight:
    return Weight.DECISIVE if check.p_value < CLEAR else Weight.WARNING


def _life_words(model: StressModel, analysis: Analysis) -> str:
    return with_unit(model.life(model.use, analysis.settings.b_life), analysis.unit)


def _rounded_ages(analysis: Analysis) -> Iterator[Doubt]:
    """Units in an oven are often read out at set times, and the file then holds those times as ages at failure."""
    if (other := other_timing(analysis)) is None:
        return
    text = "The failures are tied at a few ages, so they look rounded, or found at inspections."
    with suppress(NotEstimable):
        text += f" As intervals, {b_life(analysis.settings.b_life)} is {_life_words(stress_model(other), analysis)}."
    action = Action("Fit them as intervals", {f"fit.{name}": value for name, value in timing_changes(analysis).items()})
    yield Doubt(Caution(text, "rounded-ages", Weight.DECISIVE), action)


def _misfit(model: StressModel, analysis: Analysis) -> Iterator[Doubt]:
    """A highest level that is to blame explains the other two tests, which are then not reported."""
    highest, law, shape = highest_check(model), law_check(model.fit), shape_check(model.fit)
    if highest.is_to_blame:
        assert highest.condition and highest.without
        level = condition_words(model.stresses, highest.condition.values)
        cause = "A high stress can bring on another failure mode."
        if highest.own_modes:
            cause = f"It alone has the failure mode {listed(highest.own_modes)}."
        text = f"The units at {level} behave differently from the rest ({p_value(highest.check.p_value)}). {cause}"
        if highest.without.has_use:
            text += f" Without them, {b_life(analysis.settings.b_life)} is {_life_words(highest.without, analysis)}."
        left_out = [*(each.key for each in model.left_out), highest.condition.key]
        action = Action(f"Leave out {level}", {"stress.left_out": left_out})
        yield Doubt(Caution(text, "highest-level-differs", _weight(highest.check)), action)
        return
    widens = shape.fails and scatter_grows_toward_use(model)
    if widens:
        text = (
            f"Lives scatter more at the milder levels ({p_value(shape.p_value)}), but the model gives all one shape. "
            "Early B-lives in use are then likely to be overstated. Leaving out the harshest levels lessens that."
        )
        yield Doubt(Caution(text, "shapes-differ", _weight(shape)))
    if law.fails:
        effect = "so life at another stress may be far from what it says. Try another law, or leave a level out."
        if outlives_the_law(model):
            effect = "and is no guide at the mildest or below: too many units survive there, as near a fatigue limit."
        text = f"The law does not fit the levels tested ({p_value(law.p_value)}), {effect}"
        yield Doubt(Caution(text, "law-does-not-fit", _weight(law)))
    if shape.fails and not widens:
        text = (
            f"The levels do not share one shape ({p_value(shape.p_value)}), as the model supposes. The early B-lives "
            "in use are then in doubt."
        )
        yield Doubt(Caution(text, "shapes-differ", Weight.WARNING if law.p_value < CLEAR else _weight(shape)))


def _switch(rival: Rival, analysis: Analysis) -> Action:
    changes: dict[str, object] = {"fit.distribution": rival.model.fit.distribution}
    if rival.changed:
        changes["stress.stresses"] = analysis.settings.stress.stresses_with(rival.changed.name, law=rival.changed.law)
    return Action(f"Use {rival_words(rival)}", changes)


def _changes_the_answer(rival: Rival, model: StressModel, analysis: Analysis) -> bool:
    """Whether its B-life in use lies outside the model's bounds."""
    if not model.has_use:
        return False
    life = life_at_use(model, analysis)
    return not life.lower <= rival.model.life(model.use, analysis.settings.b_life) <= life.upper


def _rivals(model: StressModel, analysis: Analysis) -> Iterator[Doubt]:
    chosen, *others = rivals_of(model)
    name = b_life(analysis.settings.b_life)
    if not chosen.is_plausible:
        best = others[0]
        text = f"Another model fits clearly better: {rival_words(best)}."
        text += f" By it, {name} is {_life_words(best.model, analysis)}." if model.has_use else ""
        is_remedy = passes_checks(best.model) and not highest_check(model).is_to_blame
        is_decisive = is_remedy and _changes_the_answer(best, model, analysis)
        weight = Weight.DECISIVE if is_decisive else Weight.WARNING
        yield Doubt(Caution(text, "better-model", weight), _switch(best, analysis))
        return
    plausible = [rival for rival in others if rival.is_plausible]
    if not (model.has_use and plausible):
        return
    life = life_at_use(model, analysis)
    lives = np.array([rival.model.life(model.use, analysis.settings.b_life) for rival in plausible])
    shortest = plausible[int(lives.argmin())]
    if lives.min() < life.lower and lives.min() * _NOTABLE_RATIO < life.value:
        text = (
            f"The data cannot rule out another model ({rival_words(shortest)}), by which {name} is only "
            f"{_life_words(shortest.model, analysis)}. Choose by the physics of the failure."
        )
        yield Doubt(Caution(text, "models-disagree", Weight.DECISIVE), _switch(shortest, analysis))
    elif max(lives.max(), life.value) > _NOTABLE_RATIO * min(lives.min(), life.value):
        least, most = min(lives.min(), life.value), max(lives.max(), life.value)
        text = (
            f"Models that fit about as well put {name} anywhere from {number(least)} to "
            f"{with_unit(most, analysis.unit)}. The bounds hold only if the model chosen is right."
        )
        yield Doubt(Caution(text, "models-disagree"))


def _slope_cautions(model: StressModel, analysis: Analysis) -> Iterator[Caution]:
    slopes, wrong_way = slope_estimates(model, analysis), wrong_way_stresses(model)
    for stress in model.numeric_stresses:
        slope, label = slopes[stress.name], stress.header.noun
        if stress.slope is not None:
            given = f"{number(stress.slope, 5)} {slope_unit(stress)}".strip()
            text = f"{slope_label(stress, model.stresses)} is fixed at {given}. The bounds take that as exact."
            yield Caution(text, "slope-fixed")
        if stress in wrong_way and not slope.lower < 0 < slope.upper:
            text = f"By this model, life grows with {label}. Check the column, and the sign of any fixed slope."
            yield Caution(text, "life-grows-with-stress", Weight.DECISIVE)
        elif slope.lower < 0 < slope.upper:
            text = f"No effect of {label} on life was shown: the bounds on its slope include 0."
            yield Caution(text, "no-effect-shown")


def _choice_cautions(model: StressModel, analysis: Analysis) -> Iterator[Caution]:
    if model.left_out:
        levels = listed((condition_words(model.stresses, each.values) for each in model.left_out), last="and at")
        yield Caution(f"The units at {levels} are left out.", "levels-left-out")
    if (asked := analysis.settings.fit.distribution) != model.fit.distribution:
        text = f"The {DISTRIBUTIONS[asked].label} distribution takes no life-stress law here, so the Weibull stands in."
        yield Caution(text, "distribution-replaced")
