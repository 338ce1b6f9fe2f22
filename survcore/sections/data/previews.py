"""What an answer would mean, in the figure that matters: "10 failures, B10 19,170"."""

import json

from survcore.analysis import Source
from survcore.basics.cache import get_or_compute
from survcore.basics.wording import counted, with_unit
from survcore.errors import DataError, NotEstimable
from survcore.parametric import fit
from survcore.reading import Choice, read_workbook
from survcore.reading.layouts.no_lives import NO_LIVES
from survcore.reading.questions import BY_HAND
from survcore.reading.result import details_of

_MAX_ROWS = 1_500_000
"""Past this, reading the file once more for each choice would hold up the question."""


def consequence(source: Source, choice: Choice) -> str:
    """Word what the choice gives, by a Weibull fit of all units and the likeliest answer to any later question."""
    table = details_of(source.reading).table
    if choice.name == BY_HAND or (table is not None and len(table) > _MAX_ROWS):
        return ""
    return get_or_compute(source, consequence, json.dumps(choice.mapping), lambda: _consequence(source, choice))


def _consequence(source: Source, choice: Choice) -> str:
    try:
        details = details_of(read_workbook(source.workbook, choice.mapping))
    except DataError as error:
        return "see what would work" if error.code == NO_LIVES else "the file cannot be read so"
    if (history := details.history) is not None:
        what = f"{counted(history.total_repairs, 'failure')} of {counted(history.systems, 'system')}"
        watched = with_unit(history.exposure.sum(), details.mapping.get("unit", ""))
        return f"{what}, watched for {watched} in all"
    if (totals := details.totals) is not None:
        exposure = with_unit(totals["exposure"].sum(), details.mapping.get("unit", ""))
        return f"{counted(totals['failures'].sum(), 'failure')} in {exposure}"
    if details.data is None:
        return ""
    failures = counted(details.data.failed, "failure")
    if details.data.stress:  # a B10 would pool the levels of stress
        return f"{failures} among {counted(details.data.units, 'unit')}"
    try:
        life = fit(details.data).quantile(0.1)
    except NotEstimable:
        return f"{failures} among {counted(details.data.units, 'unit')}"
    return f"{failures}, B10 {with_unit(life, details.mapping.get('unit', ''))}"
