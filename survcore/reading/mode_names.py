"""Renaming failure modes, so that several spellings of one cause count as one."""

from collections.abc import Mapping

from survcore.basics.wording import listed
from survcore.life_data import LifeData, checked_labels, with_columns
from survcore.reading.questions import ReadSession
from survcore.reading.roles import spellings


def with_mode_names(data: LifeData, session: ReadSession) -> LifeData:
    """Give the data with their modes renamed as the mapping's `mode_names` says. A name that they lack is ignored."""
    names: Mapping[str, str] = session.get("mode_names", {})
    if data.mode is None:
        return data
    renamed = {old: names[old] for old in data.mode.categories if names.get(old, "") not in ("", old)}
    if not renamed:
        return data
    for new in dict.fromkeys(renamed.values()):
        olds = [f"“{old}”" for old in renamed if renamed[old] == new]
        session.note("renamed-modes", f"Failures by {listed(olds)} are counted as “{new}”.")
    return with_columns(data, mode=checked_labels(spellings.merged(data.mode, renamed), "mode", len(data)))


def merged(names: Mapping[str, str], modes: list[str], new_name: str) -> dict[str, str]:
    """Give `mode_names` after merging these modes, which may themselves be the results of earlier merges."""
    earlier = {old: new_name if new in modes else new for old, new in names.items()}
    every = dict.fromkeys(modes, new_name) | earlier
    return {old: new for old, new in every.items() if old != new}
