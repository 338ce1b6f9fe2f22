"""Each mode's figures, and which mode to fix first."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import UNKNOWN, Estimate, without_bounds
from survcore.basics.progress import with_progress
from survcore.errors import NotEstimable
from survcore.parametric import Fit, FitByMode, fit_single
from survcore.parametric.models.dead_on_arrival import FitWithDead
from survcore.results.ageing import ageing_of
from survcore.results.fit_bounds import BoundedFit, bounded
from survcore.results.modes.mode_fit import count_failures, listed_modes, mode_fit, mode_fit_settings, names_a_cause
from survcore.results.modes.what_if import failures_to_come_by_mode

TOO_FEW = "too-few"
_DRAWS = 1000


@dataclass(frozen=True)
class ModeFigures:
    """One mode, or the rare ones together.

    `shape` is a Weibull's, and `ageing` is as `ageing_of` gives it, or `TOO_FEW`. `life` is the B-life if this mode
    acted alone, and `life_without` that of the whole without it. `to_come` is its share of the forecast failures.
    """

    name: str
    failures: int
    shape: Estimate[float] = UNKNOWN
    ageing: str = TOO_FEW
    life: Estimate[float] = UNKNOWN
    life_without: float = np.nan
    to_come: float = np.nan


@dataclass(frozen=True)
class Priority:
    """The mode without which the B-life is longest, and the `rival` whose gain is not shown to be less, if any."""

    first: str
    rival: str = ""


def with_mode_bounds(fit: Fit, analysis: Analysis) -> BoundedFit:
    """A mode's fit, or the whole's, with two-sided bounds of the kind that the Probability plot would give it."""
    if isinstance(fit, FitByMode) and (name := sole_mode(fit)):
        fit = fit.components[name]
    return bounded(fit, analysis.with_settings(fit=mode_fit_settings(analysis)))


def sole_mode(fit: FitByMode) -> str | None:
    """The mode whose own fit is the whole, if just one is left. The two must then have the same bounds."""
    (name, own), *others = fit.components.items()
    is_whole = not others and not isinstance(fit, FitWithDead)
    return name if is_whole and count_failures(own.data, fit.members[name]) == own.data.failed else None


def mode_figures(analysis: Analysis) -> list[ModeFigures]:
    """The figures of each of `listed_modes`. Raises NotEstimable if the modes have no fit."""
    fit, fraction, rows = mode_fit(analysis), analysis.settings.b_life, []
    to_come = failures_to_come_by_mode(analysis)
    total = sum(to_come.values()) or np.nan
    for name, members in with_progress(listed_modes(analysis).items(), "Fitting each mode"):
        shape, ageing, life = UNKNOWN, TOO_FEW, UNKNOWN
        if component := fit.components.get(name):
            life = without_bounds(component.quantile(fraction))
            if fit.has_own_shape(name):
                life = with_mode_bounds(component, analysis).life(fraction)
                shape, ageing = _weibull_shape(component, analysis)
        failures, share = count_failures(analysis.shown, members), to_come.get(name, 0.0) / total
        rows.append(ModeFigures(name, failures, shape, ageing, life, life_without(fit, name, fraction), share))
    return rows


def _weibull_shape(component: Fit, analysis: Analysis) -> tuple[Estimate[float], str]:
    with suppress(NotEstimable):
        weibull = component if component.distribution == "weibull" else fit_single(component.data)
        fitted = with_mode_bounds(weibull, analysis)
        return fitted.parameter("shape"), ageing_of(fitted, analysis)
    return UNKNOWN, TOO_FEW


@cached_on_owner
def life_without(fit: FitByMode, name: str, fraction: float) -> float:
    """The B-life of the whole without one mode, or NaN if no other mode has a fit."""
    try:
        return fit.without([name]).quantile(fraction)
    except NotEstimable:
        return np.nan


def ranked_by_gain(analysis: Analysis) -> list[str]:
    """The modes that could be designed out, from the one without which the B-life is longest. Or NotEstimable."""
    fit, fraction = mode_fit(analysis), analysis.settings.b_life
    lives = {name: life_without(fit, name, fraction) for name in listed_modes(analysis) if names_a_cause(name)}
    return sorted((name for name in lives if not np.isnan(lives[name])), key=lambda name: -lives[name])


def priority(analysis: Analysis) -> Priority | None:
    """Which mode to fix first, or None if no named mode has the failures to say. Raises NotEstimable without a fit."""
    fit, fraction, ranked = mode_fit(analysis), analysis.settings.b_life, ranked_by_gain(analysis)
    if not ranked:
        return None
    if len(ranked) == 1 or _chance_of_longer_life(fit, ranked[0], ranked[1], fraction) >= (1 + analysis.level) / 2:
        return Priority(ranked[0])
    return Priority(ranked[0], ranked[1])


@cached_on_owner
def _chance_of_longer_life(fit: FitByMode, first: str, second: str, fraction: float) -> float:
    """The share of the fit's draws in which the B-life is longer without the first mode than without the second.

    Each mode is drawn from its own seed, so the modes that the two cases share are drawn alike.
    """
    lives = [fit.without([name]).draws(_DRAWS).quantile(fraction) for name in (first, second)]
    return float(np.mean(lives[0] > lives[1]))


def fixed_modes(analysis: Analysis) -> list[str]:
    """The modes that the user has ticked, or else the one to fix first."""
    ticked = analysis.settings.modes.fixed
    if ticked is not None:
        return [name for name in listed_modes(analysis) if name in ticked]
    chosen = priority(analysis)
    return [chosen.first] if chosen else []
