"""What each status value means. Tools disagree on codes, so a code is asked about unless the file explains it."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from survcore.basics.wording import listed
from survcore.errors import DataError
from survcore.reading.questions import ReadSession, choice_names, quoted, slug
from survcore.reading.roles.names import MEANINGS
from survcore.reading.roles.status_words import (
    is_flag,
    log_meaning,
    may_be_a_fault,
    side_of,
    starts_record,
    status_head,
    truth_of,
    truths_of,
    word_meaning,
)
from survcore.reading.table.columns import Column, kind_of
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.phrases import (
    fold,
    is_any_failure,
    is_error,
    is_planned,
    is_still_running,
    tokens,
    understand,
)
from survcore.reading.vocabulary.words import FAILED_BESIDE

_BESIDE_F = {"r": "suspended", "l": "left-censored", "i": "interval-censored"}
_SURPYVAL = {"0": "failed", "1": "suspended", "-1": "left-censored", "2": "interval-censored"}
_R_INTERVAL = {"0": "suspended", "1": "failed", "2": "left-censored", "3": "interval-censored"}
_OTHER = {"failed": "suspended", "suspended": "failed"}
_LEGEND = re.compile(r"(?<![\w.-])(-?\d|[A-Za-z]|TRUE|FALSE)[\"”']?\s*(?:=|:|->|means|if|for)\s*([^\d,;/=()\[\].]+)")
_MAX_VALUES = 200
_MAX_LISTED = 12
_MAX_ROWS_SEARCHED = 2_000
_MAX_ASKED_SINGLY = 3


def is_surpyval(table: Table) -> bool:
    names = {name.lower() for name in table.columns}
    return "c" in names and not names.isdisjoint(("x", "xl"))


def settle_meanings(column: Column, role: str, table: Table, session: ReadSession, asks_blank: bool) -> dict[str, str]:
    """Give a meaning to each value of a status or failure-mode column. One that is left without is a faulty cell."""
    given = _given_meanings(session)
    heads = {value: value for value in column.labels.categories if not is_error(value)}
    if role == "status" and len(heads) > _MAX_LISTED:
        heads = {value: value if value.casefold() in given else status_head(value) for value in heads}
    values = list(dict.fromkeys(heads.values()))
    if len(values) > _MAX_VALUES and role == "status":
        raise DataError(
            f"{quoted(column.name)} has {len(values):,} different values, so it cannot be the status.",
            "Give that role to a column that says Failed or Running.",
            code="too-many-statuses",
        )
    known = _of_modes(values) if role == "mode" else _of_statuses(column, values, table, session)
    known |= _answered_words(list(known), session)
    known |= {value: given[value.casefold()] for value in values if value.casefold() in given}
    known |= _asked(column, [value for value in values if value and value not in known], known, session)
    if "" in values and "" not in known:
        if role == "mode" and not asks_blank and "suspended" not in known.values():
            known[""] = "suspended"
            session.note("empty-mode", f"Units with nothing under {quoted(column.name)} were taken as still running.")
        elif asks_blank or role == "mode":
            known |= _blank(column, role, known, session)
    session.record("statuses", session.get("statuses", {}) | known)
    return {value: known[head] for value, head in heads.items() if head in known}


def _given_meanings(session: ReadSession) -> dict[str, str]:
    return {value.casefold(): meaning for value, meaning in session.get("statuses", {}).items()}


def _answered_words(values: list[str], session: ReadSession) -> dict[str, str]:
    """Find the answers that were given about these words, although they need no question."""
    answers = {value: session.answers.get(f"status-{slug(value)}") for value in values if value[:1].isalpha()}
    return {value: answer for value, answer in answers.items() if answer in MEANINGS}


def settle_log_meanings(column: Column, table: Table, session: ReadSession) -> dict[str, str]:
    """Give a meaning to each value of the status of a log of repairs: a failure, planned work or a record's end."""
    if column.kind != "text" or is_flag(column):
        return settle_meanings(column, "status", table, session, asks_blank=True)
    values, given = [value for value in column.labels.categories if not is_error(value)], _given_meanings(session)
    restorations = _restorations(column)
    by_words = {value: "" if value in restorations else log_meaning(value) for value in values}
    by_words |= {value: "suspended" for value in values if starts_record(value)}
    known = {value: given.get(value.casefold()) or meaning for value, meaning in by_words.items()}
    unknown = [value for value, meaning in known.items() if not meaning]
    labels = {
        "failed": "A failure",
        "planned": MEANINGS["planned"].label,
        "suspended": "No repair: the system was running",
        "leave-out": MEANINGS["leave-out"].label,
    }
    if any(
        is_any_failure(value) or understand(value).says_only("repair", "other") for value in values
    ):  # the failures have their own word
        labels = {"planned": "A stop or an entry that is no failure"} | {k: labels[k] for k in labels if k != "planned"}
    answer = "each"
    if len(unknown) > _MAX_ASKED_SINGLY:
        text = f"{quoted(column.name)} also holds {listed(map(quoted, unknown))}. What is each of these?"
        answer = session.ask("other-statuses", text, labels | {"each": "They differ: ask about each"})
    for value in unknown:
        text = f"What does {quoted(value) if value else 'an empty cell'} mean under {quoted(column.name)}?"
        known[value] = session.ask(f"status-{slug(value)}", text, labels) if answer == "each" else answer
    session.record("statuses", session.get("statuses", {}) | known)
    return known


def _restorations(column: Column) -> list[str]:
    """Find the words for a repair that nearly always stand in the row after a failure, and so may be the same event."""
    labels = np.asarray(column.labels[:_MAX_ROWS_SEARCHED])
    after_failure = np.isin(labels[:-1], list(filter(is_any_failure, column.values)))
    repairs = [value for value in column.values if understand(value).says("repair", "replaced")]
    rows = {value: labels[1:] == value for value in repairs}
    return [value for value in repairs if rows[value].sum() > 1 and after_failure[rows[value]].mean() >= 0.8]


def has_r_interval_codes(status: Column, start: Column, end: Column) -> bool:
    """Test whether these are R's codes for intervals: 0 to 3, where each row with a 3 has a second, greater age."""
    if "3" not in status.values or not set(status.values) <= set(_R_INTERVAL):
        return False
    is_interval = status.row_values == 3
    is_span = np.isfinite(end.row_values) & (end.row_values > start.row_values)
    is_as_in_r = fold(end.header) == "time2" or not (is_span[~is_interval].any() or status.phrase.says("failed"))
    return bool(is_span[is_interval].all()) and is_as_in_r


def _of_modes(values: list[str]) -> dict[str, str]:
    """Take anything for a failure but the words for none. "Running hot" and "Overhaul" could be either."""
    letters = sum(len(value) == 1 for value in values)
    known = {}
    for value in filter(None, values):
        phrase, is_none = understand(value), word_meaning(value) == "suspended" and not (value == "C" and "B" in values)
        is_code = (
            value in ("0", "-1")
            or (value.upper() == "C" and letters > 1 and "B" not in values)
            or phrase.says_only("upper")
        )
        says_more = bool(phrase.ideas and phrase.unknown) or phrase.says("measurement", "stress", "system", "other")
        is_vague = says_more and not phrase.says("censored") if is_none else is_planned(value)
        is_vague |= not is_none and (phrase.says("restored") or "ended" in tokens(value))  # as in "Job ended"
        is_vague |= may_be_a_fault(value)
        if not (is_code or is_vague or phrase.says_only("removed", "replaced")):
            known[value] = "suspended" if is_none else "failed"
    return known


def _of_statuses(column: Column, values: list[str], table: Table, session: ReadSession) -> dict[str, str]:
    """Read the statuses that need no question: by a tool's custom, by their words, by a legend or by the modes."""
    if column.name.lower() == "c" and is_surpyval(table):
        session.note("status-codes", "The columns are SurPyval's, so its codes were used: 0 failed, 1 still running.")
        return {value: _SURPYVAL[value] for value in values if value in _SURPYVAL}
    roles = {role: table.columns[name] for name, role in session.get("roles", {}).items()}
    if {"lower", "upper"} <= roles.keys() and has_r_interval_codes(column, roles["lower"], roles["upper"]):
        text = "R's codes for intervals were used: 0 still running, 1 failed, 2 failed before, 3 failed between."
        session.note("status-codes", text)
        return {value: _R_INTERVAL[value] for value in values if value in _R_INTERVAL}
    filled = [value for value in values if value]
    known = _of_flags(column, values, table) if is_flag(column) else _of_words(column, filled)
    if column.kind == "number" and "age" in roles and _fail_only_at_the_end(column, known, roles["age"]):
        known = {}
    if explained := legend_of(column, table.remarks):
        session.note("status-codes", f"The codes under {quoted(column.name)} were read by the file's own legend.")
    return known | explained if known or explained else _shown_by_modes(column, table, session)


def _fail_only_at_the_end(status: Column, known: dict[str, str], age: Column) -> bool:
    """Test whether these meanings tie many failures at the greatest age, after all the suspensions.

    That is how a stopped test looks with its codes the wrong way round.
    """
    if sorted(known.values()) != ["failed", "suspended"]:
        return False
    is_failure = np.asarray(status.some_rows.labels.isin([code for code in known if known[code] == "failed"]))
    failures, others = age.row_values[is_failure], age.row_values[~is_failure]
    return failures.size >= 5 and np.unique(others).size >= 3 and np.ptp(failures) == 0 and others.max() < failures[0]


def _shown_by_modes(column: Column, table: Table, session: ReadSession) -> dict[str, str]:
    """Read two codes by the modes, if one stands in just those rows whose mode is "Censored" or the like."""
    if len(column.values) != 2:
        return {}
    for modes in (c for c in table.columns.values() if c is not column and c.phrase.says("mode") and c.values):
        words = [word for word in modes.values if is_still_running(word)]
        running = np.asarray(modes.labels.isin(words))
        for code, other in (column.values, column.values[::-1]):
            if np.array_equal(running, column.labels == code):
                session.note(
                    "status-codes",
                    f"The codes under {quoted(column.name)} were read by the words under {quoted(modes.name)}.",
                )
                return {code: "suspended", other: "failed"}
    return {}


def _of_flags(column: Column, values: list[str], table: Table) -> dict[str, str]:
    """Read yes and no by the header. Real files headed "Censored" use 1 both ways, so that settles no number."""
    truths = truths_of([value for value in values if value])
    truths |= _truths_by_legend(column.header, list(truths))
    if "" in values and all(truths.values()):
        truths[""] = False
    side = "failed" if column.name == "E" and "T" in table.columns else side_of(column.phrase)  # as in lifelines
    doubtful = column.phrase.says("censored") and any(kind_of(value) == "number" for value in values)
    sides = {True: side, False: _OTHER[side]} if side and not doubtful else {}
    known = {value: sides[truth] for value, truth in truths.items() if truth in sides}
    return known | {value: word_meaning(value) for value in values if len(value) > 4 and word_meaning(value)}


def _truths_by_legend(header: str, values: list[str]) -> dict[str, bool]:
    """Read the codes by a legend in the header such as "0 = yes". Of two codes, it need explain only one."""
    legend = {fold(code): truth_of(words.strip()) for code, words in _LEGEND.findall(header)}
    truths = {value: truth for value in values if (truth := legend.get(fold(value))) is not None}
    if len(truths) == 1 and len(values) == 2:
        return dict.fromkeys(values, not any(truths.values())) | truths
    return truths


def _of_words(column: Column, values: list[str]) -> dict[str, str]:
    """Read the status words that are sure. Beside "S", "C" may be "complete"; beside "Active", "Left" may have left."""
    words = set(map(fold, values))
    doubtful = {"c"} if "s" in words else set()
    if not (column.phrase.says("censored") or words & {"right", "interval", "censored", "suspended"}):
        doubtful.add("left")
    known = {value: word_meaning(value) for value in values if word_meaning(value) and fold(value) not in doubtful}
    known |= {value: "failed" for value in values if FAILED_BESIDE.get(fold(value)) in words}
    return known | {value: _BESIDE_F[fold(value)] for value in values if "f" in words and fold(value) in _BESIDE_F}


def legend_of(column: Column, remarks: Iterable[str]) -> dict[str, str]:
    """Find the meanings given by a legend such as "1 = failed", in the header or around the table."""
    values = column.values
    for line in (column.header, *remarks):
        pairs = [
            (fold(code), word_meaning(re.sub(r"\s+[A-Za-z]\s*$", "", words))) for code, words in _LEGEND.findall(line)
        ]
        legend = {code: meaning for code, meaning in pairs if meaning}
        known = {value: legend[fold(value)] for value in values if fold(value) in legend}
        if known and len(legend) == sum(bool(meaning) for _, meaning in pairs):
            rest = [value for value in values if value not in known]
            if len(rest) == len(known) == 1 and (other := _OTHER.get(next(iter(known.values())))):
                known[rest[0]] = other
            return known
    return {}


def _asked(column: Column, unknown: list[str], known: dict[str, str], session: ReadSession) -> dict[str, str]:
    """Ask what the unknown values mean: as a pair, all at once, or one by one."""
    meanings: dict[str, str] = {}
    if len(unknown) == 2 and not known:
        return _asked_as_pair(column, unknown, session)
    are_faults = column.phrase.says_only("failed") and column.filled_share < 1  # what failed, where anything did
    are_faults &= not any(f"status-{slug(value)}" in session.answers for value in unknown)
    are_alike = are_faults or set(known.values()) == {"suspended"}
    if len(unknown) > _MAX_ASKED_SINGLY or (len(unknown) > 1 and are_alike):
        text = f"{quoted(column.name)} also holds {listed(map(quoted, unknown))}. What do these mean?"
        only = {} if "suspended" in known.values() else _choices_of_one_survivor_word(column, unknown)
        labels = {
            "failed": "All are failures",
            "suspended": "All are still running",
            **{name: f"{quoted(word)} is still running, and the others are failures" for name, word in only.items()},
            "each": "They differ: ask about each",
        }
        answer = session.ask("other-statuses", text, labels)
        if answer in only:
            return dict.fromkeys(unknown, "failed") | {only[answer]: "suspended"}
        if answer != "each":
            return dict.fromkeys(unknown, answer)
    for value in sorted(unknown):
        fails = value == "1" or not (
            value in ("0", "*")
            or ("failed" in known.values() and "suspended" not in known.values())
            or understand(value).says("removed")
            or is_planned(value)
        )
        fails = value == "0" if side_of(column.phrase) == "suspended" else fails
        order = ["failed", "suspended"] if fails else ["suspended", "failed"]
        order += ["left-censored", "interval-censored"] if kind_of(value) == "number" or len(value) == 1 else []
        labels = {meaning: MEANINGS[meaning].label for meaning in [*order, "leave-out"]}
        text = f"What does {quoted(value)} mean under {quoted(column.name)}?"
        meanings[value] = session.ask(f"status-{slug(value)}", text, labels)
    return meanings


def _choices_of_one_survivor_word(column: Column, unknown: list[str]) -> dict[str, str]:
    """Name a choice after each of the commonest unknown words. Survivors tend to share one, as failures do not."""
    rows = Counter(column.some_rows.labels)
    commonest = sorted(unknown, key=lambda word: -rows[word])[:_MAX_ASKED_SINGLY]
    return dict(zip(choice_names(f"only {word}" for word in commonest), commonest, strict=True))


def _asked_as_pair(column: Column, pair: list[str], session: ReadSession) -> dict[str, str]:
    """Ask which of two unknown values means failed."""
    marked, other = sorted(pair, key=lambda value: (bool(truth_of(value)) and "2" not in pair, value), reverse=True)
    shown = marked if kind_of(marked) == "number" else quoted(marked)
    options = [
        (f"{marked} failed", f"{shown} = failed", {marked: "failed", other: "suspended"}),
        (f"{marked} running", f"{shown} = still running", {marked: "suspended", other: "failed"}),
    ]
    if side_of(column.phrase) == "suspended":
        options.reverse()
    if not is_flag(column):
        options.append(("both failed", "Both are failures", dict.fromkeys(pair, "failed")))
    text = f"{quoted(column.name)} holds {quoted(other)} and {quoted(marked)}. Which means failed?"
    return session.choose("failed-code", text, options)


def _blank(column: Column, role: str, known: dict[str, str], session: ReadSession) -> dict[str, str]:
    """Ask what an empty cell means. Beside both failures and suspensions, an empty status is a faulty cell."""
    has_suspensions = "suspended" in known.values()
    if role == "status" and has_suspensions and set(known.values()) != {"suspended"}:
        return {}
    order = ["failed", "suspended"] if has_suspensions else ["suspended", "failed"]
    labels = {meaning: MEANINGS[meaning].label for meaning in [*order, "leave-out"]}
    return {"": session.ask("status-blank", f"What does an empty cell mean under {quoted(column.name)}?", labels)}
