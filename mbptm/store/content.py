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


def packed(content: Content) -> bytes:
    file, rest = io.BytesIO(), dict(content)
    with zipfile.ZipFile(file, "w") as archive:
        for name, table in content.items():
            if isinstance(table, pd.DataFrame):
                columns = {column: pa.array(table[column]) for column in table.columns}
                pq.write_table(pa.table(columns), part := io.BytesIO(), compression="zstd")
                archive.writestr(f"{name}.parquet", part.getvalue())
                del rest[name]
        archive.writestr("settings.json", json.dumps(rest))
    return file.getvalue()


def unpacked(data: bytes) -> dict[str, Any]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            content = dict(json.loads(archive.read("settings.json")))
            for member in archive.namelist():
                if member.endswith(".parquet"):
                    table = pq.ParquetFile(pa.BufferReader(archive.read(member))).read()
                    content[member.removesuffix(".parquet")] = table.to_pandas()
    except Exception as error:  # Zip, JSON and Parquet each have several ways to say "damaged".
        raise StoreError(
            _("This entry is damaged. Open an earlier version, or restore a backup.")
        ) from error
    return content


def batch_content(batch: Batch) -> Content:
    return {"products": batch.catalogue, **settings(batch)}


def content_batch(content: Content) -> Batch:
    return Batch(content["products"], **{name: content[name] for name in SETTINGS})
