"""Turnbull's curve given survival to an age that some inspection intervals span.

It is unknown whether those units reached the age, so they cannot be picked out. The whole curve is divided instead.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from survcore.basics.arrays import just_above
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import number
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric.curve import Curve
from survcore.nonparametric.npmle.turnbull import turnbull, turnbull_maximum
from survcore.nonparametric.npmle.variance import ObservedInformation
from survcore.nonparametric.risk_sets import RiskTable
from survcore.nonparametric.steps import Steps, just_after


@cached_on_owner
def turnbull_given(data: LifeData, age: float) -> Curve:
    """Turnbull's curve given survival to the age. A drop whose interval spans the age is taken to lie after it."""
    whole = turnbull(data)
    steps = whole.steps
    behind = int(steps.taken(np.array([age]))[0])
    if steps.survival[behind] == 0 or steps.last_age <= just_above(age):
        raise NotEstimable(f"By this curve, no unit is known to pass age {number(age)}. Choose an earlier one.")
    assert steps.bootstrap is not None
    information = ObservedInformation(*turnbull_maximum(data)[1:], since=behind)
    later = Steps(
        _table_from(steps.table, age),
        np.maximum(steps.start[behind:], age),
        steps.age[behind:],
        steps.failed[behind:],
        steps.at_risk[behind:],
        steps.survival[behind:] / steps.survival[behind],
        steps.hazard[behind:] - steps.hazard[behind],
        partial(information.variance, steps.age.size),
        information.variance_of_sum,
        replace(steps.bootstrap, since=age),
    )
    return Curve("turnbull", later, whole.cautions)


def _table_from(table: RiskTable, age: float) -> RiskTable:
    leaving, entering = table.age > just_above(age), table.entry_age > just_above(age)
    return RiskTable(
        table.age[leaving],
        table.failed[leaving],
        table.suspended[leaving],
        np.append(age, table.entry_age[entering]),
        np.append(table.at_risk_at(just_after(age)), table.entered[entering]),
    )
