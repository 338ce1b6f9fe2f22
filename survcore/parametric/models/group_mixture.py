"""Groups taken together: the mixture of their own fits, weighted by their shares of the units."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import (
    Interval,
    Numbers,
    as_floats,
    as_probabilities,
    elementwise,
    elementwise_interval,
    plain,
    shaped_like,
)
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import pick, require_kind
from survcore.basics.confidence import keep_sides, tail
from survcore.cautions import Caution, reworded
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData, require_lives
from survcore.parametric.models.composite_lives import MixtureLives
from survcore.parametric.paper import Paper
from survcore.parametric.protocols import Fit, check_claim, hazard_between, require_fit

SIMULATED = "simulated"
_DRAWS = 4000
_HALVINGS = 48
_LONGEST = 1e100  # a life beyond this is never reached


def mix_fits(data: LifeData, fits: Mapping[str, Fit]) -> Fit:
    """Fit of several groups together: the mixture of their own fits, weighted by their shares of the units.

    One distribution fitted to groups that differ is too wide, and its B10 can lie below that of every group.

    Parameters
    ----------
    data : LifeData
        The units of all the groups.
    fits : dict of Fit
        Each group's own fit, by name.

    Returns
    -------
    Fit
        Its one kind of bounds, "simulated", are percentiles over seeded draws from each group's fit. The shares are
        taken as known.

    Examples
    --------
    >>> ages = [41, 65, 82, 101, 410, 650, 820, 1010]
    >>> data = sc.LifeData(ages, ages, group=list("AAAABBBB"))
    >>> fits = {name: sc.fit(units) for name, units in data.by_group().items()}
    >>> round(sc.mix_fits(data, fits).quantile(0.1)), round(sc.fit(data).quantile(0.1))
    (54, 39)
    """
    require_lives(data)
    require_kind(fits, Mapping, "Give each group's fit under its name, in a dict.")
    for fit in fits.values():
        require_fit(fit)
    if not fits or sum(fit.data.units for fit in fits.values()) != data.units:
        raise DataError("The fits must cover the units of the data, each once.", "Give one fit for each group.")
    if not all(fit.has_point_estimate for fit in fits.values()):
        raise NotEstimable("A Weibayes line is a bound, and bounds cannot be mixed.", "Fit all the units as one.")
    return GroupMixture(data, {str(name): fit for name, fit in fits.items()})


class GroupLives(MixtureLives):
    """A mixture of any models, whose lives may be negative, 0 or infinite."""

    @property
    def params(self) -> dict[str, Numbers]:
        return {f"{group}: {name}": value for group, part in self.parts.items() for name, value in part.params.items()}

    @elementwise
    @np.errstate(all="ignore")
    def quantile(self, p: ArrayLike) -> Numbers:
        """Bisect between the least and the greatest of the parts' quantiles, on a nearly logarithmic scale."""
        fractions = as_probabilities(p)
        own = np.array([part.quantile(fractions) for part in self.parts.values()]).clip(-_LONGEST, _LONGEST)
        unit = np.abs(own).min(axis=0).clip(1 / _LONGEST)
        low, high = np.arcsinh(own.min(axis=0) / unit), np.arcsinh(own.max(axis=0) / unit)

        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            reached = self.probability(unit * np.sinh(middle)) >= fractions
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        ages = unit * np.sinh(high)
        return plain(np.where(np.abs(ages) > _LONGEST / 2, ages * np.inf, ages))


@dataclass(frozen=True, eq=False, repr=False)
class GroupMixture(Fit):
    """The result of `mix_fits`. `Fit` documents its methods."""

    data: LifeData
    groups: Mapping[str, Fit]

    @cached_property
    def model(self) -> GroupLives:
        shares = [fit.data.units / self.data.units for fit in self.groups.values()]
        return GroupLives({name: fit.model for name, fit in self.groups.items()}, shares)

    @property
    def _most_failed(self) -> Fit:
        return max(self.groups.values(), key=lambda fit: fit.data.failed)

    model_name = "groups"
    bounds = (SIMULATED,)

    @property
    def method(self) -> str:
        return self._most_failed.method

    @property
    def has_offset(self) -> bool:
        return any(fit.has_offset for fit in self.groups.values())

    @property
    def label(self) -> str:
        return f"{self._most_failed.label} for each group (mixed by their shares)"

    @property
    def paper(self) -> Paper:
        return self._most_failed.paper

    @property
    def parameter_labels(self) -> dict[str, str]:
        return {
            f"{group}: {name}": f"{group}: {label}"
            for group, fit in self.groups.items()
            for name, label in fit.parameter_labels.items()
        }

    @property
    def components(self) -> Mapping[str, Fit]:
        return self.groups

    @property
    def log_likelihood(self) -> float:
        return sum(fit.log_likelihood for fit in self.groups.values())

    @property
    def cautions(self) -> tuple[Caution, ...]:
        return tuple(reworded(own, f"{name}: {own}") for name, fit in self.groups.items() for own in fit.cautions)

    def parameter_interval(
        self, name: str, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> tuple[float, float]:
        drawn = pick(self._drawn(method).params, name, "parameter")
        lower, upper = _percentiles(drawn, 0.0, level, sides, (-np.inf, np.inf))
        return float(lower), float(upper)

    @elementwise_interval
    def quantile_interval(
        self, p: ArrayLike, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> Interval:
        drawn = self._drawn(method).quantile(np.ravel(as_probabilities(p)))
        return _percentiles(drawn, p, level, sides, (0.0 if self.paper.distribution.positive else -np.inf, np.inf))

    @elementwise_interval
    def survival_interval(
        self,
        t: ArrayLike,
        level: float = 0.95,
        method: str | None = None,
        sides: str = "two",
        *,
        given: ArrayLike | None = None,
    ) -> Interval:
        drawn, ages = self._drawn(method), as_floats(t, "An age")
        if given is None:
            return _percentiles(drawn.survival(ages.ravel()), ages, level, sides, (0.0, 1.0))
        ages, survived = np.broadcast_arrays(ages, as_floats(given, "The age survived"))
        surviving = np.exp(-hazard_between(drawn, survived.ravel(), ages.ravel()))
        return _percentiles(surviving, ages, level, sides, (0.0, 1.0))

    def mean_interval(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> tuple[float, float]:
        lower, upper = _percentiles(self._drawn(method).mean, 0.0, level, sides, (0.0, np.inf))
        return float(lower), float(upper)

    def quantile_confidence(self, p: float, age: float, method: str | None = None) -> float:
        return self.survival_confidence(age, 1 - p, method)

    def survival_confidence(self, t: float, reliability: float, method: str | None = None) -> float:
        check_claim(t, reliability)
        return float(np.mean(self._drawn(method).survival(t) >= reliability))

    def draws(self, count: int = 1000, seed: int = 0, method: str | None = None) -> GroupLives:
        if method not in (None, SIMULATED):
            raise NotEstimable("A mixture of groups has only simulated bounds.", "Leave the method out.")
        drawn = {
            name: fit.draws(count, seed * len(self.groups) + place)
            for place, (name, fit) in enumerate(self.groups.items())
        }
        return GroupLives(drawn, self.model.shares)

    def __repr__(self) -> str:
        return f"Fit(mixture of {len(self.groups)} groups)"

    @cached_on_owner
    def _drawn(self, method: str | None) -> GroupLives:
        return self.draws(_DRAWS, method=method)


def _percentiles(
    drawn: Numbers, asked: ArrayLike, level: float, sides: str, open_ends: tuple[float, float]
) -> Interval:
    """Bounds from figures that have one row a draw, in the shape of what was asked."""
    miss = tail(level, sides)
    lower, upper = np.nanquantile(drawn, [miss, 1 - miss], axis=0, method="nearest")
    return keep_sides(shaped_like(asked, lower), shaped_like(asked, upper), sides, open_ends)
