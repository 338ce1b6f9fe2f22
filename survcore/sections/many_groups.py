"""How sections are kept readable when there are many groups."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from survcore.analysis import Analysis
from survcore.basics.wording import percent
from survcore.charts.marks import Line, Mark
from survcore.sections.phrases import as_subject

MAX_DETAILED_GROUPS = 4
"""With more groups than this, only the extremes get key figures, and a chart draws one bare line a group."""


def groups_to_highlight(values: Mapping[str, float]) -> list[str]:
    """The names that get a key figure: all of a few, or those with the least and the greatest value."""
    ranked = sorted((name for name in values if not math.isnan(values[name])), key=values.__getitem__)
    return list(values) if len(values) <= MAX_DETAILED_GROUPS else list(dict.fromkeys(ranked[:1] + ranked[-1:]))


def extremes_words(values: Mapping[str, float], text: Callable[[float], str]) -> str:
    """As in "from 19% for Plant 2 to 38% for Plant 1"."""
    ranked = sorted(values, key=values.__getitem__)
    least, most = (f"{text(values[name])} for {as_subject(name)}" for name in (ranked[0], ranked[-1]))
    return f"from {least} to {most}"


def is_shaded(analysis: Analysis) -> bool:
    """Whether the curves and the life tables shade their bounds. Of several groups, a chart shades that in focus."""
    return analysis.settings.curves.shaded is not False


def with_shading(marks: Iterable[Mark], shaded: bool) -> list[Mark]:
    return [replace(mark, shaded=shaded) if isinstance(mark, Line) else mark for mark in marks]


def shading_words(analysis: Analysis) -> str:
    """A sentence for the caption of a chart whose lines have bounds."""
    bounds = f"{percent(analysis.level, 4)} bounds"
    return f"Shading: {bounds}." if is_shaded(analysis) else f"The {bounds} are not shaded."
