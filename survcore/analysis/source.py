"""The file behind an analysis and how it was read, or several files that are compared."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from survcore.analysis.unit_factors import age_factors, unit_question
from survcore.basics.wording import listed
from survcore.errors import DataError
from survcore.reading import Reading, Workbook, open_workbook, read_workbook
from survcore.reading.combining import combine_readings, with_details_of
from survcore.reading.mapping import AnyMapping

MAX_FILES = 40


@dataclass(frozen=True, eq=False)
class Source:
    """A file's bytes and their reading.

    `credit` says where an example comes from. When files are compared, `compared` holds them, each with the `label`
    of its group, and `reading` joins their readings. The `content`, the `workbook`, the mapping and any open question
    are then those of the file at the place `focus`, which is the one that `with_mapping` reads again.
    """

    name: str
    content: bytes
    workbook: Workbook
    reading: Reading
    credit: str = ""
    simulated: bool = False
    label: str = ""
    compared: tuple[Source, ...] = ()
    focus: int = 0

    @classmethod
    def open(
        cls,
        name: str,
        content: bytes,
        mapping: AnyMapping | None = None,
        credit: str = "",
        *,
        simulated: bool = False,
    ) -> Source:
        """Read one file."""
        workbook = open_workbook(content, name)
        return cls(name, content, workbook, read_workbook(workbook, mapping), credit, simulated)

    @classmethod
    def of_files(cls, files: Sequence[Source], focus: int = 0) -> Source:
        """Compare files, which must have different labels. One that leaves a question open takes the focus."""
        if len(files) == 1:
            return replace(files[0], label="")
        if len(files) > MAX_FILES:
            raise DataError(
                f"At most {MAX_FILES} files or sheets can be compared.",
                "Put the rows on one sheet, with a column that names the group.",
            )
        if len({file.label for file in files}) < len(files) or not all(file.label for file in files):
            raise DataError("Each file that is compared needs a name of its own.", "Choose another name.")
        focus, reading = _joined_reading(files, focus)
        return cls(
            listed(dict.fromkeys(file.name for file in files), 3),
            files[focus].content,
            files[focus].workbook,
            reading,
            " ".join(dict.fromkeys(file.credit for file in files if file.credit)),
            any(file.simulated for file in files),
            compared=tuple(files),
            focus=focus,
        )

    @property
    def files(self) -> tuple[Source, ...]:
        """The files compared, or this file alone."""
        return self.compared or (self,)

    @property
    def distinct_files(self) -> list[Source]:
        """One for each file name: the sheets of one workbook count once."""
        return list({file.name: file for file in self.files}.values())

    @property
    def in_focus(self) -> Source:
        """The one file whose reading the Data page shows."""
        return self.files[self.focus]

    def with_mapping(self, mapping: AnyMapping | None) -> Source:
        """Read the file in focus again, in another way."""
        if not self.compared:
            return replace(self, reading=read_workbook(self.workbook, mapping))
        files = list(self.compared)
        files[self.focus] = self.in_focus.with_mapping(mapping)
        return Source.of_files(files, self.focus)

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of `content`, in hexadecimal."""
        return hashlib.sha256(self.content).hexdigest()


def _joined_reading(files: Sequence[Source], focus: int) -> tuple[int, Reading]:
    """The place of the file in focus, and the reading of all the files, or of that one if it has an open question."""
    for place in [focus, *range(len(files))]:
        if files[place].reading.questions:
            return place, files[place].reading
    readings = {file.label: _reading_among(file, files) for file in files}
    for place, file in enumerate(files):
        if question := unit_question(file.label, readings):
            return place, replace(file.reading, data=None, questions=[question])
    joined, own = combine_readings(readings, age_factors(readings)), files[focus].reading
    if len({file.workbook for file in files}) == 1 and len(files[0].workbook.sheet_names) > 1:
        joined = replace(joined, group_name="Sheet")
    return focus, with_details_of(joined, own)


def _reading_among(file: Source, files: Sequence[Source]) -> Reading:
    """The file's reading. If other sheets of its workbook are compared too, it does not call them skipped."""
    if sum(other.workbook is file.workbook for other in files) == 1:
        return file.reading
    return replace(file.reading, notes=[note for note in file.reading.notes if note.code != "sheet"])
