"""Phrases and table columns that the sections on fits share."""

import math
from collections.abc import Callable, Iterable, Mapping

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.wording import MISSING, b_life, number
from survcore.charts.axes import age_title
from survcore.parametric import Distribution, Fit
from survcore.sections.fit.bounded import BoundedFit
from survcore.sections.phrases import bounds, group_words, life_words
from survcore.sections.section import Format

OFFSET = "Offset γ"


def precise(value: float) -> str:
    """A parameter, to the five digits by which other tools are compared."""
    return number(value, 5)


def bound_text(text: Callable[[float], str]) -> Format:
    return lambda value: "no bound" if math.isinf(value) else text(value)


def two_places(value: float) -> str:
    """For log-likelihoods and the like, of which only the differences matter."""
    return f"{value:,.2f}" if math.isfinite(value) else MISSING


def parameter_label(distribution: Distribution, name: str) -> str:
    return OFFSET if name == "offset" else distribution.params[name].label


def parameter_unit(distribution: Distribution, name: str, unit: str) -> str:
    """The unit of age, for the parameters that are ages."""
    if name == "rate":
        return f"1/{unit}" if unit else ""
    return unit if name in ("scale", "offset") or not distribution.positive else ""


def parameter_title(distribution: Distribution, name: str, unit: str) -> str:
    """As in "Scale η (km)"."""
    return age_title(parameter_unit(distribution, name, unit), parameter_label(distribution, name))


def life_title(analysis: Analysis) -> str:
    """As in "B10 (km)"."""
    return age_title(analysis.unit, b_life(analysis.settings.b_life))


def fit_columns(fitted: Fit, analysis: Analysis) -> dict[str, float]:
    """The parameters and the B-life of interest, under their headings."""
    distribution = fitted.model.distribution
    columns = {parameter_title(distribution, name, analysis.unit): value for name, value in fitted.params.items()}
    return columns | {life_title(analysis): fitted.quantile(analysis.settings.b_life)}


def parameter_formats(fits: Iterable[Fit], unit: str) -> dict[str, Format]:
    return {parameter_title(one.model.distribution, name, unit): precise for one in fits for name in one.params}


def bounds_of(found: BoundedFit, figure: Floats, text: Callable[[float], str] = number) -> str:
    """As in "90% bounds 10,103 to 16,709", or nothing where the fit has none."""
    return bounds(found.level, figure[1], figure[2], text, found.sides) if found.method else ""


def bounded_life(found: BoundedFit, analysis: Analysis) -> str:
    """As in "13,600 km (90% bounds 10,103 to 16,709)"."""
    life = found.life([analysis.settings.b_life])[:, 0]
    return life_words(life[0], analysis.unit) + (f" ({bounds_of(found, life)})" if found.method else "")


def life_range(lives: Mapping[str, float], analysis: Analysis) -> str:
    """As in "B10 runs from 13,100 km (Normal) to 13,900 km (Gamma), 6.1% apart"."""
    low, high = min(lives, key=lives.__getitem__), max(lives, key=lives.__getitem__)
    name, ends = b_life(analysis.settings.b_life), [life_words(lives[end], analysis.unit) for end in (low, high)]
    if ends[0] == ends[1]:
        return f"{name} is {ends[0]} by each"
    ratio = lives[high] / lives[low] if lives[low] > 0 else math.inf
    apart = f", {number(100 * (ratio - 1), 2)}% apart" if ratio < 2 else f", a factor of {number(ratio, 2)}"
    return f"{name} runs from {ends[0]} ({low}) to {ends[1]} ({high}){apart if math.isfinite(ratio) else ''}"


def for_group(name: str, analysis: Analysis) -> str:
    """What opens a sentence about one of several groups."""
    return f"{group_words(analysis, name)}: " if len(analysis.groups) > 1 else ""
