"""The caution for a table that seems to hold no lifetimes, but whose columns the user has pointed at all the same."""

from contextlib import suppress

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.cautions import Caution, Weight
from survcore.errors import Refusal
from survcore.reading.guessing import ROWS, guess_roles
from survcore.reading.layouts.no_lives import NO_LIVES, TABLES_WITHOUT_LIVES, TableWithoutLives
from survcore.reading.questions import ReadSession
from survcore.reading.result import ReadDetails, details_of

_UNRECOGNISED = "other"


@cached_on_owner
def seeming_table(details: ReadDetails) -> TableWithoutLives | None:
    """The kind of table without lifetimes that this clearly is, such as readings over time, or None.

    A table in which the reader merely recognises nothing is of no such kind: pointing is the remedy for that.
    """
    if details.table is None:
        return None
    if ROWS in details.considered and details.data is not None:  # the reader has itself taken the rows for data
        return None
    session = ReadSession({})
    with suppress(Refusal):
        guess_roles(details.table, session)
    if ROWS not in session.considered or ROWS in session.questions:
        return None
    likeliest = session.considered[ROWS].choices[0].name
    return None if likeliest == _UNRECOGNISED else TABLES_WITHOUT_LIVES.get(likeliest)


def row_cautions(analysis: Analysis) -> list[Caution]:
    """A decisive caution for each file that is read as lives, though it seems to hold something else."""
    cautions = []
    for file in analysis.source.files:
        if file.reading.holds == "lives" and (table := seeming_table(details_of(file.reading))):
            which = f"{file.label}: " if analysis.source.compared else ""
            text = f"{which}{table.seems} If so, no figure here says anything of the units' lives. {table.remedy}"
            cautions.append(Caution(text, NO_LIVES, Weight.DECISIVE))
    return cautions
