"""Cautions that the sections of the Repairs page share."""

from collections.abc import Iterator

from survcore.analysis import Analysis
from survcore.basics.wording import counted, p_value, percent
from survcore.cautions import Caution, Weight
from survcore.repairable.rate_bounds import has_scatter
from survcore.results.repairs.fleet import fleet_of, log_of, logged_fleet
from survcore.results.repairs.log_checks import (
    comes_in_bursts,
    is_counted_by_period,
    misfit_of,
    share_cut_at_a_repair,
    share_never_logged,
    silent_systems,
)
from survcore.results.repairs.systems import fleet_ranking
from survcore.sections.repairs.repair_words import mtbf_words, system_names

_NOTICED_SHARE = 0.03
_DECISIVE_SHARE = 0.15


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
    if comes_in_bursts(fleet):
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
