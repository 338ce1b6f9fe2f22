"""The tables under the paper. Those that are folded are worked out only when opened."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.basics.wording import b_life, number, percent
from survcore.charts.axes import age_title, round_ticks
from survcore.parametric import Fit
from survcore.sections.fit.bounded import BoundedFit
from survcore.sections.fit.drawing import MAX_POINTS, positions, rank_title, rescaled, source_rows
from survcore.sections.fit.fitted import heuristic_of
from survcore.sections.fit.meaning import AGEING, ageing_of
from survcore.sections.fit.wording import bound_text, life_title, parameter_formats, parameter_title, precise
from survcore.sections.section import Format, LazyRows, Table

Found = Mapping[str, BoundedFit]

_FRACTIONS = (0.001, 0.01, 0.05, 0.1, 0.5, 0.9)
_MAX_LISTED = 100_000  # points that come from counts, and not from rows


def _ends(found: Found) -> dict[str, int]:
    """The headings of the bounds that were asked for, each with its row in a figure."""
    sides = {one.sides for one in found.values() if one.method}
    return {end: row for row, end in enumerate(("Lower", "Upper"), 1) if sides & {"two", end.lower()}}


def _caption(found: Found) -> str:
    words = next((one.words for one in found.values() if one.method), "")
    return f"With {words}." if words else ""


def _bounded_table(
    title: str,
    found: Found,
    keys: Mapping[str, Sequence | Floats],
    heading: str,
    figures: Callable[[BoundedFit], Floats],
    text: Format,
    folded: bool,
) -> Table:
    """One row for each group and key."""

    @cache
    def whole() -> pd.DataFrame:
        frames = []
        for name, one in found.items():
            values = figures(one)
            columns = {**keys, heading: values[0], **{end: values[row] for end, row in _ends(found).items()}}
            frames.append(pd.DataFrame(({"Group": name} if len(found) > 1 else {}) | columns))
        return pd.concat(frames, ignore_index=True)

    rows = LazyRows(len(found) * len(next(iter(keys.values()))), lambda part: whole().iloc[part])
    formats = {heading: text} | dict.fromkeys(_ends(found), bound_text(text))
    return Table(title, rows, formats, _caption(found), folded=folded)


def lives_table(found: Found, analysis: Analysis, heading: str = "Age") -> Table:
    fractions = np.unique([*_FRACTIONS, analysis.settings.b_life])
    keys = {"Life": [b_life(fraction) for fraction in fractions], "Failed": [percent(part, 6) for part in fractions]}
    title = age_title(analysis.unit, heading)
    return _bounded_table("B-lives", found, keys, title, lambda one: one.life(fractions), number, len(found) > 1)


def tabled_ages(analysis: Analysis) -> Floats:
    """Those that the user typed, or round ones up to the oldest unit."""
    if analysis.settings.fit.ages:
        return np.unique(analysis.settings.fit.ages)
    return round_ticks(0, max(data.age.max() for data in analysis.groups.values()) or 1, 7)[1:]


def reliability_table(found: Found, analysis: Analysis, heading: str = "Reliability") -> Table:
    ages, folded = tabled_ages(analysis), not analysis.settings.fit.ages
    keys = {age_title(analysis.unit): ages}
    return _bounded_table(
        "Reliability by age", found, keys, heading, lambda one: one.reliability(ages), percent, folded
    )


def parameters_table(found: Found, analysis: Analysis) -> Table:
    first = next(iter(found.values())).fit
    titles = [parameter_title(first.model.distribution, name, analysis.unit) for name in first.params]

    def figures(one: BoundedFit) -> Floats:
        return np.column_stack([*map(one.parameter, first.params), one.mean()])

    keys = {"Parameter": [*titles, age_title(analysis.unit, "Mean life")]}
    return _bounded_table("Parameters and mean life", found, keys, "Estimate", figures, precise, folded=True)


def groups_table(found: Found, analysis: Analysis) -> Table:
    rows = []
    for name, one in found.items():
        fitted, life = one.fit, one.life([analysis.settings.b_life])[:, 0]
        row = {"Group": name, "Units": fitted.data.units, "Failed": fitted.data.failed}
        row |= {parameter_title(fitted.model.distribution, key, analysis.unit): at for key, at in fitted.params.items()}
        row |= {life_title(analysis): life[0], **{end: life[place] for end, place in _ends(found).items()}}
        rows.append(row | ({"Ageing": AGEING[ageing_of(one, analysis)]} if _ends(found) else {}))
    formats = parameter_formats((one.fit for one in found.values()), analysis.unit)
    caption = f"{_caption(found).removesuffix('.')} on {b_life(analysis.settings.b_life)}." if _ends(found) else ""
    return Table("The groups", pd.DataFrame(rows), formats | dict.fromkeys(_ends(found), bound_text(number)), caption)


def points_table(fits: Mapping[str, Fit], analysis: Analysis) -> Table:
    """Every point, unless counts make them too many to list: then those that are drawn."""
    settings, parts = analysis.settings.fit, {}
    for name, fitted in fits.items():
        if fitted.data.failed:
            heuristic = heuristic_of(fitted.data, settings)
            drawn = positions(fitted.data, heuristic, settings.ties, MAX_POINTS)
            every = int(drawn["weight"].sum())
            listed = every <= max(len(fitted.data), _MAX_LISTED)
            parts[name] = heuristic, None if listed else MAX_POINTS, every if listed else len(drawn)
    ranks = {rank_title(heuristic) for heuristic, _, _ in parts.values()}

    def rows(part: slice) -> pd.DataFrame:
        frames, before = [], 0
        for name, (heuristic, most, size) in parts.items():
            frame = positions(fits[name].data, heuristic, settings.ties, most)
            frame = frame.iloc[max(part.start - before, 0) : max(part.stop - before, 0)]
            columns = {
                age_title(analysis.unit): frame["time"],
                next(iter(ranks)) if len(ranks) == 1 else "Rank": frame["rank"],
                "Unreliability": rescaled(frame["probability"].to_numpy(), fits[name]),
                "Source row": source_rows(frame, analysis),
            }
            frames.append(pd.DataFrame(({"Group": name} if len(fits) > 1 else {}) | columns))
            before += size
        return pd.concat(frames, ignore_index=True)

    thinned = any(most for _, most, _ in parts.values())
    caption = "The counts make too many points to list. These are spread evenly up the paper." if thinned else ""
    length = sum(size for _, _, size in parts.values())
    return Table("The points", LazyRows(length, rows), {"Unreliability": percent}, caption, private=True, folded=True)
