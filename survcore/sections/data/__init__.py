"""The data themselves: their totals, how the file was read, and what each answer to a question would mean."""

from survcore.sections.data.method import column_uses, how_read
from survcore.sections.data.previews import consequence
from survcore.sections.data.totals import overview

__all__ = ["column_uses", "consequence", "how_read", "overview"]
