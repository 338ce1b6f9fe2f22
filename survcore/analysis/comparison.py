"""Comparing files or sheets: adding one, taking one away, and naming their groups."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath

from survcore.analysis.source import Source
from survcore.errors import DataError
from survcore.reading import carry_over, read_workbook
from survcore.reading.cells.numbers import convertible
from survcore.reading.combining import common_unit
from survcore.reading.mapping import AnyMapping, changed
from survcore.reading.questions import by_hand
from survcore.reading.result import details_of
from survcore.reading.table.locating import data_sheets

_MAX_LABEL = 60


def with_file_added(source: Source, added: Source, *, as_it_is: bool = False) -> Source:
    """Compare one more file. Unless `as_it_is`, one with the columns of an earlier file is read in the same way."""
    files = list(source.files)
    if not source.compared:
        files = [replace(source, label=_stem(source.name))]
    label = _unused_label(added.label or _stem(added.name), [file.label for file in files])
    added = replace(added, label=label, name=_unused_name(added, files))
    return _compared([*files, added if as_it_is else _read_like_one_of(added, files)], len(files))


def with_sheets_as_groups(source: Source) -> Source:
    """Compare the sheets of the file in focus that hold data, each under its own name."""
    file = source.in_focus
    names = data_sheets(file.workbook)
    if len(names) < 2:
        raise DataError(f"{file.name} has only one sheet with data.", "Add another file to compare with it.")
    others = [other for other in source.files if other.content is not file.content]
    sheets: list[Source] = []
    for name in names:
        label = f"{file.label} · {name}" if others else name
        try:
            sheet = file if name == file.reading.mapping.get("sheet") else file.with_mapping({"sheet": name})
        except DataError:  # the Data page then says why, and offers to point at its columns or to remove it
            sheet = file.with_mapping(by_hand({"sheet": name}))
        sheet = replace(sheet, label=_unused_label(label, [other.label for other in [*others, *sheets]]))
        sheets.append(_read_like_one_of(sheet, [file]))
    return _compared([*others, *sheets], len(others))


def without_file(source: Source, place: int) -> Source:
    """Stop comparing the file at this place."""
    return Source.of_files([file for at, file in enumerate(source.files) if at != place])


def with_label(source: Source, place: int, label: str) -> Source:
    """Give the group of the file at this place another name."""
    files = list(source.files)
    files[place] = replace(files[place], label=" ".join(label.split())[:_MAX_LABEL])
    return Source.of_files(files, source.focus)


def read_again(source: Source, mapping: AnyMapping | None) -> Source:
    """Read the file in focus in another way, and pass on to the other files what holds for them too.

    A file with the same columns and the same open question takes the answer. The unit to show ages in, and the
    failure modes that count, are for all.
    """
    if not source.compared:
        return source.with_mapping(mapping)
    before, after = source.in_focus, source.in_focus.with_mapping(mapping)
    files = []
    for file in source.files:
        if file is before:
            files.append(after)
        elif file.reading.questions:
            files.append(_read_like_one_of(file, [after]))
        else:
            files.append(_with_modes_chosen(file, before, after))
    is_same_unit_in_file = before.reading.mapping.get("file_unit") == after.reading.mapping.get("file_unit")
    is_unit_chosen = is_same_unit_in_file and before.reading.unit not in ("", after.reading.unit)
    return _compared(files, source.focus, after.reading.unit if is_unit_chosen else "")


def _with_modes_chosen(file: Source, before: Source, after: Source) -> Source:
    """The file, with whatever change to the names or the choice of failure modes was made to another."""
    old, new = before.reading.mapping, after.reading.mapping
    entries = {name: new.get(name) for name in ("mode_names", "modes") if new.get(name) != old.get(name)}
    if entries and new.get("roles") == old.get("roles") and details_of(file.reading).modes:
        return file.with_mapping(changed(file.reading.mapping, **entries))
    return file


def _compared(files: list[Source], focus: int, unit: str = "") -> Source:
    """Compare the files, each read in this unit of age, or else in the first's, wherever it converts."""
    unit = unit or common_unit([file.reading for file in files])
    return Source.of_files([_in_unit(file, unit) for file in files], focus)


def _read_like_one_of(file: Source, models: list[Source]) -> Source:
    """The file, read as the first of these that has the same columns, or else as it was."""
    sheet = file.reading.mapping.get("sheet")
    for model in models:
        if model.reading.questions or model.reading is file.reading:
            continue
        # A filter or a typed unit is about one file's rows: on another it would drop or mislabel them unseen.
        general = {name: value for name, value in model.reading.mapping.items() if name not in ("filter", "file_unit")}
        if "file_unit" in model.reading.mapping:
            general.pop("unit", None)
        if mapping := carry_over(general | {"sheet": sheet}, file.workbook):
            with suppress(DataError):
                return replace(file, reading=read_workbook(file.workbook, mapping))
    return file


def _in_unit(file: Source, unit: str) -> Source:
    if unit != file.reading.unit and unit in convertible(file.reading.unit):
        with suppress(DataError):
            return file.with_mapping(changed(file.reading.mapping, unit=unit))
    return file


def _stem(name: str) -> str:
    return PurePosixPath(name.replace("\\", "/")).stem.strip() or "File"


def _unused_name(added: Source, files: list[Source]) -> str:
    """The file's name, numbered if another file has it: the exported script finds each file by its name."""
    taken = {file.name for file in files if file.checksum != added.checksum}
    name, number = added.name, 1
    while name in taken:
        number += 1
        name = f"{_stem(added.name)} ({number}){PurePosixPath(added.name).suffix}"
    return name


def _unused_label(wanted: str, taken: Collection[str]) -> str:
    label, number = wanted[:_MAX_LABEL], 1
    while label in taken:
        number += 1
        label = f"{wanted[:_MAX_LABEL]} ({number})"
    return label
