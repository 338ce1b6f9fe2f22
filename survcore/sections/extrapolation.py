"""The words for an extrapolation, the same on every page."""

from survcore.basics.wording import counted
from survcore.decisions.extrapolation import BEFORE_DATA, PAST_DATA, PAST_TEST, Extrapolation
from survcore.sections.phrases import at_age


def extrapolation_words(beyond: Extrapolation, unit: str) -> str:
    """As in "an extrapolation: the oldest unit reached 2,050 hours"."""
    if beyond.reason == PAST_DATA:
        return f"an extrapolation: the oldest unit reached {at_age(beyond.limit, unit)}"
    if beyond.reason == PAST_TEST:
        return f"an extrapolation: the longest run on test reached {at_age(beyond.limit, unit)}"
    if beyond.reason == BEFORE_DATA:
        return f"an extrapolation: no unit was watched before {at_age(beyond.limit, unit)}"
    return f"an extrapolation: {counted(beyond.limit, 'unit')} cannot show so small a share"
