"""What would each length of warranty cost, and would the forecast have held?"""

from functools import partial

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, number, percent
from survcore.cautions import Caution, Weight
from survcore.charts.axes import age_title
from survcore.charts.decisions import forecast_against_actual
from survcore.results.answers.backtest import backtest_of, can_backtest
from survcore.results.answers.forecast_inputs import periods_ahead
from survcore.results.answers.group_forecasts import (
    as_forecast,
    compare_warranties,
    forecast_groups,
    total_failures,
    warranty_lengths,
)
from survcore.sections.answers.answer_words import fit_words, group_cautions, proviso
from survcore.sections.answers.forecast import ahead_words, count_words, range_words
from survcore.sections.phrases import at_age, life_words
from survcore.sections.section import Chart, Format, Section, Table, part

LENGTHS_TITLE, BACKTEST_TITLE = "What would each warranty cost?", "Would the forecast have held?"
_LENGTHS_METHOD = (
    "The forecast, with counting stopped at each length. A unit claims once at most: its replacement is not counted."
)
_SHARED_DOUBTS = Caution(
    "These costs rest on the forecast's fit, which is in doubt. Settle that first.",
    "forecast-in-doubt",
    Weight.DECISIVE,
)
_BACKTEST_METHOD = (
    "Each record is cut back to the earlier date, the model is fitted again, and the units then running are forecast. "
    "Units that came into service since are left out of both the forecast and the count."
)


@part("warranty-lengths", LENGTHS_TITLE, usual=True)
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
    return Section(LENGTHS_TITLE, f"{sentence}.", tables=[table], cautions=cautions, method=_LENGTHS_METHOD)


@part("back-test", BACKTEST_TITLE)
def backtest(analysis: Analysis) -> Section | None:
    if not can_backtest(analysis):
        return None
    past, level = backtest_of(as_forecast(analysis)), percent(analysis.level, 4)
    expected, miss = total_failures(past.forecast, analysis.level), past.miss(analysis.level)
    ago, came = counted(past.periods, past.period), past.failures.sum()
    sentence = (
        f"{'No' if miss else 'Yes'}: made {ago} before the data end, it would have expected "
        f"{count_words(expected.value)} failures by now ({level} range {range_words(expected)}). There "
        f"{'was' if came == 1 else 'were'} {number(came)}."
    )
    frame, title = past.forecast.to_frame(analysis.level), f"{past.period.capitalize()}s since the earlier date"
    frame = frame[["period", "total", "total_lower", "total_upper"]].assign(actual=np.cumsum(past.failures))
    caption = (
        f"Among the {counted(past.forecast.running, 'unit')} then running. Line: the forecast, with its {level} range "
        "shaded. Markers: the failures that came."
    )
    chart = Chart("The earlier forecast, and what happened", forecast_against_actual(frame, title), caption)
    frame = frame.set_axis([past.period.capitalize(), "Expected so far", "From", "To", "Failed so far"], axis=1)
    cautions = []
    if miss:
        text = (
            f"{'More' if miss > 0 else 'Fewer'} failed than the range allowed, so today's forecast may also be too "
            f"{'low' if miss > 0 else 'high'}. A range misses now and then by chance; a wide miss points to the model."
        )
        cautions.append(Caution(text, "back-test-missed"))
    if any(rewound.removals for _, rewound in past.groups):
        text = "Some units were withdrawn since, without failing. The forecast allows for that, at their average rate."
        cautions.append(Caution(text, "back-test-withdrawals", Weight.NOTE))
    method = f"{fit_words(analysis, ((group, group.method) for group, _ in past.groups))}. {_BACKTEST_METHOD}"
    table = Table("Back-test by period", frame, {"Expected so far": count_words}, folded=True)
    return Section(BACKTEST_TITLE, sentence, (), [chart], [table], cautions, method, "open" if miss else "good")
