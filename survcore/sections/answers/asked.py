"""The ages that the calculator is asked about: those typed, or round ones that the data speak for."""

import math
from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.life_data import LifeData
from survcore.sections.answers.basis import groups_of

_SAMPLED = 20_000  # rows


@dataclass(frozen=True)
class Asked:
    """Reliability at `age`, and the chance that a unit of `unit_age` survives a further `mission`."""

    age: float
    unit_age: float
    mission: float


def asked_of(analysis: Analysis) -> Asked:
    settings = analysis.settings.answers
    usual = min(_telling_age(data) for data in groups_of(analysis).values())
    age = settings.age or settings.required_age or usual
    half = rounded_down(usual / 2)
    return Asked(age, half if settings.unit_age is None else settings.unit_age, settings.mission or half)


@cached_on_owner
def _telling_age(data: LifeData) -> float:
    """With no failure, the very age that most units reached. Otherwise a round one, which a quarter of them passed."""
    age = age_reached(data, 0.25 if data.failed else 0.5) or float(data.age.max()) or 1.0
    return rounded_down(age) if data.failed else age


@cached_on_owner
def age_reached(data: LifeData, share: float) -> float:
    """The age that about this share of the units reached."""
    rows = slice(None, None, len(data) // _SAMPLED + 1)
    return float(np.quantile(data.age[rows], 1 - share, weights=data.count[rows], method="inverted_cdf"))


def rounded_down(age: float) -> float:
    """To one significant digit."""
    mantissa, power = f"{age:.12e}".split("e")
    return float(f"{math.floor(float(mantissa))}e{power}")
