"""What would each length of warranty cost?"""

from functools import partial

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import number, percent
from survcore.cautions import Caution, Weight
from survcore.charts.axes import age_title
from survcore.results.answers.forecast_inputs import periods_ahead
from survcore.results.answers.group_forecasts import (
    as_forecast,
    compare_warranties,
    forecast_groups,
    warranty_lengths,
)
from survcore.sections.answers.answer_words import group_cautions, proviso
from survcore.sections.answers.forecast import ahead_words, count_words
from survcore.sections.phrases import at_age, life_words
from survcore.sections.section import Format, Section, Table, part

TITLE = "What would each warranty cost?"
_METHOD = (
    "The forecast, with counting stopped at each length. A unit claims once at most: its replacement is not counted."
)
_SHARED_DOUBTS = Caution(
    "These costs rest on the forecast's fit, which is in doubt. Settle that first.",
    "forecast-in-doubt",
    Weight.DECISIVE,
)


@part("warranty-lengths", TITLE, usual=True)
def warranties_compared(analysis: Analysis) -> Section | None:
    analysis = as_forecast(analysis)
    if not warranty_lengths(analysis):
        return None
    groups, unit, cost = forecast_groups(analysis).groups, analysis.unit, analysis.settings.answers.claim_cost
    lengths = compare_warranties(analysis, groups)
    what, price = ("Cost", cost) if cost else ("Claims", 1.0)
    rows = [
        {
            age_title(unit, "Warranty"): each.length,
            "New units that claim": each.share,
            **({"Cost for each unit sold": cost * each.share} if cost else {}),
            f"{what} in {ahead_words(analysis, periods_ahead(analysis))}": price * each.ahead,
            f"{what} to come in all": price * each.to_come.value,
            "From": price * each.to_come.lower,
            "To": price * each.to_come.upper,
        }
        for each in lengths
    ]
    frame = pd.DataFrame(rows)
    caption = (
        "“In all” counts the running and the planned units until each is out of warranty. From and to give its "
        f"{percent(analysis.level, 4)} range."
    )
    formats: dict[str, Format] = {**dict.fromkeys(frame.columns[2:], count_words), "New units that claim": percent}
    formats["Cost for each unit sold"] = partial(number, digits=3)
    (short, first), (long, last) = (
        (life_words(each.length, unit), number(cost * each.share, 3) if cost else percent(each.share))
        for each in (lengths[0], lengths[-1])
    )
    sentence = f"A warranty of {short} " + (f"costs {first} for each unit sold" if cost else f"has {first} claiming")
    if len(lengths) > 1:
        sentence += f", and one of {long} {'costs' if cost else 'has'} {last}"
    if assumed := [each.group for each in groups if each.group.is_bound]:
        sentence += f", {proviso(assumed[0])}"
    if any(each.is_extrapolated for each in lengths):
        oldest = min(each.group.ages_covered[1] for each in groups)
        data = "the data" if len(groups) == 1 else "one group's data"
        sentence += f". Past {at_age(oldest, unit)}, where {data} end, that is an extrapolation"
    table = Table("Warranties side by side", frame, formats, caption)
    doubts = [caution for each in groups for caution in group_cautions(analysis, each.group)]
    cautions = [_SHARED_DOUBTS] if any(caution.weight == Weight.DECISIVE for caution in doubts) else []
    return Section(TITLE, f"{sentence}.", tables=[table], cautions=cautions, method=_METHOD)
