"""The two sentences and the key figures over the probability plot."""

import math
from contextlib import suppress
from functools import partial

from survcore.analysis import Analysis
from survcore.analysis.presets import preset_in_force
from survcore.basics.arrays import rounded
from survcore.basics.wording import b_life, listed, number, percent
from survcore.errors import NotEstimable
from survcore.results.ageing import OWN_SHAPE, ageing_of
from survcore.results.data_checks import stand_in_age, varying_stresses
from survcore.results.differing_groups import log_rank_dissent
from survcore.results.fit_bounds import BoundedFit, bounded, life_extrapolation
from survcore.results.fit_cautions import age_name, model_words
from survcore.results.fit_data import has_returns
from survcore.results.fits import groups_differ, mode_shapes_differ, pooled_fit
from survcore.results.model_check import suggestion
from survcore.results.model_parts import bathtub_bottom, mode_fits, model_parts, takeover_age
from survcore.sections.curves.group_comparison import log_rank_words
from survcore.sections.fit.fit_words import (
    BoundedFits,
    bounded_life,
    bounds_of,
    fitted_life_words,
    for_group,
    parameter_rows,
    shortest_lived,
)
from survcore.sections.many_groups import groups_to_highlight
from survcore.sections.phrases import at_age, capitalized, group_in_sentence, group_words, life_words
from survcore.sections.section import Figure

_MAX_MODES_NAMED = _MAX_PARAMETERS = 3
_MODE_CLAIMS = {"wear-out": "wear-out", "early": "early failure", "random": "random"}
_CLAIMS = {
    "wear-out": "the failure rate rises with {}: wear-out",
    "early": "the failure rate falls with {}: early failures",
    "random": "the failure rate is close to constant: random failures",
    "open": "the data do not show whether the failure rate rises or falls with {}",
}


def headline(fits: BoundedFits, analysis: Analysis) -> str:
    """The B-life, and then what the fit means. A fault in the data that voids the B-life is said first."""
    if caveat := caveat_headline(fits, analysis):
        return caveat
    if len(fits) == 1:
        return f"{life_sentence(fits, analysis)} {_meaning(next(iter(fits.values())), analysis)}".strip()
    differ = groups_differ(analysis)
    if differ is None:
        return life_sentence(fits, analysis)
    if differ:
        return f"{life_sentence(fits, analysis)} Over all ages, the fits differ by more than chance."
    if test := log_rank_dissent(analysis):
        return (
            f"{life_sentence(fits, analysis)} The observed curves differ ({log_rank_words(test, analysis)}), "
            "though the fits alone do not show it."
        )
    if not varying_stresses(analysis.shown, analysis):
        with suppress(NotEstimable):
            together = _fail_by(bounded(pooled_fit(analysis), analysis), analysis)
            return f"No difference between the groups was shown. Together, {together}."
    return f"{life_sentence(fits, analysis)} No difference between the groups was shown."


def caveat_headline(fits: BoundedFits, analysis: Analysis) -> str:
    """The headline where the fits pool stress levels or rest on a stand-in age, or else nothing."""
    if stresses := pooled_stresses(fits, analysis):
        return (
            f"These units differ in {listed(stresses)}, so no one {b_life(analysis.settings.b_life)} holds for them. "
            "The Stress page gives the life at any condition."
        )
    for one in fits.values():
        if not has_returns(analysis) and (stand_in := stand_in_age(one.fit.data)):
            doubt = f"{life_words(stand_in.age, analysis.unit)} looks like a stand-in for an unknown age"
            return f"{doubt}, so this fit may be far off. {life_sentence(fits, analysis)}"
    return ""


def pooled_stresses(fits: BoundedFits, analysis: Analysis) -> list[str]:
    """The stresses that differ within some group."""
    return list(dict.fromkeys(name for one in fits.values() for name in varying_stresses(one.fit.data, analysis)))


def life_sentence(fits: BoundedFits, analysis: Analysis) -> str:
    """The B-life of the one group, or the shortest among several. Of two groups, both are given."""
    fraction = analysis.settings.b_life
    name = shortest_lived(fits, analysis)
    if len(fits) == 1:
        return f"{for_group(name, analysis)}{_fail_by(fits[name], analysis)}."
    if not fits[name].fit.quantile(fraction) < math.inf:
        return f"{b_life(fraction)} is never reached in any group."
    life = bounded_life(fits[name], analysis) + _extrapolated(fits[name], analysis)
    if len(fits) > 2:
        return f"{b_life(fraction)} is shortest for {group_in_sentence(analysis, name)}, at {life}."
    (other,) = set(fits) - {name}
    least, most = (fits[each].fit.quantile(fraction) for each in (name, other))
    ratio = number(most / least, 2) if least > 0 and most < math.inf else "1"
    times = "" if ratio == "1" else f"{ratio} times as long, at "
    longer = bounded_life(fits[other], analysis) + _extrapolated(fits[other], analysis)
    return (
        f"For {group_in_sentence(analysis, name)}, {b_life(fraction)} is {life}; "
        f"for {group_in_sentence(analysis, other)} it is {times}{longer}."
    )


def _fail_by(fitted: BoundedFit, analysis: Analysis) -> str:
    """As in "10% fail by 13,600 km (90% bounds 10,100 to 16,700)"."""
    fraction = analysis.settings.b_life
    life = fitted.fit.quantile(fraction)
    if life == math.inf:
        return f"{b_life(fraction)} is never reached{_at_least(fitted, analysis)}"
    if life == 0:
        return f"{percent(fraction, 6)} have failed on arrival"
    if life < 0:
        return f"{percent(fraction, 6)} would have failed before age 0, so this distribution cannot suit the data"
    by = f"{percent(fraction, 6)} fail by {'' if analysis.unit else 'age '}"
    return by + bounded_life(fitted, analysis) + _extrapolated(fitted, analysis)


def _at_least(fitted: BoundedFit, analysis: Analysis) -> str:
    """The bounds on a life that is never reached, if they allow that it is."""
    life = fitted.life(analysis.settings.b_life)
    return f" ({bounds_of(fitted, life)})" if life.lower < math.inf else ""


def _extrapolated(fitted: BoundedFit, analysis: Analysis) -> str:
    return ", an extrapolation" if life_extrapolation(fitted.fit, analysis) else ""


def _meaning(fitted: BoundedFit, analysis: Analysis) -> str:
    """One sentence, which claims only what the bounds on the shape support."""
    if not fitted.method:
        return ""
    if better := suggestion(fitted.fit, analysis):
        fraction = analysis.settings.b_life
        life = fitted_life_words(better.quantile(fraction), analysis.unit)
        return f"But the data suggest {model_words(better)}, and then {b_life(fraction)} is {life}."
    if fitted.fit.model_name in _MEANINGS:
        return _MEANINGS[fitted.fit.model_name](fitted, analysis)
    lead = "after the offset, " if fitted.fit.model.start else ""
    if fitted.fit.distribution not in OWN_SHAPE:
        lead = "judged by a Weibull's shape, "
    return capitalized(f"{lead}{_CLAIMS[ageing_of(fitted, analysis)].format(age_name(analysis))}.")


def _by_mode(fitted: BoundedFit, analysis: Analysis) -> str:
    kinds = {name: ageing_of(mode, analysis) for name, mode in mode_fits(fitted.fit, analysis).items()}
    claims = [f"{name} is {_MODE_CLAIMS[kind]}" for name, kind in kinds.items() if kind != "open"]
    if not mode_shapes_differ(analysis):
        return "Each mode has its own line, though no difference in shape was shown."
    shown = f": {listed(claims[:_MAX_MODES_NAMED])}" if claims else ""
    return f"The modes differ in shape, so each has its own line{shown}."


def _competing(fitted: BoundedFit, analysis: Analysis) -> str:
    if sentence := bathtub_sentence(fitted, analysis):
        return sentence
    if age := takeover_age(fitted.fit):
        return f"A second, steeper mode takes over at about {_rough_age(age, analysis)}."
    return "Two modes share the failures, and neither takes over within the ages seen."


def _mixture(fitted: BoundedFit, analysis: Analysis) -> str:
    weak, sound = model_parts(fitted.fit).values()
    early, late = (_rough_age(part.lives.quantile(0.5), analysis) for part in (weak, sound))
    return (
        f"About {percent(weak.share, 2)} are a weaker batch: half of those fail by {early}, half of the rest by {late}."
    )


def _defective(fitted: BoundedFit, analysis: Analysis) -> str:
    (part,) = model_parts(fitted.fit).values()
    if part.share > 0.995:
        return "The data show no share of units that cannot fail."
    age = _rough_age(part.lives.quantile(0.9), analysis)
    return f"About {percent(part.share, 2)} are defective, and nine in ten of those have failed by {age}."


_MEANINGS = {"by-mode": _by_mode, "competing": _competing, "mixture": _mixture, "defective": _defective}


def bathtub_sentence(fitted: BoundedFit, analysis: Analysis) -> str:
    """A sentence if the failure rate is shown to fall and then to rise, or else nothing."""
    age = bathtub_bottom(fitted, analysis)
    return f"The failure rate falls until about {_rough_age(age, analysis)} and then rises: a bathtub." if age else ""


def _rough_age(age: float, analysis: Analysis) -> str:
    return at_age(rounded(age, 2), analysis.unit)


def key_figures(fits: BoundedFits, analysis: Analysis) -> list[Figure]:
    """Each group's B-life, or one group's B-life, parameters and reliability. None for fits that pool stress levels."""
    fraction = analysis.settings.b_life
    if pooled_stresses(fits, analysis):
        return []
    if len(fits) > 1:
        names = groups_to_highlight({name: one.fit.quantile(fraction) for name, one in fits.items()})
        return [
            _life_figure(f"{b_life(fraction)}, {group_words(analysis, name)}", fits[name], analysis) for name in names
        ]
    (one,) = fits.values()
    figures = [_life_figure(b_life(fraction), one, analysis), *parameter_figures(one, analysis)]
    for age in analysis.settings.fit.ages[:1]:
        reliability = one.reliability(age)
        label = f"Reliability at {at_age(age, analysis.unit)}"
        figures.append(Figure(label, percent(reliability.value), bounds_of(one, reliability, percent)))
    return figures


def _life_figure(label: str, fitted: BoundedFit, analysis: Analysis) -> Figure:
    life = fitted.life(analysis.settings.b_life)
    return Figure(label, fitted_life_words(life.value, analysis.unit), bounds_of(fitted, life))


def parameter_figures(fitted: BoundedFit, analysis: Analysis) -> list[Figure]:
    """The parameters to three digits, or to five where they are to be compared with another tool's.

    Of a model with many, only the first few that are not ages are shown: its shares and its shapes.
    """
    rows = parameter_rows(fitted, analysis)
    if len(rows) > _MAX_PARAMETERS:
        rows = [row for row in rows if not row.is_age][:_MAX_PARAMETERS]
    digits, figures = 5 if preset_in_force(analysis.settings) else 3, []
    for row in rows:
        text, estimate = partial(percent if row.is_share else number, digits=digits), row.estimate()
        value = f"{text(estimate.value)} {row.unit(analysis.unit).replace('1/', '/', 1)}".strip()
        figures.append(Figure(row.label, value, bounds_of(row.fitted, estimate, text)))
    return figures
