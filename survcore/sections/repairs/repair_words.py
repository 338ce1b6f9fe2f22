"""Words, and cautions, that the sections of the Repairs page share."""

import math
from collections.abc import Callable, Iterator

from numpy.typing import ArrayLike

from survcore.analysis import Analysis
from survcore.basics.arrays import Ints
from survcore.basics.estimate import Estimate
from survcore.basics.wording import counted, listed, number, p_value, percent, with_unit
from survcore.cautions import Caution, Weight
from survcore.charts.axes import Axis, age_axis, age_title
from survcore.repairable.dispersion import dispersion
from survcore.repairable.rate_bounds import has_scatter
from survcore.results.repairs.fleet import fleet_of, holds_repairs, holds_totals, log_of, logged_fleet, significance
from survcore.results.repairs.log_checks import (
    is_counted_by_period,
    misfit_of,
    share_cut_at_a_repair,
    share_never_logged,
    silent_systems,
)
from survcore.results.repairs.systems import fleet_ranking
from survcore.results.repairs.trend_verdict import DETERIORATING, IMPROVING, NO_TREND, UNTESTED
from survcore.sections.needs import Need
from survcore.sections.phrases import bounds, rounded_to
from survcore.sections.section import Figure

_NEEDED = (
    "This page needs a log of repairs: a row for each failure of a system that goes on running, with its date or its "
    "age. It also takes totals: a row for each asset, with its running time and its number of failures."
)
LOG = Need(holds_repairs, _NEEDED, "plant-log", of_lives=False)
TOTALS = Need(holds_totals, _NEEDED, "plant-log", of_lives=False)
LOG_OR_TOTALS = Need(
    lambda analysis: holds_repairs(analysis) or holds_totals(analysis), _NEEDED, "plant-log", of_lives=False
)

VERDICTS = {
    DETERIORATING: "Deteriorating",
    IMPROVING: "Improving",
    NO_TREND: "No trend shown",
    UNTESTED: "Too few repairs",
}
_BOUNDS = {
    "robust": "Bounds allow for bursts of repairs and, from four systems up, for unlike systems.",
    "poisson": "Bounds assume a Poisson process and like systems.",
}
_NOTICED_SHARE, _DECISIVE_SHARE = 0.03, 0.15


def rounded(value: float) -> str:
    """To three significant digits, even if the estimate happens to be a whole number."""
    return number(value, 3)


def duration(value: float, unit: str) -> str:
    """As in "410 hours"."""
    return with_unit(rounded_to(value, 3), unit, missing="unbounded")


def bounds_of(analysis: Analysis, figure: Estimate[float], text: Callable[[float], str] = rounded) -> str:
    """As in "90% bounds 330 to 520"."""
    return bounds(analysis.level, figure.lower, figure.upper, text)


def mtbf_words(analysis: Analysis, mtbf: Estimate[float], whose: str = "") -> str:
    """As in "about 410 hours per system (90% bounds 330 to 520)", or "at least 900 hours (…)" with no failure."""
    if math.isfinite(mtbf.value):
        return f"about {duration(mtbf.value, analysis.unit)}{whose} ({bounds_of(analysis, mtbf)})"
    return (
        f"at least {duration(mtbf.lower, analysis.unit)}{whose} (the lower of the {percent(analysis.level, 4)} bounds)"
    )


def mtbf_figure(analysis: Analysis, label: str, mtbf: Estimate[float]) -> Figure:
    value = duration(mtbf.value, analysis.unit) if math.isfinite(mtbf.value) else "no failure yet"
    return Figure(label, value, bounds_of(analysis, mtbf))


def per_system(analysis: Analysis) -> str:
    return " per system" if fleet_of(analysis).systems > 1 else ""


def bounds_method(analysis: Analysis) -> str:
    return _BOUNDS[analysis.settings.repairs.bounds]


def why_stricter(analysis: Analysis) -> str:
    """A sentence, after a space, on why the tests are stricter than the level of the bounds; or "" if they are not."""
    if math.isclose(significance(analysis.level), 1 - analysis.level):
        return ""
    return (
        f" That is stricter than the {percent(1 - analysis.level, 4)} that goes with {percent(analysis.level, 4)} "
        "bounds, because this page makes several tests unasked, and each could raise a false alarm."
    )


def clock_title(analysis: Analysis) -> str:
    """Age, unless the systems were not new when their records began."""
    return "Age" if log_of(analysis).new_at_zero else "Time in the log"


def clock_axis(analysis: Analysis, *ages: ArrayLike, log: bool = False) -> Axis:
    axis = age_axis(analysis.unit, *ages, log=log)
    return Axis(age_title(analysis.unit, clock_title(analysis)), axis.span, log=log, text=axis.text)


def system_names(analysis: Analysis, systems: Ints, most: int = 4) -> str:
    return listed(fleet_of(analysis).names[systems], most)


def record_cautions(analysis: Analysis) -> Iterator[Caution]:
    """What was assumed about the span of the records, and what speaks against it."""
    fleet, assumed = fleet_of(analysis), log_of(analysis).assumed
    if assumed:
        yield Caution(assumed, "records-assumed")
    if opening := logged_fleet(analysis).total_repairs - fleet.total_repairs:
        text = f"Left out: {counted(opening, 'repair')} at which a record begins, since the time before is not known."
        yield Caution(text, "opening-repairs", Weight.NOTE)
    if is_counted_by_period(fleet):
        text = (
            "Many repairs share an age, as when they are counted by period. Each is taken to have come at that age. "
            "If they came before it, the power law's shape is somewhat too high."
        )
        yield Caution(text, "counted-by-period", Weight.NOTE)
    if (share := share_cut_at_a_repair(fleet)) > _NOTICED_SHARE:
        text = (
            "Most records end at a repair. If the systems ran on after it, the time between failures is too low, by "
            f"about {percent(share, 1)}, and the power law rises too fast. Give the end of each record."
        )
        yield Caution(text, "records-end-at-repairs", Weight.DECISIVE if share > _DECISIVE_SHARE else Weight.WARNING)
    if (share := share_never_logged(analysis)) > _NOTICED_SHARE:
        text = (
            "A log leaves out the systems that never needed a repair, and at this rate there should be some. Without "
            "them the time between failures is too low. Add a row for each, with the end of its record."
        )
        yield Caution(text, "systems-not-logged", Weight.DECISIVE if share > _DECISIVE_SHARE else Weight.WARNING)
    late, early = silent_systems(analysis)
    if late.size:
        text = (
            f"The log is silent on {system_names(analysis, late)} for long after it begins. A system that was put in "
            "service later makes the fleet seem to deteriorate: check when each record begins."
        )
        yield Caution(text, "silent-at-start", Weight.DECISIVE)
    if early.size:
        text = (
            f"The log is silent on {system_names(analysis, early)} for long before it ends. A system that was watched "
            "for less long makes the fleet seem to improve: check when each record ends."
        )
        yield Caution(text, "silent-at-end", Weight.DECISIVE)


def scatter_cautions(analysis: Analysis) -> Iterator[Caution]:
    """Unlike systems and bursts of repairs, and whether the bounds allow for them."""
    fleet, ranking = fleet_of(analysis), fleet_ranking(analysis)
    is_poisson, differ = analysis.settings.repairs.bounds == "poisson", p_value(ranking.comparison.p_value)
    if ranking.systems_differ and is_poisson:
        text = f"The systems differ ({differ}), so Poisson bounds are too narrow. Allow for unlike systems."
        yield Caution(text, "unlike-systems", Weight.DECISIVE)
    elif ranking.systems_differ and not has_scatter(fleet.exposure):
        text = (
            f"The systems differ ({differ}). The bounds hold for the mean of these few, and not for others like them."
        )
        yield Caution(text, "unlike-systems")
    elif ranking.systems_differ:
        text = f"The systems differ ({differ}). The figures are their means, and the bounds allow for it."
        yield Caution(text, "unlike-systems", Weight.NOTE)
    if dispersion(fleet).factor > 1.3:
        remedy = "Poisson bounds are too narrow for that." if is_poisson else "The bounds are widened for that."
        text = f"The repairs are more bunched than chance would have them. {remedy}"
        yield Caution(text, "bursts", Weight.DECISIVE if is_poisson else Weight.NOTE)


def misfit_cautions(analysis: Analysis, shape: float | None) -> Iterator[Caution]:
    """A caution if the rate does not follow a power law of this shape, or is not constant if it is None."""
    if misfit := misfit_of(analysis, shape):
        claim = "does not follow a power law" if shape else "has not been constant"
        text = (
            f"The rate of failures {claim} ({p_value(misfit.p_value)}). Over the latest part of the records, the time "
            f"between failures was {mtbf_words(analysis, misfit.latest_mtbf)}."
        )
        yield Caution(text, "rate-misfit", Weight.DECISIVE if misfit.moves_the_present else Weight.WARNING)


def sample_figure(analysis: Analysis) -> Figure:
    fleet = fleet_of(analysis)
    return Figure("Repairs", f"{fleet.total_repairs:,}", f"on {counted(fleet.systems, 'system')}")
