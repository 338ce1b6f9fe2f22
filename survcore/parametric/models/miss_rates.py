"""Where the bounds of the richer models miss more often than they should."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.wording import counted
from survcore.cautions import Caution
from survcore.life_data import LifeData
from survcore.parametric.likelihood_terms import likelihood_terms

FEWEST_FAILURES = {"by-mode": 10, "defective": 30, "competing": 30, "mixture": 30}


def miss_rate_cautions(model: str, failures: float) -> Iterator[Caution]:
    """Warn if the fit rests on fewer failures than its bounds need."""
    if failures < FEWEST_FAILURES[model]:
        yield Caution(
            f"With {counted(failures, 'failure')}, this model's bounds and forecast range are too narrow. "
            "Leave a margin.",
            "bounds-may-miss",
        )


@np.errstate(all="ignore")
def failures_by_part(data: LifeData, rates: Callable[[Floats], Sequence[Floats]]) -> Floats:
    """The failures that each part accounts for, when each failure is shared out in proportion to `rates` at its age."""
    terms = likelihood_terms(data).since(0.0)
    ages = np.concatenate([terms.exact.age, terms.left.age / 2, (terms.interval.lower + terms.interval.upper) / 2])
    weights = np.concatenate([terms.exact.weight, terms.left.weight, terms.interval.weight]).clip(0)
    each = np.array(rates(ages))
    return np.nan_to_num(each / each.sum(axis=0)) @ weights
