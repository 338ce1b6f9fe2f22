"""A file as it came, and how it was read."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from survcore.reading import Reading, Workbook, open_workbook, read_workbook


@dataclass(frozen=True, eq=False)
class Source:
    """`credit` says where an example comes from, or that the data are simulated."""

    name: str
    content: bytes
    workbook: Workbook
    reading: Reading
    credit: str = ""

    @classmethod
    def open(cls, name: str, content: bytes, mapping: dict[str, Any] | None = None, credit: str = "") -> Source:
        workbook = open_workbook(content, name)
        return cls(name, content, workbook, read_workbook(workbook, mapping), credit)

    def with_mapping(self, mapping: dict[str, Any] | None) -> Source:
        return replace(self, reading=read_workbook(self.workbook, mapping))

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the file."""
        return hashlib.sha256(self.content).hexdigest()
