"""Parquet, whose columns already have names and types."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from survcore.errors import DataError
from survcore.reading import limits
from survcore.reading.cells.grid import Cells, Grid

_BATCH = 1 << 16


def is_parquet(content: bytes) -> bool:
    return content.startswith(b"PAR1")


def read_parquet(content: bytes) -> Grid:
    try:
        table = _table(content)
        kept = [place for place, column in enumerate(table.schema) if not pa.types.is_nested(column.type)]
        names = ["" if name.startswith("__index_level") else name for name in table.column_names]
        return Grid(tuple(_cells(table.column(place)) for place in kept), tuple(names[place] for place in kept))
    except DataError:
        raise
    except (pa.ArrowException, OSError, ValueError):
        raise DataError("This Parquet file is damaged. Write it again, or save the data as CSV.") from None


def _table(content: bytes) -> pa.Table:
    about = parquet.read_metadata(pa.BufferReader(content))
    limits.ROWS.check(about.num_rows)
    limits.COLUMNS.check(about.num_columns)
    limits.CELLS.check(about.num_rows * about.num_columns)
    limits.UNPACKED_PARQUET.check(sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups)))
    # Text is read as a dictionary, so that its size is known before it is spelt out.
    file = parquet.ParquetFile(pa.BufferReader(content), read_dictionary=about.schema.names)
    batches, size = [], 0
    for batch in file.iter_batches(_BATCH, use_threads=False):
        batch.validate(full=True)
        size += sum(map(_unpacked_size, batch.columns))
        limits.UNPACKED_PARQUET.check(size)
        batches.append(batch)
    return pa.Table.from_batches(batches, file.schema_arrow)


def _unpacked_size(values: pa.Array) -> int:
    if pa.types.is_dictionary(values.type) and not pa.types.is_primitive(values.type.value_type):
        return (pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0) + 4 * len(values)
    return values.nbytes


def _cells(values: pa.ChunkedArray) -> Cells:
    """With an empty cell on top, where the name stands."""
    if pa.types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if pa.types.is_duration(values.type):
        per_hour = np.timedelta64(1, "h") / np.timedelta64(1, values.type.unit)
        values = pc.binary_join_element_wise(pc.divide(values.cast(pa.int64()), per_hour).cast(pa.string()), "h", " ")
    if pa.types.is_timestamp(values.type):
        values = values.cast(pa.timestamp("s"), safe=False)
    is_number = (
        pa.types.is_integer(values.type) or pa.types.is_floating(values.type) or pa.types.is_decimal(values.type)
    )
    if not is_number:
        values = values.cast(pa.string())
    values = pa.chunked_array([pa.nulls(1, values.type), *values.chunks])
    return Cells(values, values.cast(pa.float64(), safe=False).to_numpy() if is_number else None)
