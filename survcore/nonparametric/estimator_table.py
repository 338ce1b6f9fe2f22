"""The estimators, by name."""

from collections.abc import Callable
from dataclasses import dataclass

from survcore.basics.choices import Option
from survcore.life_data import LifeData
from survcore.nonparametric.curve import Curve
from survcore.nonparametric.estimators import fleming_harrington, kaplan_meier, nelson_aalen
from survcore.nonparametric.npmle.turnbull import turnbull


@dataclass(frozen=True)
class Estimator(Option):
    estimate: Callable[[LifeData], Curve]


ESTIMATORS = {
    "kaplan-meier": Estimator("Kaplan-Meier", "The usual choice for failures at known ages.", kaplan_meier),
    "nelson-aalen": Estimator(
        "Nelson-Aalen", "Sums the hazard. Steadier with few units at risk, and never reaches 0.", nelson_aalen
    ),
    "fleming-harrington": Estimator(
        "Fleming-Harrington", "Nelson-Aalen, corrected for failures tied at one age.", fleming_harrington
    ),
    "turnbull": Estimator("Turnbull", "For failures found at inspections. Otherwise it equals Kaplan-Meier.", turnbull),
}
