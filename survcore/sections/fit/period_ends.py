"""What putting returns at the ends of their periods does to a fit."""

from collections.abc import Iterator

from survcore.analysis import Analysis
from survcore.basics.wording import b_life, number
from survcore.cautions import Caution
from survcore.life_data import LifeData
from survcore.results.ageing import fit_within_periods
from survcore.results.fit_data import at_period_ends
from survcore.sections.fit.wording import WITHIN, bounded_life, bounds_of, returns_note

__all__ = ["returns_cautions", "returns_note"]


def returns_cautions(data: LifeData, analysis: Analysis) -> Iterator[Caution]:
    """The other fit's shape and B-life."""
    if not (at_period_ends(analysis) and data.failed):
        return
    if (other := fit_within_periods(data, analysis)) is None:
        text = (
            "With each return within its period these data give no fit, so this one rests on the periods' ends alone."
        )
        yield Caution(text, "period-ends")
        return
    life = f"{b_life(analysis.settings.b_life)} is {'' if other.method else 'at least '}{bounded_life(other, analysis)}"
    if other.method and "shape" in other.fit.params:
        shape = other.parameter("shape")
        life = f"the shape is {number(shape.value, 3)} ({bounds_of(other, shape)}) and {life}"
    yield Caution(
        f"With each return within its period, which is truer and is the forecast's default, {life}. Switch on "
        f"“{WITHIN}” to use that fit; leave it off to match other tools.",
        "period-ends",
    )
