"""Run-outs with no status: the units that are tied at the age at which a test was stopped."""

import numpy as np
import pandas as pd

from survcore.basics.arrays import Flags, Floats
from survcore.basics.wording import counted, number
from survcore.reading.layouts.sheet import Sheet

_MAX_SEARCHED_BY_GROUP = 100_000


def find_run_outs(sheet: Sheet, age: Floats, count: Floats | float) -> Flags:
    """Ask whether the units tied at the greatest age were still running, and give their rows if so."""
    count = np.broadcast_to(count, age.shape)
    tied = _tied_at_the_end(age, count)
    groups = sheet.groups() if len(sheet) <= _MAX_SEARCHED_BY_GROUP else None
    if groups is not None and len(groups.categories) <= 60:
        for code in range(len(groups.categories)):
            rows = np.flatnonzero(groups.codes == code)
            tied[rows] |= _tied_at_the_end(age[rows], count[rows], within_a_group=True)
    if not tied.any() or (tied.all() and len(sheet) < 3):
        return np.zeros(len(sheet), bool)
    units, ends = counted(count[tied].sum(), "unit"), np.unique(age[tied])
    where = f"at exactly {number(ends[0], 9)}, the greatest age" if ends.size == 1 else "at their group's greatest age"
    text = f"{units} stop {where}, and nothing says whether they failed. Was the test stopped there?"
    labels = {"suspended": "Yes: they were still running (run-outs)", "failed": "No: they failed at that age"}
    if sheet.session.ask("run-outs", text, labels) == "failed":
        return np.zeros(len(sheet), bool)
    sheet.session.note("run-outs", f"{units} {where} were taken as still running, as you said. The others failed.")
    return tied


def _tied_at_the_end(age: Floats, count: Floats, within_a_group: bool = False) -> Flags:
    """Find the rows at the greatest age, if far more units share it than any other. Two do only if it is round."""
    greatest = np.fmax.reduce(age, initial=0)
    at_end = age == greatest
    tied = count[at_end].sum()
    is_round = float(f"{greatest:.1e}") == greatest >= 100
    fewest = 3 if within_a_group else 2
    if at_end.sum() == 1:  # one row, with a count
        fewest = 5 if is_round else 10
    if tied < fewest or not 0 < greatest < np.inf or (within_a_group and not is_round):
        return np.zeros(len(age), bool)
    others = pd.Series(count[~at_end]).groupby(age[~at_end]).sum()
    most_elsewhere = others.max() if len(others) else 1
    are_round_too = np.mean([float(f"{own:.1e}") == own for own in others.index[-20:]]) > 0.5 if len(others) else False
    if is_round and not are_round_too:
        is_unusual = tied > most_elsewhere
    else:
        is_unusual = tied >= max(3, (2 if is_round else 3) * most_elsewhere)
    return at_end & is_unusual
