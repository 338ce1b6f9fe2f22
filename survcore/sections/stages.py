"""What a page shows in turn in the place of its first section, so that slow work never holds up the first chart."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from survcore.analysis import Analysis, Source
from survcore.basics.cache import cached_on_owner, get_or_compute
from survcore.life_data import LifeData
from survcore.nonparametric import needs_turnbull
from survcore.sections.section import Section

Stage = Callable[[Analysis], Section | None]

_MANY_ROWS = 100_000  # from here Turnbull's estimate takes long enough to be noticed
_SAMPLED_ROWS = 6_000


def stages(analysis: Analysis, opening: Stage, preview: Stage) -> Iterator[Section | None]:
    """A sketch from a sample, a preview without the slow bounds, and the section itself. None where one is needless."""
    answered: list[bool] = get_or_compute(analysis.source, stages, (opening, tuple(analysis.groups)), list)
    if not answered and len(analysis.shown) > _MANY_ROWS and needs_turnbull(analysis.shown):
        yield _sketch(analysis, opening)
    yield preview(analysis)
    section = opening(analysis)
    answered[:] = [True]
    yield section


def _sketch(analysis: Analysis, opening: Stage) -> Section | None:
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
    """Each group's failures and suspensions are sampled apart, so that a few among many are all kept."""
    kinds = data.is_suspension + (0 if data.group is None else 2 * data.group.codes.astype(np.intp))
    sizes = np.bincount(kinds)
    stands_for = np.ceil(sizes * np.count_nonzero(sizes) / _SAMPLED_ROWS)[kinds]
    kept = np.random.default_rng(0).random(len(data)) * stands_for < 1
    return replace(source, reading=replace(source.reading, data=data.take(kept, count=data.count * stands_for)))
