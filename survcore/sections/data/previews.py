"""What an answer would mean, in the figure that matters: "10 failures, B10 19,170"."""

import json

from survcore.analysis import Source
from survcore.basics.cache import get_or_compute
from survcore.basics.wording import counted, with_unit
from survcore.errors import DataError, NotEstimable
from survcore.parametric import fit
from survcore.reading import Choice, read_workbook
from survcore.reading.result import details_of

_MAX_ROWS = 1_500_000
"""Past this, reading the file once more for each choice would hold up the question."""


def consequence(source: Source, choice: Choice) -> str:
    """By a Weibull fit of all units, and the likeliest answer to any later question. "" if there is none to give."""
    table = details_of(source.reading).table
    if table is not None and len(table) > _MAX_ROWS:
        return ""
    return get_or_compute(source, consequence, json.dumps(choice.mapping), lambda: _consequence(source, choice))


def _consequence(source: Source, choice: Choice) -> str:
    try:
        details = details_of(read_workbook(source.workbook, choice.mapping))
    except DataError:
        return "the file cannot be read so"
    if details.data is None:
        return ""
    failures = counted(details.data.failed, "failure")
    try:
        life = fit(details.data).quantile(0.1)
    except NotEstimable:
        return f"{failures} among {counted(details.data.units, 'unit')}"
    return f"{failures}, B10 {with_unit(life, details.mapping.get('unit', ''))}"
