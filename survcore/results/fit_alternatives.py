"""One distribution fitted in other ways: by each heuristic, by each method, and as other tools do it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.presets import with_preset
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.progress import with_progress
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, HEURISTICS, METHODS, Fit, default_heuristic, fit_single
from survcore.parametric.other_tools.explain import RecipeTrial, by_merit, explain
from survcore.parametric.other_tools.recipes import PRESETS
from survcore.parametric.plotting_position_formulas import suits
from survcore.results.each_group import NoGroupEstimable, estimate_each_group
from survcore.results.fits import Attempts, fit_of, heuristic_of, one_distribution

MAX_COMPARED = 8
POOLED = "the groups taken together"
_USUALLY_COMPARED = ("benard", "mean", "hazen", "kaplan-meier", "nelson-aalen")
_MATTERS = 0.25  # of the width of the bounds on the B-life


def compared_heuristics(data: LifeData, settings: FitSettings) -> list[str]:
    """The heuristics picked, or else the one in use and a spread of others."""
    usual = [heuristic_of(data, settings), *(name for name in _USUALLY_COMPARED if suits(name, data))]
    return list(dict.fromkeys(settings.compared or usual))[:MAX_COMPARED]


def heuristic_obstacle(heuristic: str, data: LifeData) -> str:
    """Why the heuristic cannot place these failures, or nothing if it can."""
    if suits(heuristic, data):
        return ""
    only_turnbull = default_heuristic(data) == "turnbull"
    need = "every failure's age, and no right truncation" if only_turnbull else "every unit watched from new"
    return f"{HEURISTICS[heuristic].label} positions need {need}."


def fits_by_heuristic(data: LifeData, settings: FitSettings) -> Attempts:
    """A fit for each compared heuristic, by the settings' method, which must use plotting positions."""

    def fit(heuristic: str) -> Fit:
        if obstacle := heuristic_obstacle(heuristic, data):
            raise NotEstimable(obstacle)
        return fit_of(data, replace(settings, heuristic=heuristic), level=0.5)

    return _attempt(compared_heuristics(data, settings), fit)


def fits_by_method(data: LifeData, settings: FitSettings) -> Attempts:
    """A fit by each of the methods."""
    return _attempt(METHODS, lambda name: fit_of(data, replace(settings, method=name), 0.5))


def fits_by_preset(data: LifeData, analysis: Analysis) -> Attempts:
    """A fit by each published method whose plotting positions suit the data. Other tools take the file's own ages."""
    own = replace(analysis.settings, fit=one_distribution(analysis.settings.fit))
    recipes = {name: preset.recipe for name, preset in PRESETS.items()}
    usable = [
        name for name, one in recipes.items() if one.method == "mle" or not one.heuristic or suits(one.heuristic, data)
    ]
    return _attempt(usable, lambda name: fit_of(data, with_preset(own, name).fit, 0.5))


def _attempt(choices: Iterable[str], fit: Callable[[str], Fit]) -> Attempts:
    """Make the fit for each choice. If none can be made, raise the refusal of the first."""
    try:
        return Attempts(*estimate_each_group({choice: choice for choice in choices}, fit))
    except NoGroupEstimable as none:
        raise NotEstimable(none.reason, none.remedy, code=none.code) from None


def choice_matters(fits: Mapping[str, Fit], analysis: Analysis) -> bool:
    """Whether the fits' B-lives differ by much beside the bounds of the maximum-likelihood fit."""
    fraction, first = analysis.settings.b_life, next(iter(fits.values()))
    lower, upper = fit_single(first.data, first.distribution).quantile_interval(fraction, analysis.level)
    return bool(np.ptp([fit.quantile(fraction) for fit in fits.values()]) > _MATTERS * (upper - lower))


def typed_parameters(analysis: Analysis) -> list[str]:
    """The other tool's parameters as the user typed them, or nothing until each has a value."""
    settings = one_distribution(analysis.settings.fit)
    typed = [settings.other_first.strip(), settings.other_second.strip()]
    typed = typed[: len(DISTRIBUTIONS[settings.distribution].params)]
    return typed if all(typed) else []


def recipe_trials(analysis: Analysis) -> list[tuple[str, RecipeTrial]]:
    """Every recipe tried against the typed parameters, best first, with its group's name if there are several."""
    distribution, several = one_distribution(analysis.settings.fit).distribution, len(analysis.all_groups) > 1
    samples: list[tuple[str, LifeData, tuple[str, ...]]]
    samples = [(name if several else "", data, ()) for name, data in analysis.groups.items()]
    if several:
        samples.append(("", analysis.data, (POOLED,)))
    trials, refusal = [], None
    for name, data, mistakes in with_progress(samples, "Trying every recipe"):
        try:
            explained = explain(data, distribution, typed_parameters(analysis))
        except NotEstimable as reason:
            refusal = reason
        else:
            trials += [(name, replace(trial, mistakes=mistakes + trial.mistakes)) for trial in explained]
    if refusal and not trials:
        raise refusal
    return sorted(trials, key=lambda named: by_merit(named[1]))
