"""The app's check of its own model: a model that fits clearly better, or one that the data cannot tell from it."""

from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.arrays import rounded
from survcore.basics.cache import cached_on_owner, is_cached
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, Fit, suggest_model
from survcore.parametric.model_choice import close_rival, model_score
from survcore.parametric.models.group_mixture import GroupMixture
from survcore.results.data_checks import other_timing, stand_in_age, varying_stresses
from survcore.results.fit_data import as_fitted, has_returns
from survcore.results.fits import mixed

_FEWEST_FAILURES = 5  # with fewer, a model has about as many parameters as there are failures
_CLEARLY_BETTER = 4.5  # in score, for one model of several parts to be suggested in place of another
_HORIZON = 2.0  # times the greatest age: where two forecasts are compared
_FORECASTS_DIFFER = 1.25
_PLATEAU_MATTERS = 0.5  # a mere hint of a plateau is worth a word only if it would spare most of the units


@dataclass(frozen=True)
class Rival:
    """A `fit` that the data cannot tell from the one in use. `code` is "plateau-or-slow-climb" or "batches-or-modes".

    `failed` holds the fraction failed by a later `age`: by the fit in use, and then by the rival.
    """

    code: str
    fit: Fit
    age: float
    failed: tuple[float, float]

    @property
    def forecasts_differ(self) -> bool:
        """Whether the two part ways, in the fraction failed or in the fraction left."""
        failed = np.array(self.failed)
        return any(shares.max() > _FORECASTS_DIFFER * shares.min() + 0.001 for shares in (failed, 1 - failed))


def suggestion(fit: Fit, analysis: Analysis) -> Fit | None:
    """The fit of the model that the same data call for, if that has several parts and is not this fit's model.

    There is none while another doubt about the data would explain the misfit.
    """
    if isinstance(fit, GroupMixture):
        better = {name: suggestion(own, analysis) or own for name, own in fit.groups.items()}
        return None if better == fit.groups else mixed(fit.data, better)
    if not _is_checked(fit, analysis):
        return None
    distribution = part_distribution(fit.distribution)
    model = _suggested_model(fit.data, distribution)
    if model in ("single", fit.model_name):
        return None
    other = other_timing(analysis)
    if other and _suggested_model(as_fitted(other, fit.data), distribution) == "single":
        return None
    best, own = (model_score(fit.data, name, distribution) for name in (model, fit.model_name))
    is_close = fit.model_name != "single" and model != "by-mode" and own.score < best.score + _CLEARLY_BETTER
    return None if is_close else best.fit


def rival(fit: Fit, analysis: Analysis) -> Rival | None:
    """A model that fits about as well as this one and forecasts differently, unless a better one is suggested."""
    if isinstance(fit, GroupMixture) or not _is_checked(fit, analysis) or suggestion(fit, analysis):
        return None
    if not (close := close_rival(fit)):
        return None
    age = rounded(_HORIZON * fit.data.age.max(), 2)
    other = Rival(close.code, close.fit, age, (fit.model.probability(age), close.fit.model.probability(age)))
    if fit.model_name == "single" and (close.fit.params["fraction"] > _PLATEAU_MATTERS or not other.forecasts_differ):
        return None
    return other


def adopting(other: Fit) -> dict[str, object]:
    """The changes to the settings that make a suggested or a rival fit the one in use."""
    if isinstance(other, GroupMixture):
        other = max(other.groups.values(), key=lambda own: len(own.params))
    return {"fit.model": other.model_name, "fit.distribution": other.distribution}


def check_is_pending(fit: Fit, analysis: Analysis) -> bool:
    """Whether `suggestion` has yet to fit the other models."""
    return _is_checked(fit, analysis) and not is_cached(_suggested_model, fit.data, part_distribution(fit.distribution))


def part_distribution(distribution: str) -> str:
    """The distribution of the parts of a richer model: this one, or the Weibull if this one cannot serve."""
    entry = DISTRIBUTIONS[distribution]
    return distribution if entry.positive and entry.has_shape else "weibull"


def _is_checked(fit: Fit, analysis: Analysis) -> bool:
    data = fit.data
    in_doubt = varying_stresses(data, analysis) or (not has_returns(analysis) and stand_in_age(data))
    return fit.has_point_estimate and data.failed >= _FEWEST_FAILURES and not in_doubt


@cached_on_owner
def _suggested_model(data: LifeData, distribution: str) -> str:
    return suggest_model(data, distribution)
