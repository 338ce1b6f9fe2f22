"""Whether an extrapolation from a test to the use conditions can be trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import pdtr

from survcore.basics.cache import cached_on_owner
from survcore.basics.progress import with_progress
from survcore.errors import DataError, NotEstimable
from survcore.parametric import DISTRIBUTIONS
from survcore.parametric.likelihood_ratio_test import LikelihoodRatioTest
from survcore.parametric.models.stress import StressFit
from survcore.parametric.models.stress.stress_fit import diagnostics_of
from survcore.results.stress.model import Condition, StressModel, model_of
from survcore.results.stress.plot_data import step_down
from survcore.results.stress.stresses import Stress

SUSPECT, CLEAR = 0.05, 0.01
"""The p-values below which a departure from the model is suspected, and clear."""
PLAUSIBLE_AIC = 6.0
"""A model whose AIC is within this of the best is not ruled out."""

_RIVAL_DISTRIBUTIONS = ("weibull", "lognormal", "loglogistic")
SHAPE_EXCESS = 1.8  # a likelihood ratio on a σ from r failures has a mean of about 1 + this / r


@dataclass(frozen=True)
class Check:
    """A likelihood-ratio test, or the `reason` that there is none.

    With few failures the statistic runs high. For the p-value it is divided by `correction`, as Bartlett's is.
    """

    test: LikelihoodRatioTest | None = None
    correction: float = 1.0
    reason: str = ""

    @property
    def p_value(self) -> float:
        return replace(self.test, statistic=self.test.statistic / self.correction).p_value if self.test else np.nan

    @property
    def fails(self) -> bool:
        return self.p_value < SUSPECT


@dataclass(frozen=True, eq=False)
class HighestCheck:
    """The test of the harshest `condition` against the model `without` it.

    `own_modes` are the failure modes that are seen there and nowhere else.
    """

    check: Check
    condition: Condition | None = None
    without: StressModel | None = None
    own_modes: tuple[str, ...] = ()

    @property
    def is_to_blame(self) -> bool:
        """Whether it stands out, and the others show no clear fault without it."""
        return self.check.fails and self.without is not None and passes_checks(self.without)


@cached_on_owner
def shape_check(fit: StressFit) -> Check:
    """Do the conditions share a shape?"""
    diagnostics = diagnostics_of(fit)

    def correction() -> float:
        return 1 + SHAPE_EXCESS * float(np.mean(1 / diagnostics.failures[list(diagnostics.own_fits)]))

    return _check(lambda: fit.common_shape, correction)


@cached_on_owner
def law_check(fit: StressFit) -> Check:
    """Do the conditions' lives follow the laws?"""
    return _check(lambda: fit.lack_of_fit, lambda: _regression_correction(fit, fit.lack_of_fit.degrees_of_freedom))


def _check(test: Callable[[], LikelihoodRatioTest], correction: Callable[[], float]) -> Check:
    try:
        return Check(test(), correction())
    except NotEstimable as refusal:
        return Check(reason=str(refusal))


def _regression_correction(fit: StressFit, degrees_of_freedom: int) -> float:
    """Bartlett's factor for a normal linear model, with the failures in place of the sample's size."""
    failures, coefficients = fit.data.failed, 1 + len(fit.slopes) - len(fit.fixed)
    return failures / max(failures - coefficients - degrees_of_freedom / 2 - 1, 0.5)


def highest_check(model: StressModel) -> HighestCheck:
    """Does the shortest-lived condition have a life and a shape of its own?"""
    failed = [(place, each) for place, each in enumerate(model.conditions) if each.data.failed]
    if not failed or not model.numeric_stresses:
        return HighestCheck(Check(reason="The stress has no levels to compare."))
    place, condition = min(failed, key=lambda placed: model.mu(placed[1].values)[0])
    own = diagnostics_of(model.fit).own_fits.get(place)
    if own is None:
        return HighestCheck(Check(reason="The highest level has too few failures for a fit of its own."), condition)
    try:
        keys = (*(each.key for each in model.left_out), condition.key)
        without = model_of(model.tested, model.stresses, model.fit.distribution, keys)
    except (NotEstimable, DataError):
        return HighestCheck(Check(reason="The other levels give no fit without the highest."), condition)
    gain = without.fit.log_likelihood + own.log_likelihood - model.fit.log_likelihood
    test = LikelihoodRatioTest(max(2 * gain, 0.0), len(DISTRIBUTIONS[model.fit.distribution].params))
    of_shape = 1 + SHAPE_EXCESS * max(1 / condition.data.failed, 1 / without.fit.data.failed)
    correction = (of_shape + _regression_correction(model.fit, 1)) / 2
    return HighestCheck(Check(test, correction), condition, without, _own_modes(condition, without))


def _own_modes(condition: Condition, others: StressModel) -> tuple[str, ...]:
    here, elsewhere = (
        set() if data.mode is None else set(data.mode[~data.is_suspension].unique().tolist())
        for data in (condition.data, others.units)
    )
    return tuple(sorted(map(str, here - elsewhere)))


@dataclass(frozen=True, eq=False)
class Rival:
    """The model under another distribution, or another law for the stress `changed`. The best has an `aic_gap` of 0."""

    model: StressModel
    changed: Stress | None
    aic_gap: float
    is_chosen: bool

    @property
    def is_plausible(self) -> bool:
        return self.aic_gap <= PLAUSIBLE_AIC


def rivals_of(model: StressModel) -> list[Rival]:
    """The model itself, and then from the best fitting down, each distribution with each change of one law."""
    keys, fitted = tuple(each.key for each in model.left_out), []
    distributions = dict.fromkeys([model.fit.distribution, *_RIVAL_DISTRIBUTIONS])
    choices = [(distribution, *laws) for distribution in distributions for laws in _changes_of_law(model.stresses)]
    for distribution, changed, stresses in with_progress(choices, "Trying other laws"):
        with suppress(NotEstimable, DataError):
            rival = model_of(model.tested, stresses, distribution, keys)
            if model.has_use and not rival.has_use:
                continue
            fitted.append((rival, changed, 2 * len(DISTRIBUTIONS[distribution].params) - 2 * rival.fit.log_likelihood))
    best = min((aic for _, _, aic in fitted), default=0.0)
    rivals = [Rival(rival, changed, aic - best, rival.fit is model.fit) for rival, changed, aic in fitted]
    return sorted(rivals, key=lambda rival: (not rival.is_chosen, round(rival.aic_gap, 6)))


def _changes_of_law(stresses: tuple[Stress, ...]) -> Iterator[tuple[Stress | None, tuple[Stress, ...]]]:
    yield None, stresses
    for stress in stresses:
        for law in stress.plausible_laws[1:]:
            changed = replace(stress, law=law)
            yield changed, tuple(changed if each is stress else each for each in stresses)


@dataclass(frozen=True)
class Reach:
    """How far a stress's value in use lies from `nearest`, the closest at which a unit failed. Below it is negative."""

    stress: Stress
    nearest: float
    distance: float


def reach_of(model: StressModel) -> list[Reach]:
    """One for each stress whose value in use lies outside the range in which units failed."""
    reaches = []
    for stress in model.numeric_stresses:
        with_failures = [each.values[stress.name] for each in model.conditions if each.data.failed]
        values = np.asarray(with_failures or model.units.stress[stress.name][~model.units.is_suspension])
        nearest = float(np.clip(stress.use, values.min(), values.max()))
        if nearest != stress.use:
            reaches.append(Reach(stress, nearest, stress.use - nearest))
    return reaches


def wrong_way_stresses(model: StressModel) -> list[Stress]:
    """The stresses of which more, by the model, lengthens life."""
    return [stress for stress in model.numeric_stresses if step_down(model, stress).life_ratio < 1]


def outlives_the_law(model: StressModel) -> bool:
    """Whether clearly fewer units failed at the longest-lived condition than the model expects."""
    if not model.conditions:
        return False
    diagnostics = diagnostics_of(model.fit)
    mildest = int(np.argmax([model.mu(each.values)[0] for each in model.conditions]))
    has_survivors = model.conditions[mildest].data.suspensions > 0
    return has_survivors and pdtr(diagnostics.failures[mildest], diagnostics.expected_failures[mildest]) < SUSPECT


def life_over_longest_run(model: StressModel, fraction: float) -> float:
    """The B-life in use, over the greatest age that any unit reached on test."""
    return model.life(model.use, fraction) / float(model.units.age.max())


def scatter_grows_toward_use(model: StressModel) -> bool:
    """Whether σ rises with life from level to level, by a weighted regression, and life in use is the longer."""
    diagnostics = diagnostics_of(model.fit)
    groups = list(diagnostics.own_fits)
    if len(groups) < 2 or not model.has_use:
        return False
    rows, weight = diagnostics.groups(), diagnostics.failures[groups]
    mu = np.bincount(rows, model.mu(model.units.stress))[groups] / np.bincount(rows)[groups]
    centre = np.average(mu, weights=weight)
    log_sigma = np.log([diagnostics.own_fits[group].sigma for group in groups])
    covariance, variance = weight @ ((mu - centre) * log_sigma), weight @ (mu - centre) ** 2
    return bool(covariance > 2 * np.sqrt(variance) and model.mu(model.use)[0] > centre)  # two standard errors


def passes_checks(model: StressModel) -> bool:
    """Whether neither the test of the shape nor that of the law shows a clear fault."""
    return not any(check(model.fit).p_value < CLEAR for check in (shape_check, law_check))
