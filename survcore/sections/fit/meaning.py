"""Old names."""

from survcore.results.ageing import ageing_of

__all__ = ["ageing_of"]
