"""What the page can offer for these data and settings."""

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES, FitSettings
from survcore.basics.choices import Option
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import BOUNDS, DISTRIBUTIONS, HEURISTICS, METHODS, default_heuristic, fit
from survcore.parametric.plotting_position_formulas import suits
from survcore.sections.fit.meaning import unsuited

_TOO_FEW = 2  # failures


def distributions(settings: FitSettings) -> dict[str, Option]:
    return {"weibull": DISTRIBUTIONS["weibull"]} if settings.method == WEIBAYES else dict(DISTRIBUTIONS)


def bounds(analysis: Analysis) -> dict[str, Option]:
    """Bounds from the likelihood belong to its own line, so the other methods have only the bootstrap."""
    return dict(BOUNDS) if analysis.settings.fit.method == "mle" else {"bootstrap": BOUNDS["bootstrap"]}


def heuristics(*, distinct: bool = False) -> dict[str, Option]:
    """Rank formulas, then estimators, each marked as such, and each alias under the name that it repeats."""
    options = {}
    for name, one in HEURISTICS.items():
        if not one.alias_of:
            options[name] = Option(f"{one.family.split()[0]} · {one.label}", one.help)
        elif not distinct:
            options[name] = Option(f"↳ {one.label} = {HEURISTICS[one.alias_of].label}", one.help)
    return options


def heuristic_notes(name: str, analysis: Analysis) -> list[str]:
    """Its formula, when to use it, and whether it moves the line or cannot take these data."""
    one, method = HEURISTICS[name], METHODS.get(analysis.settings.fit.method)
    if unfit := [data for data in analysis.groups.values() if not suits(name, data)]:
        usual = default_heuristic(unfit[0])
        return [f"{unsuited(name, usual)} {HEURISTICS[usual].label} stands in."]
    line = "" if method and method.uses_positions else " It moves the points, not this line."
    return [f"F = {one.formula}", f"{one.help}{line}"]


def weibayes_would_help(analysis: Analysis) -> bool:
    """Whether some group has too few failures for a shape of its own, or no likeliest shape."""
    groups = [data for data in analysis.groups.values() if not data.has_cutoff and data.upper.min() > 0]
    return analysis.settings.fit.method != WEIBAYES and any(map(_lacks_shape, groups))


def _lacks_shape(data: LifeData) -> bool:
    try:
        fit(data, "weibull")
    except NotEstimable:
        return True
    return data.failed <= _TOO_FEW
