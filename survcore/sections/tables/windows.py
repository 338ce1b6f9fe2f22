"""A fleet register's calendar windows, and the answer to "is this period worse than that one?"."""

from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.wording import counted, p_value
from survcore.errors import NotEstimable
from survcore.sections.phrases import bounds
from survcore.sections.section import Figure, Section
from survcore.sections.tables.comparison import factor, times, verdict
from survcore.tables.register import fleets_by_group
from survcore.tables.windows import Fleet, Stays, Window, as_day, compare_windows

_FEW = 10  # failures
_METHOD = (
    "The windows are compared by Mantel and Haenszel's rate ratio, within narrow bands of age and within groups, "
    "with score bounds."
)


@dataclass(frozen=True)
class Windows:
    """The window asked about, the one that it is or would be compared with, and the span of the records."""

    chosen: Window
    other: Window
    records: Window


def fleets_of(analysis: Analysis) -> dict[str, Fleet]:
    every = fleets_by_group(analysis.reading)
    return {name: every[name] for name in analysis.groups}


def windows_of(analysis: Analysis) -> Windows:
    """By default, the records' last twelve months and the twelve before."""
    settings, spans = analysis.settings.tables, [fleet.dates for fleet in fleets_by_group(analysis.reading).values()]
    records = Window(min(span.first for span in spans), max(span.last for span in spans))
    chosen = _window(settings.first_day, settings.last_day, Window.year_to(records.last))
    return Windows(chosen, _window(settings.other_first_day, settings.other_last_day, chosen.previous()), records)


def _window(first: str, last: str, usual: Window) -> Window:
    """An end that is not given is the usual one, or else a year from the other end."""
    end = as_day(last) if last else usual.last
    if not first:
        return usual if end == usual.last else Window.year_to(end)
    return Window(as_day(first), end) if last or as_day(first) <= end else Window.year_from(as_day(first))


def comparison(pairs: list[tuple[Stays, Stays]], windows: Windows, level: float) -> Section:
    """The sentence, figure and cautions that set one window against the other."""
    chosen, other = windows.chosen, windows.other
    if chosen.overlaps(other):
        raise NotEstimable(
            f"The windows {chosen} and {other} overlap, so they share failures and cannot be tested against each "
            "other. Move one of them."
        )
    ratio = compare_windows(pairs, level)
    if np.isnan(ratio.estimate):
        raise NotEstimable(
            f"No unit failed at an age that was watched in both {chosen} and {other}, so their failure rates cannot "
            "be compared. Try longer windows."
        )
    tone, size = verdict(ratio), times(ratio, level)
    sentences = {
        "bad": f"{chosen} was worse than {other}: at the same ages, the failure rate was {size}.",
        "good": f"{chosen} was better than {other}: at the same ages, the failure rate was {size}.",
        "open": f"No difference was shown between {chosen} and {other}: at the same ages, the failure rate was {size}.",
    }
    detail = f"{bounds(level, ratio.lower, ratio.upper, factor)}; {p_value(ratio.p_value)}"
    failed = sum(stays.failed.sum() for pair in pairs for stays in pair)
    few = [f"The comparison rests on {counted(failed, 'failure')}, so its bounds are rough."] if failed < _FEW else []
    figure = Figure("Ratio of failure rates", factor(ratio.estimate), detail)
    return Section("", sentences[tone], [figure], cautions=few, method=_METHOD, tone=tone)
