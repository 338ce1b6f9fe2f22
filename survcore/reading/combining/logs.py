"""Joining the logs of repairs, or the totals, of several files. Like-named systems of two files stay apart."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from survcore.life_data import in_given_order
from survcore.reading.cells.numbers import conversion
from survcore.reading.combining.parts import Part, joined_labels, joined_modes
from survcore.repair_history import LogDetails, RepairHistory


def joined_history(parts: Sequence[Part]) -> RepairHistory | None:
    """Join the failures of all the logs. None if the files are no logs."""
    logs = [(part, part.reading.history) for part in parts if part.reading.history is not None]
    return _joined(logs, _downtime_unit(parts)) if logs else None


def joined_log(parts: Sequence[Part]) -> LogDetails | None:
    """Join the details of the logs. Dates are kept only if every log has them."""
    logs = [part.reading.log for part in parts if part.reading.log is not None]
    if len(logs) < len(parts):
        return None
    origins = [log.origin for log in logs if log.origin is not None]
    step = logs[0].age_step if len(origins) == len(logs) else None
    planned = [(part, log.planned) for part, log in zip(parts, logs, strict=True) if log.planned is not None]
    unit = _downtime_unit(parts)
    factors = [log.downtime_factor for log in logs if log.downtime_factor is not None]
    return LogDetails(
        origin=None if step is None else np.concatenate(origins),
        age_step=None if step is None else step / parts[0].factor,
        new_at_zero=all(log.new_at_zero for log in logs),
        planned=_joined(planned, unit) if planned else None,
        downtime_unit=unit,
        downtime_factor=factors[0] * parts[0].factor if len(factors) == len(logs) else None,
        assumed=" ".join(f"{part.label}: {log.assumed}" for part, log in zip(parts, logs, strict=True) if log.assumed),
    )


def joined_totals(parts: Sequence[Part]) -> pd.DataFrame | None:
    """Join the totals, with the columns that all files have. None if the files hold no totals."""
    tables = [(part, part.reading.totals) for part in parts if part.reading.totals is not None]
    if not tables:
        return None
    scaled = [table.assign(exposure=table["exposure"] * part.factor) for part, table in tables]
    groups = joined_labels([part.groups(table.get("group"), len(table)) for part, table in tables])
    joined = pd.concat(scaled, join="inner", ignore_index=True).assign(group=groups)
    # Totals do not name the unit of their downtime, so it is comparable only between files of one unit of age.
    return joined if len({part.factor for part in parts}) == 1 else joined.drop(columns="downtime", errors="ignore")


def _downtime_unit(parts: Sequence[Part]) -> str:
    return parts[0].reading.log.downtime_unit if parts[0].reading.log else ""


def _joined(logs: list[tuple[Part, RepairHistory]], downtime_unit: str) -> RepairHistory:
    """Join histories of repairs, each as a group."""
    rows = pd.concat([_rows(part, history, downtime_unit) for part, history in logs], ignore_index=True)
    modes = joined_modes([(_modes(history), history.systems + len(history.age)) for _, history in logs])
    groups = joined_labels([part.groups(history.group, history.systems) for part, history in logs])
    return RepairHistory(
        rows["system"].to_numpy(),
        rows["age"],
        rows["repairs"],
        start=rows["start"],
        group=in_given_order(pd.Categorical(rows["group"], groups.categories)),
        mode=modes,
        **{name: rows[name] for name in ("cost", "downtime") if rows[name].notna().any()},
    )


def _rows(part: Part, history: RepairHistory, downtime_unit: str) -> pd.DataFrame:
    """Tabulate a history: a row for the end of each system's record, and then one for each repair."""
    system = np.concatenate([np.arange(history.systems), history.system])
    nothing = np.full(history.systems, np.nan)
    own_unit = part.reading.log.downtime_unit if part.reading.log else ""

    def amounts(values: np.ndarray | None) -> np.ndarray:
        return np.concatenate([nothing, np.full(len(history.age), np.nan) if values is None else values])

    return pd.DataFrame(
        {
            "system": np.array([f"{part.label} · {name}" for name in history.names], object)[system],
            "age": np.concatenate([history.end, history.age]) * part.factor,
            "repairs": np.concatenate([np.zeros(history.systems), history.repairs]),
            "start": history.start[system] * part.factor,
            "group": np.asarray(part.groups(history.group, history.systems))[system],
            "cost": amounts(history.cost),
            "downtime": amounts(history.downtime) * conversion(own_unit, downtime_unit),
        }
    )


def _modes(history: RepairHistory) -> pd.Categorical | None:
    """Give the mode of each row of `_rows`. A row that ends a record is no repair, so any mode will do for it."""
    if history.mode is None or not len(history.mode):
        return None
    return history.mode[np.concatenate([np.zeros(history.systems, int), np.arange(len(history.mode))])]
