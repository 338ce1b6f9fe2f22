"""Would the forecast have held, had it been made earlier?"""

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.wording import counted, number, percent
from survcore.cautions import Caution, Weight
from survcore.charts.decisions import forecast_against_actual
from survcore.results.answers.backtest import backtest_of, can_backtest
from survcore.results.answers.group_forecasts import (
    as_forecast,
    total_failures,
)
from survcore.sections.answers.answer_words import fit_words
from survcore.sections.answers.forecast import count_words, range_words
from survcore.sections.section import Chart, Section, Table, part

TITLE = "Would the forecast have held?"
_METHOD = (
    "Each record is cut back to the earlier date, the model is fitted again, and the units then running are forecast. "
    "Units that came into service since are left out of both the forecast and the count."
)


@part("back-test", TITLE)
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
    method = f"{fit_words(analysis, ((group, group.method) for group, _ in past.groups))}. {_METHOD}"
    table = Table("Back-test by period", frame, {"Expected so far": count_words}, folded=True)
    return Section(TITLE, sentence, (), [chart], [table], cautions, method, "open" if miss else "good")
