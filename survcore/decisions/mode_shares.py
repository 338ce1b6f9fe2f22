"""How the failures to come divide among the modes."""

from collections.abc import Mapping

import numpy as np

from survcore.basics.arrays import Floats
from survcore.parametric import LifeModel

_STEPS = 60


@np.errstate(all="ignore")
def failures_by_risk(risks: Mapping[str, LifeModel], starts: Floats, ends: Floats, units: Floats) -> dict[str, float]:
    """The failures expected by each of some independent risks, as so many units age from `starts` to `ends`.

    The units lost in each short step are shared out by the hazard that each risk gains in it. All the risks are done
    in one pass, where a forecast of each mode would take one apiece.
    """
    ages = starts + (ends - starts) * np.linspace(0, 1, _STEPS + 1)[:, None]
    gained = np.fmin(np.diff([risk.cumulative_hazard(ages) for risk in risks.values()], axis=1), 1e300).clip(0)
    whole = gained.sum(axis=0)
    lost = -np.diff(np.exp(-whole.cumsum(axis=0)), axis=0, prepend=1)
    expected = (gained * np.where(whole > 0, lost / whole, 0)).sum(axis=1) @ units
    return dict(zip(risks, expected.tolist(), strict=True))
