"""The search that the mixture and the competing modes share.

The likelihood of two parts has no upper limit: it grows as one part shrinks onto a few ages. The fit is therefore the
highest interior maximum at which the two σ differ less than twentyfold.

θ holds the first part's shift and log slope, the second's shift, and the second's log slope less the first's. A
mixture adds the log odds of its weight.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.confidence import normal_score
from survcore.cautions import Caution
from survcore.parametric.general import Inference, Limits, LogLikelihood, Maximum, maximize
from survcore.parametric.models.composite_fit import CompositeFit
from survcore.parametric.models.part_family import PartFamily
from survcore.parametric.models.starting_points import DataSummary

LOG_SLOPE_RATIO = 3  # its place in θ
MAX_RATIO = 20.0
_SEARCH_STEPS = 60
_POLISHED = 4
_OTHER_MAXIMA_WITHIN = 12.0  # of log-likelihood: a lower maximum lies outside any confidence region that is asked for
SECOND_PART_SHOWN = 6.0  # twice the gain in log-likelihood over one distribution

_WHOLE_RANGE = {"log": (0.0, np.inf), "logit": (0.0, 1.0), "identity": (-np.inf, np.inf)}


@dataclass(frozen=True, eq=False, repr=False)
class TwoPartFit(CompositeFit):
    """A mixture, or two competing modes. `_plain_log_likelihood` is that of one distribution on the same data."""

    _plain_log_likelihood: float

    def parameter_interval(
        self, name: str, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> tuple[float, float]:
        """The whole range if one distribution lies within the likelihood-ratio region: either part could be absent."""
        interval = super().parameter_interval(name, level, method, sides)
        if method in (None, "likelihood-ratio") and self._deviance_of_plain < normal_score(level, sides) ** 2:
            return _WHOLE_RANGE[self._family.links[name]]
        return interval

    @property
    def _deviance_of_plain(self) -> float:
        return 2 * (self.log_likelihood - self._plain_log_likelihood)

    def _second_part_cautions(self) -> Iterator[Caution]:
        if self._deviance_of_plain < SECOND_PART_SHOWN:
            yield Caution(
                f"One {self._plain.distribution.label} distribution fits about as well, so the split into two parts "
                "may be chance. Keep it only if you know of a cause.",
                "second-part-not-shown",
            )


def two_parts(summary: DataSummary, max_ratio: float = MAX_RATIO) -> tuple[PartFamily, PartFamily, Limits]:
    """The two parts, and the limits of their four parameters."""
    first, second = summary.part(), summary.part(2, relative_to=1)
    ratio = np.log(max_ratio) if first.distribution.has_shape else 0.0
    lower, upper = first.limits.lower, first.limits.upper
    return first, second, Limits(np.append(lower, [lower[0], -ratio]), np.append(upper, [upper[0], ratio]))


def paired(first: Floats, second: Floats) -> Floats:
    """The four parameters, from each part's shift and log slope along the last axis."""
    first, second = np.broadcast_arrays(first, second)
    return np.concatenate([first, second[..., :1], second[..., 1:] - first[..., 1:]], axis=-1)


def swapped(theta: Floats) -> Floats:
    """The same lives, with the parts numbered the other way."""
    return np.array([theta[2], theta[1] + theta[3], theta[0], -theta[3], *-theta[4:]])


def highest_interior_maximum(
    likelihood: LogLikelihood, starts: Floats, is_in_order: Callable[[Floats], bool], to_beat: float
) -> Inference | None:
    """Search from every start on merged ages, and finish the best few searches on the data themselves."""
    ends = [end for end in maximize(likelihood.approximation, starts, _SEARCH_STEPS) if not _is_spike(end)]
    chosen = [end for end in ends if end.is_interior][:_POLISHED] + [end for end in ends if not end.is_interior][:2]
    if likelihood.data.failed < 1e6:  # beyond that, merging the ages moves the log-likelihood too far to tell
        chosen = [end for end in chosen if end.value > chosen[0].value - _OTHER_MAXIMA_WITHIN]
    if not chosen:
        return None
    ordered = np.array([end.theta if is_in_order(end.theta) else swapped(end.theta) for end in chosen])
    maxima = [end for end in maximize(likelihood, ordered, _SEARCH_STEPS) if not _is_spike(end)]
    best = next((end for end in maxima if end.is_interior and end.value > to_beat + 1e-6), None)
    if best is None:
        return None
    other_maxima = [end for end in maxima if end is not best]
    return Inference(best if is_in_order(best.theta) else maximize(likelihood, swapped(best.theta))[0], other_maxima)


def _is_spike(end: Maximum) -> bool:
    return bool(end.likelihood.limits.reached(end.theta)[LOG_SLOPE_RATIO])
