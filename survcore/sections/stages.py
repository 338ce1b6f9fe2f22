"""For pages whose parts do not yet have their own previews."""

from collections.abc import Iterator
from dataclasses import replace

from survcore.analysis import Analysis
from survcore.sections.previews import with_previews
from survcore.sections.section import Builder, Part, Section


def stages(analysis: Analysis, opening: Builder, preview: Builder) -> Iterator[Section]:
    part = opening if isinstance(opening, Part) else Part(opening.__name__, "", opening)
    return with_previews(replace(part, preview=preview), analysis)
