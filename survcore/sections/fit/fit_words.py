"""Phrases and table columns that the sections on fits share."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.estimate import Estimate
from survcore.basics.wording import MISSING, b_life, listed, number, percent
from survcore.cautions import Caution
from survcore.charts.axes import age_title
from survcore.parametric import HEURISTICS, METHODS, REGRESSIONS, Distribution, Fit
from survcore.parametric.rounding import EXACT, ROUNDINGS
from survcore.results.fit_bounds import BoundedFit
from survcore.results.fit_data import has_returns, rounding_of
from survcore.results.fits import heuristic_of
from survcore.results.model_parts import mode_fits
from survcore.sections.phrases import bounds, by_name, group_words, life_words
from survcore.sections.section import Format

BoundedFits = Mapping[str, BoundedFit]

OFFSET = "Offset γ"
WITHIN = "Returns fail within their period"
AGEING = {"wear-out": "Wear-out", "early": "Early failures", "random": "Random failures", "open": "Not shown"}


def cautions_by_group(cautions: Mapping[str, Iterable[Caution]], analysis: Analysis) -> list[Caution]:
    """Cautions under the names of their groups."""
    return by_name(analysis, cautions, among=len(analysis.groups))


def for_their_groups(phrases: Mapping[str, str], analysis: Analysis) -> list[str]:
    """Each distinct phrase among the groups'. Where they differ, each ends with the groups that it is for."""
    holders: dict[str, list[str]] = {}
    for name, phrase in phrases.items():
        holders.setdefault(phrase, []).append(group_words(analysis, name))
    if len(holders) == 1:
        return list(holders)
    return [f"{phrase} for {listed(names)}" for phrase, names in holders.items()]


def shortest_lived(fits: BoundedFits, analysis: Analysis) -> str:
    """The group with the shortest B-life."""
    return min(fits, key=lambda name: fits[name].fit.quantile(analysis.settings.b_life))


def method_words(fit: Fit, settings: FitSettings) -> str:
    """As in "Weibull by rank regression (X on Y, Benard positions)". No full stop."""
    if not fit.has_point_estimate:
        return f"Weibayes, with an assumed shape of {number(settings.assumed_shape)}"
    method = METHODS[fit.method]
    details = [REGRESSIONS[settings.regress].label] if fit.method == "mpp" else []
    if method.uses_positions:
        details.append(f"{HEURISTICS[heuristic_of(fit.data, settings)].label} positions")
        details += ["highest rank of ties"] if settings.ties == "highest" else []
    return f"{fit.label} by {method.label.lower()}" + (f" ({', '.join(details)})" if details else "")


def bounds_words(method: str) -> str:
    """As in "likelihood-ratio", before the word "bounds"."""
    return "Fisher-matrix" if method == "fisher" else method


def bounds_kind(fitted: BoundedFit) -> str:
    """As in "90% two-sided likelihood-ratio bounds"."""
    sides = "two-sided" if fitted.sides == "two" else f"one-sided {fitted.sides}"
    return f"{percent(fitted.level, 4)} {sides} {bounds_words(fitted.method)} bounds" if fitted.method else "no bounds"


def timing_note(analysis: Analysis) -> str:
    """How the fit takes the ages at failure, unless simply as they stand in the file."""
    rounding, step = rounding_of(analysis)
    if has_returns(analysis):
        when = "at the end of its period" if rounding == EXACT else "at some time within its period"
        return f"Each return is taken to have failed {when}."
    if rounding == EXACT or not analysis.data.failures:
        return ""
    steps = f", in steps of {life_words(step, analysis.unit)}" if ROUNDINGS[rounding].has_step else ""
    return f"The failures are fitted as intervals: {ROUNDINGS[rounding].label.lower()}{steps}."


def precise(value: float) -> str:
    """A parameter, to the five digits by which other tools are compared."""
    return number(value, 5)


def bound_text(text: Callable[[float], str]) -> Format:
    return lambda value: "no bound" if math.isinf(value) else text(value)


def life_cell(value: float) -> str:
    """A life in a table."""
    return fitted_life_words(value, "") if not math.isnan(value) else MISSING


def two_places(value: float) -> str:
    """For log-likelihoods and the like, of which only the differences matter."""
    return f"{value:,.2f}" if math.isfinite(value) else MISSING


def parameter_label(distribution: Distribution, name: str) -> str:
    return OFFSET if name == "offset" else distribution.params[name].label


def parameter_unit(distribution: Distribution, name: str, unit: str) -> str:
    """The unit of a parameter that is an age or a rate. That of a part is named as in "scale_1"."""
    own = name.partition("_")[0]
    if own == "rate":
        return f"1/{unit}" if unit else ""
    return unit if own in ("scale", "offset") or (own in distribution.params and not distribution.positive) else ""


@dataclass(frozen=True)
class ParameterRow:
    """One parameter of a fit, under its `label`. Its bounds are worked out only when asked for."""

    label: str
    fitted: BoundedFit
    name: str

    @property
    def is_share(self) -> bool:
        return self.name in ("fraction", "weight", "dead_on_arrival")

    @property
    def is_age(self) -> bool:
        """Whether it says when units fail, and not how many or how steeply."""
        return self.name.partition("_")[0] in ("scale", "offset", "mu")

    def unit(self, of_age: str) -> str:
        return parameter_unit(self.fitted.fit.paper.distribution, self.name, of_age)

    def estimate(self) -> Estimate[float]:
        return self.fitted.parameter(self.name)


def parameter_rows(fitted: BoundedFit, analysis: Analysis) -> list[ParameterRow]:
    """The fit's parameters. Those of a recorded mode get the bounds of that mode's own fit, as on its own page."""
    of_modes = {
        f"{name}_{mode}": (own, name)
        for mode, own in (mode_fits(fitted.fit, analysis) if fitted.method else {}).items()
        for name in own.fit.params
    }
    labels = fitted.fit.parameter_labels
    return [ParameterRow(label, *of_modes.get(name, (fitted, name))) for name, label in labels.items()]


def parameter_title(distribution: Distribution, name: str, unit: str) -> str:
    """As in "Scale η (km)"."""
    return age_title(parameter_unit(distribution, name, unit), parameter_label(distribution, name))


def life_title(analysis: Analysis) -> str:
    """As in "B10 (km)"."""
    return age_title(analysis.unit, b_life(analysis.settings.b_life))


def parameter_columns(fit: Fit, unit: str) -> dict[str, float]:
    """The parameters under their headings, as in "Scale η (km)"."""
    units = {name: parameter_unit(fit.paper.distribution, name, unit) for name in fit.params}
    return {age_title(units[name], label): fit.params[name] for name, label in fit.parameter_labels.items()}


def fit_columns(fit: Fit, analysis: Analysis) -> dict[str, float]:
    """The parameters and the B-life of interest, under their headings."""
    return parameter_columns(fit, analysis.unit) | {life_title(analysis): fit.quantile(analysis.settings.b_life)}


def parameter_formats(fits: Iterable[Fit], unit: str) -> dict[str, Format]:
    return {title: precise for fit in fits for title in parameter_columns(fit, unit)}


def bounds_of(fitted: BoundedFit, figure: Estimate[float], text: Callable[[float], str] = number) -> str:
    """As in "90% bounds 10,103 to 16,709", or nothing where the fit has none."""
    if not fitted.method or figure.lower == math.inf:
        return ""
    return bounds(fitted.level, figure.lower, figure.upper, text, fitted.sides)


def fitted_life_words(age: float, unit: str) -> str:
    """As in "13,600 km". A model in which some units never fail may have no such life."""
    if age < 0:
        return "below 0"
    return "never reached" if age == math.inf else life_words(age, unit)


def bounded_life(fitted: BoundedFit, analysis: Analysis) -> str:
    """As in "13,600 km (90% bounds 10,103 to 16,709)"."""
    life = fitted.life(analysis.settings.b_life)
    ends = bounds_of(fitted, life)
    return fitted_life_words(life.value, analysis.unit) + (f" ({ends})" if ends else "")


def life_range(lives: Mapping[str, float], analysis: Analysis) -> str:
    """As in "B10 runs from 13,100 km (Normal) to 13,900 km (Gamma), 6.1% apart"."""
    low, high = min(lives, key=lives.__getitem__), max(lives, key=lives.__getitem__)
    name, ends = b_life(analysis.settings.b_life), [life_words(lives[end], analysis.unit) for end in (low, high)]
    if len(lives) == 1:
        return f"{name} is {ends[0]} ({low})"
    if ends[0] == ends[1]:
        return f"{name} is {ends[0]} by each"
    ratio = lives[high] / lives[low] if lives[low] > 0 else math.inf
    apart = f", {number(100 * (ratio - 1), 2)}% apart" if ratio < 2 else f", a factor of {number(ratio, 2)}"
    return f"{name} runs from {ends[0]} ({low}) to {ends[1]} ({high}){apart if math.isfinite(ratio) else ''}"


def for_group(name: str, analysis: Analysis) -> str:
    """What opens a sentence about one of several groups."""
    return f"{group_words(analysis, name)}: " if len(analysis.groups) > 1 else ""
