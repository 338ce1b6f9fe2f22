"""Does the answer hang on a few rows?"""

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import MISSING, b_life, counted, number, percent
from survcore.charts.axes import age_title
from survcore.charts.decisions import OUTCOMES
from survcore.life_data import LifeData
from survcore.results.answers.group_fits import fraction_of
from survcore.results.answers.sensitivity import examined_group, influence_of
from survcore.sections.answers.sensitivity import with_scope
from survcore.sections.fit.fit_words import method_words
from survcore.sections.phrases import at_age, life_words
from survcore.sections.section import Section, Table, part

TITLE = "Does it hang on a few rows?"


@part("influential-rows", TITLE)
def influence(analysis: Analysis) -> Section | None:
    group, name = examined_group(analysis), b_life(fraction_of(analysis))
    if group.fit is None or (influential := influence_of(analysis, group)) is None:
        return None
    rows, places, data = influential.rows, influential.rows["row"].to_numpy(), group.data
    sentence = _largest_change(rows, f"the lower bound on {name}" if group.is_bound else name, analysis.unit)
    frame = pd.DataFrame(
        {
            "Row": analysis.reading.source_rows[data.position[places]],
            "What it says": [_row_words(data, place, analysis.unit) for place in places],
            "Units": data.count[places],
            age_title(analysis.unit, f"{name}{' bound' if group.is_bound else ''} without it"): rows["life"],
            "Change": rows["change"],
        }
    )
    if influential.outcomes:
        frame["Verdict without it"] = [OUTCOMES[each] if each else "No fit is left" for each in influential.outcomes]
        changed = influential.changed or "none"
        sentence += f" Of the {counted(len(rows), 'row')} that move it most, {changed} would change the verdict."
    caption = "A row that weighs much is worth checking against the records. That alone is no reason to remove it."
    return Section(
        TITLE,
        with_scope(analysis, group, sentence),
        tables=[Table("The rows that move it most", frame, {"Row": str, "Change": _signed}, caption, private=True)],
        method=(
            f"{method_words(group.fit, group.settings)}, fitted again without each row and all its units. Of more "
            "than 40 rows, only those that first-order influence picks out are tried."
        ),
        tone="open" if influential.changed else "plain",
    )


def _largest_change(rows: pd.DataFrame, name: str, unit: str) -> str:
    """The sentence on the most influential row. It names no row, since a report may hold it without the data."""
    life, change = rows["life"].iloc[0], rows["change"].iloc[0]
    if not np.isfinite(change):
        return f"Without one of the rows, {'no fit is left' if np.isnan(life) else f'{name} is never reached'}."
    way = "raises" if change > 0 else "lowers"
    return (
        f"Leaving out the most influential row {way} {name} by {percent(abs(change), 2)}, to {life_words(life, unit)}."
    )


def _row_words(data: LifeData, row: int, unit: str) -> str:
    age = at_age(data.age[row], unit)
    if not data.is_interval[row]:
        return f"{'Failed' if data.is_failure[row] else 'Suspended'} at {age}"
    return f"Failed between {number(data.lower[row])} and {age}" if data.lower[row] > 0 else f"Failed by {age}"


def _signed(change: float) -> str:
    return f"{'+' if change > 0 else '−'}{percent(abs(change), 2)}" if np.isfinite(change) else MISSING
