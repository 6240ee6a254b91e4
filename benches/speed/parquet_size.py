"""Prints the size of a CSV file as Parquet under zstd, with the types that pyarrow infers.

Parquet keeps the values and not the text, so it could not give the file back.
"""

import sys
from pathlib import Path

import pyarrow  # type: ignore[import-not-found]
from pyarrow import csv, parquet


def parquet_size(text: bytes) -> int:
    # A file may end within a line, and a header may lack some names or be absent.
    header, _, rows = text[: text.rfind(b"\n") + 1].partition(b"\n")
    table = csv.read_csv(
        pyarrow.BufferReader(rows), csv.ReadOptions(autogenerate_column_names=True)
    )
    output = pyarrow.BufferOutputStream()
    parquet.write_table(table, output, compression="zstd")
    return len(header) + len(output.getvalue())


if __name__ == "__main__":
    print(parquet_size(Path(sys.argv[1]).read_bytes()))
