"""The same B-life under the other choices that an analyst could have defended."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import Estimate, without_bounds
from survcore.basics.progress import with_progress
from survcore.basics.wording import number
from survcore.decisions.estimates import soundest_bounds
from survcore.decisions.requirement import life_either_way
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import METHODS, Fit, rank_fits, weibayes

PLAUSIBLE = 6.0
"""The largest distance from the best AICc. Past it a distribution has under a twentieth of the best one's weight."""
SHAPES = (1.0, 1.5, 2.0, 3.0, 4.0)
MAX_RESAMPLED = 5000
"""With more rows than this, the other fitting methods are shown without bounds."""

_BELOW_ZERO = 0.01  # a fit that has more than this failing before age 0 is no model of life


@dataclass(frozen=True)
class Alternative:
    """A fit and a kind of bounds. Without `bounds`, it gives the estimate alone.

    It `is_optimistic` if its bounds are known to be too narrow for a verdict to rest on.
    """

    label: str
    fit: Fit
    bounds: str = ""
    is_optimistic: bool = False

    def life(self, fraction: float, confidence: float) -> Estimate[float]:
        """The B-life between one-sided bounds."""
        with suppress(NotEstimable):
            if self.bounds:
                return life_either_way(self.fit, fraction, confidence, self.bounds)
        return without_bounds(self.fit.quantile(fraction))


@cached_on_owner
def other_distributions(data: LifeData) -> tuple[list[Alternative], list[str]]:
    """The plausible distributions by maximum likelihood, the best first, and the labels of those that are not."""
    ranking = rank_fits(data).dropna(subset="fit")
    any_from_zero = any(fit.model.probability(0.0) <= _BELOW_ZERO for fit in ranking["fit"])
    plausible, ruled_out = [], []
    for fit, distance in zip(ranking["fit"], ranking["delta"], strict=True):
        if distance > PLAUSIBLE or (any_from_zero and fit.model.probability(0.0) > _BELOW_ZERO):
            ruled_out.append(fit.label)
        else:
            plausible.append(Alternative(fit.label, fit, soundest_bounds(fit)))
    return plausible, ruled_out


def other_methods(fit_by: Callable[[str], Fit]) -> Iterator[Alternative]:
    """The fit by each method that takes these data, with each kind of bounds that belongs to that method."""
    for name in with_progress(METHODS, "Trying every fitting method"):
        try:
            fit = fit_by(name)
        except NotEstimable:
            continue
        if name == "mle":
            for kind in dict.fromkeys([soundest_bounds(fit), "likelihood-ratio", "fisher"]):
                words = "Fisher" if kind == "fisher" else kind
                yield Alternative(f"{fit.label}, {words} bounds", fit, kind, is_optimistic=kind != soundest_bounds(fit))
        else:
            bounds = fit.bounds[0] if len(fit.data) <= MAX_RESAMPLED else ""
            yield Alternative(f"By {METHODS[name].label.lower()}", fit, bounds, is_optimistic=True)


def other_shapes(data: LifeData, assumed: float, level: float) -> dict[float, Alternative]:
    """Weibayes from a constant failure rate to steep wear-out, and at the shape assumed."""
    fits = {shape: weibayes(data, shape, level) for shape in sorted({*SHAPES, assumed})}
    return {shape: Alternative(f"Weibayes, shape {number(shape)}", fit, fit.bounds[0]) for shape, fit in fits.items()}
