"""A fit together with its own bounds, so that no section can draw those of one fit around the line of another."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.arrays import Floats, Interval
from survcore.basics.cache import cached_on_owner, get_or_compute
from survcore.basics.wording import percent
from survcore.errors import NotEstimable
from survcore.parametric import Fit
from survcore.sections.fit.fitted import bounds_method, bounds_words

_NODES = np.array([1e-9, 1e-5, 0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.9, 0.999])
_MOMENT = 1e-4  # of an age


@dataclass(frozen=True, eq=False)
class BoundedFit:
    """Each figure comes as three rows: the estimate, then its lower and upper bounds, NaN if there is no `method`.

    `refusal` says why there are no bounds. A Weibayes fit has none either, since its line is itself a bound.
    """

    fit: Fit
    method: str = ""
    level: float = 0.9
    sides: str = "two"
    refusal: str = ""

    def parameter(self, name: str) -> Floats:
        return self._with_bounds(self.fit.params[name], "parameter_interval", name)

    def life(self, fractions: ArrayLike) -> Floats:
        return self._with_bounds(self.fit.quantile(fractions), "quantile_interval", fractions)

    def reliability(self, ages: ArrayLike) -> Floats:
        return self._with_bounds(self.fit.survival(ages), "survival_interval", ages)

    @np.errstate(divide="ignore", invalid="ignore")
    def hazard(self, ages: Floats) -> Floats:
        """Its bounds are those on the chance of surviving a moment, and are NaN where that chance rounds to 0 or 1."""
        rate = self.fit.hazard(ages)
        if not self.method:
            return np.array([rate, rate * np.nan, rate * np.nan])
        first, last = ages * (1 - _MOMENT / 2), ages * (1 + _MOMENT / 2)
        lowest, highest = self.fit.survival_interval(last, self.level, self.method, given=first)
        ends, gained = np.abs(np.log([highest, lowest])) / (last - first), rate * (last - first)
        return np.array([rate, *np.where((gained > 1e-13) & (gained < 100), ends, np.nan)])

    def mean(self) -> Floats:
        if not self.method:
            return np.array([self.fit.mean, np.nan, np.nan])
        return np.array([self.fit.mean, *self.fit.mean_interval(self.level, self.method, self.sides)])

    def limits(self, fractions: Floats) -> Interval:
        """Bounds on the lives along a whole line, to be drawn."""
        if self.method != "calibrated" or fractions.size == 1:
            return tuple(self.life(fractions)[1:])
        return self._stretched(fractions)

    @np.errstate(all="ignore")
    def _stretched(self, fractions: Floats) -> Interval:
        """Calibration is slow, and stretches likelihood-ratio bounds smoothly, so it is done at a few fractions."""
        nodes = _NODES[max(_NODES.searchsorted(fractions[0]) - 1, 0) : _NODES.searchsorted(fractions[-1]) + 1]
        plain, paper = replace(self, method="likelihood-ratio"), self.fit.model.paper
        exact, rough, along = (paper.x(lives) for lives in (self.life(nodes), plain.life(nodes), plain.life(fractions)))
        stretch = np.where(exact == rough, 1, (exact - exact[0]) / (rough - rough[0]))
        between = np.array([np.interp(logit(fractions), logit(nodes), row) for row in stretch[1:]])
        between[np.isnan(between)] = np.inf
        return tuple(paper.age(along[0] + between * (along[1:] - along[0])))

    def _with_bounds(self, values: ArrayLike, question: str, asked: ArrayLike) -> Floats:
        if not self.method:
            return np.array([values, *np.full((2, *np.shape(values)), np.nan)])
        key = np.shape(asked), tuple(np.ravel(asked).tolist()), self.level, self.method, self.sides
        ask = getattr(self.fit, question)
        return np.array([values, *get_or_compute(self.fit, question, key, lambda: ask(asked, *key[2:]))])

    @property
    def words(self) -> str:
        """As in "90% two-sided likelihood-ratio bounds"."""
        sides = "two-sided" if self.sides == "two" else f"one-sided {self.sides}"
        return f"{percent(self.level, 4)} {sides} {bounds_words(self.method)} bounds" if self.method else "no bounds"


def bounded(fitted: Fit, analysis: Analysis) -> BoundedFit:
    """With the bounds that the settings ask for."""
    settings = analysis.settings.fit
    if fitted.method == WEIBAYES:
        return BoundedFit(fitted)
    found = BoundedFit(fitted, bounds_method(fitted, settings), analysis.level, settings.sides)
    try:
        found.life(np.array([analysis.settings.b_life]))
    except NotEstimable as refusal:
        found = BoundedFit(fitted, refusal=f"The line has no bounds. {refusal}")
    _worked_out(fitted).add(bounds_method(fitted, settings))
    return found


def is_pending(fitted: Fit, analysis: Analysis) -> bool:
    """Whether its bounds are slow, and have yet to be worked out."""
    method = bounds_method(fitted, analysis.settings.fit)
    return is_slow(fitted, method) and method not in _worked_out(fitted)


def is_slow(fitted: Fit, method: str) -> bool:
    """Whether these bounds take too long for a chart to wait for."""
    return method in ("bootstrap", "calibrated") or "offset" in fitted.params


@cached_on_owner
def _worked_out(fitted: Fit) -> set[str]:
    return set()
