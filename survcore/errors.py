"""The two ways in which survcore refuses. Each message says why, and what would work."""


class DataError(ValueError):
    """The input cannot be right."""


class NotEstimable(ValueError):
    """The input is valid, but holds no such estimate."""
