"""The settings of the Survival curves page."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CurveSettings:
    pass
