"""One set of units, followed through their ages: how many failed at each, and how many left or were left."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.life_data import RowFault
from survcore.reading.layouts.count_rows import Steps, refuse_excess, steps, tally
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.sheet import Sheet, Units
from survcore.reading.layouts.survivors import with_survivors
from survcore.reading.questions import quoted
from survcore.reading.roles.tally_columns import assign_tallies


def build(sheet: Sheet) -> Units:
    """Build the failures and suspensions of one set of units from its counts at each age."""
    rows = steps(sheet)
    if not sheet.has("failed"):
        return _from_survivors(sheet, rows)
    failed = tally(sheet, "failed", rows)
    written = sheet.counts(sheet.column("failed"), 0.0)[rows.place]
    if sheet.has("inspected") and not sheet.has("at-risk") and _is_running_total(sheet, rows, written):
        failed = written - rows.before(written, 0)
        withdrawn, left = np.zeros(len(sheet)), tally(sheet, "inspected", rows) - written
    else:
        withdrawn, left = _leavers(sheet, rows, failed)
    sheet.check()
    lower, upper = _failure_bounds(sheet, rows)
    if np.any(withdrawn < 0):
        return _with_entrants(sheet, rows, lower, upper, failed)
    last_seen = np.where(np.isinf(upper), lower, upper)
    never = np.full(len(sheet), np.inf)
    units = Units(
        np.concatenate([lower, _withdrawal_ages(sheet, rows, lower, last_seen, withdrawn), last_seen]),
        np.concatenate([upper, never, never]),
        np.concatenate([failed, withdrawn, np.where(rows.is_last, left, 0)]),
        place=np.tile(rows.place, 3),
        unit=rows.unit,
    )
    if sheet.has("withdrawn", "surviving", "at-risk", "inspected") or np.isinf(upper).any():
        return units
    return with_survivors(sheet, Units(lower, upper, failed, place=rows.place, unit=rows.unit))


def _from_survivors(sheet: Sheet, rows: Steps) -> Units:
    """Build units from the numbers still working. Those missing from one row to the next failed between them."""
    surviving = tally(sheet, "surviving", rows)
    failed = rows.before(surviving, surviving) - surviving
    sheet.fault(
        rows.in_table_order(failed < 0),
        sheet.column("surviving"),
        RowFault("survivors-rise", "the number surviving rises", "Correct it."),
    )
    sheet.check()
    sheet.session.note(
        "failures-from-survivors",
        "Every unit missing from one row to the next was taken to have failed between their ages.",
    )
    entry = np.where(rows.is_first, rows.start, np.nan)
    entry = pd.Series(np.where(entry == 0, -np.inf, entry)).ffill().to_numpy()
    return Units(
        np.concatenate([rows.before(rows.start, 0), rows.start]),
        np.concatenate([rows.start, np.full(len(sheet), np.inf)]),
        np.concatenate([failed, surviving * rows.is_last]),
        np.tile(entry, 2),
        place=np.tile(rows.place, 2),
        unit=rows.unit,
    )


def _is_running_total(sheet: Sheet, rows: Steps, failed: Floats) -> bool:
    """Test whether the same number are inspected each time, failed ones included."""
    inspected = tally(sheet, "inspected", rows)
    return bool(np.all(inspected == rows.before(inspected, inspected)) and np.all(failed >= rows.before(failed, 0)))


def _leavers(sheet: Sheet, rows: Steps, failed: Floats) -> tuple[Floats, Floats]:
    """Count the units that left without failing in each row, and those still there after it."""
    stated = tally(sheet, "withdrawn", rows) if sheet.has("withdrawn") else np.zeros(len(sheet))
    if not sheet.has("at-risk", "inspected", "surviving"):
        return stated, np.zeros(len(sheet))
    if sheet.has("at-risk", "inspected"):
        at_risk = tally(sheet, "at-risk" if sheet.has("at-risk") else "inspected", rows)
    else:
        at_risk = tally(sheet, "surviving", rows) + failed + stated
    refuse_excess(sheet, rows, failed + stated * rows.is_last, at_risk)
    left = at_risk - failed - stated
    unlisted = left - rows.after(at_risk, left)
    if sheet.has("withdrawn") and np.any(unlisted != 0):
        sheet.session.note(
            "at-risk-differs",
            "The numbers at risk do not fall by just the failures and suspensions. They were taken as right.",
        )
    return stated + unlisted, left


def _failure_bounds(sheet: Sheet, rows: Steps) -> tuple[Floats, Floats]:
    """Place each row's failures: within its interval, since the last inspection, or at its age."""
    if rows.are_intervals:
        return rows.start, np.where(np.isnan(rows.end), rows.start, rows.end)
    name = quoted(sheet.column("age").name)
    if sheet.has("inspected") or sheet.column("age").phrase.says("inspection"):
        sheet.session.note(
            "failure-timing", f"Each row's failures were taken to lie between the age before and its own {name}."
        )
        return rows.before(rows.start, 0), rows.start
    sheet.session.note(
        "failure-timing", f"Each row's failures were taken to be at its {name}, and its suspensions just after them."
    )
    return rows.start, rows.start


def _withdrawal_ages(sheet: Sheet, rows: Steps, lower: Floats, last_seen: Floats, withdrawn: Floats) -> Floats:
    """Place the suspensions of each row. Within an interval, the user is asked where."""
    if not rows.are_intervals or not np.any((withdrawn > 0) & (last_seen > lower)):
        return last_seen
    labels = {"middle": "At any time within it: take the middle", "end": "At its end", "start": "At its start"}
    if not withdrawn[~rows.is_last].any():
        labels = {"end": labels["end"]} | labels
    answer = sheet.session.ask("withdrawn-at", "When did the suspended units of an interval leave?", labels)
    sheet.session.note("suspension-timing", f"Suspensions were placed at the {answer} of their interval.")
    return {"middle": (lower + last_seen) / 2, "end": last_seen, "start": lower}[answer]


def _with_entrants(sheet: Sheet, rows: Steps, lower: Floats, upper: Floats, failed: Floats) -> Units:
    """Build units that enter late. Each row is its own watch from the age before, which has the same likelihood."""
    sheet.session.note(
        "late-entrants",
        "The number at risk rises, so units were taken to enter late. Each counts once in every row that it is in.",
    )
    role = next(role for role in ("at-risk", "inspected", "surviving") if sheet.has(role))
    survived = tally(sheet, role, rows) - failed * (role != "surviving")
    entry = lower if rows.are_intervals else rows.before(rows.start, -np.inf)
    ends = np.concatenate([lower, upper]), np.concatenate([upper, np.full(len(sheet), np.inf)])
    return Units(
        *ends, np.concatenate([failed, survived]), np.tile(entry, 2), place=np.tile(rows.place, 2), unit=rows.unit
    )


COUNTS = Layout(
    "Counts by age",
    "The same units, followed from row to row.",
    ("age failed", "lower upper failed", "age surviving"),
    "withdrawn surviving at-risk inspected mode",
    assign_tallies,
    build,
)
