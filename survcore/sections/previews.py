"""Previews that stand in for a section while it is built, so that slow work never holds up the first chart."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from survcore.analysis import Analysis, Source
from survcore.basics.cache import cached_on_owner
from survcore.life_data import LifeData
from survcore.nonparametric import needs_turnbull
from survcore.sections.section import Builder, Part, Section

_MANY_ROWS = 100_000  # from here Turnbull's estimate takes long enough to be noticed
_SAMPLED_ROWS = 6_000


def with_previews(part: Part, analysis: Analysis) -> Iterator[Section]:
    """Yield a sketch from a sample, the part's preview and then its section. The first two only where it is slow."""
    if _needs_sketch(part, analysis) and (sketch := _sketch(analysis, part)):
        yield sketch
    if preview := part.previewed(analysis):
        yield preview
    if section := part(analysis):
        yield section


def _needs_sketch(part: Part, analysis: Analysis) -> bool:
    """Whether the part has yet to wait for a slow estimate of these groups, such as Turnbull's, on many rows."""
    if analysis.reading.data is None or not part.needs.is_met(analysis):
        return False
    if any(settings.groups == analysis.settings.groups for settings in part.cached_settings(analysis)):
        return False
    return len(analysis.shown) > _MANY_ROWS and (part.sketched or needs_turnbull(analysis.shown))


def _sketch(analysis: Analysis, opening: Builder) -> Section | None:
    """The first chart alone, unshaded: a sample's figures and bounds could be taken for the answer."""
    settings = analysis.settings
    quick = replace(
        settings,
        curves=replace(settings.curves, interval="log-log", band="none", shaded=False),
        fit=replace(settings.fit, bounds="fisher", shaded=False),
    )
    sample = Analysis(_sampled(analysis.source, analysis.shown), quick)
    section = opening(sample)
    if section is None or not section.charts:
        return None
    sentence = (
        f"This is only a sketch, from a sample of {len(sample.data):,} rows. "
        f"The answer is being worked out from all {len(analysis.shown):,}."
    )
    chart = replace(section.charts[0], title="A sketch from a sample of the rows", caption="")
    return Section("A first look", sentence, charts=[chart], tone="open")


@cached_on_owner
def _sampled(source: Source, data: LifeData) -> Source:
    """A weighted sample of the rows, stratified by group and by failed or suspended, so that a rare kind is kept."""
    kinds = data.is_suspension + (0 if data.group is None else 2 * data.group.codes.astype(np.intp))
    sizes = np.bincount(kinds)
    stands_for = np.ceil(sizes * np.count_nonzero(sizes) / _SAMPLED_ROWS)[kinds]
    kept = np.random.default_rng(0).random(len(data)) * stands_for < 1
    return replace(source, reading=replace(source.reading, data=data.take(kept, count=data.count * stands_for)))
