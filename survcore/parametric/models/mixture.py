"""Two populations mixed, such as a weak batch among sound units: R = w R₁ + (1 - w) R₂."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit, logit

from survcore.basics.arrays import Floats, plain
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import counted
from survcore.cautions import Caution
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.general import Limits, LogLikelihood, columns
from survcore.parametric.general.censored_likelihood import AnalyticFamily, CensoredLikelihood
from survcore.parametric.general.log_terms import LogTerms, log_sum, of_parameter
from survcore.parametric.models.composite_fit import failures_by_part, miss_rate_cautions
from survcore.parametric.models.composite_lives import TwoBatchLives
from survcore.parametric.models.part_family import PartFamily, positive_distribution
from survcore.parametric.models.starting_points import DataSummary, summarize
from survcore.parametric.models.two_parts import TwoPartFit, highest_interior_maximum, paired, two_parts

_LOG_ODDS = 4  # its place in θ
_MAX_LOG_ODDS = 35.0
_SPLITS = (0.04, 0.15, 0.3, 0.5, 0.7, 0.85, 0.96)
_CLUSTERS = 3  # starts for each width of a cluster


@dataclass(frozen=True, eq=False)
class MixtureFamily(AnalyticFamily):
    first: PartFamily
    second: PartFamily

    @property
    def links(self) -> Mapping[str, str]:
        return {"weight": "logit"} | {
            f"{name}_{part}": link for part in "12" for name, link in self.first.links.items()
        }

    def model(self, theta: Floats) -> TwoBatchLives:
        weight = plain(expit(columns(theta)[_LOG_ODDS]))
        return TwoBatchLives({"1": self.first.model(theta), "2": self.second.model(theta)}, (weight, 1 - weight))

    def logpdf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return _mixed(theta, self.first.logpdf(theta, log_age), self.second.logpdf(theta, log_age))

    def logsf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return _mixed(theta, self.first.logsf(theta, log_age), self.second.logsf(theta, log_age))

    def logcdf(self, theta: Floats, log_age: Floats) -> LogTerms:
        return _mixed(theta, self.first.logcdf(theta, log_age), self.second.logcdf(theta, log_age))

    def log_between(self, theta: Floats, lower: Floats, upper: Floats) -> LogTerms:
        return _mixed(theta, self.first.log_between(theta, lower, upper), self.second.log_between(theta, lower, upper))


def _mixed(theta: Floats, first: LogTerms, second: LogTerms) -> LogTerms:
    log_odds = theta[:, [_LOG_ODDS]]
    weight, rest = expit(log_odds), expit(-log_odds)
    return log_sum(
        first + of_parameter(_LOG_ODDS, log_expit(log_odds), rest, -weight * rest),
        second + of_parameter(_LOG_ODDS, log_expit(-log_odds), -weight, -weight * rest),
    )


@dataclass(frozen=True, eq=False, repr=False)
class MixtureFit(TwoPartFit):
    model_name = "mixture"

    @property
    def label(self) -> str:
        return f"{self._plain.distribution.label} in two batches"

    @property
    def parameter_labels(self) -> dict[str, str]:
        return {"weight": "Share in batch 1"} | self._labels("batch 1", "_1") | self._labels("batch 2", "_2")

    def _own_cautions(self) -> Iterator[Caution]:
        yield from self._second_part_cautions()
        weights = self.params["weight"], 1 - self.params["weight"]
        parts = self.model.components.values()
        counts = failures_by_part(
            self.data, lambda ages: [weight * lives.density(ages) for weight, lives in zip(weights, parts, strict=True)]
        )
        yield from miss_rate_cautions("mixture", counts.min(), "The smaller batch")


@cached_on_owner
def fit_mixture(data: LifeData, distribution: str = "weibull") -> MixtureFit:
    """Fit two populations by maximum likelihood. The first has the shorter median."""
    summary = summarize(data, positive_distribution(distribution))
    first, second, limits = two_parts(summary)
    family = MixtureFamily(first, second)
    limits = Limits(np.append(limits.lower, -_MAX_LOG_ODDS), np.append(limits.upper, _MAX_LOG_ODDS))
    likelihood = CensoredLikelihood(data, family, limits)
    inference = highest_interior_maximum(
        likelihood,
        np.vstack([_split_starts(summary, first), _cluster_starts(summary, first, likelihood.approximation)]),
        lambda theta: first.model(theta).quantile(0.5) <= second.model(theta).quantile(0.5),
        summary.plain_log_likelihood,
    )
    if inference is None:
        raise NotEstimable(
            f"No two batches can be told apart in {counted(data.failed, 'failure')}: the likelihood is highest where "
            "one batch vanishes, never fails or shrinks onto a few ages.",
            "Fit one population, or “only some can fail” if the failures level off.",
            code="no-maximum",
        )
    return MixtureFit(data, inference, family, summary.plain, summary.plain_log_likelihood)


def _split_starts(summary: DataSummary, part: PartFamily) -> Floats:
    """The earlier failures as one batch. The rest of the units follow the later failures, or the plain fit."""
    starts = []
    for split in _SPLITS:
        early, (mu, sigma) = part.point(*summary.moments(0, split)), summary.moments(split, 1)
        if summary.failed_share < 0.6:
            mu = max(
                mu, summary.oldest - sigma * float(summary.plain.standard.quantile(np.array(summary.failed_share)))
            )
        late = part.point(mu, max(sigma, (summary.oldest - mu) / 2))
        starts.append(np.append(paired(early, late), logit(split * summary.failed_share)))
        if summary.failed_share < 0.6:  # suspensions hide failures, so the early batch may be far larger
            starts.append(np.append(paired(early, late), logit(split * np.sqrt(summary.failed_share))))
    whole = part.point(summary.plain.mu, summary.plain.sigma)
    for share in (0.1, 0.5):  # a wide batch and a narrow one about the same ages
        wide = part.point(summary.plain.mu, 2.5 * summary.plain.sigma)
        starts.append(np.append(paired(wide, whole), logit(share)))
    return np.array(starts)


def _cluster_starts(summary: DataSummary, part: PartFamily, likelihood: LogLikelihood) -> Floats:
    """The plain fit with a small narrow batch added, at the ages where that helps most."""
    centres = np.unique(np.append(summary.quantile(np.linspace(0, 1, 33)), summary.oldest))
    weight = summary.failed_share * max(min(1.5 / likelihood.data.failed, 0.25), 0.02)
    whole, starts = part.point(summary.plain.mu, summary.plain.sigma), []
    for narrowing in (3, 7, 15):
        pairs = paired(part.point(centres, summary.plain.sigma / narrowing), whole)
        trials = likelihood.limits.clip(np.column_stack([pairs, np.full(centres.size, logit(weight))]))
        values = np.nan_to_num(likelihood.value(trials), nan=-np.inf)
        padded = np.pad(values, 1, constant_values=-np.inf)
        peaks = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
        starts.append(trials[peaks[np.argsort(-values[peaks])[:_CLUSTERS]]])
    return np.vstack(starts)
