"""A limited failure population: only a fraction p of the units can fail, so R = 1 - p + p R₁."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from survcore.basics.arrays import Floats, plain
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import normal_score, opposite_sides
from survcore.basics.wording import counted, percent
from survcore.cautions import Caution
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.general import Inference, Limits, columns, maximize
from survcore.parametric.general.censored_likelihood import AnalyticFamily, CensoredLikelihood
from survcore.parametric.general.log_terms import LogTerms, log_one_minus, of_parameter
from survcore.parametric.models.composite_fit import CompositeFit, miss_rate_cautions
from survcore.parametric.models.composite_lives import DefectiveLives
from survcore.parametric.models.part_family import PartFamily, positive_distribution
from survcore.parametric.models.single import fit_single
from survcore.parametric.models.starting_points import DataSummary, summarize

PLATEAU_SHOWN = 3.84
"""Twice the gain in log-likelihood over one distribution at which the 95% bounds on the fraction exclude 1."""

_LOG_FRACTION = 2  # its place in θ, after the part's shift and log slope
_LEAST_LOG_FRACTION = -45.0


@dataclass(frozen=True, eq=False)
class DefectiveFamily(AnalyticFamily):
    """θ holds log p, whose limit of 0 is one plain distribution. Early in life, the ridge of equal fits is straight."""

    part: PartFamily

    @property
    def links(self) -> Mapping[str, str]:
        return {"fraction": "log", **self.part.links}

    def model(self, theta: Floats) -> DefectiveLives:
        return DefectiveLives(plain(np.exp(columns(theta)[_LOG_FRACTION])), self.part.model(theta))

    def logpdf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return self._of_all(theta, self.part.logpdf(theta, log_age))

    def logcdf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return self._of_all(theta, self.part.logcdf(theta, log_age))

    def log_between(self, theta: Floats, lower: Floats, upper: Floats) -> LogTerms:
        return self._of_all(theta, self.part.log_between(theta, lower, upper))

    def logsf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return log_one_minus(self.logcdf(theta, log_age))

    def accurate_logsf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return self.logsf(theta, log_age)

    def _of_all(self, theta: Floats, of_defective: LogTerms) -> LogTerms:
        log_fraction = theta[:, [_LOG_FRACTION]]
        ones = np.ones(log_fraction.shape)
        return of_defective + of_parameter(_LOG_FRACTION, log_fraction, ones, 0 * ones)


@dataclass(frozen=True, eq=False, repr=False)
class DefectiveFit(CompositeFit):
    _plain_log_likelihood: float

    model_name = "defective"

    @property
    def label(self) -> str:
        return f"{self._plain.distribution.label} with a defective share"

    @property
    def parameter_labels(self) -> dict[str, str]:
        return {"fraction": "Share that can fail", **self._plain.distribution.parameter_labels}

    def parameter_interval(
        self, name: str, level: float = 0.95, method: str | None = None, sides: str = "two"
    ) -> tuple[float, float]:
        lower, upper = super().parameter_interval(name, level, method, sides)
        return (lower, min(upper, 1.0)) if name == "fraction" else (lower, upper)

    def mean_interval(self, level: float = 0.95, method: str | None = None, sides: str = "two") -> tuple[float, float]:
        """The mean is infinite unless every unit can fail. If that is possible, the plain fit sets the lower end."""
        if sides == "upper":
            return 0.0, np.inf
        if self.parameter_interval("fraction", level, method, opposite_sides(sides))[1] < 1:
            return np.inf, np.inf
        deviance = 2 * max(self.log_likelihood - self._plain_log_likelihood, 0)
        score = float(np.sqrt(max(normal_score(level, sides) ** 2 - deviance, 1e-6)))
        return fit_single(self.data, self.distribution).mean_interval(float(ndtr(score)), sides="lower")

    def _own_cautions(self) -> Iterator[Caution]:
        fraction = self.params["fraction"]
        if fraction == 1:
            yield Caution(
                "The failures show no sign of levelling off: the likeliest share that can fail is 100%, which is the "
                "plain distribution.",
                "no-plateau",
            )
        elif 2 * (self.log_likelihood - self._plain_log_likelihood) < PLATEAU_SHOWN:
            yield Caution(
                f"The data cannot yet tell a plateau at {percent(fraction, 2)} from a slow climb in which every unit "
                "fails in the end. Go by the bounds, and fit again when the units are older.",
                "plateau-not-shown",
            )
        yield from miss_rate_cautions("defective", self.data.failed, "The fit")


@cached_on_owner
def fit_defective(data: LifeData, distribution: str = "weibull") -> DefectiveFit:
    """Fit a limited failure population by maximum likelihood."""
    entry = positive_distribution(distribution)
    summary = summarize(data, entry)
    if data.cutoff.max() < np.inf:
        raise NotEstimable(
            "Only units that failed could be seen, so the data say nothing of the share that never fails.",
            "Add the units that are still running.",
            code="no-survivors-seen",
        )
    part = summary.part()
    limits = Limits(np.append(part.limits.lower, _LEAST_LOG_FRACTION), np.append(part.limits.upper, 0.0))
    family = DefectiveFamily(part)
    likelihood = CensoredLikelihood(data, family, limits)
    maxima = maximize(likelihood.approximation, _starts(summary, part))
    if likelihood.approximation is not likelihood:
        maxima = maximize(likelihood, np.array([each.theta for each in maxima[:3]]))
    if not maxima or not maxima[0].is_strict:
        raise NotEstimable(
            f"The ages of {counted(data.failed, 'failure')} do not settle both the share that can fail and when it "
            "fails: many curves fit equally well.",
            "It takes failures at three or more different ages or inspections. Until then, fit one population.",
            code="no-maximum",
        )
    return DefectiveFit(data, Inference(maxima[0], maxima[1:]), family, summary.plain, summary.plain_log_likelihood)


def _starts(summary: DataSummary, part: PartFamily) -> Floats:
    """The plain fit; and the failures so far taken as all, half or a fifth of those that can fail."""
    mu, sigma = summary.moments(0, 1)
    starts = [np.append(part.point(summary.plain.mu, summary.plain.sigma), 0.0)]
    for seen, later in ((0.95, 0.0), (0.5, 1.0), (0.2, 2.0)):
        fraction = min(summary.failed_share / seen, 0.5 + summary.failed_share / 2, 0.99)
        starts.append(np.append(part.point(mu + later * sigma, sigma), np.log(fraction)))
    return np.array(starts)
