"""Parquet, whose columns already have names and types. A column that cannot be cells is left out, with a note."""

import json
from collections.abc import Iterator
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from survcore.basics.wording import listed
from survcore.cautions import Caution, Weight
from survcore.errors import DataError
from survcore.reading import limits
from survcore.reading.cells.grid import Cells, Grid

_BATCH = 1 << 16
_MAX_LETTERS = 200  # of a text: nothing that the reader uses is longer
_NAMED_PERIODS = ("M", "Q-DEC", "Y-DEC", "A-DEC")  # written as 2024-03, 2024Q1 and 2024; others by their first day


def is_parquet(content: bytes) -> bool:
    return content.startswith(b"PAR1")


def read_parquet(content: bytes) -> Grid:
    """Give the grid of a Parquet file. Raises DataError if it is damaged or over a limit."""
    try:
        return _grid(content)
    except DataError:
        raise
    except (pa.ArrowException, OSError, ValueError):
        raise DataError("This Parquet file is damaged.", "Write it again, or save the data as CSV.") from None


def _grid(content: bytes) -> Grid:
    about = parquet.read_metadata(pa.BufferReader(content))
    schema = about.schema.to_arrow_schema()
    names = [field.name for field in schema if not pa.types.is_nested(getattr(field.type, "storage_type", field.type))]
    limits.ROWS.check(about.num_rows)
    limits.WIDTH.check(len(names))
    limits.CELLS.check(about.num_rows * len(names))
    names = _within_limit({name: _stored_size(about, name) for name in names}, schema)
    # Text is read as a dictionary, so that its size is known before it is spelt out.
    file = parquet.ParquetFile(pa.BufferReader(content), read_dictionary=names)
    table = pa.Table.from_batches(list(_batches(file, names)) or [pa.record_batch([])])
    sizes = {
        name: sum(map(_unpacked_size, values.chunks)) for name, values in zip(table.column_names, table, strict=True)
    }
    kept = _within_limit(sizes, schema)
    columns = [
        (field.name, cells)
        for field, values in zip(table.schema, table, strict=True)
        if field.name in kept and (cells := _cells(values, field)) is not None
    ]
    notes: tuple[Caution, ...] = ()
    if skipped := [f"“{name}”" for name in schema.names if name not in dict(columns)]:
        text = f"Skipped the column {listed(skipped)}, for holding lists, raw bytes or too much text."
        notes = (Caution(text, "skipped-columns", Weight.NOTE),)
    headers = tuple("" if name.startswith("__index_level") else name for name, _ in columns)
    return Grid(tuple(cells for _, cells in columns), headers, notes=notes)


def _stored_size(about: parquet.FileMetaData, name: str) -> int:
    places = [place for place, leaf in enumerate(about.schema.names) if leaf == name]
    groups = map(about.row_group, range(about.num_row_groups))
    return sum(group.column(place).total_uncompressed_size for group in groups for place in places)


def _within_limit(sizes: dict[str, int], schema: pa.Schema) -> list[str]:
    """Choose the columns to keep within the limit, dropping the very large columns of text first."""
    kept = dict(sizes)
    texts = {field.name for field in schema if not pa.types.is_primitive(field.type)}
    while sum(kept.values()) > limits.UNPACKED_PARQUET.most:
        largest = max(kept, key=kept.__getitem__)
        if largest not in texts or kept[largest] < limits.UNPACKED_PARQUET.most / 4:
            limits.UNPACKED_PARQUET.check(sum(kept.values()))
        del kept[largest]
    return list(kept)


def _batches(file: parquet.ParquetFile, names: list[str]) -> Iterator[pa.RecordBatch]:
    for batch in file.iter_batches(_BATCH, columns=names, use_threads=False):
        batch.validate(full=True)
        yield pa.record_batch([_shortened(values) for values in batch.columns], schema=batch.schema)


def _shortened(values: pa.Array) -> pa.Array:
    if not pa.types.is_dictionary(values.type) or values.type.value_type not in (pa.string(), pa.large_string()):
        return values
    if (pc.max(pc.binary_length(values.dictionary)).as_py() or 0) <= _MAX_LETTERS:
        return values
    texts = pc.utf8_slice_codeunits(values.dictionary, 0, _MAX_LETTERS)
    return pa.DictionaryArray.from_arrays(values.indices, texts, ordered=values.type.ordered)


def _unpacked_size(values: pa.Array) -> int:
    if pa.types.is_dictionary(values.type) and not pa.types.is_primitive(values.type.value_type):
        return (pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0) + 4 * len(values)
    return values.nbytes


def _cells(values: pa.ChunkedArray, field: pa.Field) -> Cells | None:
    """Convert a column to cells, below an empty one for its name. None if it holds neither numbers nor text."""
    frequency = _period_frequency(field)
    try:
        if isinstance(values.type, pa.BaseExtensionType):
            values = values.cast(values.type.storage_type)
        if pa.types.is_dictionary(values.type):
            values = values.cast(values.type.value_type)
        values = _periods_as_text(values, frequency) if frequency else _as_numbers_or_text(values)
    except (pa.ArrowException, ValueError, OverflowError):
        return None
    values = pa.chunked_array([pa.nulls(1, values.type), *values.chunks])
    return Cells(values, None if values.type == pa.string() else values.cast(pa.float64(), safe=False).to_numpy())


def _as_numbers_or_text(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Keep numbers as they are, and write durations in hours and everything else as text."""
    kind = values.type
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return values
    if pa.types.is_duration(kind):
        hours = pc.divide(values.cast(pa.int64()).cast(pa.float64(), safe=False), _per_hour(kind.unit))
        return pc.binary_join_element_wise(hours.cast(pa.string()), "h", " ")
    if pa.types.is_timestamp(kind):
        values = values.cast(pa.timestamp("s"), safe=False)
    return values.cast(pa.string())


def _per_hour(unit: Literal["s", "ms", "us", "ns"]) -> float:
    return float(np.timedelta64(1, "h") / np.timedelta64(1, unit))


def _period_frequency(field: pa.Field) -> str:
    """Give the frequency of a column of pandas' periods, which holds only their numbers since 1970; or "".

    The column has a type of its own only once pandas has told Arrow of it. Until then its metadata say so.
    """
    if getattr(field.type, "extension_name", "") == "pandas.period":
        return str(field.type.freq)
    metadata = field.metadata or {}
    if metadata.get(b"ARROW:extension:name") == b"pandas.period":
        return str(json.loads(metadata[b"ARROW:extension:metadata"]).get("freq", ""))
    return ""


def _periods_as_text(numbers: pa.ChunkedArray, frequency: str) -> pa.ChunkedArray:
    distinct = pc.unique(numbers).drop_null()
    periods = pd.PeriodIndex.from_ordinals(distinct.to_numpy(), freq=frequency)
    texts = periods.astype(str) if frequency in _NAMED_PERIODS else periods.to_timestamp().astype(str)
    return pa.chunked_array([pa.array(list(texts), pa.string())]).take(pc.index_in(numbers, distinct))
