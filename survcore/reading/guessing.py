"""Choosing among whole readings of a table: first what a row is, and then what the columns are.

Each layout puts together the readings that it can make of the table, and scores them. The best is taken. If a close
runner-up would give other data, the user is asked the first question on which the two differ.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from survcore.errors import DataError
from survcore.reading.layouts import LAYOUTS
from survcore.reading.layouts.evidence_of_lives import PLAIN, evidence_of_lives
from survcore.reading.layouts.no_lives import TABLES_WITHOUT_LIVES
from survcore.reading.questions import ReadSession
from survcore.reading.roles.answered_roles import with_answered_roles
from survcore.reading.roles.draft import MARGIN, Decision, DoesNotFit, Draft
from survcore.reading.roles.names import ROLES
from survcore.reading.roles.systems import system_score
from survcore.reading.roles.unit_column import unit_roles
from survcore.reading.table.table import Table

ROWS = "rows"
"""The name of the question of what a row is."""

_SLIGHT_LEAD = MARGIN / 4
"""A lack of evidence puts lives second in the question. It never refuses a table without asking."""

_ROW_LABELS = {
    "lives": "The life of one unit, or of several alike",
    "repairs": "A failure or stop of a system that is repaired and runs on",
    "totals": "An asset or a model, with its running time and its number of failures",
} | {name: kind.label for name, kind in TABLES_WITHOUT_LIVES.items()}
_ONLY_ASKED_OF_LIVES = {
    "ages", "clock", "columns", "counts-or-ages", "cut-off", "ended-by", "failed-when", "first-period", "flag-or-count",
    "is-count", "origin", "readings", "row-is-unit", "running-age", "same-units", "start-and-end", "survivors",
}  # fmt: skip
"""An answer to one of these says that the rows are lives."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """A finished reading. `rows` is what it takes a row to be."""

    rows: str
    layout: str
    roles: dict[str, str]
    score: float
    row_evidence: float
    decisions: dict[str, Decision]


def guess_roles(table: Table, session: ReadSession) -> dict[str, str]:
    """Find each column's role, asking where the table leaves doubt. A table with no life data is a DataError."""
    answers = session.answers | {"clock": session.answers["ages"]} if "ages" in session.answers else session.answers
    candidates = _agreeing_with(answers, list(_candidates(table, answers)))
    rows = _settle_rows(candidates, table, session)
    if rows in TABLES_WITHOUT_LIVES:
        raise TABLES_WITHOUT_LIVES[rows].refusal()
    roles = _settle_columns([candidate for candidate in candidates if candidate.rows == rows], table, session).roles
    roles = with_answered_roles(roles, table, session)
    return {name: roles[name] for name in table.columns if name in roles} | unit_roles(table, roles, session)


def explain_refusal(table: Table) -> str:
    """Say why the table would be refused, or "" if it would not."""
    try:
        guess_roles(table, ReadSession({}))
    except DataError as error:
        return str(error)
    return ""


def _candidates(table: Table, answers: Mapping[str, str]) -> Iterator[Candidate]:
    """Yield every reading that any layout can make of the table, and every kind without lifetimes that may fit."""
    detections = {layout.detect: name for name, layout in reversed(LAYOUTS.items())}  # some layouts share one
    for detect, name in reversed(detections.items()):
        for draft in _search(detect, table, answers):
            fitting = [key for key, layout in LAYOUTS.items() if layout.fits(set(draft.roles.values()))]
            if fitting:
                layout = name if name in fitting else fitting[0]
                rows = LAYOUTS[layout].holds
                yield Candidate(rows, layout, draft.roles, draft.score, draft.row_evidence, draft.decisions)
    for name, kind in TABLES_WITHOUT_LIVES.items():
        for draft in _search(kind.detect, table, answers):
            yield Candidate(name, "", {}, 0, draft.row_evidence, {})


def _search(detect: Callable[[Draft], None], table: Table, answers: Mapping[str, str]) -> list[Draft]:
    """Run a layout's detection. At each of its choices in turn, try every branch and go on from the best."""
    taken, drafts = dict(answers), []

    def attempt(choices: Mapping[str, str]) -> Draft:
        draft = Draft(table, answers, choices)
        try:
            detect(draft)
            drafts.append(draft)
        except DoesNotFit:
            draft.score = -np.inf
        return draft

    best = attempt(taken)
    while question := next((name for name in best.decisions if name not in taken), None):
        others = [attempt(taken | {question: choice}) for choice in best.decisions[question].alternatives]
        best = max([best, *others], key=lambda draft: draft.score)
        taken[question] = best.decisions[question].choice
    return drafts


def _agreeing_with(answers: Mapping[str, str], candidates: list[Candidate]) -> list[Candidate]:
    """Keep the readings that give the user's answers. An answer that none gives is about something else."""
    candidates = [_with_implied_decisions(candidate, candidates) for candidate in candidates]
    is_about_lives = any(name in _ONLY_ASKED_OF_LIVES or name.startswith("role-") for name in answers)
    rows = answers.get(ROWS, "lives" if is_about_lives else "")
    if rows in TABLES_WITHOUT_LIVES:
        return [Candidate(rows, "", {}, 0, 0, {})]
    candidates = [candidate for candidate in candidates if candidate.rows == rows] or candidates
    for question, choice in answers.items():
        candidates = [candidate for candidate in candidates if _answer(candidate, question) == choice] or candidates
    return candidates


def _with_implied_decisions(candidate: Candidate, candidates: list[Candidate]) -> Candidate:
    """Add the candidate's answers to the questions that only other layouts raise, and to the question `layout`."""
    if not candidate.layout:
        return candidate
    implied = {
        question: Decision(decision.text, *decision.otherwise)
        for other in candidates
        for question, decision in other.decisions.items()
        if decision.otherwise and other.rows == candidate.rows
    }
    help_text = LAYOUTS[candidate.layout].help.rstrip(".")
    layout = Decision("How is the table laid out?", candidate.layout, help_text)
    return replace(candidate, decisions=implied | candidate.decisions | {"layout": layout})


def _answer(candidate: Candidate, question: str) -> str | None:
    return candidate.decisions[question].choice if question in candidate.decisions else None


def _settle_rows(candidates: list[Candidate], table: Table, session: ReadSession) -> str:
    """Decide what a row is, by the evidence of the best reading of each kind."""
    best = {candidate.rows: candidate for candidate in sorted(candidates, key=lambda candidate: candidate.score)}
    evidence = {rows: candidate.row_evidence for rows, candidate in best.items()}
    if "lives" in evidence and len(evidence) > 1 and max(evidence.values()) - evidence["lives"] < MARGIN:
        evidence = _weighed_against_lives(best, table)
    ranked = sorted(evidence, key=lambda rows: -evidence[rows])
    best_without_lives = next((rows for rows in ranked if rows in TABLES_WITHOUT_LIVES), None)
    ranked = [rows for rows in ranked if rows not in TABLES_WITHOUT_LIVES or rows == best_without_lives]
    labels = {rows: _ROW_LABELS[rows] for rows in ranked}
    close = [rows for rows in ranked if evidence[ranked[0]] - evidence[rows] < MARGIN]
    if "lives" in close and any(map(_is_about_statuses, session.answers)):
        labels, close = {"lives": labels["lives"]} | labels, ["lives"]  # the first release asked only about lives
    return (session.ask if len(close) > 1 else session.assume)(ROWS, "What is one row of this table?", labels)


def _weighed_against_lives(best: dict[str, Candidate], table: Table) -> dict[str, float]:
    """Give each kind's evidence, once lives have had to show their own.

    Too little of it brings a table without lifetimes close. Plain evidence sets aside the kinds that have none.
    """
    evidence = {rows: candidate.row_evidence for rows, candidate in best.items()}
    weight, rival = evidence_of_lives(table, best["lives"].roles)
    if weight >= PLAIN:
        for rows, candidate in best.items():
            systems = [table.columns[name] for name, role in candidate.roles.items() if role == "system"]
            has_systems = any(system_score(column) > 0 and column.n_distinct > 1 for column in systems)
            if rows != "lives" and evidence[rows] < 0 and not has_systems:
                evidence[rows] -= MARGIN
    lead = -weight if weight > 0 else _SLIGHT_LEAD
    return evidence | {rival: max(evidence.get(rival, -np.inf), evidence["lives"] + lead)}


def _is_about_statuses(question: str) -> bool:
    return question in ("failed-code", "other-statuses") or question.startswith("status-")


def _settle_columns(candidates: list[Candidate], table: Table, session: ReadSession) -> Candidate:
    """Take the best reading, and ask about each close runner-up that would give other data."""
    candidates = sorted(candidates, key=lambda candidate: -candidate.score)
    best = candidates[0]
    rivals = [
        candidate
        for candidate in candidates
        if best.score - candidate.score < MARGIN and not _give_the_same_data(best, candidate, table)
    ]
    for question, decision in best.decisions.items():
        if any(_answer(rival, question) not in (None, decision.choice) for rival in rivals):
            labels: dict[str, str] = {}
            for candidate in candidates:
                if own := candidate.decisions.get(question):
                    labels.setdefault(own.choice, own.label)
            session.ask(question, decision.text, labels)
        elif question in session.answers:
            session.assume(question, decision.text, {decision.choice: decision.label})
        rivals = [rival for rival in rivals if _answer(rival, question) in (None, decision.choice)]
        candidates = [other for other in candidates if _answer(other, question) in (None, decision.choice)]
    return best


def _give_the_same_data(first: Candidate, second: Candidate, table: Table) -> bool:
    return first.roles == second.roles or _contents(first, table) == _contents(second, table)


def _contents(candidate: Candidate, table: Table) -> set[Hashable]:
    """Summarise what stands in each role, so that a copy of a column, or a sorted copy of lone ages, compares equal."""
    contents: set[Hashable] = set()
    for name, role in candidate.roles.items():
        column = table.columns[name]
        if ROLES[role].holds == "ages" and column.kind == "number":
            values = column.row_values[np.isfinite(column.row_values)] if len(candidate.roles) == 1 else None
            contents.add((role, (column.row_values if values is None else np.sort(values)).tobytes()))
        else:
            contents.add((role, name))
    return contents
