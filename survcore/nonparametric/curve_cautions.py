"""Doubts about a curve that do not stop it."""

import numpy as np

from survcore.basics.arrays import just_below
from survcore.basics.wording import counted, number
from survcore.cautions import Caution
from survcore.nonparametric.steps import Steps

RISK_SET_CODES = ("risk-set-empties", "risk-set-gap", "small-early-risk-set")
"""The cautions that late entry left too few units at risk for the curve to be relied on."""

_THIN = 10  # units at risk


def curve_cautions(steps: Steps) -> tuple[Caution, ...]:
    cautions = (_few_failures(steps), _starts_late(steps), _empties(steps) or _unwatched(steps) or _thin_start(steps))
    return tuple(caution for caution in cautions if caution)


def bounds_cautions(steps: Steps, method: str) -> list[Caution]:
    """The doubt about bounds built on a standard error, where the numbers at risk are estimates."""
    if steps.counted or method == "bootstrap":
        return []
    return [
        Caution(
            "The data leave the numbers at risk unknown, so the distribution-free bounds are rough: their width can "
            "jump from one age to the next, and with few units they miss more often than stated.",
            "rough-curve-bounds",
        )
    ]


def _few_failures(steps: Steps) -> Caution | None:
    failed = round(float(steps.table.failures[1].sum()))
    if failed == 0:
        return Caution(
            "No unit failed, so the curve stays at 100%. Only the beta-product lower bound says how sure that is.",
            "no-failures",
        )
    if failed <= 2:
        safer = " Beta-product bounds are the safe choice." if steps.counted else ""
        return Caution(
            f"The curve rests on {counted(failed, 'failure')}, too few for bounds built on a standard error.{safer}",
            "few-failures-for-curve",
        )
    return None


def _starts_late(steps: Steps) -> Caution | None:
    if steps.table.first_watched <= 0:
        return None
    return Caution(
        f"No unit was watched before age {number(steps.table.first_watched)}, so the curve is the reliability of "
        "units that reached that age.",
        "conditional-on-first-entry",
    )


def _empties(steps: Steps) -> Caution | None:
    if not steps.table.entered.size or not (wiped_out := np.flatnonzero(steps.at_risk - steps.failed < 1e-6)).size:
        return None
    age = steps.age[wiped_out[0]]
    if steps.table.entry_age[-1] < just_below(age):
        return None
    return Caution(
        f"Every unit at risk at age {number(age)} failed before later units entered, so the curve from there on is "
        "not to be trusted. Ask for reliability given survival to a later age.",
        "risk-set-empties",
    )


def _unwatched(steps: Steps) -> Caution | None:
    table = steps.table
    if not table.entered.size:
        return None
    later = table.entry_age[table.entry_age > table.first_watched]
    gaps = later[table.at_risk_at(later) < 1e-6]
    if not gaps.size:
        return None
    since = table.age[np.searchsorted(table.age, gaps[0]) - 1]
    return Caution(
        f"No unit was at risk between ages {number(since)} and {number(gaps[0])}. The curve supposes that none would "
        f"have failed there. Ask for reliability given survival to age {number(gaps[-1])} or later.",
        "risk-set-gap",
    )


def _thin_start(steps: Steps) -> Caution | None:
    if not steps.table.entered.size or not steps.age.size:
        return None
    most_later = np.maximum.accumulate(steps.at_risk[::-1])[::-1]
    thin = np.flatnonzero((steps.at_risk < _THIN) & (most_later >= 3 * steps.at_risk))
    if not thin.size:
        return None
    return Caution(
        f"The failure at age {number(steps.age[thin[0]])} came with only {counted(steps.at_risk[thin[0]], 'unit')} at "
        "risk, and it lowers the whole curve after it. Reliability given survival to a later age is steadier.",
        "small-early-risk-set",
    )
