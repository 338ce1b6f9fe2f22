"""The exported script's lines for the back-test of a forecast."""

from survcore.analysis import Analysis
from survcore.report.script_steps.fit import fit_line, rounding_lines
from survcore.report.script_steps.lines import TOTAL_FORECAST, WHOLE_FILE, Steps
from survcore.results.answers.backtest import backtest_of
from survcore.results.answers.group_fits import MEDIAN, POOLED
from survcore.results.answers.group_forecasts import as_forecast

_REGISTER_RECORDS = '''def records(names):
    """The rows of these groups, with the lag from the end of each record to the end of the data."""
    ends = reading.register["end"]
    lag = (ends.max() - ends) / pd.Timedelta(days=1) / reading.days_per_unit
    rows = reading.data.to_frame().assign(lag=lag.to_numpy())
    return rows[rows["group"].astype(str).isin(names)] if "group" in rows else rows
'''
_SHIPMENT_RECORDS = '''def records(names):
    """The returns and the survivors of these groups' shipments, with the lag from each to the end of the data."""
    chart = reading.shipments
    if reading.data.group is not None:
        chart = chart[chart["group"].astype(str).isin(names)]
    label = chart[["group", "shipment"]]
    lots = chart.groupby(((label != label.shift()).any(axis=1) | (chart["age"].diff() <= 0)).cumsum())
    served = lots["age"].max()
    # Of the shipments that reached the warranty's end, each did so a period before the next.
    ended = (served >= until).groupby(lots["group"].first().to_numpy())
    ended_ago = ended.transform("sum") - ended.cumsum()
    lag = (served + ended_ago).to_numpy()[lots.ngroup()] - chart["age"]
    returns = dict(lower=chart["age"], upper=chart["age"], count=chart["returned"], lag=lag)
    survivors = dict(lower=served, upper=inf, count=lots["shipped"].first() - lots["returned"].sum(), lag=ended_ago)
    return pd.concat(map(pd.DataFrame, [returns, survivors]), ignore_index=True).astype(float).query("count > 0")
'''
_REWIND = '''def rewind(rows):
    """The data as they stood then, the units then running, a fit of their withdrawals, and how many have failed."""
    lag, has_failed = rows.pop("lag"), rows.upper < inf
    age, since = rows.upper.where(has_failed, rows.lower), (usage * periods - lag).clip(lower=0)
    was_open = since > 1e-9 * usage
    running = was_open & (age - since > rows.get("entry", 0 * age).clip(lower=0) + 1e-9 * usage)
    then = rows.assign(lower=rows.lower.mask(was_open, age - since), upper=rows.upper.mask(was_open, inf))
    withdrawn, removals = running & ~has_failed & (lag > 0) & (age < until), None
    if withdrawn.any():
        watched = pd.DataFrame({"lower": since, "upper": since.where(withdrawn, inf), "count": rows["count"]})
        removals = sc.fit(sc.LifeData(**watched[running]), "exponential")
    failed = rows["count"][running & has_failed].sum()
    return sc.LifeData(**then[running | ~was_open]), sc.LifeData(**then[running]), removals, failed
'''


def _backtest(analysis: Analysis) -> Steps:
    analysis = as_forecast(analysis)
    past, reading = backtest_of(analysis), analysis.reading
    lines = [
        f"usage, periods, until = {float(past.usage)!r}, {past.periods}, reading.end_age or inf",
        _REGISTER_RECORDS if reading.shipments is None else _SHIPMENT_RECORDS,
        _REWIND,
        "forecasts, failures = [], 0",
    ]
    for seed, (group, _) in enumerate(past.groups):
        assert group.fit is not None
        names = list(analysis.groups) if group.name == POOLED else [group.name]
        options = f"running=running, until=until, removals=removals, method={group.method!r}, seed={seed}"
        lines += [
            f"data, running, removals, failed = rewind(records({names!r}))",
            *rounding_lines(analysis),
            fit_line(group.fit, group.settings, repr(MEDIAN)),
            f"forecasts.append(sc.forecast(fit, usage, periods, {options}))",
            "failures += failed",
        ]
    yield WHOLE_FILE, [*lines, f"print({TOTAL_FORECAST}.to_frame(level))", 'print("Failed since", failures)']


STEPS = {"back-test": _backtest}
