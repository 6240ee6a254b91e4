"""Checks the numbers that callers give, and makes encoders from them."""

import functools
import operator
import sys

from . import _native
from ._base import Base


def check_level(level: int | None) -> int | None:
    """Returns the level as a plain `int`, which JSON can hold."""
    if level is None:
        return None
    if not 1 <= (level := operator.index(level)) <= 9:
        raise ValueError(f"level must be from 1 to 9 or None, not {level}")
    return level


def check_count(name: str, count: int) -> int:
    """Returns `count`, held to what the native part can take."""
    if (count := operator.index(count)) < 0:
        raise ValueError(f"{name} must not be negative, but is {count}")
    return min(count, sys.maxsize)


def new_encoder(
    start: memoryview,
    record_size: int,
    level: int | None,
    base: Base | None,
    threads: int,
) -> _native.Encoder:
    """Returns an encoder for data that begins with `start`."""
    settings = level or 0, record_size
    if base is None:
        return _shared_packer(*settings).encoder(threads)
    return _native.Packer(*settings, base.for_data(start)).encoder(threads)


# A packer keeps its coders, which saves time on small data but holds their memory.
@functools.lru_cache(maxsize=4)
def _shared_packer(level: int, record_size: int) -> _native.Packer:
    return _native.Packer(level, record_size, None)
