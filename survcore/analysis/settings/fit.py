"""The settings of the Probability plot page. The Answers page works from the same fit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FitSettings:
    pass
