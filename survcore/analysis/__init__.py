"""An analysis: the data, how they were read, and every setting."""

from survcore.analysis.analysis import MAX_GROUPS, Analysis
from survcore.analysis.settings import Settings
from survcore.analysis.source import Source

__all__ = ["MAX_GROUPS", "Analysis", "Settings", "Source"]
