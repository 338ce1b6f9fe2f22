"""The fit that the settings ask for, and the words for how it was made."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES, FitSettings
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import number
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, HEURISTICS, METHODS, REGRESSIONS, Fit, fit, weibayes
from survcore.parametric.plotting_position_formulas import default_heuristic, suits
from survcore.sections.fit.returns import as_fitted
from survcore.sections.phrases import by_name, for_each_group

_weibayes = cached_on_owner(weibayes)


def fit_of(data: LifeData, settings: FitSettings, level: float) -> Fit:
    """A Weibayes line is itself the one-sided lower bound at this level. No other fit depends on the level."""
    if settings.method == WEIBAYES:
        return _weibayes(data, settings.assumed_shape, level)
    positions = {"heuristic": heuristic_of(data, settings), "regress": settings.regress, "ties": settings.ties}
    offset = settings.offset and DISTRIBUTIONS[settings.distribution].positive
    if not METHODS[settings.method].uses_positions:  # the same fit, with its bounds, serves every heuristic
        return fit(data, settings.distribution, settings.method, offset=offset)
    return fit(data, settings.distribution, settings.method, offset=offset, **positions)


def fits(analysis: Analysis) -> tuple[dict[str, Fit], list[str]]:
    """Each shown group's fit, and cautions: the fits' own, and the reason for each group that has none."""
    found, refusals = for_each_group(
        analysis, as_fitted(analysis).groups, lambda data: fit_of(data, analysis.settings.fit, analysis.level)
    )
    return found, refusals + group_cautions({name: fitted.cautions for name, fitted in found.items()}, analysis)


def group_cautions(notes: Mapping[str, Iterable[str]], analysis: Analysis) -> list[str]:
    return by_name(analysis, notes, among=len(analysis.groups))


def free_shape(settings: FitSettings) -> FitSettings:
    """The settings with maximum likelihood in place of Weibayes, for the views that must estimate the shape."""
    return (
        replace(settings, method="mle", distribution="weibull", offset=False)
        if settings.method == WEIBAYES
        else settings
    )


def heuristic_of(data: LifeData, settings: FitSettings) -> str:
    """The heuristic chosen, or the usual one where none is, or where these data cannot be ranked."""
    usual = default_heuristic(data)
    return settings.heuristic if settings.heuristic and suits(settings.heuristic, data) else usual


def bounds_method(fitted: Fit, settings: FitSettings) -> str:
    """The bounds chosen, or the fit's own first kind where it cannot have those."""
    return settings.bounds if settings.bounds and not obstacle(fitted, settings.bounds) else fitted.bounds[0]


def obstacle(fitted: Fit, method: str) -> str:
    """Why the fit cannot have these bounds, or nothing if it can. Only Fisher bounds are quick enough to try."""
    try:
        if method not in fitted.bounds or method == "fisher":
            fitted.quantile_interval(0.5, method=method)
    except NotEstimable as refusal:
        return str(refusal)
    return ""


def bounds_words(method: str) -> str:
    """As in "likelihood-ratio", before the word "bounds"."""
    return "Fisher-matrix" if method == "fisher" else method


def method_words(fitted: Fit, settings: FitSettings) -> str:
    """As in "Weibull by rank regression (X on Y, Benard positions)". No full stop."""
    if fitted.method == WEIBAYES:
        return f"Weibayes, with an assumed shape of {number(settings.assumed_shape)}"
    method = METHODS[fitted.method]
    details = [REGRESSIONS[settings.regress].label] if fitted.method == "mpp" else []
    if method.uses_positions:
        details.append(f"{HEURISTICS[heuristic_of(fitted.data, settings)].label} positions")
        details += ["highest rank of ties"] if settings.ties == "highest" else []
    name = fitted.model.distribution.label + (" with an offset" if "offset" in fitted.params else "")
    return f"{name} by {method.label.lower()}" + (f" ({', '.join(details)})" if details else "")
