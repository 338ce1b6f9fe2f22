"""Whether the points of a probability plot lie on a straight line, by likelihood-ratio tests against curves."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.parametric.compression import WeightedAges
from survcore.parametric.likelihood_terms import LikelihoodTerms, WeightedIntervals, likelihood_terms
from survcore.parametric.location_scale.likelihood import Likelihood
from survcore.parametric.location_scale.location_scale_fit import LocationScaleFit
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.optimize import maximize_likelihood

_FEWEST_FAILURES, _FEWEST_AGES = 10, 5
_SIGNIFICANCE = 0.004  # for each of the two curves, so that about one straight sample in a hundred is doubted
_VISIBLE = 1.3  # the steepest slope over the flattest, among the failures
_STEP, _MAX_STEPS = 0.4, 8

BendFunction = Callable[[Floats, float], tuple[Floats, Floats]]
"""A rising curve over the standardised age, and its slope, for an amount of bending. At 0 it is straight."""


@dataclass(frozen=True)
class Bend:
    """`kind` is "steepens", "flattens" or "steps". `ratio` is the steepest slope over the flattest."""

    kind: str
    p_value: float
    ratio: float


def _hyperbola(u: Floats, amount: float) -> tuple[Floats, Floats]:
    """A hyperbola: two straight lines, and a rounded corner."""
    tilt, root = np.tanh(amount), np.hypot(1, u)
    return u + tilt * root, 1 + tilt * u / root


def _tanh_step(u: Floats, amount: float) -> tuple[Floats, Floats]:
    """Two parallel lines, with a flatter stretch between them."""
    depth, rise = -np.expm1(-amount), np.tanh(u)
    return u - depth * rise, 1 - depth * (1 - rise**2)


_CURVES: tuple[tuple[BendFunction, dict[int, str]], ...] = (
    (_hyperbola, {1: "steepens", -1: "flattens"}),
    (_tanh_step, {1: "steps"}),
)


@cached_on_owner
@np.errstate(all="ignore")
def bend_of(fitted: LocationScaleFit) -> Bend | None:
    """How the points bend on this maximum-likelihood fit's paper, if more than by chance and enough to see.

    It is a likelihood-ratio test of the straight line against curves, so it takes any censoring and truncation.
    """
    model = fitted.model
    if fitted.data.failed < _FEWEST_FAILURES or not model.distribution.has_shape:
        return None
    terms = likelihood_terms(fitted.data)
    if terms.exact.age.size + terms.left.age.size + terms.interval.lower.size < _FEWEST_AGES:
        return None
    paper = _BentPaper(terms.since(float(model.start)) if model.distribution.positive else terms, model)
    if not paper.spread > 0:
        return None
    candidates = []
    for curve, kinds in _CURVES:
        amount, gain = _maximize_bend(lambda amount, curve=curve: paper.value(curve, amount))  # type: ignore[misc]
        slopes = curve(np.linspace(-1.5, 1.5, 7), amount)[1]
        if kind := kinds.get(int(np.sign(amount))):
            candidates.append(Bend(kind, float(chdtrc(1, 2 * gain)), float(slopes.max() / slopes.min())))
    bends = [bend for bend in candidates if bend.p_value < _SIGNIFICANCE and bend.ratio > _VISIBLE]
    return min(bends, key=lambda bend: bend.p_value, default=None)


class _BentPaper:
    """The likelihood on a paper whose age axis can be bent, around the middle of the failures."""

    def __init__(self, terms: LikelihoodTerms, model: LocationScaleModel) -> None:
        self._terms, self._model, self._axis = terms, replace(model, offset=None), model.distribution.axis
        failed = self._axis(np.concatenate([terms.exact.age, terms.left.age, terms.interval.upper]))
        weight = np.concatenate([terms.exact.weight, terms.left.weight, terms.interval.weight]).clip(0)
        self._centre = np.average(failed, weights=weight)
        self.spread = np.sqrt(np.average((failed - self._centre) ** 2, weights=weight))

    def value(self, curve: BendFunction, amount: float) -> float:
        """The highest log-likelihood of a line that is straight on the bent paper."""
        terms = self._terms
        at, after, by, within = terms.exact, terms.right, terms.left, terms.interval

        def bent(age: Floats) -> Floats:
            x = self._centre + self.spread * curve(self._standard(age), amount)[0]
            return np.exp(x) if self._model.distribution.positive else x

        bent_terms = replace(
            self._terms,
            exact=WeightedAges(bent(at.age), at.weight),
            right=WeightedAges(bent(after.age), after.weight),
            left=WeightedAges(bent(by.age), by.weight),
            interval=WeightedIntervals(bent(within.lower), bent(within.upper), within.weight),
            last_running=float(bent(np.asarray(self._terms.last_running))),
        )
        stretch = curve(self._standard(at.age), amount)[1]
        if self._model.distribution.positive:
            stretch = stretch * bent_terms.exact.age / at.age
        highest = maximize_likelihood(Likelihood(bent_terms, self._model.distribution), self._model)[1]
        return highest + float(at.weight @ np.log(stretch))

    def _standard(self, age: Floats) -> Floats:
        return (self._axis(age) - self._centre) / self.spread


def _maximize_bend(value: Callable[[float], float]) -> tuple[float, float]:
    """The best amount, and what it gains over 0: by steps uphill, then a parabola through the last three."""
    known = {step: value(step * _STEP) for step in (-1, 0, 1)}
    while abs(best := max(known, key=known.__getitem__)) < _MAX_STEPS and not {best - 1, best + 1} <= set(known):
        onward = best + (1 if best > 0 else -1)
        known[onward] = value(onward * _STEP)
    before, top, after = (known.get(best + step, np.nan) for step in (-1, 0, 1))
    shift = np.nan_to_num(np.divide(after - before, 2 * (2 * top - before - after)), nan=0, posinf=0, neginf=0)
    gain = top - known[0] + (shift * (after - before) / 4 if shift else 0)
    return float((best + shift) * _STEP), float(gain) if np.isfinite(gain) else 0.0
