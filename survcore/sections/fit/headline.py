"""The two sentences and the key figures over the probability plot."""

from contextlib import suppress

from survcore.analysis import Analysis
from survcore.analysis.presets import preset_in_force
from survcore.basics.wording import b_life, listed, number, percent
from survcore.errors import NotEstimable
from survcore.results.ageing import OWN_SHAPE, ageing_of
from survcore.results.data_checks import stand_in_age, varying_stresses
from survcore.results.fit_bounds import BoundedFit, bounded, life_extrapolation
from survcore.results.fit_data import has_returns
from survcore.results.fits import groups_differ, pooled_fit
from survcore.sections.crowd import featured
from survcore.sections.fit.wording import (
    BoundedFits,
    bounded_life,
    bounds_of,
    fitted_life_words,
    for_group,
    parameter_unit,
    precise,
)
from survcore.sections.phrases import at_age, group_words, life_words
from survcore.sections.section import Figure

_CLAIMS = {
    "wear-out": "the failure rate rises with age: wear-out",
    "early": "the failure rate falls with age: early failures",
    "random": "the failure rate is close to constant: random failures",
    "open": "the data do not show whether the failure rate rises or falls with age",
}


def headline(fits: BoundedFits, analysis: Analysis) -> str:
    """The B-life, and then what the fit means. A fault in the data that voids the B-life is said first."""
    if caveat := caveat_headline(fits, analysis):
        return caveat
    if len(fits) == 1:
        return f"{life_sentence(fits, analysis)} {_meaning(next(iter(fits.values())), analysis)}".strip()
    differ = groups_differ(analysis)
    if differ is False and not varying_stresses(analysis.shown):
        with suppress(NotEstimable):
            together = _fail_by(bounded(pooled_fit(analysis), analysis), analysis)
            return f"No difference between the groups was shown. Together, {together}."
    verdicts = {True: "The groups differ by more than chance.", False: "No difference between the groups was shown."}
    return f"{life_sentence(fits, analysis)} {'' if differ is None else verdicts[differ]}".strip()


def caveat_headline(fits: BoundedFits, analysis: Analysis) -> str:
    """The headline where the fits pool stress levels or rest on a stand-in age, or else nothing."""
    if stresses := pooled_stresses(fits):
        return (
            f"These units differ in {listed(stresses)}, so no one {b_life(analysis.settings.b_life)} holds for them. "
            "The Stress page gives the life at any condition."
        )
    for one in fits.values():
        if not has_returns(analysis) and (stand_in := stand_in_age(one.fit.data)):
            doubt = f"{life_words(stand_in.age, analysis.unit)} looks like a stand-in for an unknown age"
            return f"{doubt}, so this fit may be far off. {life_sentence(fits, analysis)}"
    return ""


def pooled_stresses(fits: BoundedFits) -> list[str]:
    """The stresses that differ within some group."""
    return list(dict.fromkeys(name for one in fits.values() for name in varying_stresses(one.fit.data)))


def life_sentence(fits: BoundedFits, analysis: Analysis) -> str:
    """The B-life of the one group, or the shortest among several."""
    fraction = analysis.settings.b_life
    name = min(fits, key=lambda name: fits[name].fit.quantile(fraction))
    if len(fits) == 1:
        return f"{for_group(name, analysis)}{_fail_by(fits[name], analysis)}."
    if not fits[name].fit.quantile(fraction) < float("inf"):
        return f"{b_life(fraction)} is never reached in any group."
    life = bounded_life(fits[name], analysis) + _extrapolated(fits[name], analysis)
    return f"{b_life(fraction)} is shortest for {group_words(analysis, name)}, at {life}."


def _fail_by(fitted: BoundedFit, analysis: Analysis) -> str:
    """As in "10% fail by 13,600 km (90% bounds 10,100 to 16,700)"."""
    fraction = analysis.settings.b_life
    life = fitted.fit.quantile(fraction)
    if life == float("inf"):
        return f"{b_life(fraction)} is never reached"
    if life == 0:
        return f"{percent(fraction, 6)} have failed on arrival"
    by = f"{percent(fraction, 6)} fail by {'' if analysis.unit else 'age '}"
    return by + bounded_life(fitted, analysis) + _extrapolated(fitted, analysis)


def _extrapolated(fitted: BoundedFit, analysis: Analysis) -> str:
    return ", an extrapolation" if life_extrapolation(fitted.fit, analysis) else ""


def _meaning(fitted: BoundedFit, analysis: Analysis) -> str:
    """One sentence, which claims only what the bounds on the shape support."""
    if not fitted.method:
        return ""
    lead = "after the offset, " if fitted.fit.model.start else ""
    if fitted.fit.distribution not in OWN_SHAPE:
        lead = "judged by a Weibull's shape, "
    text = f"{lead}{_CLAIMS[ageing_of(fitted, analysis)]}."
    return text[0].upper() + text[1:]


def key_figures(fits: BoundedFits, analysis: Analysis) -> list[Figure]:
    """Each group's B-life, or one group's B-life, parameters and reliability. None for fits that pool stress levels."""
    fraction = analysis.settings.b_life
    if pooled_stresses(fits):
        return []
    if len(fits) > 1:
        names = featured({name: one.fit.quantile(fraction) for name, one in fits.items()})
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
    """The parameters to three digits, or to five where they are to be compared with another tool's."""
    figures, text = [], precise if preset_in_force(analysis.settings) else lambda value: number(value, 3)
    for name, label in fitted.fit.parameter_labels.items():
        estimate = fitted.parameter(name)
        unit = parameter_unit(fitted.fit.paper.distribution, name, analysis.unit).replace("1/", "/", 1)
        figures.append(Figure(label, f"{text(estimate.value)} {unit}".strip(), bounds_of(fitted, estimate, text)))
    return figures
