"""Which layout these roles make. Counts can follow one set of units, or have other units in each row."""

from collections import Counter
from dataclasses import replace

import numpy as np

from survcore.basics.choices import pick
from survcore.basics.wording import listed
from survcore.errors import DataError
from survcore.reading.layouts import LAYOUTS
from survcore.reading.layouts.sheet import Layout, Sheet
from survcore.reading.layouts.tallies import steps
from survcore.reading.roles.names import ROLES

_MANY = {"lists": set(ROLES), "nevada": {"returns"}}


def settle_layout(sheet: Sheet) -> Layout:
    roles = set(sheet.roles.values())
    fitting = [name for name, layout in LAYOUTS.items() if layout.fits(roles)]
    if not fitting:
        raise DataError(_what_is_wrong(roles))
    name = sheet.session.settle(
        "layout", lambda: fitting[0] if len(fitting) == 1 else _told_apart(replace(sheet, faults=[]), fitting)
    )
    layout = pick({name: LAYOUTS[name] for name in fitting}, name, "layout for these roles")
    for role, times in Counter(sheet.roles.values()).items():
        if times > 1 and role not in _MANY.get(name, ()):
            raise DataError(f"{times} columns have the role “{ROLES[role].label}”. Give it to one.")
    if name == "nevada" and sheet.has("age", "return-period") and not sheet.has("shipment"):
        raise DataError("A long Nevada chart also needs a column with the role “Shipment”.")
    return layout


def _what_is_wrong(roles: set[str]) -> str:
    """By the layout that is the fewest changes away."""
    ways = [
        (set(needed.split()) - roles, roles.difference(" ".join([*layout.needs, layout.takes]).split()))
        for layout in LAYOUTS.values()
        for needed in layout.needs
    ]
    missing, spare = min(ways, key=lambda way: len(way[0]) + len(way[1]))
    steps = [f"give a column the role “{ROLES[role].label}”" for role in sorted(missing)]
    steps += [f"take away the role “{ROLES[role].label}”" for role in sorted(spare)]
    return f"These roles make no layout. To make one, {listed(steps)}."


def _told_apart(sheet: Sheet, fitting: list[str]) -> str:
    other = next(name for name in fitting if name != "counts")
    rows = steps(sheet)
    role = next(role for role in ("at-risk", "inspected", "surviving") if sheet.has(role))
    failed, stock = (sheet.counts(sheet.column(name), 0.0)[rows.place] for name in ("failed", role))
    at_risk = stock + failed * (role == "surviving")
    left, next_at_risk = (at_risk - failed)[~rows.is_last], at_risk[~rows.is_first]
    could_follow, follows = not np.any(next_at_risk > left), bool(np.all(next_at_risk == left))
    if role == "at-risk":
        said = any(column.phrase.says("period") for column in sheet.columns("failed"))
        if not could_follow and (rows.are_intervals or said or not np.isnan(rows.width)):
            return other
        fails_at_zero = not rows.are_intervals and bool(np.any((rows.start == 0) & (failed > 0)))
        is_yearly = not np.isnan(rows.width) and len(sheet) > 3
        if could_follow and not fails_at_zero and (follows or not (said or is_yearly)):
            return "counts"
    else:
        is_total = bool(np.all(next_at_risk == at_risk[~rows.is_last]) and np.all(failed >= rows.before(failed, 0)))
        if (follows and left.size) or sheet.column("failed").phrase.says("cumulative"):
            return "counts"
        if not left.size or not (could_follow or is_total):
            return other
    order = ["counts", other] if could_follow or role == "at-risk" else [other, "counts"]
    return sheet.session.ask(
        "same-units",
        "Are the units in each row the same ones?",
        {name: LAYOUTS[name].help.rstrip(".") for name in order},
    )
