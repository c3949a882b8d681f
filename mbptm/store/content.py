"""What a row of the store holds: a zip of Parquet tables and JSON settings.

Both keep every number and name exactly, and the zip's checksums reveal damage.
"""

import io
import json
import zipfile
from collections.abc import Mapping
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from mbptm.batch.data import SETTINGS, Batch, settings
from mbptm.store.database import StoreError
from mbptm.words.catalogue import _

Content = Mapping[str, Any]
"""Named DataFrames, and named values that JSON can hold."""

_SETTINGS_FILE = "settings.json"
_TABLE_SUFFIX = ".parquet"


def packed(content: Content) -> bytes:
    """Returns the content as a zip: a Parquet file for each table, and JSON for the rest."""
    file = io.BytesIO()
    other_values = {}
    with zipfile.ZipFile(file, "w") as archive:
        for name, value in content.items():
            if isinstance(value, pd.DataFrame):
                archive.writestr(f"{name}{_TABLE_SUFFIX}", _as_parquet(value))
            else:
                other_values[name] = value
        archive.writestr(_SETTINGS_FILE, json.dumps(other_values))
    return file.getvalue()


def unpacked(data: bytes) -> dict[str, Any]:
    """Returns the content that `packed` was given. Raises `StoreError` if the zip is damaged."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            content = dict(json.loads(archive.read(_SETTINGS_FILE)))
            for member in archive.namelist():
                if member.endswith(_TABLE_SUFFIX):
                    name = member.removesuffix(_TABLE_SUFFIX)
                    content[name] = _from_parquet(archive.read(member))
    except Exception as error:  # Zip, JSON and Parquet each have several ways to say "damaged".
        raise damaged() from error
    return content


def damaged() -> StoreError:
    """Returns the error for something stored that cannot be read."""
    return StoreError(_("This entry is damaged. Open an earlier version, or restore a backup."))


def batch_content(batch: Batch) -> Content:
    """Returns what is stored of a batch: its whole table of products, and its settings."""
    return {"products": batch.catalogue, **settings(batch)}


def batch_from_content(content: Content) -> Batch:
    """Returns the batch that `batch_content` was given."""
    return Batch(content["products"], **{name: content[name] for name in SETTINGS})


def _as_parquet(table: pd.DataFrame) -> bytes:
    columns = {name: pa.array(table[name]) for name in table.columns}
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file, compression="zstd")
    return file.getvalue()


def _from_parquet(data: bytes) -> pd.DataFrame:
    return pq.ParquetFile(pa.BufferReader(data)).read().to_pandas()
