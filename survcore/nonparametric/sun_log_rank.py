"""Sun's generalised log-rank test, for inspection intervals that overlap and for right truncation.

Each unit is scored against Turnbull's curve of all groups together. The scores are then shuffled among the groups.
"""

import numpy as np

from survcore.basics.arrays import Floats, Ints, sums_before, sums_from_here, totals
from survcore.basics.progress import with_progress
from survcore.cautions import Caution
from survcore.nonparametric.log_rank import PERMUTATIONS, SEED, Scores, Weighting
from survcore.nonparametric.npmle.expected_counts import ExpectedCounts
from survcore.nonparametric.npmle.innermost_intervals import CellRows, InnermostIntervals, failures_by_interval, places
from survcore.nonparametric.npmle.turnbull_likelihood import Runs

_MAX_SHUFFLED = 3000  # units; among more, the permutations' limit, the chi-square distribution, stands in for them
_UNEVEN = 1.2


def generalised_log_rank(rows: CellRows, drops: InnermostIntervals, group: Ints, weighting: Weighting) -> Scores:
    place, groups = places(drops.first, rows.cells), int(group.max()) + 1
    at_risk = np.array([_at_risk(rows.recounted(rows.count * (group == code)), drops, place) for code in range(groups)])
    weight = weighting.weight(at_risk.sum(axis=0), np.exp(-sums_before(drops.hazard)[:-1]))
    scores, plain = (_scores(rows, drops, place, weights) for weights in (weight, np.ones(weight.size)))
    units = totals(group, rows.count)
    total = units.sum()
    spread = (rows.count @ scores**2) / (total - 1) if np.ptp(scores) > 1e-9 * weight.max() else 0.0
    covariance = spread * (np.diag(units) - np.outer(units, units) / total)
    expected = totals(group, rows.count * ((rows.stop < rows.cells) - plain))
    if rows.cutoff.min() < rows.cells:  # only failures are seen, so none has a share to exceed
        expected[:] = np.nan
    shuffled = _shuffled(scores, rows.count, units) if total <= _MAX_SHUFFLED else None
    widening, cautions = _unevenness(rows, drops, at_risk, weight, units / total)
    excess = totals(group, rows.count * scores)
    return Scores(
        excess,
        covariance * widening,
        np.maximum(expected, 0),
        None if shuffled is None else shuffled * widening**0.5,
        cautions,
    )


def _scores(rows: CellRows, drops: InnermostIntervals, place: Ints, weight: Floats) -> Floats:
    """The mean, over where a unit may have failed, of its failure less the hazard it ran; less that over its window."""
    at_failure = weight - np.cumsum(weight * -np.expm1(-drops.hazard))

    def mean(first: Ints, stop: Ints) -> Floats:
        return ExpectedCounts(Runs(place[first], place[stop], rows.count, weight.size), drops.hazard).mean(at_failure)

    scores = np.nan_to_num(mean(rows.first, rows.stop) - mean(rows.entry, rows.cutoff))
    return scores - np.average(scores, weights=rows.count)


def _at_risk(rows: CellRows, drops: InnermostIntervals, place: Ints) -> Floats:
    """The units expected to be under watch in each interval. A suspended unit leaves when it is suspended."""
    size, running = drops.hazard.size, rows.stop == rows.cells
    failed = failures_by_interval(rows, drops)
    suspended, entered = (
        totals(place[cell], units, size + 1)[1:]
        for cell, units in ((rows.first, rows.count * running), (rows.entry, rows.count))
    )
    return np.maximum(sums_from_here(failed + suspended - entered)[:-1], 0)


def _shuffled(scores: Floats, count: Floats, units: Floats) -> Floats:
    each, random = np.sort(np.repeat(scores, count.astype(int))), np.random.default_rng(SEED)
    starts = sums_before(units)[:-1].astype(int)
    batches = np.array_split(np.arange(PERMUTATIONS), 1 + PERMUTATIONS * each.size // 500_000)
    sums = [
        np.add.reduceat(random.permuted(np.tile(each, (batch.size, 1)), axis=1), starts, axis=1)
        for batch in with_progress(batches, "Shuffling the units among the groups")
    ]
    return np.concatenate(sums)


def _unevenness(
    rows: CellRows, drops: InnermostIntervals, at_risk: Floats, weight: Floats, share: Floats
) -> tuple[float, tuple[Caution, ...]]:
    """The factor by which to widen the variance where the groups were not watched alike, and its caution.

    It is the log-rank variance with each group's share of those at risk, over that with its share of all units.
    """
    if rows.cutoff.min() < rows.cells:
        return 1.0, (
            Caution("The test supposes that the groups' right-truncation ages are alike.", "cutoffs-assumed-alike"),
        )
    information = weight**2 * failures_by_interval(rows, drops)
    at_age = at_risk / np.maximum(at_risk.sum(axis=0), 1e-9)
    factor = np.max((at_age * (1 - at_age)) @ information / (share * (1 - share))) / max(information.sum(), 1e-300)
    if factor < _UNEVEN:
        return 1.0, ()
    return float(factor), (
        Caution(
            "The groups were not at risk over the same ages, which shuffling their units supposes. The test was made "
            "more cautious to allow for it, and its p-value is rough.",
            "unequal-censoring",
        ),
    )
