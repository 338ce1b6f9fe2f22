"""The rows that a reading keeps beside its units, group by group."""

import pandas as pd

from survcore.life_data import ALL_UNITS


def rows_by_group(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Under the names that the analysis gives its groups."""
    if "group" not in rows or rows["group"].isna().all():
        return {ALL_UNITS: rows}
    return {str(name): part for name, part in rows.groupby("group", sort=False, observed=True)}
