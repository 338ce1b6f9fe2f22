"""What a part or a page needs of the file."""

from collections.abc import Callable
from dataclasses import dataclass

from survcore.analysis import Analysis


@dataclass(frozen=True)
class Need:
    """A kind of data. `is_met` runs at every click, on any file that was read, so it must be quick.

    A page whose need is not met shows `text`, and offers the `example`, a key of `EXAMPLES`.
    A part that is `of_lives` says so when those are the times between repairs.
    """

    is_met: Callable[[Analysis], bool]
    text: str
    example: str
    of_lives: bool = True


LIVES = Need(
    lambda analysis: analysis.reading.data is not None,
    "This page needs the age of each unit, at its failure or when it was last seen running. "
    "Totals give a failure rate, which is on the Repairs page, but cannot show how it changes with age.",
    "fans",
)
ANY_DATA = Need(lambda analysis: True, "This page needs a file of failures and suspensions.", "fans", of_lives=False)
