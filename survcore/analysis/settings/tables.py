"""The settings of the Life tables page."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TableSettings:
    pass
