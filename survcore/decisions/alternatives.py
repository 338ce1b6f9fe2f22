"""The same B-life under the other choices that an analyst could have defended."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from survcore.basics.cache import cached_on_owner
from survcore.basics.progress import with_progress
from survcore.basics.wording import number
from survcore.decisions.estimates import Bounded, soundest_bounds
from survcore.decisions.requirement import life_either_way
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, METHODS, Fit, fit, rank_fits, weibayes

PLAUSIBLE = 6.0
"""The largest distance from the best AICc. Past it a distribution has under a twentieth of the best one's weight."""
SHAPES = (1.0, 1.5, 2.0, 3.0, 4.0)
MAX_RESAMPLED = 5000
"""With more rows than this, the other fitting methods are shown without bounds."""

_BELOW_ZERO = 0.01  # a fit that has more than this failing before age 0 is no model of life
_weibayes = cached_on_owner(weibayes)


@dataclass(frozen=True)
class Choice:
    """A fit and a kind of bounds. Without `bounds`, it gives the estimate alone."""

    label: str
    fit: Fit
    bounds: str = ""

    def life(self, fraction: float, confidence: float) -> Bounded:
        """The B-life between one-sided bounds."""
        with suppress(NotEstimable):
            if self.bounds:
                return life_either_way(self.fit, fraction, confidence, self.bounds)
        return Bounded(self.fit.quantile(fraction))


@cached_on_owner
def other_distributions(data: LifeData) -> tuple[list[Choice], list[str]]:
    """The plausible distributions by maximum likelihood, the best first, and the labels of those that are not."""
    ranking = rank_fits(data)
    fitted = ranking[ranking["fit"].notna()]
    unborn = np.array([each.model.probability(0.0) > _BELOW_ZERO for each in fitted["fit"]])
    ruled_out = (fitted["delta"] > PLAUSIBLE).to_numpy() | (unborn & ~unborn.all())
    labels = np.array([DISTRIBUTIONS[name].label for name in fitted["distribution"]])
    kept = zip(labels[~ruled_out].tolist(), fitted["fit"][~ruled_out], strict=True)
    return [Choice(label, each, soundest_bounds(each)) for label, each in kept], labels[ruled_out].tolist()


def other_methods(fitter: Callable[[str], Fit]) -> Iterator[Choice]:
    """Each method that takes these data, given its name, with each kind of bounds that belongs to it."""
    for name in with_progress(METHODS, "Trying every fitting method"):
        try:
            fitted = fitter(name)
        except NotEstimable:
            continue
        if name == "mle":
            label = fitted.model.distribution.label
            kinds = dict.fromkeys([soundest_bounds(fitted), "likelihood-ratio", "fisher"])
            yield from (Choice(f"{label}, {kind.replace('fisher', 'Fisher')} bounds", fitted, kind) for kind in kinds)
        else:
            bounded = len(fitted.data) <= MAX_RESAMPLED
            yield Choice(f"By {METHODS[name].label.lower()}", fitted, fitted.bounds[0] if bounded else "")


def other_shapes(data: LifeData, assumed: float, level: float) -> dict[float, Choice]:
    """Weibayes from a constant failure rate to steep wear-out, and at the shape assumed."""
    found = {shape: _weibayes(data, shape, level) for shape in sorted({*SHAPES, assumed})}
    return {shape: Choice(f"Weibayes, shape {number(shape)}", each, each.bounds[0]) for shape, each in found.items()}


def weibull_shape(data: LifeData) -> float:
    """The shape by maximum likelihood, or NaN if these data hold none."""
    try:
        return fit(data).params["shape"]
    except NotEstimable:
        return np.nan
