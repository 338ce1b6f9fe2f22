"""The doubts about a fit, and the other fits that they point to. Every answer that rests on the fit carries them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from survcore.analysis import Analysis
from survcore.basics.wording import b_life, counted, listed, number, p_value, percent, with_unit
from survcore.cautions import Caution, Weight, reworded
from survcore.errors import NotEstimable
from survcore.nonparametric import needs_turnbull
from survcore.parametric import DISTRIBUTIONS, Fit, fit_single
from survcore.parametric.models.dead_on_arrival import alive_on_arrival
from survcore.parametric.models.group_mixture import GroupMixture
from survcore.parametric.plot_curvature import bend_of
from survcore.parametric.rounding import INSPECTIONS
from survcore.results.ageing import ageing_of
from survcore.results.assumed_shape import shape_rejection
from survcore.results.data_checks import other_timing, stand_in_age, timing_changes, varying_stresses
from survcore.results.fit_bounds import BoundedFit
from survcore.results.fit_data import as_fitted, has_returns, rounding_of
from survcore.results.fits import fit_of, fit_settings, pooled_fit
from survcore.results.misfit import Gap, significant_gaps
from survcore.results.model_check import Rival, rival, suggestion
from survcore.results.repairs.fleet import holds_repairs
from survcore.results.stress import is_accelerated

PERIOD_ENDS, ROUNDED_AGES, STAND_IN_AGE, POOLED_STRESS = "period-ends", "rounded-ages", "stand-in-age", "pooled-stress"
POINTS_BEND, OTHER_MODEL = "points-bend", "other-model"
SHAPE_REJECTED, ONE_CONDITION = "shape-rejected", "one-condition"
_MODELS = {
    "by-mode": "a line per mode",
    "competing": "two failure modes",
    "mixture": "two batches",
    "defective": "a defective share",
}
_RIVALS = {"plateau-or-slow-climb": "a plateau from a slow climb", "batches-or-modes": "two batches from two modes"}
_BENDS = {
    "steepens": "On the probability plot the points bend upwards ({}), as when a later failure mode takes over.",
    "flattens": (
        "On the probability plot the points bend downwards ({}), as with a weak batch or a failure-free period."
    ),
    "steps": "On the probability plot the points rise, level off and rise again ({}), as with two modes or batches.",
}
RIVAL_CODES = frozenset(_RIVALS)
_NOT_CONSTANT = {"wear-out": "rises with {}: wear-out", "early": "falls with {}: early failures"}
# Standard errors between line and curve: to say where a bend shows, to put it beside the headline, and to doubt a line
# in which none was found.
_GAP_OF_A_BEND, _DECISIVE_GAP, _GAP_ALONE = 2.0, 3.0, 4.0


@dataclass(frozen=True)
class RetimedFit:
    """The `fit` with the failures as intervals, the `code` of the caution about it, and the `changes` that adopt it."""

    code: str
    fit: Fit
    changes: Mapping[str, object]


def fit_cautions(fit: Fit, analysis: Analysis) -> list[Caution]:
    """Every doubt about a fit from `fit_of` or `pooled_fit`. Those about the data come first.

    While the ages themselves are in doubt, a misfit is not blamed on the model.
    """
    if isinstance(fit, GroupMixture):
        named = [
            reworded(caution, f"{name}: {caution}")
            for name, own in fit.groups.items()
            for caution in fit_cautions(own, analysis)
            if caution.code != POOLED_STRESS
        ]
        return [*_stress_cautions(fit, analysis), *named]
    on_ages = [*_stand_in_cautions(fit, analysis), *_stress_cautions(fit, analysis)]
    cautions = [*on_ages, *_timing_cautions(fit, analysis), *_one_failure_cautions(fit)]
    cautions += [*_assumed_shape_cautions(fit, analysis), *fit.cautions]
    if on_ages:
        return cautions
    if fit.model_name == "single" and fit_settings(analysis).model != "single":
        text = "No second part shows in these units, so they are fitted as one population."
        cautions.append(Caution(text, "fitted-as-one", Weight.NOTE))
    return [*cautions, *_model_cautions(fit, analysis)]


def _model_cautions(fit: Fit, analysis: Analysis) -> Iterator[Caution]:
    """A better model, or else a misfit that the timing of the failures does not explain; and a close rival."""
    if better := suggestion(fit, analysis):
        why = "their shapes differ" if better.model_name == "by-mode" else "that fits clearly better"
        gaps = significant_gaps(fit, _GAP_OF_A_BEND)[-1:] if len(analysis.groups) == 1 else []
        where = _gap_words(gaps, analysis, f"The present fit, {model_words(fit)},")
        yield Caution(f"The data suggest {model_words(better)}: {why}. {where}".strip(), OTHER_MODEL, Weight.DECISIVE)
        return
    retimed = timing_alternative(fit, analysis)
    if retimed is None or any(misfit_cautions(retimed.fit, analysis)):
        yield from misfit_cautions(fit, analysis)
    if close := rival(fit, analysis):
        own, other = ("nearly all" if failed > 0.995 else percent(failed, 2) for failed in close.failed)
        yield Caution(
            f"The data cannot yet tell {_RIVALS[close.code]}. This fit has {own} failed "
            f"{_by_age(close.age, analysis)}; with {model_words(close.fit)}, {other} have.",
            close.code,
            _rival_weight(fit, close),
        )


def _rival_weight(fit: Fit, close: Rival) -> Weight:
    """The weight of a close rival. It is less for one population, in which a hint of a plateau can be chance."""
    if not close.forecasts_differ:
        return Weight.NOTE
    return Weight.WARNING if fit.model_name == "single" else Weight.DECISIVE


def model_words(fit: Fit) -> str:
    """The fit's model within a sentence, as in "two batches" or "one Weibull"."""
    if isinstance(fit, GroupMixture):
        return model_words(max(fit.groups.values(), key=lambda own: len(own.params)))
    return _MODELS.get(fit.model_name) or f"one {DISTRIBUTIONS[fit.distribution].label}"


def timing_alternative(fit: Fit, analysis: Analysis) -> RetimedFit | None:
    """The fit with the failures as intervals, where `other_timing` calls for it and that fit exists."""
    other = other_timing(analysis)
    if other is None or not fit.data.failures:
        return None
    settings = fit_settings(other)
    if not fit.has_point_estimate:
        settings = replace(settings, model=fit.model_name)
    for tried in (settings, replace(settings, method="mle", offset=False)):  # not every method takes intervals
        with suppress(NotEstimable):
            if isinstance(fit, GroupMixture):
                refit = pooled_fit(other.with_settings(fit=tried))
            else:
                refit = fit_of(as_fitted(other, fit.data), tried, analysis.level)
            changes = timing_changes(analysis) | ({} if tried is settings else {"method": "mle", "offset": False})
            code = PERIOD_ENDS if has_returns(analysis) else ROUNDED_AGES
            return RetimedFit(code, refit, {f"fit.{name}": value for name, value in changes.items()})
    return None


def _age_words(age: float, analysis: Analysis) -> str:
    return with_unit(age, analysis.unit, missing="never reached")


def _by_age(age: float, analysis: Analysis) -> str:
    return f"by {'' if analysis.unit else 'age '}{with_unit(float(f'{age:.3g}'), analysis.unit)}"


def _timing_cautions(fit: Fit, analysis: Analysis) -> Iterator[Caution]:
    other = other_timing(analysis)
    if other is None or not fit.data.failures:
        return
    if has_returns(analysis):
        code, doubt = PERIOD_ENDS, "Each return is put at the end of its period, as other tools do, so it seems late."
        taken = "Within their periods"
    else:
        rounding, step = rounding_of(other)
        code, taken = ROUNDED_AGES, "As intervals"
        doubt = f"The failures are tied at steps of {_age_words(step, analysis)}, so their ages look rounded."
        if rounding == INSPECTIONS:
            doubt = "The failures are tied at a few ages, so they look found at inspections."
    effect = f"{taken} they give no fit."
    if alternative := timing_alternative(fit, analysis):
        fraction, refit = analysis.settings.b_life, alternative.fit
        life = ("" if refit.has_point_estimate else "at least ") + _age_words(refit.quantile(fraction), analysis)
        has_shape = refit.has_point_estimate and "shape" in refit.params
        shape = f" and the shape {number(refit.params['shape'], 3)}" if has_shape else ""
        effect = f"{taken}, {b_life(fraction)} is {life}{shape}."
    yield Caution(f"{doubt} {effect}", code, Weight.DECISIVE)


def _stand_in_cautions(fit: Fit, analysis: Analysis) -> Iterator[Caution]:
    if has_returns(analysis) or not (stand_in := stand_in_age(fit.data)):
        return
    fraction, effect = analysis.settings.b_life, ""
    with suppress(NotEstimable):
        life = fit_of(stand_in.corrected, fit_settings(analysis), analysis.level).quantile(fraction)
        effect = (
            f" If they ran to {_age_words(stand_in.other_age, analysis)}, as the oldest of the rest did, "
            f"{b_life(fraction)} is {_age_words(life, analysis)}."
        )
    yield Caution(
        f"{_age_words(stand_in.age, analysis)} looks like a stand-in for an unknown age: "
        f"{counted(stand_in.units, 'unit')} are suspended there.{effect} Give their true ages.",
        STAND_IN_AGE,
        Weight.DECISIVE,
    )


def _stress_cautions(fit: Fit, analysis: Analysis) -> Iterator[Caution]:
    if names := varying_stresses(fit.data, analysis):
        text = f"This fit pools units that differ in {listed(names)}, so it holds at no one condition."
        yield Caution(f"{text} The Stress page gives the life at each.", POOLED_STRESS, Weight.DECISIVE)


def one_condition_cautions(analysis: Analysis) -> Iterator[Caution]:
    """The caution on the groups' own fits, where each group is one condition of an accelerated test."""
    if is_accelerated(analysis) and not any(varying_stresses(data, analysis) for data in analysis.groups.values()):
        yield Caution(
            "Each line here is fitted to one condition alone. The Stress page fits all the conditions together, so "
            f"its {b_life(analysis.settings.b_life)} differs, and is the one to quote.",
            ONE_CONDITION,
            Weight.DECISIVE,
        )


def _assumed_shape_cautions(fit: Fit, analysis: Analysis) -> Iterator[Caution]:
    if rejection := shape_rejection(fit, analysis):
        whose = "the groups share one of" if rejection.is_common else "their own is"
        yield Caution(
            f"The data reject the assumed shape of {number(analysis.settings.fit.assumed_shape)} "
            f"({p_value(rejection.p_value)}): {whose} about {number(rejection.shape)}. Do not rely on these bounds.",
            SHAPE_REJECTED,
            Weight.DECISIVE,
        )


def age_name(analysis: Analysis) -> str:
    """What the lives' ages measure, as in "the failure rate rises with age"."""
    return "the time since the last repair" if holds_repairs(analysis) else "age"


def _one_failure_cautions(fit: Fit) -> Iterator[Caution]:
    if fit.data.failed == 1 and fit.has_point_estimate and DISTRIBUTIONS[fit.distribution].has_shape:
        text = "One failure cannot show a shape, so neither this line nor its bounds can be relied on. Use Weibayes."
        yield Caution(text, "one-failure", Weight.DECISIVE)


def misfit_cautions(fit: Fit, analysis: Analysis) -> Iterator[Caution]:
    """A caution if the data depart from the fitted curve, which says where and in which direction."""
    if not fit.has_point_estimate:
        return
    if fit.distribution == "exponential" and not fit.components:
        if not fit.has_offset and (trend := _NOT_CONSTANT.get(ageing_of(BoundedFit(fit), analysis))):
            trend = trend.format(age_name(analysis))
            text = f"The exponential supposes a constant failure rate, but the failure rate {trend}. Use the Weibull."
            yield Caution(text, "rate-not-constant", Weight.DECISIVE)
        return
    with suppress(NotEstimable):
        bend = None
        if not fit.components:
            bend = bend_of(fit_single(alive_on_arrival(fit.data), fit.distribution, offset=fit.has_offset))
        if bend:
            where = _gap_words(significant_gaps(fit, _GAP_OF_A_BEND), analysis)
            weight = Weight.DECISIVE if significant_gaps(fit, _DECISIVE_GAP) else Weight.WARNING
            yield Caution(f"{_BENDS[bend.kind].format(p_value(bend.p_value))} {where}".strip(), POINTS_BEND, weight)
        elif not needs_turnbull(fit.data) and significant_gaps(fit, _GAP_ALONE):
            yield Caution(
                _gap_words(significant_gaps(fit, _GAP_OF_A_BEND), analysis), "line-off-curve", Weight.DECISIVE
            )


def _gap_words(gaps: list[Gap], analysis: Analysis, subject: str = "The fit") -> str:
    """As in "The fit has too many failed by 28,600 hours (80%, against 69% observed): it understates ..."."""
    if not gaps:
        return ""
    places = [
        f"too {'many' if gap.fitted > gap.observed else 'few'} failed {_by_age(gap.age, analysis)} "
        f"({percent(gap.fitted, 2)}, against {percent(gap.observed, 2)} observed)"
        for gap in gaps
    ]
    last = gaps[-1]
    effect = f": it {'understates' if last.fitted > last.observed else 'overstates'} the life of old units"
    return f"{subject} has {', and '.join(places)}{effect if last.is_old else ''}."
