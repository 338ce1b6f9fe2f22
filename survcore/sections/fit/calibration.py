"""With few failures: do calibrated bounds differ from those drawn by enough to matter?"""

import math
from dataclasses import astuple, replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.estimate import Estimate
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, counted, number
from survcore.errors import NotEstimable
from survcore.results.fit_bounds import BoundedFit, bounded
from survcore.results.fits import (
    group_fits,
)
from survcore.sections.fit.wording import (
    bound_text,
    bounds_of,
    bounds_words,
    for_group,
    life_title,
)
from survcore.sections.section import Section, Table, part

_TITLE = "Calibrated bounds"
_FEW = 50  # failures
_OF_BOUND, _OF_MARGIN = 0.1, 0.2  # a move matters past either share: of the bound, or of its distance from the estimate


@part("calibrated-bounds", _TITLE, usual=True)
def calibration_check(analysis: Analysis) -> Section | None:
    try:
        drawn = {
            name: bounded(fitted, analysis)
            for name, fitted in group_fits(analysis).fits.items()
            if fitted.method == "mle"
        }
        drawn = {name: one for name, one in drawn.items() if _doubtful(one)}
        pairs = {
            name: _lives(drawn[name], analysis) for name in with_progress(drawn, "Checking the bounds by simulation")
        }
    except NotEstimable:
        return None
    gaps = {name: _gap(*pair) for name, pair in pairs.items()}
    differing = [name for name, gap in gaps.items() if gap > 1]
    if not differing:
        return None
    name = max(differing, key=gaps.__getitem__)
    one, (usual, calibrated) = drawn[name], pairs[name]
    advice = (
        "The lower bound drawn promises more than the data support."
        if _gap(usual[:2], calibrated[:2]) > 1 and calibrated[1] < usual[1]
        else ""
    )
    life, two_sided = b_life(analysis.settings.b_life), one.sides == "two"
    promise = "To promise “at least”, quote instead the one-sided bound that the requirement's verdict gives."
    sentence = (
        f"{for_group(name, analysis)}{'As the range of' if two_sided else 'For'} {life}, quote the calibrated "
        f"{bounds_of(one, Estimate(*calibrated))}. "
        f"With only {counted(one.fit.data.failures, 'failure')}, what the plot draws "
        f"({bounds_words(one.method)}: {bounds_of(one, Estimate(*usual))}) is an "
        f"approximation. {advice} "
        f"{promise if two_sided and analysis.settings.answers.required_age else ''}"
    )
    return Section(
        _TITLE,
        " ".join(sentence.split()),
        tables=[_table({name: pairs[name] for name in differing}, one.sides, analysis)] if len(differing) > 1 else [],
        method="Likelihood-ratio bounds, with critical values from seeded repeats of this test.",
        tone="open",
    )


def _doubtful(one: BoundedFit) -> bool:
    return one.method not in ("", "calibrated") and "calibrated" in one.fit.bounds and one.fit.data.failures <= _FEW


def _lives(one: BoundedFit, analysis: Analysis) -> tuple[Floats, Floats]:
    fraction = analysis.settings.b_life
    return np.array(astuple(one.life(fraction))), np.array(astuple(replace(one, method="calibrated").life(fraction)))


def _gap(usual: Floats, calibrated: Floats) -> float:
    """The larger move of an end, where 1 is the least that matters. To gain or lose an end is a move without limit."""

    def moved(was: float, now: float) -> float:
        if was == now or not math.isfinite(was + now):
            return 0.0 if was == now else math.inf
        matters = _OF_MARGIN * abs(was - usual[0])
        return abs(now - was) / max(min(matters, _OF_BOUND * was) if was > 0 else matters, 1e-300)

    return max(map(moved, usual[1:].tolist(), calibrated[1:].tolist()))


def _table(pairs: dict[str, tuple[Floats, Floats]], sides: str, analysis: Analysis) -> Table:
    ends = {end: place for place, end in enumerate(("lower", "upper"), 1) if sides in ("two", end)}
    rows = [
        {"Group": name, life_title(analysis): usual[0]}
        | {
            f"{kind} {end}": figure[place]
            for end, place in ends.items()
            for kind, figure in (("Drawn", usual), ("Calibrated", calibrated))
        }
        for name, (usual, calibrated) in pairs.items()
    ]
    frame = pd.DataFrame(rows)
    return Table("Where the bounds differ", frame, dict.fromkeys(frame.columns[2:], bound_text(number)))
