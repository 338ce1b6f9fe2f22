"""Which model the data call for, and which others they cannot yet rule out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import pick
from survcore.errors import NotEstimable
from survcore.life_data import LifeData, require_lives
from survcore.nonparametric.incidence import failures_by_mode
from survcore.parametric.fitting import fit
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS
from survcore.parametric.models.dead_on_arrival import alive_on_arrival
from survcore.parametric.models.defective import PLATEAU_SHOWN
from survcore.parametric.models.mode_protocol import FitByMode
from survcore.parametric.protocols import Fit

SHAPES_DIFFER = 0.05
"""The p-value below which recorded modes are taken to differ in shape."""

_UNRECORDED = ("defective", "competing", "mixture")
_LEAST_CHARGE = 4.5  # for a parameter, on the scale of twice the log-likelihood
_CLOSE = 4.0  # a difference in AIC below which two models are not told apart


@dataclass(frozen=True)
class ModelScore:
    """One model's place in a ranking. Without a `fit`, the numbers are NaN and `reason` says why.

    `log_likelihood` is that of the ages alone, so that it compares across models. `score` is minus twice that, plus a
    charge for each parameter: lower is better.
    """

    model: str
    fit: Fit | None
    parameters: int = 0
    log_likelihood: float = np.nan
    score: float = np.nan
    reason: str = ""


class CloseModel(NamedTuple):
    """A fit that the data cannot tell from another. `code` is "plateau-or-slow-climb" or "batches-or-modes"."""

    code: str
    fit: Fit


def suggest_model(data: LifeData, distribution: str = "weibull") -> str:
    """Name the model that the data call for.

    Recorded modes call for "by-mode" if their shapes differ, by the likelihood-ratio test at 5%. Otherwise a richer
    model must beat the best of the plain distributions, when each parameter is charged the logarithm of the number of
    failures, and at least 4.5, against twice the log-likelihood.

    Parameters
    ----------
    data : LifeData
        Failures and suspensions, with any censoring and truncation.
    distribution : str
        The distribution of each part of a richer model.

    Returns
    -------
    {"single", "by-mode", "defective", "competing", "mixture"}
        A `model` for `fit`. It is "single" where the data hold no richer fit, or none at all.

    Examples
    --------
    >>> sc.suggest_model(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
    'single'
    >>> sc.suggest_model(sc.LifeData.from_times(range(10, 40), suspensions=[1200] * 500))
    'defective'
    """
    require_lives(data)
    if common_shape_p_value(data, distribution) < SHAPES_DIFFER:
        return "by-mode"
    scores = [best_plain(data), *(model_score(data, name, distribution) for name in _UNRECORDED)]
    return min(scores, key=by_score).model


@cached_on_owner
def common_shape_p_value(data: LifeData, distribution: str = "weibull") -> float:
    """The p-value of the test that the recorded modes have one shape, or NaN if there is no such test."""
    pick(DISTRIBUTIONS, distribution, "distribution")
    if not _has_several_modes(data):
        return np.nan
    try:
        by_mode = fit(data, distribution, model="by-mode")
    except NotEstimable:
        return np.nan
    assert isinstance(by_mode, FitByMode)
    return by_mode.common_shape_p_value


def _has_several_modes(data: LifeData) -> bool:
    return data.mode is not None and len(failures_by_mode(data)) > 1


def rank_models(data: LifeData, distribution: str = "weibull") -> list[ModelScore]:
    """Each model of this distribution, with the best score first and those without a fit last."""
    names = ["single", *_UNRECORDED]
    if _has_several_modes(data):
        names.insert(1, "by-mode")
    scores = [model_score(data, name, distribution) for name in names]
    return sorted(scores, key=by_score)


@cached_on_owner
def model_score(data: LifeData, model: str, distribution: str) -> ModelScore:
    """Fit a model and score it. Units dead on arrival have the same share under every model, and are not scored."""
    try:
        fitted, rest = (
            fit(each, distribution, model=model, dead_on_arrival=True) for each in (data, alive_on_arrival(data))
        )
    except NotEstimable as refusal:
        return ModelScore(model, None, reason=str(refusal))
    parameters, value = len(rest.params), rest.log_likelihood
    if isinstance(rest, FitByMode):
        # Take out what it costs to say which mode each failure had, if the modes kept fixed shares at every age.
        failures = np.array([each.data.failed for each in rest.components.values()])
        value -= float(xlogy(failures, failures / failures.sum()).sum())
        parameters -= failures.size - 1 + sum(not rest.has_own_shape(name) for name in rest.components)
    charge = max(np.log(rest.data.failed), _LEAST_CHARGE)
    return ModelScore(model, fitted, parameters, value, float(charge * parameters - 2 * value))


def best_plain(data: LifeData) -> ModelScore:
    """The single distribution with the best score."""
    scores = [model_score(data, "single", name) for name in DISTRIBUTIONS]
    return min(scores, key=by_score)


def by_score(model: ModelScore) -> float:
    """A key that sorts the best score first, and models without a fit last."""
    return model.score if model.fit else np.inf


def close_rival(fitted: Fit) -> CloseModel | None:
    """Another model that fits about as well and forecasts differently, if there is one."""
    data, name, distribution = fitted.data, fitted.model_name, fitted.distribution
    if name not in ("single", *_UNRECORDED) or not (own := model_score(data, name, distribution)).fit:
        return None
    if name == "single":
        plateau = model_score(data, "defective", distribution)
        is_hinted = 2 * (plateau.log_likelihood - own.log_likelihood) > PLATEAU_SHOWN / 2
        is_close = is_hinted and _aic(best_plain(data)) < _aic(plateau) + _CLOSE
        return CloseModel("plateau-or-slow-climb", plateau.fit) if plateau.fit and is_close else None
    if name == "defective":
        code, others = "plateau-or-slow-climb", [best_plain(data)]
        slow_second_batch = model_score(data, "mixture", distribution)
        if _aic(slow_second_batch) < _aic(own):
            others.append(slow_second_batch)
    else:
        code = "batches-or-modes"
        others = [model_score(data, "mixture" if name == "competing" else "competing", distribution)]
    close = [each for each in others if _aic(each) < _aic(own) + _CLOSE]
    rival = min(close, key=_aic).fit if close else None
    return CloseModel(code, rival) if rival else None


def _aic(score: ModelScore) -> float:
    return 2 * score.parameters - 2 * score.log_likelihood
