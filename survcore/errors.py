"""The two ways in which survcore refuses. Each message says why, and what would work."""


class Refusal(ValueError):
    """An error whose parts can be told apart without reading its message, which is the reason and then the remedy."""

    def __init__(self, reason: str = "", remedy: str = "", *, code: str = "") -> None:
        super().__init__(f"{reason} {remedy}" if remedy else reason)
        self.reason, self.remedy, self.code = reason, remedy, code


class DataError(Refusal):
    """The input cannot be right. The message names the cause and the remedy.

    Examples
    --------
    >>> try:
    ...     sc.LifeData.from_times([-5])
    ... except sc.DataError:
    ...     print("refused")
    refused
    """


class NotEstimable(Refusal):
    """The input is valid, but holds no such estimate. The message says why, and what would work.

    Examples
    --------
    >>> try:
    ...     sc.fit(sc.LifeData.from_times([], suspensions=[650] * 10))
    ... except sc.NotEstimable:
    ...     print("no failure, so no fit")
    no failure, so no fit
    """
