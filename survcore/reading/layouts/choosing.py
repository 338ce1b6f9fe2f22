"""Which layout these roles make. Counts can follow one set of units, or have other units in each row."""

from collections import Counter
from dataclasses import replace
from typing import Any

from survcore.basics.choices import pick
from survcore.basics.wording import listed
from survcore.errors import DataError
from survcore.reading.layouts import LAYOUTS
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.roles.draft import MARGIN
from survcore.reading.roles.names import ROLES


def fitting_layouts(roles: set[str]) -> dict[str, Layout[Any]]:
    """Find the layouts that take these roles, which all agree on what a row is; or say what is wrong with the roles."""
    roles = roles - {"age-unit"}
    fitting = {name: layout for name, layout in LAYOUTS.items() if layout.fits(roles)}
    if not fitting:
        raise DataError("These roles make no layout.", _nearest_remedy(roles), code="no-layout")
    return fitting


def settle_layout(sheet: Sheet) -> Layout[Any]:
    """Settle the layout: the mapping's, or else the one that the roles and the numbers speak for."""
    fitting = fitting_layouts(set(sheet.roles.values()))
    name = sheet.session.settle("layout", lambda: _best_layout(replace(sheet, faults=[]), fitting))
    layout = pick(fitting, name, "layout for these roles")
    for role, times in Counter(sheet.roles.values()).items():
        if times > 1 and role not in layout.repeatable.split():
            raise DataError(
                f"{times} columns have the role “{ROLES[role].label}”.", "Give it to one.", code="no-layout"
            )
    return layout


def _nearest_remedy(roles: set[str]) -> str:
    """Word the changes that would make the layout that is the fewest changes away."""
    ways = [
        (set(needed.split()) - roles, roles - layout.roles) for layout in LAYOUTS.values() for needed in layout.needs
    ]
    missing, spare = min(ways, key=lambda way: len(way[0]) + len(way[1]))
    steps = [f"give a column the role “{ROLES[role].label}”" for role in sorted(missing)]
    steps += [f"take away the role “{ROLES[role].label}”" for role in sorted(spare)]
    return f"To make one, {listed(steps)}."


def _best_layout(sheet: Sheet, fitting: dict[str, Layout[Any]]) -> str:
    """Choose among layouts that take the same roles, and ask if the numbers do not settle it."""
    if len(fitting) == 1:
        return next(iter(fitting))
    evidence = {name: layout.evidence(sheet) for name, layout in fitting.items()}
    ranked = sorted(evidence, key=lambda name: -evidence[name])
    if evidence[ranked[0]] - evidence[ranked[1]] >= MARGIN:
        return ranked[0]
    labels = {name: fitting[name].help.rstrip(".") for name in ranked}
    return sheet.session.ask("same-units", "Are the units in each row the same ones?", labels)
