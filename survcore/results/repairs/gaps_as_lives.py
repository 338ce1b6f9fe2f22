"""The caution for every answer that takes the times between repairs for lives."""

from survcore.analysis import Analysis
from survcore.basics.wording import p_value
from survcore.cautions import Caution, Weight
from survcore.repairable.trend_tests import gap_trend_p_value
from survcore.results.repairs.fleet import fleet_of, groups_of, holds_repairs, log_of, significance
from survcore.results.repairs.systems import ranking_of
from survcore.results.repairs.trend_verdict import trend_tests

GAPS_AS_LIVES, TREND_IN_GAPS, UNLIKE_SYSTEMS = "gaps-as-lives", "trend-in-gaps", "gaps-of-unlike-systems"
RENEWAL_CODES = (GAPS_AS_LIVES, TREND_IN_GAPS, UNLIKE_SYSTEMS)
_GAPS = "These are the times between repairs, taken as lives"
_LEAST_SPREAD = 0.2  # of the systems' rates, below which the pooled gaps are hardly affected


def gaps_mislead(analysis: Analysis) -> bool:
    """Whether the lives are gaps from a log of repairs, and something speaks against taking them for lives."""
    return any(caution.weight == Weight.DECISIVE for caution in renewal_cautions(analysis))


def renewal_cautions(analysis: Analysis) -> list[Caution]:
    """One caution if the lives are gaps from a log of repairs, and else none.

    It is decisive if a trend or unlike systems speak against taking the gaps for lives. Groups are fitted apart, so
    each is checked apart, and the p-values are multiplied by their number.
    """
    if not holds_repairs(analysis):
        return []
    groups, shown_at = list(groups_of(analysis).values()), significance(analysis.level)
    candidates = [fleet_of(analysis), *groups] if len(groups) > 1 else groups
    for place, history in enumerate(candidates):
        test = trend_tests(history).get("robust")
        p = test.p_value * (len(groups) if place else 1) if test else 1.0
        if test and p < shown_at and gap_trend_p_value(history, log_of(analysis).new_at_zero) < 2 * shown_at:
            text = (
                f"{_GAPS}. But failures are coming {'faster' if test.rising else 'more slowly'} ({p_value(p)}), so a "
                "repair does not renew the system, and this answer can mislead."
            )
            return [Caution(text, TREND_IN_GAPS, Weight.DECISIVE)]
    for history in groups:
        comparison = ranking_of(history, analysis.level).comparison
        if (p := comparison.p_value * len(groups)) < shown_at and comparison.spread > _LEAST_SPREAD:
            text = (
                f"{_GAPS}. But the systems differ ({p_value(p)}): their mixed times can look like early failures, and "
                "the bounds are too narrow."
            )
            return [Caution(text, UNLIKE_SYSTEMS, Weight.DECISIVE)]
    return [Caution(f"{_GAPS}. That is right if each repair makes the system as good as new.", GAPS_AS_LIVES)]
