"""The fit by failure mode of the groups shown, and the names under which its modes are listed and drawn."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import replace

from survcore.analysis import MAX_GROUPS, Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.cache import get_or_compute
from survcore.cautions import Caution
from survcore.errors import NotEstimable
from survcore.life_data import BLANK, LifeData
from survcore.nonparametric import default_curve
from survcore.nonparametric.incidence import Incidence, failures_by_mode, incidence_of_sets
from survcore.parametric import DISTRIBUTIONS, FitByMode
from survcore.parametric.models.by_mode import MAX_PARTS, OTHER
from survcore.results.fit_data import as_fitted
from survcore.results.fits import fit_of

ModeSets = dict[str, tuple[Hashable, ...]]
"""The recorded modes that each name stands for."""

REST = "All the rest"
"""The name under which a chart gathers the modes that it has no colours for."""


def records_modes(analysis: Analysis) -> bool:
    """Whether the file holds lives, of which some ended by one mode and some by another."""
    data = analysis.reading.data
    if data is None or data.mode is None or analysis.reading.holds != "lives":
        return False
    return len(failures_by_mode(data)) > 1


def mode_fit_settings(analysis: Analysis) -> FitSettings:
    """The Probability plot's settings, by mode, and with the Weibull if its distribution cannot be a mode's."""
    settings = analysis.settings.fit
    distribution = settings.distribution if DISTRIBUTIONS[settings.distribution].positive else "weibull"
    return replace(settings, model="by-mode", distribution=distribution, sides="two")


def mode_fit(analysis: Analysis) -> FitByMode:
    """Fit each mode to the groups shown, together. Or NotEstimable."""
    fit = fit_of(as_fitted(analysis, analysis.shown), mode_fit_settings(analysis), analysis.level)
    assert isinstance(fit, FitByMode)
    return fit


def listed_modes(analysis: Analysis) -> ModeSets:
    """The modes as the fit has them, with the commonest first and the rare ones gathered last."""
    failures = failures_by_mode(analysis.shown)
    if not failures:
        raise NotEstimable("No unit of the groups shown has failed.", "Show other groups.", code="no-failures")
    sets: ModeSets = {mode: (mode,) for mode in failures}
    with suppress(NotEstimable):
        members = mode_fit(analysis).members
        fitted = {mode for modes in members.values() for mode in modes}
        sets = {**members, **{mode: (mode,) for mode in failures if mode not in fitted}}
    return _gathered(sets, analysis.shown, MAX_PARTS + 1, OTHER)


def drawn_modes(analysis: Analysis) -> ModeSets:
    """As `listed_modes`, but no more than there are colours for."""
    return _gathered(listed_modes(analysis), analysis.shown, MAX_GROUPS, REST)


def _gathered(sets: Mapping[str, tuple[Hashable, ...]], data: LifeData, most: int, rest_name: str) -> ModeSets:
    """At most so many sets, by falling number of failures, with "Other" last. Any more are gathered at the end."""
    names = sorted(sets, key=lambda name: (name == OTHER, -count_failures(data, sets[name])))
    kept = names if len(sets) <= most else [name for name in names if name != rest_name][: most - 1]
    rest = tuple(mode for name in sets if name not in kept for mode in sets[name])
    return {name: sets[name] for name in kept} | ({rest_name: rest} if rest else {})


def count_failures(data: LifeData, modes: tuple[Hashable, ...]) -> int:
    """The failures by any of these modes."""
    failures = failures_by_mode(data)
    return sum(failures.get(mode, 0) for mode in modes)


def names_a_cause(name: str) -> bool:
    """Whether this is one cause that could be designed out, and not the rare modes or the unrecorded ones."""
    return name not in (OTHER, REST, BLANK)


def incidence_curves(analysis: Analysis) -> dict[str, Incidence]:
    """The cumulative incidence of each of `drawn_modes`, from the ages as they stand in the file. Or NotEstimable."""
    data, sets = analysis.shown, drawn_modes(analysis)
    return get_or_compute(data, incidence_curves, tuple(sets.items()), lambda: incidence_of_sets(data, sets))


def incidence_cautions(analysis: Analysis) -> tuple[Caution, ...]:
    """The doubts about the units at risk, which the curves of all the modes share."""
    return default_curve(analysis.shown).cautions
