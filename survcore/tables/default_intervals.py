"""The intervals and the rules that suit a set of units, where the user has not chosen them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats, Ints, just_above, just_below
from survcore.basics.cache import cached_on_owner
from survcore.cautions import Caution
from survcore.life_data import LifeData
from survcore.nonparametric import turnbull
from survcore.nonparametric.risk_sets import merge_ties
from survcore.tables import breaks as ages
from survcore.tables.actuarial import life_table
from survcore.tables.counting import CLOSED, EXPOSURES, slots
from survcore.tables.from_curve import clear_of_drops, table_from_curve

_MAX_INSPECTIONS = 60
_MAX_OVERLAPPING = 20  # Turnbull's curve has far fewer drops than there are ages
_OVERLAP = 0.25  # past this share of ages inside censoring intervals, merging intervals would lose too much
_MAX_RESAMPLED = 2000  # rows; past this a bootstrap would hold up the page
_SAMPLE = 5000


@dataclass(frozen=True)
class Spacing:
    """The user's own `breaks`, or a `width`, or a `number` of intervals; with none of them, round intervals."""

    breaks: tuple[float, ...] = ()
    width: float | None = None
    number: int | None = None
    open_from: float | None = None

    @property
    def automatic(self) -> bool:
        return not (self.breaks or self.width or self.number)

    def between(self, start: float, stop: float, round_width: float) -> Floats:
        """Finite breaks from `start`. Unless they are the user's own, they reach `stop` or the open interval."""
        opens = self.open_from is not None and just_above(start) < self.open_from < stop
        stop = self.open_from if opens and self.open_from else stop
        if self.breaks:
            own = merge_ties(np.unique([start, *(age for age in self.breaks if age > start)]))[0]
            breaks = own if own.size > 1 else ages.breaks_of_number(1, start, stop)
        elif self.number:
            breaks = ages.breaks_of_number(self.number, start, stop)
        else:
            breaks = ages.breaks_of_width(self.width or round_width, start, stop)
        return np.append(breaks[breaks < just_below(stop)], stop) if opens else breaks


@dataclass(frozen=True, eq=False)
class ActuarialTable:
    """A table whose last interval is open. `exposure` is None if it was read off Turnbull's curve."""

    table: pd.DataFrame
    closed: str
    exposure: str | None
    cautions: tuple[Caution, ...]
    bounds: str = "log-log"


@cached_on_owner
def table_with_defaults(
    data: LifeData,
    everyone: LifeData,
    spacing: Spacing,
    closed: str,
    exposure: str,
    level: float,
    *,
    resampled: bool = True,
) -> ActuarialTable:
    """The table of one group, whose round intervals and rules are those of `everyone`. A rule may be 'automatic'."""
    width = spacing.width or _round_width(everyone, spacing.open_from)
    off_curve = _off_curve(data)
    cautions: list[Caution] = []
    if spacing.automatic and everyone.has_intervals:
        inspected, cautions = _inspection_breaks(data, _youngest(data), width, off_curve)
        spacing = Spacing(tuple(inspected), open_from=spacing.open_from)
    start = _youngest(everyone)
    stop = max(_reach(everyone) if spacing.automatic and not spacing.open_from else _oldest(everyone), start)
    usual_side, usual_rule = _usual_rules(everyone, spacing.between(start, stop, width))
    closed = "right" if off_curve else closed if closed in CLOSED else usual_side
    exposure = exposure if exposure in EXPOSURES else usual_rule
    common = spacing.between(start, _past(stop, closed), width)
    breaks = np.append(ages.spanning(common, _youngest(data), _past(_oldest(data), closed)), np.inf)
    if off_curve:
        method = "bootstrap" if resampled and len(data) <= _MAX_RESAMPLED else "log-log"
        table = table_from_curve(turnbull(data), _within(breaks, data), level, method)
        return ActuarialTable(table, closed, None, table.attrs["cautions"], method)
    table = life_table(data, breaks, closed, exposure=exposure, level=level)
    if breaks[-2] > just_above(_oldest(data)) and not table["failed"].iloc[-2] and table["survival"].iloc[-1] > 0:
        table.loc[table.index[-1], table.columns.str.contains("survival")] = np.nan  # no unit speaks for that age
    return ActuarialTable(table, closed, exposure, (*cautions, *table.attrs["cautions"]))


def awaits_resamples(data: LifeData) -> bool:
    """Whether the table of these units takes its bounds from a bootstrap that has yet to be drawn."""
    if len(data) > _MAX_RESAMPLED or not _off_curve(data):
        return False
    bootstrap = turnbull(data).steps.bootstrap
    return bootstrap is not None and not bootstrap.drawn


def _off_curve(data: LifeData) -> bool:
    return data.has_cutoff or _overlapping(data)


def _usual_rules(data: LifeData, breaks: Floats) -> tuple[str, str]:
    """The closed side and the exposure rule: the textbook's, unless units completed their last intervals."""
    if data.has_intervals or data.has_late_entry:
        return "right", "watched"
    shares = [_share_on_breaks(data, rows, breaks) for rows in _samples(data)]
    if min(shares) > 1 - 1e-9:  # whole intervals: those that count from 0 name each by its start
        return ("right", "watched") if data.age.min() > 0 else ("left", "half")
    return ("right", "watched") if data.suspensions and shares[0] > 0.5 else ("left", "half")


def _share_on_breaks(data: LifeData, rows: Ints, breaks: Floats) -> float:
    age = data.age[rows]
    on_break = (age == 0) | (slots(age, breaks, "left") != slots(age, breaks, "right"))
    return float(np.average(on_break, weights=data.count[rows]))


def _past(age: float, closed: str) -> float:
    """The least age at which an interval that holds this one can end."""
    return age * (1 + 1e-9) if closed == "left" else age


def _within(breaks: Floats, data: LifeData) -> Floats:
    """The breaks, with the last finite one no later than the oldest unit, at which a curve ends."""
    oldest = _oldest(data)
    if breaks[-2] <= just_above(oldest) or oldest <= breaks[0] or turnbull(data).survival(oldest) == 0:
        return breaks
    return np.concatenate([breaks[:-2], [oldest, np.inf]])


@cached_on_owner
def _youngest(data: LifeData) -> float:
    return max(float(data.entry.min()), 0.0)


@cached_on_owner
def _oldest(data: LifeData) -> float:
    return float(data.age.max())


@cached_on_owner
def _samples(data: LifeData) -> list[Ints]:
    """Some of the suspended rows and some of the failed, leaving out a kind that has none."""
    kinds = np.flatnonzero(data.is_suspension), np.flatnonzero(~data.is_suspension)
    return [rows[:: rows.size // _SAMPLE + 1].copy() for rows in kinds if rows.size]


@cached_on_owner
def _reach(data: LifeData) -> float:
    """The oldest age, unless a few stragglers would crowd all else into the first intervals."""
    bulk = max(
        float(np.quantile(data.age[rows], 0.99, weights=data.count[rows], method="inverted_cdf"))
        for rows in _samples(data)
    )
    return bulk if _youngest(data) < bulk < _oldest(data) / 3 else _oldest(data)


@cached_on_owner
def _round_width(data: LifeData, open_from: float | None) -> float:
    """A round width of interval, and no finer than 1 if all the ages are whole."""
    start = _youngest(data)
    stop = min(open_from, _oldest(data)) if open_from and open_from > start else _reach(data)
    width = ages.round_width(stop - start)
    return 1.0 if width < 1 and _oldest(data) > 0 and ages.on_multiples(data.age, 1) else width


@cached_on_owner
def _overlapping(data: LifeData) -> bool:
    if not data.has_intervals:
        return False
    bounding = np.union1d(ages.inspection_ages(data), data.upper[data.is_failure])
    return bool(ages.cutting(data, bounding[bounding > 0]).mean() > _OVERLAP)


def _inspection_breaks(data: LifeData, start: float, width: float, off_curve: bool) -> tuple[Floats, list[Caution]]:
    """The inspection ages while they are few, else round ones; and a caution that names any that had to go."""
    inspected, rounded = ages.inspection_ages(data), ages.breaks_of_width(width, start, max(_reach(data), start))
    if off_curve:
        breaks = np.union1d(inspected, _other_breaks(data, rounded))
        return clear_of_drops(turnbull(data), breaks if breaks.size <= _MAX_OVERLAPPING else rounded), []
    if inspected.size <= _MAX_INSPECTIONS:
        wanted, breaks = inspected, np.union1d(inspected, _other_breaks(data, rounded))
    else:
        next_inspected = inspected[np.minimum(np.searchsorted(inspected, rounded), inspected.size - 1)]
        wanted = breaks = np.unique(np.where(ages.cutting(data, rounded), next_inspected, rounded))
    cuts = wanted[ages.cutting(data, wanted)]
    cautions = (
        [Caution(f"{ages.name_cuts(data, cuts)} The intervals on either side are merged.", "intervals-merged")]
        if cuts.size
        else []
    )
    return breaks[~ages.cutting(data, breaks)], cautions


def _other_breaks(data: LifeData, rounded: Floats) -> Floats:
    """Round ages if some failures have exact ages; else the inspections at which nothing was found."""
    inspected = ages.inspection_ages(data)
    if data.failures:
        return rounded
    if inspected.size > 2:
        step = float(f"{np.diff(inspected).min():.12g}")
        if ages.on_multiples(inspected, step) and _oldest(data) <= _MAX_INSPECTIONS * step:
            return ages.breaks_of_width(step, 0, _oldest(data))
    seen_running = np.unique(data.lower[data.is_suspension])
    return seen_running if seen_running.size <= _MAX_INSPECTIONS else rounded[rounded > inspected.max(initial=0)]
