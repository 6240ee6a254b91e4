"""Opens compressed files."""

import io
import os
from typing import IO, Any, Literal, TypeAlias, overload

from ._base import Base, open_native, stat_if_any
from ._buffers import Data
from ._options import check_count, check_level
from ._outputs import Output, open_path
from ._reader import RawReader
from ._writer import TextWriter, Writer

File: TypeAlias = (
    str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes] | io.IOBase
)

_PATHS = (str, bytes, os.PathLike)
_BUFFER_SIZE = 128 << 10


@overload
def open(
    file: File,
    mode: Literal["r", "rb"] = "rb",
    *,
    level: int | None = None,
    base: Data | None = None,
    threads: int = 1,
) -> io.BufferedReader: ...
@overload
def open(
    file: File,
    mode: Literal["w", "wb", "a", "ab", "x", "xb"],
    *,
    level: int | None = None,
    base: Data | None = None,
    threads: int = 1,
) -> io.BufferedIOBase: ...
@overload
def open(
    file: File,
    mode: Literal["rt", "wt", "at", "xt"],
    *,
    level: int | None = None,
    base: Data | None = None,
    threads: int = 1,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.TextIOWrapper: ...
@overload
def open(
    file: File,
    mode: str,
    *,
    level: int | None = None,
    base: Data | None = None,
    threads: int = 1,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> Any: ...
def open(
    file: Any,
    mode: str = "rb",
    *,
    level: int | None = None,
    base: Data | None = None,
    threads: int = 1,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> Any:
    """Opens a compressed file, as `gzip.open` does.

    A reader can seek, and decodes only the blocks that it needs. A writer must be closed. If an
    exception leaves its `with` block, a path stays as it was, and a file object is left with a
    stream that reads as cut short.

    Args:
        file: A path, or a binary file object, which stays open.
        mode: "r", "w", "a" or "x", and then "t" for text, or else "b" or nothing.
        level, base, threads: As for `compress`.
        encoding, errors, newline: As for `io.TextIOWrapper`, in the text modes.
    """
    action, kind = mode[:1], mode[1:]
    if action not in ("r", "w", "a", "x") or kind not in ("", "b", "t"):
        raise ValueError(f"invalid mode: {mode!r}")
    if kind != "t" and (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline need a text mode")
    level, threads = check_level(level), check_count("threads", threads)
    method = "read" if action == "r" else "write"
    if isinstance(file, io.TextIOBase) or not (
        isinstance(file, _PATHS) or hasattr(file, method)
    ):
        raise TypeError(
            f"file must be a path or a binary file, not {type(file).__name__}"
        )

    if action == "r":
        reader = _open_reader(file, base, threads)
        if kind != "t":
            return reader
        return io.TextIOWrapper(reader, io.text_encoding(encoding), errors, newline)
    writer = _open_writer(file, action, level, base, threads)
    if kind != "t":
        return writer
    try:
        return TextWriter(writer, io.text_encoding(encoding), errors, newline)
    except BaseException:
        writer.discard()
        raise


def _open_reader(file: Any, base: Data | None, threads: int) -> io.BufferedReader:
    opened, is_path = open_native(base), isinstance(file, _PATHS)
    raw = RawReader(
        io.FileIO(os.fspath(file)) if is_path else file, is_path, opened, threads
    )
    return io.BufferedReader(raw, _BUFFER_SIZE)


def _open_writer(
    file: Any, action: str, level: int | None, base: Data | None, threads: int
) -> Writer:
    path = os.fsdecode(file) if isinstance(file, _PATHS) else None
    old = None if path is None else stat_if_any(path)
    opened = None if base is None else Base(base, output=old)
    output = Output(file) if path is None else open_path(path, action, old)
    return Writer(output, level, opened, threads)
