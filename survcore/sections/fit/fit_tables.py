"""The tables under the paper. Those that are folded are worked out only when opened."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats, Numbers
from survcore.basics.estimate import Estimate
from survcore.basics.wording import b_life, percent
from survcore.charts.axes import age_title, round_ticks
from survcore.parametric import MODELS, Fit
from survcore.results.ageing import ageing_of
from survcore.results.fit_bounds import BoundedFit
from survcore.results.fits import heuristic_of
from survcore.results.plot_points import MAX_POINTS, plot_points, tabled_fractions
from survcore.sections.fit.fit_words import (
    AGEING,
    BoundedFits,
    bound_text,
    bounds_kind,
    life_cell,
    life_title,
    parameter_columns,
    parameter_rows,
    precise,
)
from survcore.sections.fit.paper_chart import rank_title, source_rows
from survcore.sections.phrases import group_words
from survcore.sections.section import Format, LazyRows, Table
from survcore.sections.table import stacked_by_group

_MAX_LISTED = 100_000  # points that come from counts, and not from rows


def _ends(fits: BoundedFits) -> list[str]:
    """The headings of the bounds that were asked for."""
    sides = {one.sides for one in fits.values() if one.method}
    return [end for end in ("Lower", "Upper") if sides & {"two", end.lower()}]


def _bound_columns(estimate: Estimate, fits: BoundedFits) -> dict[str, Numbers]:
    return {end: estimate.lower if end == "Lower" else estimate.upper for end in _ends(fits)}


def _bound_formats(fits: BoundedFits, text: Format) -> dict[str, Format]:
    """The formats of the bounds' columns. An open end reads "no bound", but a lower bound of +inf is not open."""

    def lower(value: float) -> str:
        return "no bound" if value == -np.inf else text(value)

    return {end: lower if end == "Lower" else bound_text(text) for end in _ends(fits)}


def _parameter_text(value: float) -> str:
    return "infinite" if value == np.inf else precise(value)


def _caption(fits: BoundedFits) -> str:
    words = next((bounds_kind(one) for one in fits.values() if one.method), "")
    return f"With {words}." if words else ""


def _bounded_table(
    title: str,
    fits: BoundedFits,
    keys: Mapping[str, Sequence | Floats],
    heading: str,
    figures: Callable[[BoundedFit], Estimate[Floats]],
    text: Format,
    folded: bool,
) -> Table:
    """One row for each group and key."""

    def frame_of(fitted: BoundedFit) -> pd.DataFrame:
        estimate = figures(fitted)
        return pd.DataFrame({**keys, heading: estimate.value, **_bound_columns(estimate, fits)})

    length = len(fits) * len(next(iter(keys.values())))
    rows = LazyRows.at_once(length, lambda: stacked_by_group({name: frame_of(one) for name, one in fits.items()}))
    formats = {heading: text} | _bound_formats(fits, text)
    return Table(title, rows, formats, _caption(fits), folded=folded)


def lives_table(fits: BoundedFits, analysis: Analysis, heading: str = "Age") -> Table:
    fractions = tabled_fractions(analysis)
    keys = {"Life": [b_life(fraction) for fraction in fractions], "Failed": [percent(part, 6) for part in fractions]}
    title = age_title(analysis.unit, heading)
    return _bounded_table("B-lives", fits, keys, title, lambda one: one.life(fractions), life_cell, len(fits) > 1)


def tabled_ages(analysis: Analysis) -> Floats:
    """The ages that the user typed, or round ones up to the oldest unit."""
    if analysis.settings.fit.ages:
        return np.unique(analysis.settings.fit.ages)
    return round_ticks(0, max(data.age.max() for data in analysis.groups.values()) or 1, 7)[1:]


def reliability_table(fits: BoundedFits, analysis: Analysis, heading: str = "Reliability") -> Table:
    ages, folded = tabled_ages(analysis), not analysis.settings.fit.ages
    keys = {age_title(analysis.unit): ages}
    return _bounded_table("Reliability by age", fits, keys, heading, lambda one: one.reliability(ages), percent, folded)


def parameters_table(fits: BoundedFits, analysis: Analysis) -> Table:
    def frame_of(fitted: BoundedFit) -> pd.DataFrame:
        unit = analysis.unit
        estimates = {age_title(row.unit(unit), row.label): row.estimate() for row in parameter_rows(fitted, analysis)}
        estimates[age_title(unit, "Mean life")] = fitted.mean()
        return pd.DataFrame(
            {"Parameter": title, "Estimate": estimate.value, **_bound_columns(estimate, fits)}
            for title, estimate in estimates.items()
        )

    length = sum(len(one.fit.params) + 1 for one in fits.values())
    rows = LazyRows.at_once(length, lambda: stacked_by_group({name: frame_of(one) for name, one in fits.items()}))
    formats = {"Estimate": _parameter_text} | _bound_formats(fits, _parameter_text)
    return Table("Parameters and mean life", rows, formats, _caption(fits), folded=True)


def groups_table(fits: BoundedFits, analysis: Analysis) -> Table:
    """One row a group. Parameters and ageing are left to other tables where a model has several parts."""
    rows, are_lines = [], not any(one.fit.components for one in fits.values())
    for name, one in fits.items():
        fit, life = one.fit, one.life(analysis.settings.b_life)
        row: dict[str, object] = {"Group": group_words(analysis, name)}
        row |= {"Units": fit.data.units, "Failed": fit.data.failed}
        row |= parameter_columns(fit, analysis.unit) if are_lines else {"Model": MODELS[fit.model_name].label}
        row |= {life_title(analysis): life.value, **_bound_columns(life, fits)}
        if are_lines and _ends(fits):
            row["Ageing"] = AGEING[ageing_of(one, analysis)]
        rows.append(row)
    formats = {life_title(analysis): life_cell} | _bound_formats(fits, life_cell)
    caption = f"{_caption(fits).removesuffix('.')} on {b_life(analysis.settings.b_life)}." if _ends(fits) else ""
    return Table("The groups", pd.DataFrame(rows), formats, caption)


def points_table(fits: Mapping[str, Fit], analysis: Analysis) -> Table:
    """Every point, unless counts make them too many to list: then those that are drawn."""
    settings, parts = analysis.settings.fit, {}
    for name, fitted in fits.items():
        if fitted.data.failed:
            heuristic = heuristic_of(fitted.data, settings)
            drawn = plot_points(fitted.data, settings)
            every = int(drawn["weight"].sum())
            listed = every <= max(len(fitted.data), _MAX_LISTED)
            parts[name] = heuristic, None if listed else MAX_POINTS, every if listed else len(drawn)
    ranks = {rank_title(heuristic) for heuristic, _, _ in parts.values()}

    def rows(part: slice) -> pd.DataFrame:
        frames, before = [], 0
        for name, (_, most, size) in parts.items():
            frame = plot_points(fits[name], settings, most=most)
            frame = frame.iloc[max(part.start - before, 0) : max(part.stop - before, 0)]
            columns = {
                age_title(analysis.unit): frame["time"],
                next(iter(ranks)) if len(ranks) == 1 else "Rank": frame["rank"],
                "Unreliability": frame["probability"],
                "Source row": source_rows(frame, analysis),
            }
            frames.append(pd.DataFrame(({"Group": name} if len(fits) > 1 else {}) | columns))
            before += size
        return pd.concat(frames, ignore_index=True)

    thinned = any(most for _, most, _ in parts.values())
    caption = "The counts make too many points to list. These are spread evenly up the paper." if thinned else ""
    length = sum(size for _, _, size in parts.values())
    return Table("The points", LazyRows(length, rows), {"Unreliability": percent}, caption, private=True, folded=True)
