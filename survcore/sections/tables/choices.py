"""What the settings come to for these data: the kind of table, its intervals and the unit of its rates."""

from dataclasses import dataclass

from survcore.analysis import Analysis
from survcore.analysis.settings.tables import RATE_UNITS, RateUnit, TableSettings
from survcore.sections.phrases import per_stretch
from survcore.tables.planning import Spacing

_NEARLY = 0.02
_HOURS = {"h", "hr", "hrs", "hour", "hours"}


def kind_of(analysis: Analysis) -> str:
    """The kind of table chosen, or else the one that suits the file."""
    return analysis.settings.tables.kind or suited_kind(analysis)


def suited_kind(analysis: Analysis) -> str:
    if analysis.reading.period_counts is not None:
        return "period"
    return "warranty" if analysis.reading.shipments is not None else "actuarial"


def spacing_of(settings: TableSettings) -> Spacing:
    return Spacing(
        breaks=settings.breaks if settings.spacing == "breaks" else (),
        width=settings.width if settings.spacing == "width" else None,
        number=settings.number if settings.spacing == "number" else None,
        open_from=settings.open_from,
    )


def rate_units(unit: str) -> dict[str, RateUnit]:
    """The scales on offer: FIT only where age is in hours."""
    in_hours = bool(_HOURS.intersection(unit.casefold().split()))
    return {name: scale for name, scale in RATE_UNITS.items() if in_hours or name != "fit"}


@dataclass(frozen=True)
class RateScale:
    """A rate times `per` is in these `words`: "per 1,000 km"."""

    per: float
    words: str


def rate_scale(analysis: Analysis, typical: float) -> RateScale:
    """The scale chosen, or else the first on which a typical rate is easy to read."""
    name, unit = analysis.settings.tables.rate_unit, analysis.unit
    if name == "automatic" or name not in rate_units(unit):
        name = "unit" if typical >= 0.01 or not typical > 0 else "thousand" if typical >= 1e-4 else "million"
    per = RATE_UNITS[name].per
    return RateScale(per, "FIT" if name == "fit" else per_stretch(per, unit))


def common_start(starts: list[float], reach: float) -> float | None:
    """The age at which several tables start, if they do so nearly enough together to be compared."""
    return min(starts) if max(starts) - min(starts) <= _NEARLY * reach else None
