"""The settings of the Simulator page."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SimulatorSettings:
    pass
