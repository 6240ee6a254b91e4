"""Compresses and decompresses data that is in memory."""

import io
from typing import TypeVar, overload

from . import _native
from ._base import Base, open_native
from ._buffers import Data, readable, writable
from ._options import check_count, check_level, new_encoder

_Out = TypeVar("_Out")


def compress(
    data: Data, *, level: int | None = None, base: Data | None = None, threads: int = 1
) -> bytes:
    """Compresses the bytes of a buffer, an array or a tensor, in C order.

    The result records neither the shape nor the type. An array of objects is a `TypeError`.

    Args:
        level: From 1, the quickest, to 9, the smallest.
        base: A file, a folder or a buffer that the data is close to. Decompressing needs it too.
        threads: How many to use, or 0 for one on each core. The result does not depend on it.
    """
    level, threads = check_level(level), check_count("threads", threads)
    view, record_size = readable(data)
    opened = None if base is None else Base(base)
    encoder = new_encoder(view, record_size, level, opened, threads)
    # `getvalue` hands over the buffer without a copy.
    stream = io.BytesIO()
    encoder.write(view, stream.write)
    encoder.finish(stream.write)
    if opened:
        opened.check()
    return stream.getvalue()


@overload
def decompress(
    data: Data,
    *,
    base: Data | None = None,
    out: None = None,
    max_size: int | None = None,
    threads: int = 1,
) -> bytes: ...
@overload
def decompress(
    data: Data,
    *,
    base: Data | None = None,
    out: _Out,
    max_size: int | None = None,
    threads: int = 1,
) -> _Out: ...
def decompress(
    data: Data,
    *,
    base: Data | None = None,
    out: object = None,
    max_size: int | None = None,
    threads: int = 1,
) -> object:
    """Decompresses one or more framed streams of `huff`, and returns `bytes` or `out`.

    Args:
        base: The file, folder or buffer that the data was compressed with.
        out: A contiguous buffer, array or tensor to fill, of just the data's size. After an
            error it may hold anything.
        max_size: The most bytes to accept. Set it for data that you do not trust.
        threads: How many to use, or 0 for one on each core.

    Raises:
        Error: The data is damaged, unsupported or of the wrong size, or the base is wrong.
    """
    threads = check_count("threads", threads)
    limit = None if max_size is None else check_count("max_size", max_size)
    view, opened = readable(data)[0], open_native(base)
    if out is None:
        return _native.decompress(view, opened, limit, threads)
    _native.decompress_into(view, writable(out), opened, limit, threads)
    return out
