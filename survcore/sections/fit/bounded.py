"""Old names."""

from survcore.results.fit_bounds import BoundedFit, is_slow

__all__ = ["BoundedFit", "is_slow"]
