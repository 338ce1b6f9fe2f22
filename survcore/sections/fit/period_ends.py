"""What putting returns at the ends of their periods does to a fit."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.wording import b_life, number
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS
from survcore.sections.fit.bounded import BoundedFit
from survcore.sections.fit.fitted import fit_of
from survcore.sections.fit.returns import WITHIN, at_period_ends, has_returns, returns_within
from survcore.sections.fit.wording import bounded_life, bounds_of


def refitted(data: LifeData, analysis: Analysis) -> BoundedFit | None:
    """With each return within its period: by maximum likelihood, which takes intervals, unless by Weibayes."""
    settings = analysis.settings.fit
    with suppress(NotEstimable):
        if settings.method == WEIBAYES:
            return BoundedFit(fit_of(returns_within(data), settings, analysis.level))
        fitted = fit_of(returns_within(data), replace(settings, method="mle", offset=False), analysis.level)
        return BoundedFit(fitted, fitted.bounds[0], analysis.level)
    return None


def returns_note(analysis: Analysis) -> str:
    """For the sentence over a fit's figures. Empty for any data but returns."""
    if at_period_ends(analysis):
        settings = analysis.settings.fit
        has_shape = settings.method != WEIBAYES and DISTRIBUTIONS[settings.distribution].has_shape
        effect = "its failure rate climbs too steeply" if has_shape else "failures seem later than they were"
        return f"This fit puts each return at the end of its period, so {effect}."
    return "Each return is taken to have failed at some time within its period." * has_returns(analysis)


def returns_cautions(data: LifeData, analysis: Analysis) -> Iterator[str]:
    """The other fit's shape and B-life."""
    if not (at_period_ends(analysis) and data.failed):
        return
    if (other := refitted(data, analysis)) is None:
        yield "With each return within its period these data give no fit, so this one rests on the periods' ends alone."
        return
    life = f"{b_life(analysis.settings.b_life)} is {'' if other.method else 'at least '}{bounded_life(other, analysis)}"
    if other.method and "shape" in other.fit.params:
        shape = other.parameter("shape")
        life = f"the shape is {number(shape[0], 3)} ({bounds_of(other, shape)}) and {life}"
    yield (
        f"With each return within its period, which is truer and is the forecast's default, {life}. Switch on "
        f"“{WITHIN}” to use that fit; leave it off to match other tools."
    )
