"""The data themselves: their totals, how the file was read, and what each answer to a question would mean."""

from survcore.sections.data.method import how_read
from survcore.sections.data.previews import consequence
from survcore.sections.data.totals import overview

__all__ = ["consequence", "how_read", "overview"]
