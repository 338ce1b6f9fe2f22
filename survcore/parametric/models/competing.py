"""Two competing failure modes that were not recorded: R = R₁ R₂. An early mode and a wear-out mode make a bathtub."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import counted
from survcore.cautions import Caution
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.general import Inference
from survcore.parametric.general.censored_likelihood import CensoredLikelihood
from survcore.parametric.models.composite_fit import failures_by_part, miss_rate_cautions
from survcore.parametric.models.part_family import PartFamily, positive_distribution
from survcore.parametric.models.series_family import SeriesFamily
from survcore.parametric.models.starting_points import DataSummary, summarize
from survcore.parametric.models.two_parts import (
    LOG_SLOPE_RATIO,
    MAX_RATIO,
    SECOND_PART_SHOWN,
    TwoPartFit,
    highest_interior_maximum,
    paired,
    two_parts,
)

_MAX_RATIO_OF_INSPECTIONS = 60.0
# Each mode's σ over that of the plain fit, and the second mode's share of the hazard gathered by a late failure.
_STARTS = ((1.5, 0.5, 0.5), (2.0, 0.25, 0.5), (1.1, 0.2, 0.2), (1.0, 0.08, 0.15), (3.0, 0.8, 0.85), (8.0, 0.9, 0.97))


@dataclass(frozen=True, eq=False, repr=False)
class CompetingFit(TwoPartFit):
    model_name = "competing"

    @property
    def label(self) -> str:
        return f"{self._plain.distribution.label} in two unrecorded modes"

    @property
    def parameter_labels(self) -> dict[str, str]:
        return self._labels("mode 1", "_1") | self._labels("mode 2", "_2")

    def _own_cautions(self) -> Iterator[Caution]:
        yield from self._second_part_cautions()
        parts = self.model.components.values()
        counts = failures_by_part(self.data, lambda ages: [lives.hazard(ages) for lives in parts])
        yield from miss_rate_cautions("competing", counts.min(), "The rarer mode")


@cached_on_owner
def fit_competing(data: LifeData, distribution: str = "weibull") -> CompetingFit:
    """Fit two unrecorded modes by maximum likelihood. The first has the lower shape."""
    entry = positive_distribution(distribution)
    if not entry.has_shape:
        raise NotEstimable(
            "Two constant failure rates add up to one, so two exponential modes cannot be told apart.",
            "Choose a distribution with a shape, such as the Weibull.",
            code="distribution-does-not-apply",
        )
    summary = summarize(data, entry)
    family, inference = _search(data, summary, MAX_RATIO, summary.plain_log_likelihood)
    if inference is None and not data.failures:
        # Without exact ages the likelihood is bounded, so a clear bathtub need not be refused for its depth.
        to_beat = summary.plain_log_likelihood + SECOND_PART_SHOWN / 2
        family, inference = _search(data, summary, _MAX_RATIO_OF_INSPECTIONS, to_beat)
    if inference is None:
        raise NotEstimable(
            f"No two modes can be told apart in {counted(data.failed, 'failure')}: the likelihood is highest where the "
            "modes have one shape, or where their shapes differ twentyfold or more.",
            "Fit one population, or record the mode of each failure.",
            code="no-maximum",
        )
    return CompetingFit(data, inference, family, summary.plain, summary.plain_log_likelihood)


def _search(
    data: LifeData, summary: DataSummary, max_ratio: float, to_beat: float
) -> tuple[SeriesFamily, Inference | None]:
    first, second, limits = two_parts(summary, max_ratio)
    family = SeriesFamily({"1": first, "2": second})
    likelihood, starts = CensoredLikelihood(data, family, limits), _starts(summary, first)
    return family, highest_interior_maximum(likelihood, starts, lambda theta: theta[LOG_SLOPE_RATIO] >= 0, to_beat)


@np.errstate(all="ignore")
def _starts(summary: DataSummary, part: PartFamily) -> Floats:
    """A flatter and a steeper mode, which between them gather the plain fit's hazard by a late age."""
    plain, starts = summary.plain, []
    for log_age in np.unique([*summary.quantile(np.array([0.8, 1.0])), summary.oldest]):
        hazard = plain.cumulative_hazard(np.exp(log_age))
        for *widths, share in _STARTS:
            sigmas = plain.sigma * np.array(widths)
            z = plain.distribution.standard(sigmas).inverse_cumulative_hazard(hazard * np.array([1 - share, share]))
            starts.append(paired(*part.point(log_age - sigmas * z, sigmas)))
    return np.array(starts)
